//! Flow-based refinement: the least balanced cut through a region around the present one.
//!
//! The cells outside the region become a source and a sink. If a minimum cut between them is not
//! balanced, the lighter side takes one more cell as a terminal and the flow grows, as in Hamann and
//! Strasser's FlowCutter. This moves whole regions that FM could reach only through worse cuts.

mod network;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypergraph::{CellId, Side, Stop};
use rand::seq::SliceRandom;

use self::network::{Network, UNLIMITED};
use crate::Random;
use crate::bisection::Bisection;

/// The share of each side's load that the region may take. More finds more, and costs more.
const REGION_SHARE: f64 = 0.5;
/// The region's pins are also held to this many per cut pin, plus a floor for small netlists.
const REGION_PINS_PER_CUT_PIN: usize = 12;
const REGION_PINS_FLOOR: usize = 2000;
/// A ceiling for each side, since a flow costs more than linear time.
const MAX_REGION_PINS: usize = 100_000;
/// An attempt is given up after looking at each arc this many times.
const MAX_WORK_PER_EDGE: usize = 200;
const OUTSIDE: u32 = u32::MAX;

/// Returns whether the cut fell. A partition that fits its capacities still fits afterwards.
pub(crate) fn refine_by_flow(state: &mut Bisection<'_>, rng: &mut Random, stop: &Stop) -> bool {
    if state.overload() > 0 || stop.is_due() {
        return false;
    }
    let region = grow_region(state, rng);
    let Some(moves) = Cutter::new(state, &region).find_better_cut(stop) else { return false };
    let before = state.quality();
    for cell in moves {
        state.flip(cell);
    }
    debug_assert!(state.quality() < before);
    true
}

/// Free cells in breadth-first order from the cut.
fn grow_region(state: &Bisection<'_>, rng: &mut Random) -> Vec<CellId> {
    let (problem, wiring) = (state.problem, state.problem.wiring());
    let mut waiting: Vec<CellId> =
        wiring.cells().filter(|&cell| state.is_on_boundary(cell) && wiring.degree(cell) > 0).collect();
    waiting.shuffle(rng);
    let mut cell_seen = vec![false; wiring.cell_count()];
    let mut net_seen: Vec<bool> = wiring.nets().map(|net| state.is_cut(net)).collect();
    let mut cut_pins: usize =
        wiring.nets().filter(|&net| state.is_cut(net)).map(|net| wiring.pins(net).len().min(8)).sum();
    for &cell in &waiting {
        cell_seen[cell.index()] = true;
        cut_pins += wiring.edges(cell).filter(|edge| state.side(edge.to) != state.side(cell)).count();
    }
    let mut room = Side::BOTH.map(|side| (state.load(side) as f64 * REGION_SHARE) as u64);
    let mut pins_left = [(REGION_PINS_FLOOR + REGION_PINS_PER_CUT_PIN * cut_pins).min(MAX_REGION_PINS); 2];
    let (mut region, mut at) = (Vec::new(), 0);
    while let Some(&cell) = waiting.get(at) {
        at += 1;
        let (side, degree) = (state.side(cell).index(), wiring.degree(cell));
        let load = problem.load(cell, state.side(cell));
        if load > room[side] || degree > pins_left[side] || problem.fixed(cell).is_some() {
            continue;
        }
        room[side] -= load;
        pins_left[side] -= degree;
        region.push(cell);
        let mut is_new = |other: &CellId| !std::mem::replace(&mut cell_seen[other.index()], true);
        waiting.extend(wiring.edges(cell).map(|edge| edge.to).filter(&mut is_new));
        for &net in wiring.nets_of(cell) {
            if !std::mem::replace(&mut net_seen[net.index()], true) {
                waiting.extend(wiring.pins(net).iter().copied().filter(&mut is_new));
            }
        }
    }
    region
}

/// Nodes 0 and 1 are the outsides of the two sides, the region's cells follow, and then the nets.
struct Cutter<'a> {
    state: &'a Bisection<'a>,
    region: &'a [CellId],
    network: Network,
    /// What the nets in the network add to the present cut.
    present_cut: i64,
    work_limit: usize,
    /// The loads with every cell of the region on the other side, and on this one.
    least: [u64; 2],
    most: [u64; 2],
    /// For each node, the side that it is counted for in `reached`.
    counted: Vec<Option<Side>>,
    reached: [Reached; 2],
}

/// The nodes in a side's trees.
#[derive(Default)]
struct Reached {
    /// The load of its cells, on side 0 and on side 1.
    loads: [u64; 2],
    /// Those that may not be terminals yet. Some may have left again.
    newcomers: Vec<u32>,
    /// The region's cells in the order in which the side takes them, and how many of those are known to be terminals.
    order: Vec<u32>,
    taken: usize,
    /// The cells that were in no tree when last seen, by that order.
    loose: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<'a> Cutter<'a> {
    fn new(state: &'a Bisection<'a>, region: &'a [CellId]) -> Self {
        let (problem, wiring) = (state.problem, state.problem.wiring());
        let mut node_of = vec![OUTSIDE; wiring.cell_count()];
        let mut least = Side::BOTH.map(|side| state.load(side));
        for (node, &cell) in (2..).zip(region) {
            node_of[cell.index()] = node;
            least[state.side(cell).index()] -= problem.load(cell, state.side(cell));
        }
        let most = Side::BOTH.map(|side| {
            least[side.index()] + region.iter().map(|&cell| problem.load(cell, side)).sum::<u64>()
        });

        let (mut nodes, mut present_cut) = (2 + region.len() as u32, 0);
        let (mut edges, mut ends) = (Vec::new(), Vec::new());
        for (node, &cell) in (2..).zip(region) {
            for edge in wiring.edges(cell) {
                let (weight, side) = (i64::from(edge.weight), state.side(edge.to));
                match (node_of[edge.to.index()], side) {
                    (OUTSIDE, Side::Zero) => edges.push((0, node, weight, 0)),
                    (OUTSIDE, Side::One) => edges.push((node, 1, weight, 0)),
                    (other, _) if other > node => edges.push((node, other, weight, weight)),
                    _ => continue,
                }
                present_cut += if side == state.side(cell) { 0 } else { weight };
            }
        }
        let mut seen = vec![false; wiring.net_count()];
        for &net in region.iter().flat_map(|&cell| wiring.nets_of(cell)) {
            if std::mem::replace(&mut seen[net.index()], true) {
                continue;
            }
            let mut touches = [false; 2];
            ends.clear();
            for &cell in wiring.pins(net) {
                match node_of[cell.index()] {
                    OUTSIDE => touches[state.side(cell).index()] = true,
                    node => ends.push(node),
                }
            }
            let weight = wiring.weight(net) as i64;
            match (touches, &ends[..]) {
                ([true, true], _) => continue,
                ([false, false], &[_]) => {}
                ([false, false], &[a, b]) => edges.push((a, b, weight, weight)),
                ([true, false], &[cell]) => edges.push((0, cell, weight, 0)),
                ([false, true], &[cell]) => edges.push((cell, 1, weight, 0)),
                _ => {
                    // Lawler's gadget: flow enters a net at one node and leaves it at another.
                    let entry = if touches[0] { 0 } else { nodes };
                    let exit = if touches[1] { 1 } else { nodes + u32::from(!touches[0]) };
                    nodes += u32::from(!touches[0]) + u32::from(!touches[1]);
                    edges.push((entry, exit, weight, 0));
                    edges
                        .extend(ends.iter().filter(|_| !touches[0]).map(|&cell| (cell, entry, UNLIMITED, 0)));
                    edges.extend(ends.iter().filter(|_| !touches[1]).map(|&cell| (exit, cell, UNLIMITED, 0)));
                }
            }
            present_cut += if state.is_cut(net) { weight } else { 0 };
        }
        let network = Network::new(nodes as usize, &edges);
        let work_limit = MAX_WORK_PER_EDGE * edges.len();
        Self {
            state,
            region,
            network,
            present_cut,
            work_limit,
            least,
            most,
            counted: vec![None; nodes as usize],
            reached: Default::default(),
        }
    }

    fn cell(&self, node: u32) -> Option<CellId> {
        self.region.get((node as usize).wrapping_sub(2)).copied()
    }

    /// Each side first takes its own cells that are far from the cut, then the other's near ones.
    fn rank(&self, node: u32, cell: CellId, side: Side) -> u32 {
        if self.state.side(cell) == side { u32::MAX / 2 - node } else { u32::MAX / 2 + node }
    }

    /// The cells to move for a balanced cut below the present one.
    fn find_better_cut(mut self, stop: &Stop) -> Option<Vec<CellId>> {
        let cells = (2..2 + self.region.len() as u32).zip(self.region);
        for side in Side::BOTH {
            self.network.make_terminal(side.index() as u32, side);
            let own = cells.clone().rev().filter(|&(_, &cell)| self.state.side(cell) == side);
            let others = cells.clone().filter(|&(_, &cell)| self.state.side(cell) != side);
            self.reached[side.index()].order = own.chain(others).map(|(node, _)| node).collect();
        }
        // So that those which no tree reaches are seen to be loose.
        for (node, &cell) in cells.clone() {
            self.count(node, Some(self.state.side(cell)));
            self.network.changed.push(node);
        }
        while self.network.maximise(self.present_cut, self.work_limit, stop) {
            self.count_changes();
            if let Some(side) = Side::BOTH.into_iter().find(|&side| self.fits(side)) {
                let is_moved = |&(node, &cell): &(u32, &CellId)| {
                    (self.network.side(node) == Some(side)) != (self.state.side(cell) == side)
                };
                return Some(cells.filter(is_moved).map(|(_, &cell)| cell).collect());
            }
            let room = |side: Side| {
                self.state.capacities[side.index()] as i64
                    - (self.least[side.index()] + self.reached[side.index()].loads[side.index()]) as i64
            };
            let side = if room(Side::Zero) >= room(Side::One) { Side::Zero } else { Side::One };
            self.settle(side);
            let node = self.next_terminal(side)?;
            self.network.make_terminal(node, side);
        }
        None
    }

    /// Whether both sides fit if `side` gets just the cells that it reaches.
    fn fits(&self, side: Side) -> bool {
        let (this, other) = (side.index(), side.other().index());
        let loads = self.reached[this].loads;
        self.least[this] + loads[this] <= self.state.capacities[this]
            && self.most[other] - loads[other] <= self.state.capacities[other]
    }

    /// Makes terminals of all that a side reaches.
    fn settle(&mut self, side: Side) {
        for node in self.reached[side.index()].newcomers.drain(..) {
            if self.network.side(node) == Some(side) {
                self.network.make_terminal(node, side);
            }
        }
    }

    /// A cell that the other side does not reach can be taken without raising the flow.
    fn next_terminal(&mut self, side: Side) -> Option<u32> {
        let reached = &mut self.reached[side.index()];
        while let Some(Reverse((_, node))) = reached.loose.pop() {
            if self.network.side(node).is_none() {
                return Some(node);
            }
        }
        reached.taken +=
            reached.order[reached.taken..].iter().position(|&node| !self.network.is_terminal(node))?;
        Some(reached.order[reached.taken])
    }

    fn count_changes(&mut self) {
        while let Some(node) = self.network.changed.pop() {
            let side = self.network.side(node);
            if side == self.counted[node as usize] {
                continue;
            }
            self.count(node, side);
            if let (None, Some(cell)) = (side, self.cell(node)) {
                for side in Side::BOTH {
                    let rank = self.rank(node, cell, side);
                    self.reached[side.index()].loose.push(Reverse((rank, node)));
                }
            }
        }
    }

    /// Counts a node for this side, and no longer for another.
    fn count(&mut self, node: u32, side: Option<Side>) {
        let loads =
            self.cell(node).map_or([0; 2], |cell| Side::BOTH.map(|on| self.state.problem.load(cell, on)));
        if let Some(left) = std::mem::replace(&mut self.counted[node as usize], side) {
            let reached = &mut self.reached[left.index()];
            reached.loads = [0, 1].map(|on| reached.loads[on] - loads[on]);
        }
        if let Some(joined) = side {
            let reached = &mut self.reached[joined.index()];
            reached.loads = [0, 1].map(|on| reached.loads[on] + loads[on]);
            reached.newcomers.push(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::mixed_problem;
    use rand::SeedableRng;

    use super::*;
    use crate::instance::Instance;
    use crate::random_split::random_split;

    #[test]
    fn a_reported_gain_is_real_and_keeps_the_balance() {
        let mut gains = 0;
        for seed in 0..1500 {
            let (_, problem) = mixed_problem(seed, 40);
            let rng = &mut Random::seed_from_u64(seed);
            let instance = Instance::of(&problem);
            let mut state = Bisection::new(&instance, random_split(&instance, rng));
            let before = state.quality().1;
            if refine_by_flow(&mut state, rng, &Stop::new()) {
                assert!(
                    state.into_split().unwrap().into_solution(&problem).unwrap().cut() < before,
                    "seed {seed}"
                );
                gains += 1;
            }
        }
        assert!(gains > 300, "{gains}");
    }
}
