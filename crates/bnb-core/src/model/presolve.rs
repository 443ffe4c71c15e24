//! Reductions that keep the least cut.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use hypergraph::{CellId, PerCell, PerNet, Problem, Side};

/// Whether presolve folds pendant cells. It is the one reduction that the certificate checker lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    On,
    Off,
}

pub(crate) struct Presolved {
    /// The weight of each net, which is 0 if it was removed.
    pub weights: PerNet<u64>,
    /// Each folded cell, with a cell of its net whose side it takes.
    pub followers: Vec<(CellId, CellId)>,
    pub is_folded: PerCell<bool>,
}

impl Presolved {
    pub fn new(problem: &Problem, folding: Folding) -> Self {
        let graph = problem.graph();
        let weights =
            graph.nets().map(|net| if graph.pins(net).len() > 1 { graph.weight(net) } else { 0 }).collect();
        let mut presolved = Self { weights, followers: Vec::new(), is_folded: PerCell::filled(graph, false) };
        if folding == Folding::On {
            presolved.fold_pendants(problem);
        }
        graph.merge_twins(&mut presolved.weights, |cell| !presolved.is_folded[cell]);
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
        let live_nets = |cell| graph.nets_of(cell).iter().filter(|&&net| self.weights[net] > 0).count();
        let mut degrees: PerCell<usize> = graph.cells().map(live_nets).collect();
        let mut sizes: PerNet<usize> = graph.nets().map(|net| graph.pins(net).len()).collect();
        // For each net, how many of its first pins are known to be folded.
        let mut skipped = PerNet::filled(graph, 0);
        while let Some(cell) = queue.pop() {
            if degrees[cell] != 1 {
                continue;
            }
            let Some(&net) = graph.nets_of(cell).iter().find(|&&net| self.weights[net] > 0) else {
                continue;
            };
            self.is_folded[cell] = true;
            degrees[cell] = 0;
            while self.is_folded[graph.pins(net)[skipped[net]]] {
                skipped[net] += 1;
            }
            let leader = graph.pins(net)[skipped[net]];
            self.followers.push((cell, leader));
            sizes[net] -= 1;
            if sizes[net] == 1 {
                self.weights[net] = 0;
                degrees[leader] -= 1;
                if is_weightless(leader) {
                    queue.push(leader);
                }
            }
        }
    }
}
