//! A node that is yet to be visited.

use certificate::Decision;

use crate::model::weight::Weight;

/// Where a node is recorded in the decision tree.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Place {
    #[default]
    Top,
    Under(u32),
    CountedIn(u32),
}

/// What is known of a node before it is visited.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    /// A lower bound on its cuts.
    pub bound: Weight,
    /// A guess at its bound, to order by.
    pub likely_bound: f32,
    /// Its share of all partitions.
    pub share: f64,
    pub depth: u32,
    /// The work that it has had to wait for, from the root down.
    pub span: f32,
    /// How many of its last decisions its parent does not have.
    pub own_decisions: u32,
    pub place: Place,
    /// Whether a round by spreading [leaves it to packing](super::handover).
    pub is_for_packing: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Subproblem {
    pub decisions: Vec<Decision>,
    pub estimate: Estimate,
}

impl Subproblem {
    /// The whole problem.
    pub fn root() -> Self {
        Self { decisions: Vec::new(), estimate: Estimate { share: 1.0, ..Estimate::default() } }
    }
}
