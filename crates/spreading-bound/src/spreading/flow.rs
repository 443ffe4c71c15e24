//! The flow that the steps add up to, and the best that there has been.

use crate::evaluation::Evaluation;
use crate::network::Witness;

/// The bundles since the flow was last started afresh.
#[derive(Default)]
pub(super) struct Flow {
    pub steps: u64,
    /// The bound's steps before its first.
    pub steps_before: u64,
    pub bundle_count: u64,
    /// That of its last step.
    pub weight: f64,
    /// What it is proven to be worth, and that with a guess at the round that is under way.
    pub worth: u64,
    pub likely_worth: u64,
    pub volume: u64,
    /// Each with the number of the loads that it carries.
    pub bundles: Vec<(usize, Witness)>,
    pub bytes: usize,
    /// The step at which it was last evaluated.
    pub evaluated: u64,
}

impl Flow {
    pub fn record(&mut self, mix: usize, witness: Vec<u8>) {
        self.bytes += witness.len();
        self.bundles.push((mix, witness.into()));
    }
}

/// A flow as it was when it was evaluated.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub evaluation: Evaluation,
    pub bundles: Vec<(usize, Witness)>,
    pub bytes: usize,
}
