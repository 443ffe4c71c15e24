//! Where a round by spreading leaves a subtree to packing.
//!
//! A spreading node costs as much as thousands of packing nodes in lanes. So packing takes the subtrees with a
//! gap up to some width, which moves until they cost about what spreading would have.

/// In typical nets. Within the first, even exact packing nodes are cheaper than one spreading bound.
const NARROWEST: f64 = 2.0;
const WIDEST: f64 = 40.0;
/// A subtree should take up to the work of one spreading node, and is taken back at that of this many.
const MOST_NODES: u64 = 20;
/// The width grows by this after a cheap subtree, and shrinks by this for each doubling of the fair work.
const STEPS: (f64, f64) = (0.5, 2.0);

pub(crate) struct Handover {
    /// The widest gap that is left to packing.
    pub width: f64,
}

impl Handover {
    pub fn new() -> Self {
        Self { width: NARROWEST }
    }

    /// The work at which a subtree is taken back.
    pub fn most_work(node_work: u64) -> u64 {
        node_work.saturating_mul(MOST_NODES)
    }

    /// Takes in the work of a subtree, beside that of a spreading node.
    pub fn record(&mut self, work: u64, node_work: u64) {
        let excess = work as f64 / node_work.max(1) as f64;
        let step = if excess > 1.0 { -STEPS.1 * (1.0 + excess.log2()) } else { STEPS.0 };
        self.width = (self.width + step).clamp(NARROWEST, WIDEST);
    }
}
