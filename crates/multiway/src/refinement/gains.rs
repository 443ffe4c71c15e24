//! What a cell gains by moving to each part around it.
//!
//! Gains are worked out when they are wanted. A table of them would take memory for every cell and part.

use hypergraph::parts::{Objective, PartId};
use hypergraph::{CellId, NetId};

use crate::placement::{Placement, WIDE_SPAN};

/// Under `cut`, a net in more parts than this draws no cell. Too many would have to move.
const HOPELESS_SPAN: usize = 3;

/// A move, ordered by how good it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move {
    /// By how much the cut falls.
    pub gain: i64,
    /// The cell's neighbours there, which breaks ties.
    neighbours: u32,
    pub to: PartId,
}

/// The moves of the cell that it last looked at.
pub(super) struct Gains {
    /// The gain in a part that the cell has no net in.
    apart: i64,
    /// For each part, the gain beyond that, and the neighbours there.
    ties: Vec<(i64, u32)>,
    near: Vec<PartId>,
    wide_nets: Vec<NetId>,
}

impl Gains {
    pub fn new(parts: usize) -> Self {
        Self { apart: 0, ties: vec![(0, 0); parts], near: Vec::new(), wide_nets: Vec::new() }
    }

    #[inline]
    pub fn look_at(&mut self, placement: &Placement<'_>, cell: CellId) {
        for part in self.near.drain(..) {
            self.ties[part.index()] = (0, 0);
        }
        self.apart = 0;
        let (wiring, own) = (placement.problem.wiring(), placement.part(cell));
        let is_km1 = placement.problem.objective() == Objective::Km1;
        for edge in wiring.edges(cell) {
            let (part, weight) = (placement.part(edge.to), i64::from(edge.weight));
            if part == own {
                self.apart -= weight;
            } else {
                self.tie(part, weight, 1);
            }
        }
        for &net in wiring.nets_of(cell) {
            let (shares, weight) = (placement.shares(net), wiring.weight(net) as i64);
            if let [whole] = shares {
                self.apart -= if whole.count > 1 { weight } else { 0 };
                continue;
            } else if !is_km1 && shares.len() > HOPELESS_SPAN {
                continue;
            } else if shares.len() > WIDE_SPAN {
                self.wide_nets.push(net);
                continue;
            }
            let is_alone = shares.iter().any(|share| share.part == own && share.count == 1);
            self.apart -= if is_km1 && !is_alone { weight } else { 0 };
            let saved = if is_km1 || is_alone && shares.len() == 2 { weight } else { 0 };
            for share in shares.iter().filter(|share| share.part != own) {
                self.tie(share.part, saved, share.count);
            }
        }
        // A wide net makes no part a near one, and counts as a loss in the parts that are not near.
        while let Some(net) = self.wide_nets.pop() {
            let weight = wiring.weight(net) as i64;
            self.apart -= if placement.count(net, own) > 1 { weight } else { 0 };
            for &part in self.near.iter().filter(|&&part| placement.count(net, part) > 0) {
                self.ties[part.index()].0 += weight;
            }
        }
    }

    #[inline]
    fn tie(&mut self, part: PartId, saved: i64, neighbours: u32) {
        let tie = &mut self.ties[part.index()];
        if tie.1 == 0 {
            self.near.push(part);
        }
        *tie = (tie.0 + saved, tie.1 + neighbours);
    }

    /// The move to any part but the cell's own.
    #[inline]
    pub fn to(&self, to: PartId) -> Move {
        let (saved, neighbours) = self.ties[to.index()];
        Move { gain: self.apart + saved, neighbours, to }
    }

    /// The moves to the parts that it has a net in.
    #[inline]
    pub fn near(&self) -> impl Iterator<Item = Move> {
        self.near.iter().map(|&part| self.to(part))
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::Netlist;
    use hypergraph::parts::{Partition, Problem, Rule};
    use hypergraph::testing::mixed_parts_problem;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::instance::Instance;

    fn recount(problem: &Problem, parts: &[PartId]) -> i64 {
        Partition::new(parts.to_vec()).cut(problem.graph(), problem.objective()).unwrap() as i64
    }

    #[test]
    fn gains_equal_a_recount_and_rise_only_as_far_as_is_told() {
        for seed in 0..600 {
            let (_, problem) = mixed_parts_problem(seed, 12);
            let (graph, rng) = (problem.graph(), &mut crate::Random::seed_from_u64(seed));
            let mut parts = vec![PartId::new(0); graph.cell_count()];
            let instance = Instance::of(&problem);
            let mut placement = Placement::new(&instance, problem.tight_limits(), parts.clone());
            let mut gains = Gains::new(problem.part_count());
            let mut best_gains = |placement: &Placement<'_>, parts: &[PartId]| {
                let mut best = vec![i64::MIN; parts.len()];
                for cell in graph.cells() {
                    gains.look_at(placement, cell);
                    for to in problem.parts().filter(|&to| to != parts[cell.index()]) {
                        let mut after = parts.to_vec();
                        after[cell.index()] = to;
                        assert_eq!(
                            gains.to(to).gain,
                            placement.cut() as i64 - recount(&problem, &after),
                            "seed {seed}"
                        );
                        assert!(gains.to(to).gain <= placement.ceiling(cell), "seed {seed}");
                        best[cell.index()] = best[cell.index()].max(gains.to(to).gain);
                    }
                }
                best
            };
            for _ in 0..2 * graph.cell_count() {
                let (cell, mut most) =
                    (rng.random_range(0..graph.cell_count()), best_gains(&placement, &parts));
                let step = rng.random_range(1..problem.part_count());
                parts[cell] = PartId::new((parts[cell].index() + step) % problem.part_count());
                placement.shift_and_tell(CellId::new(cell), parts[cell], |raised, amount| {
                    most[raised.index()] += amount
                });
                let fresh = Placement::new(&instance, problem.tight_limits(), parts.clone());
                assert!(
                    graph.cells().all(|cell| placement.ceiling(cell) == fresh.ceiling(cell)),
                    "seed {seed}"
                );
                assert_eq!(placement.cut(), fresh.cut(), "seed {seed}");
                most[cell] = i64::MAX;
                assert!(
                    best_gains(&placement, &parts).iter().zip(&most).all(|(now, most)| now <= most),
                    "seed {seed}"
                );
            }
        }
    }

    #[test]
    fn gains_to_near_parts_equal_a_recount_beside_a_wide_net() {
        let (count, rng) = (2 * WIDE_SPAN, &mut crate::Random::seed_from_u64(0));
        let cells = 2 * count;
        let pairs = (1..cells).map(|cell| vec![cell - 1, cell]);
        let netlist = Netlist::from_nets(cells, pairs.chain([(0..cells).collect()])).unwrap();
        let problem = Problem::new(&netlist, count, &Rule::Even).unwrap().with_objective(Objective::Km1);
        let mut parts: Vec<PartId> = (0..cells).map(|_| PartId::new(rng.random_range(0..count))).collect();
        let instance = Instance::of(&problem);
        let mut placement = Placement::new(&instance, problem.tight_limits(), parts.clone());
        let mut gains = Gains::new(count);
        for _ in 0..300 {
            let cell = rng.random_range(1..cells);
            let to = parts[cell - 1];
            if to != parts[cell] {
                gains.look_at(&placement, CellId::new(cell));
                parts[cell] = to;
                assert_eq!(gains.to(to).gain, placement.cut() as i64 - recount(&problem, &parts));
                placement.shift_and_tell(CellId::new(cell), to, |_, _| {});
            }
        }
        assert_eq!(placement.cut() as i64, recount(&problem, &parts));
    }
}
