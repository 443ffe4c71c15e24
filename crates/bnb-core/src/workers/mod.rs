//! The threads of a search. Each has a worker, which walks through subproblems from the queues.

mod batch;
mod batching;
mod frontier;
mod lock;
mod queues;
mod recorder;
mod shared;
mod team;
mod worker;

#[cfg(test)]
pub(crate) use batching::Batching;
pub(crate) use frontier::Frontier;
pub(crate) use team::{Done, Team};
