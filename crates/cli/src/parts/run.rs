//! One run: the turns of the heuristics, the spreading bound and the search, and what they have found.

use std::time::{Duration, Instant};

use certificate::Claim;
use hypergraph::Stop;
use multiway::{Portfolio, Search};
use spreading_bound::{Network, Spreading};

use super::{Outcome, Problem, Solution};
use crate::error::{Error, Finished};
use crate::outcome::{Ending, Progress};
use crate::settings::{Settings, Start};
use crate::store::{Files, Store};

pub(crate) struct Run<'a> {
    pub(super) settings: &'a Settings,
    pub(super) problem: &'a Problem,
    pub(super) stop: Stop,
    /// The pins and cells, which measure the cost of a step.
    pub(super) size: u64,
    /// In heuristic mode the bound has one, as the result must not depend on the threads.
    pub(super) bounding_threads: usize,
    pub(super) portfolio: Portfolio<'a>,
    /// `None` if the problem is too large for one.
    pub(super) search: Option<Search<'a>>,
    pub(super) spreading: Option<Spreading>,
    /// The lower bound at the time that the spreading bound started.
    pub(super) bound_before_spreading: u64,
    lower_bound: u64,
    is_infeasible: bool,
    pub(super) ending: Ending,
    store: Store,
    pub(super) started: Instant,
    pub(super) heuristic_time: Duration,
    spreading_time: Duration,
    search_time: Duration,
    pub(super) history: Vec<Progress>,
}

impl<'a> Run<'a> {
    pub fn new(settings: &'a Settings, problem: &'a Problem, files: &Files) -> Result<Self, Error> {
        let started = Instant::now();
        if files.checkpoint.is_some() {
            return Err(Error::TwoPartsOnly("a checkpoint"));
        } else if settings.initial.is_some() {
            return Err(Error::TwoPartsOnly("an initial partition into sides"));
        } else if !matches!(settings.start, Start::Mix | Start::None) {
            return Err(Error::TwoPartsOnly("a start other than `mix` or `none`"));
        }
        if let Some(initial) = &settings.initial_parts {
            problem.loads(initial)?;
        }
        let size = (problem.graph().pin_count() + problem.graph().cell_count() + 1) as u64;
        let threads = settings.threads_for(problem.two_way());
        let bounding_threads = if settings.mode.seeks_proof() { threads } else { 1 };
        Ok(Self {
            settings,
            problem,
            stop: settings.run_stop(size),
            size,
            bounding_threads,
            portfolio: Portfolio::new(problem, settings.seed).threads(threads),
            search: Search::new(problem)
                .map(|search| search.threads(bounding_threads).record_proof(files.proof.is_some())),
            spreading: None,
            bound_before_spreading: 0,
            lower_bound: 0,
            is_infeasible: false,
            ending: Ending::HeuristicsDone,
            store: Store::for_proof(files)?,
            started,
            heuristic_time: Duration::ZERO,
            spreading_time: Duration::ZERO,
            search_time: Duration::ZERO,
            history: Vec::new(),
        })
    }

    /// The search gives every solution that it finds to the portfolio.
    pub(super) fn cut(&self) -> Option<u64> {
        self.portfolio.best().map(Solution::cut)
    }

    pub(super) fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    fn is_within_gap(&self) -> bool {
        self.cut()
            .and_then(|cut| self.settings.sufficient_bound(cut))
            .is_some_and(|bound| self.lower_bound >= bound)
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_infeasible
            || self.cut() == Some(self.lower_bound)
            || self.is_within_gap()
            || self.stop.is_due()
            || self.store.is_full()
    }

    /// Ends the run if the problem has a plain obstacle, and says whether it has.
    pub(super) fn meets_an_obstacle(&mut self) -> bool {
        self.is_infeasible = self.problem.obstacle().is_some();
        if self.is_infeasible {
            self.store.offer_witness(Claim::Infeasible, || {
                let mut segment = certificate::parts::SegmentWriter::new(&[]);
                segment.obstacle_leaf();
                segment.finish()
            });
        }
        self.is_infeasible
    }

    pub(super) fn heuristic_turn(&mut self, turn: impl FnOnce(&mut Portfolio<'a>)) {
        let started = Instant::now();
        turn(&mut self.portfolio);
        self.heuristic_time += started.elapsed();
    }

    pub(super) fn spreading_turn(&mut self, steps: u64, stop: &Stop) {
        let started = Instant::now();
        if self.spreading.is_none()
            && let Some(network) = Network::for_parts_until(self.problem, &self.stop)
        {
            self.bound_before_spreading = self.lower_bound;
            let spreading = Spreading::new(network).threads(self.bounding_threads).seed(self.settings.seed);
            self.spreading = Some(spreading.record_witness(self.store.keeps_proof()));
        }
        let Some(spreading) = &mut self.spreading else { return };
        spreading.advance(steps, stop);
        self.lower_bound = self.lower_bound.max(spreading.lower_bound());
        self.is_infeasible |= spreading.is_infeasible();
        self.spreading_time += started.elapsed();
    }

    pub(super) fn search_turn(&mut self, work: u64, stop: &Stop) {
        let (started, Some(search)) = (Instant::now(), &mut self.search) else { return };
        if let Some(best) = self.portfolio.best()
            && search.best().is_none_or(|own| best.cut() < own.cut())
        {
            let offered = search.offer(best.partition().clone());
            debug_assert!(offered.is_ok(), "the heuristics solve the run's problem");
        }
        search.offer_bound(self.lower_bound);
        search.work_on(work, stop);
        self.lower_bound = self.lower_bound.max(search.lower_bound());
        self.is_infeasible |= search.is_finished() && search.best().is_none();
        if let Some(found) =
            search.best().filter(|found| self.portfolio.best().is_none_or(|best| found.cut() < best.cut()))
        {
            let offered = self.portfolio.offer(found.partition().clone(), stop);
            debug_assert!(offered.is_ok(), "the search solves the run's problem");
        }
        self.search_time += started.elapsed();
        self.store.add_proof(search.take_proof());
        if let Some(spreading) = self.spreading.as_ref().filter(|_| self.store.is_full()) {
            self.store.offer_spreading(spreading);
        }
    }

    pub(super) fn progress(&self) -> Progress {
        let seconds_left = |search: &Search<'_>| {
            Some((search.work_left()? / search.work() as f64 * self.search_time.as_secs_f64()).min(f64::MAX))
        };
        Progress {
            elapsed: self.started.elapsed(),
            cut: self.cut(),
            lower_bound: self.store.certified(self.lower_bound),
            nodes: self.search.as_ref().map_or(0, Search::nodes),
            seconds_left: self.search.as_ref().and_then(seconds_left),
        }
    }

    pub(super) fn report(&mut self, observer: &mut dyn FnMut(&Progress)) {
        let now = self.progress();
        now.add_to(&mut self.history);
        observer(&now);
    }

    /// Writes the certificate, and sums the run up.
    pub fn finish(mut self) -> Finished<Outcome> {
        let ending = if self.store.is_full() {
            Ending::ProofLimit
        } else if self.is_within_gap() {
            Ending::GapReached
        } else if self.stop.is_cancelled() {
            Ending::Interrupted
        } else if self.stop.is_due() && self.ending != Ending::OutOfReach {
            Ending::TimeLimit
        } else {
            self.ending
        };
        if let Some(spreading) = &self.spreading {
            self.store.offer_spreading(spreading);
        }
        let Finished { result: certificate, failures } =
            self.store.finish_proof(|claim| certificate::parts::header(self.problem, claim));
        let last = self.progress();
        self.history.push(last);
        let is_infeasible = self.is_infeasible && self.store.may_certify_infeasible();
        let mut outcome = Outcome {
            heuristic_time: self.heuristic_time,
            search_time: last.elapsed.saturating_sub(self.heuristic_time + self.store.time),
            spreading_time: self.spreading_time,
            spreading_bound: self
                .spreading
                .filter(|bound| !bound.is_infeasible())
                .map(|bound| bound.lower_bound()),
            storage_time: self.store.time,
            history: self.history,
            certificate,
            ..Outcome::new(self.portfolio.best().cloned(), last.lower_bound, is_infeasible, ending)
        };
        outcome.statistics.nodes = last.nodes;
        Finished { result: outcome, failures }
    }
}
