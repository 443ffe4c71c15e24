//! Whether to branch on the best net or on the best cell.
//!
//! A net's side children gain far more than a cell's, but its cut child gains little. So a cell is better where
//! cells have many nets, and near the leaves, where it closes both its children at once.

use certificate::Decision;
use hypergraph::{CellId, NetId};

/// The logarithm of the factor by which a typical net of gap multiplies a tree.
const GROWTH_RATE: f32 = 0.25;
/// The nodes beneath a child that is only just open.
const LEAST_TREE: f32 = 4.0;
/// How steeply the chance that a child is open rises with its gap.
const CERTAINTY: f32 = 2.0;
/// A cell gains this share of what its score promises, less this many typical nets. It has no child that is
/// sure to gain, so erring on its side costs far more.
const CELL_YIELD: (f32, f32) = (0.7, 0.3);

/// The best net and the best cell, each with the worth of the nets that it brings into touch with either side.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidates {
    pub net: Option<(NetId, [f32; 2])>,
    pub cell: Option<(CellId, [f32; 2])>,
}

impl Candidates {
    pub fn is_empty(&self) -> bool {
        self.net.is_none() && self.cell.is_none()
    }
}

/// The likely nodes in and beneath these children, if their parent's bound is `gap` short.
pub(super) fn tree_size(children: &[(Decision, f32)], gap: f32, typical: f32) -> f32 {
    // A gap this wide decides as any wider one does, and keeps the powers in range.
    let gap = (gap / typical).min(200.0);
    let size = |&(decision, rise): &(Decision, f32)| {
        let rise = rise / typical;
        let left = gap
            - if matches!(decision, Decision::Cell(..)) { CELL_YIELD.0 * rise - CELL_YIELD.1 } else { rise };
        1.0 + LEAST_TREE * (GROWTH_RATE * left).exp() / (1.0 + (-CERTAINTY * left).exp())
    };
    children.iter().map(size).sum()
}
