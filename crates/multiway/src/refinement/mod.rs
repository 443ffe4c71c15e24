//! Ways to improve a partition.

mod exact_loads;
mod exchange;
mod fm;
mod gains;
mod packing;
mod pairs;
mod ranking;
mod rebalance;

pub(crate) use exchange::{exchange, exchange_any};
pub(crate) use fm::refine_by_fm;
pub(crate) use packing::settle;
pub(crate) use pairs::{refine_pairs, split_afresh};
pub(crate) use rebalance::rebalance;
