//! The open subproblems that no worker holds: a queue for each worker, from which the others steal.
//!
//! A worker keeps the children of its dives to itself, which takes no lock. It puts some into its queue only when
//! another has asked for work.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, PoisonError};

use super::frontier::Frontier;
use super::lock::lock;
use crate::interface::Options;
use crate::node::Subproblem;

pub(crate) struct Queues {
    queues: Vec<Mutex<Frontier>>,
    /// The subproblems in all of them, so that a look at empty queues takes no lock.
    queued: AtomicUsize,
    is_work_wanted: AtomicBool,
    /// The workers in a slice that are not waiting. Only they can give work.
    busy: Mutex<usize>,
    wake: Condvar,
}

/// A worker's stay in a slice. However it leaves, even by a panic, the others do not wait for it.
pub(super) struct Presence<'a>(&'a Queues);

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        *lock(&self.0.busy) -= 1;
        // Waking is a call to the system, even if nobody waits.
        if self.0.queues.len() > 1 {
            self.0.wake.notify_all();
        }
    }
}

impl Queues {
    /// One queue, which is empty.
    pub fn new(options: &Options) -> Self {
        Self::of(Frontier::new(options.strategy, options.queue_bytes))
    }

    pub fn of(frontier: Frontier) -> Self {
        let (queued, queues) = (frontier.len().into(), vec![frontier.into()]);
        Self { queues, queued, is_work_wanted: false.into(), busy: 0.into(), wake: Condvar::new() }
    }

    /// Gives each of this many workers a queue, with an even share of the memory.
    pub fn grow(&mut self, workers: usize, options: &Options) {
        if workers > self.queues.len() {
            let bytes = options.queue_bytes / workers;
            lock(&self.queues[0]).max_bytes = bytes;
            self.queues.resize_with(workers, || Frontier::new(options.strategy, bytes).into());
        }
    }

    pub fn len(&self) -> usize {
        self.queued.load(Relaxed)
    }

    pub fn workers(&self) -> usize {
        self.queues.len()
    }

    pub fn is_full(&self, worker: usize) -> bool {
        lock(&self.queues[worker]).is_full()
    }

    /// Every subproblem, between slices.
    pub fn iter(&mut self) -> impl Iterator<Item = &Subproblem> + Clone {
        let queues =
            self.queues.iter_mut().map(|queue| &*queue.get_mut().unwrap_or_else(PoisonError::into_inner));
        queues.collect::<Vec<_>>().into_iter().flat_map(Frontier::iter)
    }

    /// The least of a value over the subproblems.
    pub fn least<T: Ord>(&self, value: impl Fn(&Subproblem) -> T) -> Option<T> {
        self.queues.iter().filter_map(|queue| lock(queue).iter().map(&value).min()).min()
    }

    pub(super) fn enter(&self) -> Presence<'_> {
        *lock(&self.busy) += 1;
        Presence(self)
    }

    pub fn is_work_wanted(&self) -> bool {
        self.is_work_wanted.load(Relaxed)
    }

    /// Has another worker give subproblems, and does not wait for them.
    pub fn ask_for_work(&self) {
        if self.queues.len() > 1 && !self.is_work_wanted() {
            self.is_work_wanted.store(true, Relaxed);
        }
    }

    pub fn give(&self, worker: usize, subproblems: impl Iterator<Item = Subproblem>) {
        let mut queue = lock(&self.queues[worker]);
        let before = queue.len();
        for subproblem in subproblems {
            queue.push(subproblem);
        }
        let added = queue.len() - before;
        self.queued.fetch_add(added, Relaxed);
        drop(queue);
        if added > 0 && self.is_work_wanted() {
            // With the lock, no worker is between its look at the queues and its wait.
            let _busy = lock(&self.busy);
            self.is_work_wanted.store(false, Relaxed);
            self.wake.notify_all();
        }
    }

    /// The next subproblem of the worker's own queue, or else of another's, if there is one now.
    pub fn take(&self, worker: usize) -> Option<Subproblem> {
        let mut places = (worker..self.queues.len()).chain(0..worker).take_while(|_| self.len() > 0);
        places.find_map(|place| {
            let mut queue = lock(&self.queues[place]);
            queue.pop().inspect(|_| _ = self.queued.fetch_sub(1, Relaxed))
        })
    }

    /// Waits until a queue has a subproblem. It is false if no worker is left who could give one.
    pub(super) fn wait_for_work(&self) -> bool {
        let mut busy = lock(&self.busy);
        *busy -= 1;
        while self.len() == 0 && *busy > 0 {
            self.is_work_wanted.store(true, Relaxed);
            busy = self.wake.wait(busy).unwrap_or_else(PoisonError::into_inner);
        }
        *busy += 1;
        self.len() > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_for_work_stands_until_it_is_met_and_needs_another_worker() {
        let mut queues = Queues::new(&Options::new());
        queues.ask_for_work();
        assert!(!queues.is_work_wanted());
        queues.grow(2, &Options::new());
        queues.ask_for_work();
        queues.give(0, [].into_iter());
        assert!(queues.is_work_wanted());
        queues.give(0, [Subproblem::root()].into_iter());
        assert!(!queues.is_work_wanted());
    }

    #[test]
    fn a_waiting_worker_steals_what_is_given_and_ends_when_the_giver_leaves() {
        let mut queues = Queues::new(&Options::new());
        queues.grow(2, &Options::new());
        let giver = queues.enter();
        std::thread::scope(|scope| {
            let thief = scope.spawn(|| {
                let _presence = queues.enter();
                std::iter::from_fn(|| queues.wait_for_work().then(|| queues.take(1))).flatten().count()
            });
            while !queues.is_work_wanted() {
                std::thread::yield_now();
            }
            queues.give(0, [Subproblem::root(), Subproblem::root()].into_iter());
            drop(giver);
            assert_eq!(thief.join().unwrap(), 2);
        });
    }
}
