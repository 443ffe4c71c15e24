//! One node of the tree: what is known before its visit, the visit, and the walk from node to node.

mod context;
mod dive;
mod handover;
mod subproblem;
mod visit;
mod visitor;

pub(crate) use context::Context;
pub(crate) use dive::Dive;
pub(crate) use handover::Handover;
pub(crate) use subproblem::{Estimate, Place, Subproblem};
pub(crate) use visit::{Fate, Visit};
pub(crate) use visitor::{Visitor, plain_budget};
