//! What is hollow about the partition that a run has found. A [`Caveat`](crate::Caveat) is about the problem alone.

mod exact_rule;
mod global_nets;
mod small_parts;

use super::Request;
use super::answer::Found;
use crate::solver::Solver;

impl Request<'_> {
    /// `solver` is for a question that takes a run of its own.
    pub(super) fn warnings_about(&self, found: &mut Found<'_>, solver: &Solver) -> Vec<String> {
        let Some(partition) = found.partition() else { return Vec::new() };
        let mut warnings = Vec::new();
        warnings.extend(small_parts::warning(self, &partition));
        warnings.extend(global_nets::warning(self.netlist, &partition));
        warnings.extend(exact_rule::warning(self, partition, found, solver));
        warnings
    }
}
