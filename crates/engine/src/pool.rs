//! Threads that live as long as a run, and start only when there is work for them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, LazyLock, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::tuning::WORK_PER_THREAD;

/// Clones share the threads.
#[derive(Clone, Debug)]
pub struct Pool {
    most_threads: usize,
    /// It holds `None` if the system has refused them.
    started: Arc<OnceLock<Option<ThreadPool>>>,
}

// Only rayon's type keeps these from being derived, and a panic leaves nothing behind in it.
impl UnwindSafe for Pool {}
impl RefUnwindSafe for Pool {}

impl Pool {
    /// A pool of up to this many threads. It has no more than the process has cores, as those would only take turns.
    pub fn new(most_threads: usize) -> Self {
        Self { most_threads: most_threads.max(1), started: Arc::default() }
    }

    /// How many it has. The first call may ask the system, which takes longer than a small solve.
    pub fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        if self.most_threads == 1 { 1 } else { self.most_threads.min(*CORES) }
    }

    /// How many are worth waking after this much work. A small solve has one, and never asks the system.
    pub fn threads_after(&self, work: u64) -> usize {
        match usize::try_from(work / WORK_PER_THREAD).unwrap_or(usize::MAX) {
            0 => 1,
            more => self.threads().min(more.saturating_add(1)),
        }
    }

    /// Runs `work`, in which [`map`] and [`map_mut`] use this pool.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        let start = || ThreadPoolBuilder::new().num_threads(self.threads()).build().ok();
        match (self.threads() > 1).then(|| self.started.get_or_init(start)) {
            Some(Some(threads)) => threads.install(work),
            _ => work(),
        }
    }
}

/// Outside a pool, rayon would start a thread for every core of the machine.
fn is_in_a_pool() -> bool {
    rayon::current_thread_index().is_some()
}

/// Works on the items side by side within [`Pool::run`], and elsewhere in turn. The results are in their order.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    if is_in_a_pool() {
        items.par_iter().with_max_len(1).map(work).collect()
    } else {
        items.iter().map(work).collect()
    }
}

/// The same for items that the work changes.
pub fn map_mut<T: Send, R: Send>(items: &mut [T], work: impl Fn(&mut T) -> R + Sync + Send) -> Vec<R> {
    if is_in_a_pool() {
        items.par_iter_mut().with_max_len(1).map(work).collect()
    } else {
        items.iter_mut().map(work).collect()
    }
}
