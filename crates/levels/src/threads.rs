//! How many threads some work on a netlist is worth.

use std::ops::Range;

use engine::pool;

/// A thread is worth waking for this many pins.
pub(crate) const PINS_PER_THREAD: usize = 15_000;

/// How many threads are worth waking here for work on this many pins.
pub fn threads_for(pins: usize) -> usize {
    pool::threads().min(pins / PINS_PER_THREAD).max(1)
}

/// Divides some items, which have this many pins, among the threads that are worth waking for them.
pub fn shares(items: usize, pins: usize) -> Vec<Range<usize>> {
    let threads = threads_for(pins);
    (0..threads).map(|thread| items * thread / threads..items * (thread + 1) / threads).collect()
}

/// Does two things, on two threads if this many pins are worth that.
pub(crate) fn side_by_side<A: Send, B: Send>(
    pins: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if threads_for(pins) > 1 { pool::join(first, second) } else { (first(), second()) }
}
