//! Whose turn it is. On the way to a proof that goes by counted work, so one seed on one thread gives one result.

use std::time::Duration;

use multiway::Search;
use spreading_bound::Spreading;

use super::Run;
use crate::outcome::{Ending, Progress};
use crate::outlook::{PATIENCE, is_gap_closing_quickly, is_out_of_reach};
use crate::settings::{AUTO_LIMIT, Mode, Start};

/// Up to this many pins and cells, a proof starts from a single quick run.
const SMALL_SIZE: u64 = 2_000;
/// Up to this many cells, that run seldom misses the optimum.
const TINY_CELLS: usize = 24;
/// The work of a heuristic run for each pin and cell, and their share of the work on the bound.
const RUN_WORK: u64 = 4_000;
const HEURISTIC_SHARE: f64 = 0.15;
/// Their share of a time limit in which no proof will end.
const SHARE_OF_LIMIT: f64 = 0.8;
/// The spreading bound starts after this much of the search's work. It gets the first share of that work, or the
/// second while it is the better of the two. It has this many steps before that is judged.
const HEAD_START: u64 = 50_000_000;
const SPREADING_SHARES: (f64, f64) = (0.05, 1.0);
const YOUNG_STEPS: u64 = 200;
/// The work of a turn: from about a millisecond to a tenth of a second.
const TURN_WORK: (u64, u64) = (1_000_000, 100_000_000);
/// The first is shorter, so that a poor first cut soon gets more runs.
const FIRST_TURN_WORK: u64 = 200_000;
/// A good run may not end in a time limit of less than this for each pin and cell.
const RUN_TIME: Duration = Duration::from_micros(10);
/// In heuristic mode the bound's steps cover this many pins and cells, within these numbers of steps.
const BOUND_SIZE: u64 = 400_000;
const BOUND_STEPS: (u64, u64) = (2, 30);
/// With a time limit it gets this share of that.
const BOUND_SHARE: f64 = 0.02;

impl Run<'_> {
    /// Works until the cut is proven, the time is up, or nothing is worth doing.
    pub fn follow_schedule(&mut self, observer: &mut dyn FnMut(&Progress)) {
        if !self.meets_an_obstacle() {
            self.find_first_cut();
        }
        self.report(observer);
        match self.settings.mode {
            Mode::Auto | Mode::Exact => self.seek_proof(observer),
            Mode::Heuristic => self.seek_cut(observer),
            Mode::Quick => self.seek_any_partition(observer),
        }
    }

    fn find_first_cut(&mut self) {
        let (settings, is_small) = (self.settings, self.size <= SMALL_SIZE);
        let stop = match self.stop.remaining().filter(|_| settings.mode.seeks_proof()) {
            Some(left) => self.stop.within(left.mul_f64(SHARE_OF_LIMIT)),
            None => self.stop.clone(),
        };
        if let Some(initial) = &settings.initial_parts {
            self.heuristic_turn(|portfolio| {
                let offered = portfolio.offer(initial.clone(), &stop);
                debug_assert!(offered.is_ok(), "it was checked before the run");
            });
        }
        if settings.start == Start::None {
            return;
        } else if settings.mode == Mode::Quick {
            return self.heuristic_turn(|portfolio| portfolio.few_quick_runs(&stop));
        }
        if !is_small && settings.time_limit.is_some_and(|limit| limit < RUN_TIME.mul_f64(self.size as f64)) {
            // A good run that is cut short leaves a very poor cut, and no time for a bound.
            self.heuristic_turn(|portfolio| portfolio.hasty_run(&stop));
            if !self.is_over() {
                self.spreading_turn(BOUND_STEPS.0, &self.stop.clone());
            }
        }
        if is_small && settings.mode != Mode::Heuristic {
            self.heuristic_turn(|portfolio| portfolio.quick_run(&stop));
        } else {
            self.heuristic_turn(|portfolio| portfolio.run(&stop));
        }
    }

    /// The search has its turns where the heuristics found none.
    fn seek_any_partition(&mut self, observer: &mut dyn FnMut(&Progress)) {
        let stop = self.stop.within(self.settings.time_limit.unwrap_or(AUTO_LIMIT));
        while self.cut().is_none() && self.search.is_some() && !self.is_over() && !stop.is_due() {
            self.search_turn(TURN_WORK.0, &stop);
            self.report(observer);
        }
    }

    /// Heuristic mode: any partition, then a cheap bound, and then better partitions if there is time.
    fn seek_cut(&mut self, observer: &mut dyn FnMut(&Progress)) {
        self.seek_any_partition(observer);
        if !self.is_over() {
            let (steps, stop) = match self.settings.time_limit {
                Some(limit) => (u64::MAX, self.stop.within(limit.mul_f64(BOUND_SHARE))),
                None => ((BOUND_SIZE / self.size).clamp(BOUND_STEPS.0, BOUND_STEPS.1), self.stop.clone()),
            };
            if self.size <= SMALL_SIZE {
                self.search_turn(TURN_WORK.0, &stop);
            }
            if !self.is_over() {
                self.spreading_turn(steps, &stop);
            }
            self.report(observer);
        }
        while self.settings.has_time_to_improve() && !self.is_over() {
            self.improve();
            self.report(observer);
        }
    }

    fn seek_proof(&mut self, observer: &mut dyn FnMut(&Progress)) {
        while !self.is_over() {
            let is_hopeless = self.is_proof_hopeless();
            self.ending = if is_hopeless { Ending::OutOfReach } else { Ending::TimeLimit };
            let can_bound = self.search.is_some() || self.may_spread();
            if is_hopeless && self.settings.has_time_to_improve() && (!can_bound || self.owes_the_cut_time())
            {
                self.improve();
            } else if !can_bound || is_hopeless && self.has_nothing_to_wait_for() {
                return;
            } else if self.owes_heuristic_runs() {
                self.improve();
            } else if self.is_spreading_due() {
                let (steps, work) =
                    self.spreading.as_ref().map_or((0, 0), |bound| (bound.steps(), bound.work()));
                let affordable = TURN_WORK.1 * steps / work.max(1);
                self.spreading_turn((steps / 4).min(affordable).max(2), &self.stop.clone());
            } else {
                let work = match self.search_work() {
                    0 => FIRST_TURN_WORK,
                    so_far => (so_far / 2).clamp(TURN_WORK.0, TURN_WORK.1),
                };
                self.search_turn(work * self.bounding_threads as u64, &self.stop.clone());
            }
            self.report(observer);
        }
    }

    fn improve(&mut self) {
        let stop = self.stop.clone();
        self.heuristic_turn(|portfolio| portfolio.improve(&stop));
    }

    /// Without a search it is so in any mode.
    fn is_proof_hopeless(&self) -> bool {
        let is_too_long =
            self.progress().seconds_left.is_some_and(|seconds| is_out_of_reach(seconds, &self.stop));
        self.search.is_none() || self.settings.mode == Mode::Auto && is_too_long
    }

    fn owes_the_cut_time(&self) -> bool {
        self.spreading.is_some() && self.heuristic_time < self.started.elapsed().mul_f64(SHARE_OF_LIMIT)
    }

    /// Without a time limit, a hopeless proof goes on only while the gap is closing quickly, or the spreading
    /// bound has yet to show what it can do.
    fn has_nothing_to_wait_for(&self) -> bool {
        let is_closing = self.cut().is_some() && is_gap_closing_quickly(&self.history, &self.progress());
        self.settings.time_limit.is_none()
            && self.started.elapsed() >= self.heuristic_time + PATIENCE
            && !is_closing
            && !self.owes_spreading_a_trial()
    }

    /// The search's head start goes by work, so on a slow or busy machine the clock must wait for the bound.
    fn owes_spreading_a_trial(&self) -> bool {
        let is_catching_up = |bound: &Spreading| {
            bound.steps() < YOUNG_STEPS && bound.lower_bound() <= self.bound_before_spreading
        };
        self.search.is_some() && self.may_spread() && self.spreading.as_ref().is_none_or(is_catching_up)
    }

    /// A single quick run is start enough only for a tiny problem, or a proof that ends in its first turn.
    fn owes_heuristic_runs(&self) -> bool {
        let is_tiny = self.problem.graph().cell_count() <= TINY_CELLS;
        let is_opening = !is_tiny && self.search_work() > 0 && self.portfolio.runs() == 1;
        let spent = self.portfolio.runs() * RUN_WORK * self.size;
        let bounding_work = self.search_work() + self.spreading.as_ref().map_or(0, Spreading::work);
        let earned = HEURISTIC_SHARE * (bounding_work * self.bounding_threads as u64) as f64;
        self.settings.start == Start::Mix && (is_opening || (spent as f64) < earned)
    }

    fn may_spread(&self) -> bool {
        !self.spreading.as_ref().is_some_and(Spreading::is_exhausted)
    }

    fn is_spreading_due(&self) -> bool {
        if !self.may_spread() {
            return false;
        }
        let Some(bound) = self.spreading.as_ref().filter(|_| self.search.is_some()) else {
            return self.search.is_none() || self.search_work() >= HEAD_START;
        };
        let is_ahead =
            bound.lower_bound() >= self.lower_bound() && bound.ceiling() > self.lower_bound() as f64;
        let is_promising = is_ahead || bound.steps() < YOUNG_STEPS;
        let share = if is_promising { SPREADING_SHARES.1 } else { SPREADING_SHARES.0 };
        (bound.work() as f64) < share * self.search_work() as f64
    }

    /// That of one thread.
    fn search_work(&self) -> u64 {
        self.search.as_ref().map_or(0, Search::work) / self.bounding_threads as u64
    }
}
