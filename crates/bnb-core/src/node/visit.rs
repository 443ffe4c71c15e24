//! What a visit has found.

use certificate::Group;
use hypergraph::Solution;

use super::context::Context;
use crate::interface::Prune;
use crate::model::weight::Weight;

/// What becomes of a node.
pub(crate) enum Fate {
    Pruned(Prune),
    /// The children are the brancher's.
    Branch,
    Groups(Vec<Group>),
}

pub(crate) struct Visit {
    pub fate: Fate,
    /// A lower bound on the node's cuts, and a guess at the best such bound.
    pub bound: Weight,
    pub estimate: f64,
    pub forced: usize,
    pub work: u64,
    /// Whether its children are [left to packing](super::handover).
    pub is_for_packing: bool,
    /// The best cut so far, if it was found here.
    pub improved: Option<u64>,
}

impl Visit {
    pub fn new(fate: Fate, bound: Weight) -> Self {
        Self { fate, bound, estimate: 0.0, forced: 0, work: 0, is_for_packing: false, improved: None }
    }

    pub(super) fn offer(&mut self, context: &Context<'_>, solution: &Solution) {
        if context.offer(solution) {
            self.improved = Some(solution.cut());
        }
    }
}
