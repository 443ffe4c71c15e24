//! Ways to improve a partition.

mod buckets;
mod flow;
mod fm;
mod network;
mod rebalance;

pub(crate) use flow::refine_by_flow;
pub(crate) use fm::{Fm, Reach};
pub(crate) use rebalance::settle;
