//! What a search counts.

use super::spent::Spent;

/// Why a node has no children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Prune {
    /// The nets cut so far reach the target.
    Cut,
    /// The paths between the sides reach it.
    Flow,
    /// What balance forces to be cut reaches it.
    Packing,
    /// The cells cannot be fitted into the sides.
    Balance,
    /// The flow from many cells at once reaches the target.
    Spreading,
}

impl Prune {
    /// Every reason.
    pub const ALL: &'static [Prune] =
        &[Prune::Cut, Prune::Flow, Prune::Packing, Prune::Balance, Prune::Spreading];

    /// The reason as one word in lower case.
    pub fn name(self) -> &'static str {
        ["cut", "flow", "packing", "balance", "spreading"][self as usize]
    }
}

/// The counts of a search, over all its rounds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes visited.
    pub nodes: u64,
    /// Cells that a bound put on a side without branching.
    pub forced: u64,
    /// Targets that were proven.
    pub rounds: u64,
    /// The share of all partitions, from 0 to 1, that the latest round has ruled out.
    pub ruled_out: f64,
    pub(crate) prunes: [u64; 5],
    pub(crate) work: u64,
    /// The most work on a path from a root to a node, which no threads can share.
    pub(crate) span: f32,
}

impl Statistics {
    /// How many nodes were pruned for this reason.
    pub fn prunes(&self, reason: Prune) -> u64 {
        self.prunes[reason as usize]
    }

    pub(crate) fn spent(&self) -> Spent {
        Spent { nodes: self.nodes, work: self.work }
    }

    pub(crate) fn absorb(&mut self, other: Statistics) {
        self.nodes += other.nodes;
        self.work += other.work;
        self.span = self.span.max(other.span);
        self.forced += other.forced;
        self.ruled_out = (self.ruled_out + other.ruled_out).min(1.0);
        for (total, count) in self.prunes.iter_mut().zip(other.prunes) {
            *total += count;
        }
    }
}
