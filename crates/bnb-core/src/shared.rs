//! What the workers of a search share: the bracket, the target and the frontier.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use hypergraph::{Bracket, Solution};

use crate::Options;
use crate::bound::SpreadingStart;
use crate::frontier::{Frontier, Subproblem};
use crate::gait::Gait;
use crate::instance::Instance;
use crate::lanes::Layout;
use crate::method::Method;
use crate::recorder::Recorder;
use crate::weight::Weight;
use crate::work::Spent;

pub(crate) struct Shared<'p> {
    pub instance: Instance<'p>,
    pub options: Options,
    pub bracket: Bracket<'p>,
    /// The round looks for a cut below this. It only falls within a round, so every prune stays valid.
    target: AtomicU64,
    pool: Mutex<Pool>,
    wake: Condvar,
    /// Whether a worker wants a subproblem that the frontier does not have.
    is_hungry: AtomicBool,
    /// The workers pause when either is used up.
    nodes_left: AtomicI64,
    work_left: AtomicI64,
    /// By how much a unit of target multiplies the tree, if the search may decompose.
    pub growth: Option<f64>,
    pub recorder: Option<Recorder>,
    /// The round's method, and what spreading starts from once that is known.
    pub method: Method,

    pub spreading: Option<SpreadingStart>,
    /// The slice's gait, and what the lanes run on once they are wanted.
    pub gait: Gait,
    pub layout: Option<Layout>,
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
            work_left: AtomicI64::new(0),
            growth: None,
            method: Method::Packing,
            spreading: None,
            gait: Gait::InTurn,
            layout: None,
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

    /// `None` unless the slice is for the lanes.
    pub fn lane_layout(&self) -> Option<&Layout> {
        self.layout.as_ref().filter(|_| self.method == Method::Packing && self.gait == Gait::Abreast)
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
        self.lower_target(self.instance.rounded_up(cut));
    }

    pub fn lower_target(&self, target: Weight) {
        self.target.fetch_min(target.0, Relaxed);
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

    /// Lets `workers` workers spend about this much.
    pub fn start_slice(&self, workers: usize, allowed: Spent) {
        let mut pool = lock(&self.pool);
        (pool.running, pool.waiting) = (workers, 0);
        self.is_hungry.store(false, Relaxed);
        self.nodes_left.store(allowed.nodes.try_into().unwrap_or(i64::MAX), Relaxed);
        self.work_left.store(allowed.work.try_into().unwrap_or(i64::MAX), Relaxed);
    }

    /// The nodes that the slice has left.
    pub fn nodes_allowed(&self) -> u64 {
        if self.work_left.load(Relaxed) > 0 { self.nodes_left.load(Relaxed).max(0) as u64 } else { 0 }
    }

    pub fn spend(&self, spent: Spent) {
        self.nodes_left.fetch_sub(spent.nodes as i64, Relaxed);
        self.work_left.fetch_sub(spent.work as i64, Relaxed);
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
        self.is_hungry.store(pool.waiting > pool.frontier.len(), Relaxed);
        if pool.waiting > 0 {
            self.wake.notify_all();
        }
    }

    /// Has another worker give subproblems to an empty frontier, and does not wait for them.
    pub fn ask_for_work(&self) {
        let pool = lock(&self.pool);
        if pool.running > 1 && pool.frontier.len() == 0 {
            self.is_hungry.store(true, Relaxed);
        }
    }

    /// The next subproblem, waiting while others may yet give one. `None` ends the slice.
    pub fn take(&self) -> Option<Subproblem> {
        self.pool_with_work()?.frontier.pop()
    }

    /// The next subproblem, if there is one now.
    pub fn try_take(&self) -> Option<Subproblem> {
        lock(&self.pool).frontier.pop()
    }

    /// Waits until the frontier has a subproblem. False ends the slice.
    pub fn wait_for_work(&self) -> bool {
        self.pool_with_work().is_some()
    }

    fn pool_with_work(&self) -> Option<MutexGuard<'_, Pool>> {
        let mut pool = lock(&self.pool);
        while pool.frontier.len() == 0 {
            if pool.waiting + 1 >= pool.running {
                return None;
            }
            pool.waiting += 1;
            self.is_hungry.store(true, Relaxed);
            pool = self.wake.wait(pool).unwrap_or_else(PoisonError::into_inner);
            pool.waiting -= 1;
        }
        Some(pool)
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::{Balance, Netlist, Problem};

    use super::*;
    use crate::presolve::Folding;

    #[test]
    fn a_call_for_work_stands_until_it_is_met_and_needs_another_worker() {
        let problem = Problem::new(&Netlist::from_nets(2, [[0, 1]]).unwrap(), &Balance::Exact).unwrap();
        let shared =
            Shared::new(Instance::new(&problem, Folding::Off), Options::new(), Bracket::new(&problem));
        let is_hungry_after_asking = |workers: usize| {
            shared.start_slice(workers, Spent::UNLIMITED);
            shared.ask_for_work();
            shared.is_hungry()
        };
        assert!(!is_hungry_after_asking(1));
        assert!(is_hungry_after_asking(2));
        shared.give([Subproblem::root()].into_iter());
        assert!(!shared.is_hungry());
        assert!(!is_hungry_after_asking(2));
    }
}
