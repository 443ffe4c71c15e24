//! Reductions that keep the least cut.

use hypergraph::{CellId, Problem, Side};
use rustc_hash::FxHashMap;

pub(crate) struct Presolved {
    /// The weight of each net, which is 0 if it was removed.
    pub weights: Vec<u64>,
    /// Each folded cell, with a cell of its net whose side it takes.
    pub followers: Vec<(CellId, CellId)>,
    pub is_folded: Vec<bool>,
}

impl Presolved {
    /// Without `fold`, this does just what the certificate checker also does.
    pub fn new(problem: &Problem, fold: bool) -> Self {
        let graph = problem.graph();
        let weights =
            graph.nets().map(|net| if graph.pins(net).len() > 1 { graph.weight(net) } else { 0 }).collect();
        let mut presolved =
            Self { weights, followers: Vec::new(), is_folded: vec![false; graph.cell_count()] };
        if fold {
            presolved.fold_pendants(problem);
        }
        presolved.merge_twins(problem);
        presolved
    }

    /// A free cell with no load and one net can always follow another cell of that net: that cuts
    /// nothing new and fills nothing. A pendant cell with a load stays, since the best way to balance
    /// may be to cut it off. A net left with one cell cannot be cut, which may make more pendants.
    fn fold_pendants(&mut self, problem: &Problem) {
        let graph = problem.graph();
        let is_weightless = |cell: CellId| {
            problem.fixed(cell).is_none() && Side::BOTH.iter().all(|&side| problem.load(cell, side) == 0)
        };
        let mut queue: Vec<CellId> = graph.cells().filter(|&cell| is_weightless(cell)).collect();
        if queue.is_empty() {
            return;
        }
        let live_nets = |cell| graph.nets_of(cell).iter().filter(|net| self.weights[net.index()] > 0).count();
        let mut degrees: Vec<usize> = graph.cells().map(live_nets).collect();
        let mut sizes: Vec<usize> = graph.nets().map(|net| graph.pins(net).len()).collect();
        // For each net, how many of its first pins are known to be folded.
        let mut skipped = vec![0; graph.net_count()];
        while let Some(cell) = queue.pop() {
            if degrees[cell.index()] != 1 {
                continue;
            }
            let Some(&net) = graph.nets_of(cell).iter().find(|net| self.weights[net.index()] > 0) else {
                continue;
            };
            (self.is_folded[cell.index()], degrees[cell.index()]) = (true, 0);
            while self.is_folded[graph.pins(net)[skipped[net.index()]].index()] {
                skipped[net.index()] += 1;
            }
            let leader = graph.pins(net)[skipped[net.index()]];
            self.followers.push((cell, leader));
            sizes[net.index()] -= 1;
            if sizes[net.index()] == 1 {
                self.weights[net.index()] = 0;
                degrees[leader.index()] -= 1;
                queue.extend(Some(leader).filter(|&leader| is_weightless(leader)));
            }
        }
    }

    /// Nets on the same cells are cut together, so the first takes the weight of all.
    fn merge_twins(&mut self, problem: &Problem) {
        let graph = problem.graph();
        let mut sorted = Vec::with_capacity(graph.pin_count());
        let mut ends = vec![0];
        for net in graph.nets() {
            sorted.extend(graph.pins(net).iter().copied().filter(|cell| !self.is_folded[cell.index()]));
            sorted[ends[net.index()]..].sort_unstable();
            ends.push(sorted.len());
        }
        let mut first_with = FxHashMap::with_capacity_and_hasher(graph.net_count(), Default::default());
        for net in 0..graph.net_count() {
            let first = *first_with.entry(&sorted[ends[net]..ends[net + 1]]).or_insert(net);
            let weight = std::mem::take(&mut self.weights[net]);
            self.weights[first] += weight;
        }
    }
}
