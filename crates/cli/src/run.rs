//! One run: the heuristics and the exact search take turns, each feeding the other.
//!
//! Turns are measured in nodes and heuristic runs, not in time, so one seed on one thread always
//! gives the same result.

use std::time::{Duration, Instant};

use bnb_core::{Options, Search};
use bound_heuristics::Portfolio;
use hypergraph::{Problem, Solution, Stop};

use crate::overlay::solve_overlay;
use crate::solver::default_threads;
use crate::store::checkpoint::Storage;
use crate::{Ending, Error, Mode, Outcome, Progress, Solver, Start};

const AUTO_LIMIT: Duration = Duration::from_secs(60);
/// A proof is out of reach if it promises to take this many times the time left. The promise is rough,
/// and is not heeded before `PATIENCE`, nor before the bound has had one of `PATIENT_PARTS` of a time limit.
const HOPELESS: f64 = 30.0;
const PATIENCE: Duration = Duration::from_secs(1);
const PATIENT_PARTS: u32 = 8;
/// Up to this many cells, FM alone is start enough.
const TINY_CELLS: usize = 80;
/// From this many pins and cells, a node is so dear that the heuristics make their whole run first.
const LARGE_SIZE: u64 = 20_000;
/// A turn of the search passes over about this many pins and cells per thread: a tenth of a second.
const TURN_SIZE: u64 = 2_000_000;
/// In heuristic mode, the lower bound gets this many pins and cells, or this share of a time limit.
const BOUND_SIZE: u64 = 70_000;
const BOUND_SHARE: f64 = 0.02;
/// Per pin and cell: the longest step that cannot be interrupted, and setting the search up.
const LAST_STEP: Duration = Duration::from_nanos(70);
const SETUP: Duration = Duration::from_nanos(500);

/// How many heuristic runs a search of `nodes` nodes has earned. A run costs about ten nodes, so their
/// share falls from a third in a short search to a hundredth in a long one.
fn earned_runs(nodes: u64) -> u64 {
    (0.3 * (nodes as f64).powf(0.55)) as u64
}

pub(crate) struct Run<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    observer: &'a mut dyn FnMut(&Progress),
    stop: Stop,
    threads: usize,
    size: u64,
    options: Options,
    portfolio: Portfolio<'a>,
    /// Set up on first use, which on a large netlist takes a while.
    search: Option<Search<'a>>,
    storage: Storage<'a>,
    best: Option<Solution>,
    started: Instant,
    heuristic_time: Duration,
    history: Vec<Progress>,
}

impl<'a> Run<'a> {
    pub fn new(
        solver: &'a Solver,
        problem: &'a Problem,
        observer: &'a mut dyn FnMut(&Progress),
    ) -> Result<Self, Error> {
        let started = Instant::now();
        let size = (problem.graph().pin_count() + problem.graph().cell_count() + 1) as u64;
        let limit = solver.time_limit.or((solver.mode == Mode::Auto).then_some(AUTO_LIMIT));
        let stop = limit.map_or(solver.stop.clone(), |limit| {
            solver.stop.within(limit.saturating_sub(LAST_STEP * size as u32))
        });
        let threads = solver.threads.unwrap_or_else(|| default_threads(problem));
        // In heuristic mode the search may better the partition, which must not depend on the threads.
        let search_threads = if solver.mode == Mode::Heuristic { 1 } else { threads };
        let options =
            solver.search.clone().threads(search_threads).record_proof(solver.certificate.is_some());
        let (storage, search) = Storage::open(solver, problem, &options)?;
        Ok(Self {
            solver,
            problem,
            observer,
            stop,
            threads,
            size,
            options,
            portfolio: Portfolio::new(problem, solver.seed).threads(threads),
            best: search.as_ref().and_then(|search| search.best().cloned()),
            search,
            storage,
            started,
            heuristic_time: Duration::ZERO,
            history: Vec::new(),
        })
    }

    pub fn solve(mut self) -> Result<Outcome, Error> {
        self.start()?;
        let mut ending = if self.solver.mode == Mode::Heuristic { self.bound()? } else { self.prove()? };
        let has_time = self.solver.time_limit.is_some() && self.solver.start == Start::Mix;
        while has_time && ending != Ending::TimeLimit && !self.is_over() {
            self.improve()?;
        }
        if self.stop.is_cancelled() {
            ending = Ending::Interrupted;
        } else if ending == Ending::HeuristicsDone && self.stop.is_due() {
            ending = Ending::TimeLimit;
        }

        self.storage.finish(self.search.as_mut(), self.best.as_ref())?;
        let last = self.progress();
        self.history.push(last);
        let is_exhausted = self.search.as_ref().is_some_and(Search::is_finished);
        let mut statistics =
            self.search.as_ref().map(|search| search.statistics().clone()).unwrap_or_default();
        statistics.nodes = last.nodes;
        Ok(Outcome {
            statistics,
            heuristic_time: self.heuristic_time,
            search_time: last.elapsed.saturating_sub(self.heuristic_time + self.storage.time),
            storage_time: self.storage.time,
            tree: self.search.as_ref().and_then(Search::tree),
            history: self.history,
            ..Outcome::new(self.best, last.lower_bound, is_exhausted, ending)
        })
    }

    /// Finds the first cut to beat.
    fn start(&mut self) -> Result<(), Error> {
        let (problem, solver) = (self.problem, self.solver);
        if let Some(initial) = &solver.initial {
            problem.side_loads(initial)?;
            self.heuristic(|run| match problem.check(initial.clone()) {
                Ok(solution) if solver.start == Start::None => Some(solution),
                _ => bound_heuristics::refine(problem, initial, solver.seed, &run.stop).ok()?,
            })?;
        }
        if self.is_proven() {
            return Ok(());
        }
        self.heuristic(|run| {
            let method = match solver.start {
                Start::None => return None,
                Start::Random => bound_heuristics::random,
                Start::Annealing => bound_heuristics::anneal,
                Start::Fm => bound_heuristics::fm,
                Start::Multilevel => bound_heuristics::multilevel,
                Start::Mix
                    if solver.mode == Mode::Heuristic || run.size > LARGE_SIZE || run.stop.is_due() =>
                {
                    run.portfolio.run(&run.stop);
                    return None;
                }
                Start::Mix if problem.graph().cell_count() <= TINY_CELLS => bound_heuristics::fm,
                Start::Mix => {
                    run.portfolio.step(1, &run.stop);
                    return None;
                }
            };
            method(problem, solver.seed, &run.stop)
        })
    }

    /// Searches until the proof is complete, out of reach or out of time.
    fn prove(&mut self) -> Result<Ending, Error> {
        let patience = PATIENCE.max(self.solver.time_limit.unwrap_or_default() / PATIENT_PARTS);
        while !self.is_over() {
            let nodes = self.nodes();
            if !self.search_turn((nodes / 2).max(16), &self.stop.clone())? {
                return Ok(Ending::OutOfReach);
            }
            let left = self
                .stop
                .remaining()
                .filter(|_| self.solver.mode == Mode::Auto)
                .zip(self.progress().seconds_left);
            let is_hopeless = self.best.is_some()
                && left.is_some_and(|(time, needed)| needed > HOPELESS * time.max(AUTO_LIMIT).as_secs_f64());
            if is_hopeless && self.started.elapsed() - self.heuristic_time >= patience {
                return Ok(Ending::OutOfReach);
            }
            let owed = earned_runs(self.nodes()).saturating_sub(self.portfolio.runs());
            if owed > 0
                && self.solver.start == Start::Mix
                && !self.is_over()
                && !(is_hopeless && self.size > LARGE_SIZE)
            {
                self.heuristic(|run| {
                    run.portfolio.step(owed as usize, &run.stop);
                    None
                })?;
            }
        }
        Ok(Ending::TimeLimit)
    }

    /// Gives a heuristic result a cheap lower bound, or looks for a partition if there is none.
    fn bound(&mut self) -> Result<Ending, Error> {
        let feasibility = self.stop.within(self.solver.time_limit.unwrap_or(AUTO_LIMIT));
        while self.best.is_none()
            && !self.is_over()
            && !feasibility.is_due()
            && self.search_turn(16, &feasibility)?
        {}
        if let Some(limit) = self.solver.time_limit {
            let share = self.stop.within(limit.mul_f64(BOUND_SHARE));
            while !self.is_over() && !share.is_due() && self.search_turn(u64::MAX, &share)? {}
        } else if self.size <= BOUND_SIZE && !self.is_over() {
            self.search_turn(BOUND_SIZE / self.size, &self.stop.clone())?;
        }
        Ok(Ending::HeuristicsDone)
    }

    /// One more step of the population, and the exact search on its overlay if that step gained.
    fn improve(&mut self) -> Result<(), Error> {
        let before = self.best.as_ref().map(Solution::cut);
        self.heuristic(|run| {
            run.portfolio.improve(&run.stop);
            let has_gained = run.portfolio.best().map(Solution::cut) != before;
            has_gained
                .then(|| solve_overlay(run.problem, &run.portfolio.elite().collect::<Vec<_>>(), &run.stop))?
        })
    }

    /// Times a heuristic, and passes on what it returns or leaves in the portfolio.
    fn heuristic(&mut self, work: impl FnOnce(&mut Self) -> Option<Solution>) -> Result<(), Error> {
        let started = Instant::now();
        if let Some(found) = work(self) {
            self.portfolio.offer(found.into_partition())?;
        }
        if let Some(found) = self.portfolio.best().filter(|found| is_better(found, &self.best)) {
            self.best = Some(found.clone());
            if let Some(search) = &mut self.search {
                search.offer(found.partition().clone())?;
            }
        }
        self.heuristic_time += started.elapsed();
        self.after_step()
    }

    /// Searches up to `nodes` nodes. Returns false if there is no time even to set the search up.
    fn search_turn(&mut self, nodes: u64, stop: &Stop) -> Result<bool, Error> {
        let search = match &mut self.search {
            Some(search) => search,
            None if self.best.is_some()
                && stop.remaining().is_some_and(|left| left < SETUP * self.size as u32) =>
            {
                return Ok(false);
            }
            None => {
                let search = self.search.insert(Search::new(self.problem, &self.options));
                self.best.iter().try_for_each(|best| search.offer(best.partition().clone()).map(drop))?;
                search
            }
        };
        search.advance(nodes.min((TURN_SIZE / self.size).max(1).saturating_mul(self.threads as u64)), stop);
        if let Some(found) = search.best().filter(|found| is_better(found, &self.best)) {
            self.best = Some(found.clone());
            self.portfolio.offer(found.partition().clone())?;
        }
        self.after_step().map(|()| true)
    }

    fn after_step(&mut self) -> Result<(), Error> {
        self.storage.update(self.search.as_mut(), self.best.as_ref())?;
        let now = self.progress();
        if self.history.last().is_none_or(|last| (last.cut, last.lower_bound) != (now.cut, now.lower_bound)) {
            tracing::info!(cut = now.cut, lower_bound = now.lower_bound, nodes = now.nodes, "bounds");
            self.history.push(now);
        }
        (self.observer)(&now);
        Ok(())
    }

    fn progress(&self) -> Progress {
        // A round that is given up takes its partial bound with it, but that bound was proven.
        let earlier = self.history.last().map_or(0, |last| last.lower_bound);
        Progress {
            elapsed: self.started.elapsed(),
            cut: self.best.as_ref().map(Solution::cut),
            lower_bound: self.search.as_ref().map_or(0, Search::lower_bound).max(earlier),
            nodes: self.storage.earlier_nodes + self.nodes(),
            seconds_left: self.search.as_ref().and_then(Search::seconds_left),
        }
    }

    fn nodes(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.statistics().nodes)
    }

    fn is_proven(&self) -> bool {
        self.search.as_ref().is_some_and(Search::is_finished)
            || self.best.as_ref().is_some_and(|best| best.cut() == 0)
    }

    fn is_over(&self) -> bool {
        self.is_proven() || self.stop.is_due()
    }
}

fn is_better(found: &Solution, best: &Option<Solution>) -> bool {
    best.as_ref().is_none_or(|best| found.cut() < best.cut())
}
