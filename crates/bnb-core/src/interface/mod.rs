//! What a caller chooses, and what the search hands back.

mod options;
mod proof;
mod spent;
mod statistics;
mod tree;

pub use options::{Bound, BranchOn, Options, Strategy, Targets};
pub use proof::ProofPart;
pub(crate) use spent::Spent;
pub use statistics::{Prune, Statistics};
pub use tree::{Tree, TreeNode};
