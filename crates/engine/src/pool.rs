//! Threads that live as long as a run, and start only when there is work for them.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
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

/// How many threads [`map`] has here.
pub fn threads() -> usize {
    if is_in_a_pool() { rayon::current_num_threads() } else { 1 }
}

/// Does two things side by side within [`Pool::run`], and elsewhere in turn.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if is_in_a_pool() { rayon::join(first, second) } else { (first(), second()) }
}

/// The value at each index below `count`, where one takes only nanoseconds. Threads share them if there are many.
pub fn tabulate<R: Send>(count: usize, value: impl Fn(usize) -> R + Sync + Send) -> Vec<R> {
    const FEWEST_PER_THREAD: usize = 2048;
    if count >= 2 * FEWEST_PER_THREAD && is_in_a_pool() {
        (0..count).into_par_iter().with_min_len(FEWEST_PER_THREAD).map(value).collect()
    } else {
        (0..count).map(value).collect()
    }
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

/// Deals `jobs` numbered jobs to the workers as they come free. The results are in the jobs' order.
pub fn deal<W: Send, R: Send>(
    workers: &mut [W],
    jobs: usize,
    work: impl Fn(&mut W, usize) -> R + Sync + Send,
) -> Vec<R> {
    if let [only] = workers {
        return (0..jobs).map(|job| work(only, job)).collect();
    }
    let next = AtomicUsize::new(0);
    let take_jobs = |worker: &mut W| {
        let taken =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&job| job < jobs);
        taken.map(|job| (job, work(worker, job))).collect::<Vec<_>>()
    };
    let mut done: Vec<(usize, R)> = map_mut(workers, take_jobs).into_iter().flatten().collect();
    done.sort_unstable_by_key(|(job, _)| *job);
    done.into_iter().map(|(_, result)| result).collect()
}
