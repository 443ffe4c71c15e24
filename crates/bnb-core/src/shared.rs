//! What the workers of a search share: the bracket, the target and the frontier.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use hypergraph::{Bracket, Solution};

use crate::Options;
use crate::bound::SpreadingStart;
use crate::frontier::{Frontier, Subproblem};
use crate::instance::Instance;
use crate::method::Method;
use crate::recorder::Recorder;
use crate::weight::Weight;

pub(crate) struct Shared<'p> {
    pub instance: Instance<'p>,
    pub options: Options,
    pub bracket: Bracket<'p>,
    /// The round looks for a cut below this. It only falls within a round, so every prune stays valid.
    target: AtomicU64,
    pool: Mutex<Pool>,
    wake: Condvar,
    /// Whether a worker is waiting for a subproblem that the frontier does not have.
    is_hungry: AtomicBool,
    /// Nodes until the workers pause.
    nodes_left: AtomicI64,
    /// By how much a unit of target multiplies the tree, if the search may decompose.
    pub growth: Option<f64>,
    pub recorder: Option<Recorder>,
    /// The round's method, and what spreading starts from once that is known.
    pub method: Method,
    pub spreading: Option<SpreadingStart>,
}

struct Pool {
    frontier: Frontier,
    running: usize,
    waiting: usize,
}

/// A worker that panics ends the search with that panic, so a poisoned lock hides nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'p> Shared<'p> {
    pub fn new(instance: Instance<'p>, options: Options, bracket: Bracket<'p>) -> Self {
        Self {
            bracket,
            target: AtomicU64::new(instance.beyond_any_cut.0),
            pool: Mutex::new(Pool { frontier: Frontier::default(), running: 0, waiting: 0 }),
            wake: Condvar::new(),
            is_hungry: AtomicBool::new(false),
            nodes_left: AtomicI64::new(0),
            growth: None,
            method: Method::Packing,
            spreading: None,
            recorder: options.record_tree.then(Recorder::default),
            instance,
            options,
        }
    }

    pub fn target(&self) -> Weight {
        Weight(self.target.load(Relaxed))
    }

    /// `None` unless the round spreads.
    pub fn spreading_start(&self) -> Option<&SpreadingStart> {
        self.spreading.as_ref().filter(|_| self.method == Method::Spreading)
    }

    /// Drops the old round's frontier and tree.
    pub fn start_round(&mut self, target: Weight) {
        self.target = AtomicU64::new(target.0);
        *self.frontier_mut() = Frontier::new(self.options.strategy, self.options.queue_bytes);
        if let Some(recorder) = &self.recorder {
            recorder.start(self.instance.plain(target));
        }
    }

    /// Looks only for cuts below this one from now on.
    pub fn aim_below(&self, cut: u64) {
        self.target.fetch_min(self.instance.rounded_up(cut).0, Relaxed);
    }

    /// Takes a solution of this problem, and says whether it is the best so far.
    pub fn offer(&self, solution: &Solution) -> bool {
        self.aim_below(solution.cut());
        self.bracket.offer(solution) == Ok(true)
    }

    /// The frontier between slices, when no worker runs.
    pub fn frontier_mut(&mut self) -> &mut Frontier {
        &mut self.pool.get_mut().unwrap_or_else(PoisonError::into_inner).frontier
    }

    pub fn read_frontier<T>(&self, read: impl FnOnce(&Frontier) -> T) -> T {
        read(&lock(&self.pool).frontier)
    }

    /// Lets `workers` workers visit about `nodes` nodes.
    pub fn start_slice(&self, workers: usize, nodes: u64) {
        let mut pool = lock(&self.pool);
        (pool.running, pool.waiting) = (workers, 0);
        self.is_hungry.store(false, Relaxed);
        self.nodes_left.store(nodes.try_into().unwrap_or(i64::MAX), Relaxed);
    }

    /// Takes up to `wanted` nodes of the slice's allowance.
    pub fn claim_nodes(&self, wanted: i64) -> i64 {
        self.nodes_left.fetch_sub(wanted, Relaxed).clamp(0, wanted)
    }

    /// Ends the slice for every worker.
    pub fn pause(&self) {
        self.nodes_left.store(0, Relaxed);
        lock(&self.pool).running = 0;
        self.wake.notify_all();
    }

    pub fn is_hungry(&self) -> bool {
        self.is_hungry.load(Relaxed)
    }

    pub fn give(&self, subproblems: impl Iterator<Item = Subproblem>) {
        let mut pool = lock(&self.pool);
        for subproblem in subproblems {
            pool.frontier.push(subproblem);
        }
        if pool.waiting > 0 {
            self.is_hungry.store(pool.waiting > pool.frontier.len(), Relaxed);
            self.wake.notify_all();
        }
    }

    /// The next subproblem, waiting while others may yet give one. `None` ends the slice.
    pub fn take(&self) -> Option<Subproblem> {
        let mut pool = lock(&self.pool);
        loop {
            if let Some(subproblem) = pool.frontier.pop() {
                return Some(subproblem);
            }
            if pool.waiting + 1 >= pool.running {
                return None;
            }
            pool.waiting += 1;
            self.is_hungry.store(true, Relaxed);
            pool = self.wake.wait(pool).unwrap_or_else(PoisonError::into_inner);
            pool.waiting -= 1;
        }
    }
}
