//! Work: what the search costs, counted and not timed, so that one thread always does the same.
//!
//! A unit takes about a nanosecond.

use std::ops::{AddAssign, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spent {
    pub nodes: u64,
    pub work: u64,
}

impl Spent {
    pub const UNLIMITED: Self = Self { nodes: u64::MAX, work: u64::MAX };

    pub fn is_exhausted(self) -> bool {
        self.nodes == 0 || self.work == 0
    }
}

impl AddAssign for Spent {
    fn add_assign(&mut self, other: Self) {
        *self = Self { nodes: self.nodes + other.nodes, work: self.work + other.work };
    }
}

/// What is left, and no less than nothing.
impl Sub for Spent {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { nodes: self.nodes.saturating_sub(other.nodes), work: self.work.saturating_sub(other.work) }
    }
}
