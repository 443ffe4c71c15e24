//! When the search tries a shortcut from the spreading bound: each time that the run's work has doubled.

use super::Run;
use super::searching::Goal;

/// A try may take this share of the work so far. One that fails takes a part of that.
const SHARE: f64 = 0.6;
/// The work grows by this factor between tries.
const INTERVAL: f64 = 1.7;

impl Run<'_> {
    pub(super) fn is_shortcut_due(&self) -> bool {
        let has_root = self.root_bound.as_ref().is_some_and(|root| root.mature().is_some());
        let is_proof_near = || self.effort_left().is_some_and(|left| left < self.bounding_effort());
        matches!(self.goal, Goal::Proof)
            && has_root
            && self.search.is_some()
            && self.bounding_effort() >= INTERVAL * self.effort_at_shortcut
            && !is_proof_near()
    }

    pub(super) fn try_shortcut(&mut self) {
        let work = SHARE * self.bounding_effort() * self.node_work() * self.threads as f64;
        if let (Some(search), Some(root)) =
            (&mut self.search, self.root_bound.as_ref().and_then(|root| root.mature()))
        {
            search.try_shortcut(root, work as u64, &self.stop);
        }
        self.effort_at_shortcut = self.bounding_effort();
    }
}
