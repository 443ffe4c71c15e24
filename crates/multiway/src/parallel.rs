//! Work that is shared out where the portfolio has started threads, and done in turn where it has not.
//!
//! Left to itself, rayon would start a thread for every core of the machine.

use rayon::prelude::*;

fn is_in_a_pool() -> bool {
    rayon::current_thread_index().is_some()
}

/// The results are in the order of the items.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if is_in_a_pool() {
        items.par_iter().with_max_len(1).map(work).collect()
    } else {
        items.iter().map(work).collect()
    }
}
