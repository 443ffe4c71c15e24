//! Flow-based refinement: the least balanced cut through a region around the present one.
//!
//! The cells outside the region become a source and a sink. If a minimum cut between them is not
//! balanced, the lighter side takes one more cell as a terminal and the flow grows, as in Hamann and
//! Strasser's FlowCutter. This moves whole regions that FM could reach only through worse cuts.

use hypergraph::{CellId, NetId, Side, Stop};
use rand::seq::SliceRandom;

use super::network::{Network, UNLIMITED};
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
    let (problem, graph) = (state.problem, state.problem.graph());
    let mut nets: Vec<NetId> = graph.nets().filter(|&net| state.is_cut(net)).collect();
    nets.shuffle(rng);
    let mut net_seen: Vec<bool> = graph.nets().map(|net| state.is_cut(net)).collect();
    let mut cell_seen = vec![false; graph.cell_count()];
    let mut room = Side::BOTH.map(|side| (state.load(side) as f64 * REGION_SHARE) as u64);
    let cut_pins: usize = nets.iter().map(|&net| graph.pins(net).len().min(8)).sum();
    let mut pins_left = [(REGION_PINS_FLOOR + REGION_PINS_PER_CUT_PIN * cut_pins).min(MAX_REGION_PINS); 2];
    let (mut region, mut at) = (Vec::new(), 0);
    while let Some(&net) = nets.get(at) {
        at += 1;
        for &cell in graph.pins(net) {
            let (side, degree) = (state.side(cell).index(), graph.nets_of(cell).len());
            let load = problem.load(cell, state.side(cell));
            let fits = load <= room[side] && degree <= pins_left[side] && problem.fixed(cell).is_none();
            if fits && !std::mem::replace(&mut cell_seen[cell.index()], true) {
                room[side] -= load;
                pins_left[side] -= degree;
                region.push(cell);
                nets.extend(
                    graph
                        .nets_of(cell)
                        .iter()
                        .filter(|net| !std::mem::replace(&mut net_seen[net.index()], true)),
                );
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
    reach: [Reached; 2],
}

/// The nodes that a side's terminals reach, which one minimum cut puts on that side.
#[derive(Clone, Default)]
struct Reached {
    contains: Vec<bool>,
    nodes: Vec<u32>,
    /// How many of `nodes` are terminals.
    settled: usize,
    /// The load of its cells, on side 0 and on side 1.
    loads: [u64; 2],
}

impl<'a> Cutter<'a> {
    fn new(state: &'a Bisection<'a>, region: &'a [CellId]) -> Self {
        let (problem, graph) = (state.problem, state.problem.graph());
        let mut node_of = vec![OUTSIDE; graph.cell_count()];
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
        let mut seen = vec![false; graph.net_count()];
        for &net in region.iter().flat_map(|&cell| graph.nets_of(cell)) {
            if std::mem::replace(&mut seen[net.index()], true) {
                continue;
            }
            let mut touches = [false; 2];
            ends.clear();
            for &cell in graph.pins(net) {
                match node_of[cell.index()] {
                    OUTSIDE => touches[state.side(cell).index()] = true,
                    node => ends.push(node),
                }
            }
            let weight = graph.weight(net) as i64;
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
        let mut network = Network::new(nodes as usize, &edges);
        network.terminals[..2].copy_from_slice(&Side::BOTH.map(Some));
        let reached = Reached { contains: vec![false; nodes as usize], ..Reached::default() };
        let work_limit = MAX_WORK_PER_EDGE * edges.len();
        Self {
            state,
            region,
            network,
            present_cut,
            work_limit,
            least,
            most,
            reach: [reached.clone(), reached],
        }
    }

    fn cell(&self, node: u32) -> Option<CellId> {
        self.region.get((node as usize).wrapping_sub(2)).copied()
    }

    /// The cells to move for a balanced cut below the present one.
    fn find_better_cut(mut self, stop: &Stop) -> Option<Vec<CellId>> {
        let mut flow = self.network.augment(0, Side::Zero, self.present_cut);
        // Each side first takes its own cells that are far from the cut, then the other's near ones.
        let order = Side::BOTH.map(|side| {
            let nodes = (2..2 + self.region.len() as u32).zip(self.region);
            let own = nodes.clone().rev().filter(|&(_, &cell)| self.state.side(cell) == side);
            own.chain(nodes.filter(|&(_, &cell)| self.state.side(cell) != side))
                .map(|(node, _)| node)
                .collect::<Vec<_>>()
        });
        let mut next = [0; 2];
        for side in Side::BOTH {
            self.spread(side.index() as u32, side);
            self.reach[side.index()].settled = 1;
        }
        while flow < self.present_cut && self.network.work < self.work_limit {
            if let Some(side) = Side::BOTH.into_iter().find(|&side| self.fits(side)) {
                let inside = &self.reach[side.index()].contains;
                let moved = (2..)
                    .zip(self.region)
                    .filter(|&(node, &cell)| inside[node] != (self.state.side(cell) == side));
                return Some(moved.map(|(_, &cell)| cell).collect());
            }
            let room = |side: Side| {
                self.state.capacities[side.index()] as i64
                    - (self.least[side.index()] + self.reach[side.index()].loads[side.index()]) as i64
            };
            let side = if room(Side::Zero) >= room(Side::One) { Side::Zero } else { Side::One };
            let (this, other) = (side.index(), side.other().index());
            self.settle(side);
            // A cell that the other side does not reach can be taken without raising the flow.
            let is_loose = |&node: &u32| {
                !self.reach[this].contains[node as usize] && !self.reach[other].contains[node as usize]
            };
            next[this] +=
                order[this][next[this]..].iter().position(is_loose).unwrap_or(order[this].len() - next[this]);
            if let Some(&node) = order[this].get(next[this]) {
                self.spread(node, side);
                self.settle(side);
                continue;
            }
            let node =
                order[this].iter().copied().find(|&node| self.network.terminals[node as usize].is_none())?;
            self.network.terminals[node as usize] = Some(side);
            flow += self.network.augment(node, side, self.present_cut - flow);
            self.respread(side.other());
            self.spread(node, side);
            self.settle(side);
            next = [0; 2];
            if stop.is_due() {
                break;
            }
        }
        None
    }

    /// Whether both sides fit if `side` gets just the cells that it reaches.
    fn fits(&self, side: Side) -> bool {
        let (this, other) = (side.index(), side.other().index());
        let loads = self.reach[this].loads;
        self.least[this] + loads[this] <= self.state.capacities[this]
            && self.most[other] - loads[other] <= self.state.capacities[other]
    }

    fn settle(&mut self, side: Side) {
        let reached = &mut self.reach[side.index()];
        for &node in &reached.nodes[reached.settled..] {
            self.network.terminals[node as usize] = Some(side);
        }
        reached.settled = reached.nodes.len();
    }

    /// Adds `node` and all that it reaches to a side.
    fn spread(&mut self, node: u32, side: Side) {
        let reached = &mut self.reach[side.index()];
        reached.contains[node as usize] = true;
        reached.nodes.push(node);
        let start = reached.nodes.len() - 1;
        self.search(start, start, side);
    }

    /// Finds again what a side's terminals reach, after the flow has changed.
    fn respread(&mut self, side: Side) {
        let mut reached = std::mem::take(&mut self.reach[side.index()]);
        for node in reached.nodes.drain(reached.settled..) {
            reached.contains[node as usize] = false;
            if let Some(cell) = self.cell(node) {
                for side in Side::BOTH {
                    reached.loads[side.index()] -= self.state.problem.load(cell, side);
                }
            }
        }
        let counted = reached.settled;
        self.reach[side.index()] = reached;
        self.search(0, counted, side);
    }

    /// Searches on from `nodes[at..]`, and adds the loads of `nodes[counted..]`.
    fn search(&mut self, mut at: usize, counted: usize, side: Side) {
        let mut reached = std::mem::take(&mut self.reach[side.index()]);
        while let Some(&node) = reached.nodes.get(at) {
            at += 1;
            self.network.work += 1;
            for (next, is_open) in self.network.steps(node, side) {
                if is_open && !std::mem::replace(&mut reached.contains[next as usize], true) {
                    reached.nodes.push(next);
                }
            }
        }
        for cell in reached.nodes[counted..].iter().filter_map(|&node| self.cell(node)) {
            for side in Side::BOTH {
                reached.loads[side.index()] += self.state.problem.load(cell, side);
            }
        }
        self.reach[side.index()] = reached;
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::mixed_problem;
    use rand::SeedableRng;

    use super::*;
    use crate::random_split::random_split;

    #[test]
    fn a_reported_gain_is_real_and_keeps_the_balance() {
        let mut gains = 0;
        for seed in 0..1500 {
            let (_, problem) = mixed_problem(seed, 40);
            let rng = &mut Random::seed_from_u64(seed);
            let mut state = Bisection::new(&problem, random_split(&problem, rng));
            let before = state.quality().1;
            if refine_by_flow(&mut state, rng, &Stop::new()) {
                assert!(state.into_solution().unwrap().cut() < before, "seed {seed}");
                gains += 1;
            }
        }
        assert!(gains > 300, "{gains}");
    }
}
