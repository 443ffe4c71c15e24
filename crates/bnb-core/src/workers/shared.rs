//! What the workers of a search share.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use super::queues::Queues;
use super::recorder::Recorder;
use crate::interface::Spent;
use crate::lanes::Layout;
use crate::node::Context;

pub(crate) struct Shared<'p> {
    pub context: Context<'p>,
    pub queues: Queues,
    pub allowance: Allowance,
    pub recorder: Option<Recorder>,
    /// What the lanes run on, once they are wanted.
    pub layout: Option<Layout>,
}

/// What is left of a slice. Every worker writes to it, so it has a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Allowance {
    nodes: AtomicI64,
    work: AtomicI64,
}

impl Allowance {
    pub fn new(allowed: Spent) -> Self {
        let [nodes, work] =
            [allowed.nodes, allowed.work].map(|count| count.try_into().unwrap_or(i64::MAX).into());
        Self { nodes, work }
    }

    /// The nodes that are left, or none if the work is used up.
    pub fn nodes(&self) -> u64 {
        if self.work.load(Relaxed) > 0 { self.nodes.load(Relaxed).max(0) as u64 } else { 0 }
    }

    pub fn spend(&self, spent: Spent) {
        self.nodes.fetch_sub(spent.nodes as i64, Relaxed);
        self.work.fetch_sub(spent.work as i64, Relaxed);
    }
}
