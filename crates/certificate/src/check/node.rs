//! What a list of decisions implies.

use std::collections::HashMap;

use hypergraph::{CellId, NetId, Problem, Side};
use num_integer::gcd;

use crate::error::{Result, require};
use crate::{Claim, Decision};

enum Change {
    Placed(CellId, Side),
    Paid(NetId),
}

pub(super) struct Node<'p> {
    pub problem: &'p Problem,
    /// Net weights in units of their greatest common divisor. Nets on the same cells are cut together,
    /// so the first carries the weight of all. A net of one cell is never cut, and has none.
    pub weights: Vec<u64>,
    /// The claimed bound in those units, rounded up as every cut is a whole number of them.
    bound: i128,
    is_symmetric: bool,
    pub path: Vec<Decision>,
    pub sides: Vec<Option<Side>>,
    /// Nets that every solution of the subproblem cuts.
    pub paid: Vec<bool>,
    cost: i128,
    loads: [u64; 2],
    /// For each net, how many of its cells are on each side.
    counts: Vec<[usize; 2]>,
    /// Each change, with the number of decisions that there were after it.
    trail: Vec<(usize, Change)>,
}

impl<'p> Node<'p> {
    pub fn root(problem: &'p Problem, claim: Claim) -> Self {
        let graph = problem.graph();
        let mut weights = vec![0; graph.net_count()];
        let mut first_with = HashMap::new();
        for net in graph.nets().filter(|&net| graph.pins(net).len() > 1) {
            let mut cells = graph.pins(net).to_vec();
            cells.sort_unstable();
            weights[*first_with.entry(cells).or_insert(net.index())] += graph.weight(net);
        }
        let unit = weights.iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1);
        for weight in &mut weights {
            *weight /= unit;
        }
        // No cut is above the total weight, so a claim past it says that there is no solution.
        let beyond = weights.iter().sum::<u64>() + 1;
        let bound = match claim {
            Claim::AtLeast(bound) => bound.div_ceil(unit).min(beyond),
            Claim::Infeasible => beyond,
        };
        let mut node = Self {
            problem,
            weights,
            bound: bound.into(),
            is_symmetric: problem.is_symmetric(),
            path: Vec::new(),
            sides: vec![None; graph.cell_count()],
            paid: vec![false; graph.net_count()],
            cost: 0,
            loads: [0; 2],
            counts: vec![[0; 2]; graph.net_count()],
            trail: Vec::new(),
        };
        for cell in graph.cells() {
            if let Some(side) = problem.fixed(cell) {
                node.place(cell, side);
            }
        }
        node
    }

    /// The most that a solution below the bound can cut besides the paid nets.
    pub fn budget(&self) -> i128 {
        self.bound - 1 - self.cost
    }

    pub fn room(&self, side: Side) -> i128 {
        i128::from(self.problem.capacity(side)) - i128::from(self.loads[side.index()])
    }

    pub fn is_overfull(&self) -> bool {
        Side::BOTH.into_iter().any(|side| self.room(side) < 0)
    }

    pub fn touches(&self, net: NetId, side: Side) -> bool {
        self.counts[net.index()][side.index()] > 0
    }

    /// Whether the net has a weight, is not paid, and may still be cut.
    pub fn is_open(&self, net: NetId) -> bool {
        let is_whole = self.counts[net.index()].contains(&self.problem.graph().pins(net).len());
        self.weights[net.index()] > 0 && !self.paid[net.index()] && !is_whole
    }

    /// Decisions that only cut nets hold for a partition and for its mirror image alike.
    pub fn is_own_mirror_image(&self) -> bool {
        self.is_symmetric && self.path.iter().all(|decision| matches!(decision, Decision::Cut(_)))
    }

    pub fn apply_all(&mut self, decisions: &[Decision]) -> Result<()> {
        for &decision in decisions {
            self.apply(decision)?;
        }
        Ok(())
    }

    fn apply(&mut self, decision: Decision) -> Result<()> {
        self.path.push(decision);
        let (cells, side) = match &decision {
            Decision::Net(net, side) => (self.problem.graph().pins(*net), *side),
            Decision::Cell(cell, side) => (std::slice::from_ref(cell), *side),
            Decision::Cut(net) => {
                self.pay(*net);
                return Ok(());
            }
        };
        for &cell in cells {
            match self.sides[cell.index()] {
                None => self.place(cell, side),
                Some(placed) => require(placed == side, "a cell is put on both sides")?,
            }
        }
        Ok(())
    }

    fn place(&mut self, cell: CellId, side: Side) {
        self.sides[cell.index()] = Some(side);
        self.loads[side.index()] += self.problem.load(cell, side);
        self.trail.push((self.path.len(), Change::Placed(cell, side)));
        for &net in self.problem.graph().nets_of(cell) {
            self.counts[net.index()][side.index()] += 1;
            if self.touches(net, side.other()) {
                self.pay(net);
            }
        }
    }

    fn pay(&mut self, net: NetId) {
        if !self.paid[net.index()] {
            self.paid[net.index()] = true;
            self.cost += i128::from(self.weights[net.index()]);
            self.trail.push((self.path.len(), Change::Paid(net)));
        }
    }

    /// Keeps the first `depth` decisions.
    pub fn rewind(&mut self, depth: usize) {
        self.path.truncate(depth);
        while let Some((_, change)) = self.trail.pop_if(|entry| entry.0 > depth) {
            match change {
                Change::Placed(cell, side) => {
                    self.sides[cell.index()] = None;
                    self.loads[side.index()] -= self.problem.load(cell, side);
                    for net in self.problem.graph().nets_of(cell) {
                        self.counts[net.index()][side.index()] -= 1;
                    }
                }
                Change::Paid(net) => {
                    self.paid[net.index()] = false;
                    self.cost -= i128::from(self.weights[net.index()]);
                }
            }
        }
    }
}
