//! The exact search as a subsolver.

use std::time::Instant;

use engine::tuning::LONGEST_SLICE;
use engine::{Clock, Report, Slice, Subsolver};

use super::model::{Search, Solvable};
use super::task::Task;

/// For each pin and cell: the work of setting the search up, and about that of its first slice.
const SETUP_WORK: u64 = 400;

pub(super) struct Searching<'a, M: Solvable> {
    pub task: Task<'a, M>,
    /// Set up on first use, which on a large netlist takes a while.
    pub search: Option<M::Search<'a>>,
    pub clock: Clock,
}

impl<'a, M: Solvable> Searching<'a, M> {
    pub fn new(task: &Task<'a, M>, search: Option<M::Search<'a>>) -> Self {
        Self { task: task.clone(), search, clock: Clock::default() }
    }

    pub fn is_possible(&self) -> bool {
        M::Search::takes(self.task.problem())
    }
}

impl<M: Solvable> Subsolver for Searching<'_, M> {
    fn report(&self) -> Option<Report> {
        let (setup, is_gap_vast) = (SETUP_WORK * self.task.size, self.task.is_gap_vast());
        let is_too_late = || self.task.bracket.cut().is_some() && self.task.is_too_late_for(setup);
        let report = match &self.search {
            Some(search) => search.report()?,
            None if !self.is_possible() || is_too_late() => return None,
            None => Report::new(0, setup, if is_gap_vast { 0.0 } else { 1.0 }).ending_within(0.0),
        };
        Some(if is_gap_vast { report.ending_within(f64::INFINITY) } else { report })
    }

    fn work_on(&mut self, slice: Slice) {
        let started = Instant::now();
        self.search.get_or_insert_with(|| Search::new(&self.task)).work_on(&self.task, slice.work);
        self.clock.add(slice.work, started);
        self.task.end_all_if_done();
    }

    /// A thread that joined for one long step would be lost to the others for all of it.
    fn takes_idle_threads(&self) -> bool {
        self.report().is_some_and(|report| report.most_threads > 1 && report.step <= LONGEST_SLICE)
    }
}
