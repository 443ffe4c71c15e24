//! One run: the heuristics, the spreading bound and the exact search take turns on one [`Bracket`].
//!
//! On the way to a proof, turns are measured in counted work and not in time, so one seed on one thread
//! always gives the same result. This file has the loop; each policy has a file of its own.

mod heuristics;
mod overlay;
mod searching;

mod spreading;

use std::time::{Duration, Instant};

use bnb_core::{Options, Search, Snapshot};
use bound_heuristics::Portfolio;
use hypergraph::{Bracket, Solution, Stop};

use self::heuristics::Gains;
use self::searching::Goal;
use self::spreading::RootBound;
use crate::error::{Error, Finished};
use crate::outcome::{Ending, Outcome, Progress};
use crate::settings::Settings;
use crate::store::records::SavedSearch;
use crate::store::{Files, Store};

/// The work of a node with a typical exact flow, for each pin and cell. It is the unit of effort.
const NODE_WORK: u64 = 50;
/// From this many pins and cells, a node is so dear that the heuristics make their whole run first.
const LARGE_SIZE: u64 = 50_000;
/// The search's first nodes are counted as such, and not by their work, which is low while little is placed. So a
/// poor first cut gets its second and third heuristic run before the search has spent much on it.
const OPENING_NODES: u64 = 108;

pub(crate) struct Run<'a> {
    settings: &'a Settings,
    bracket: Bracket<'a>,
    stop: Stop,
    threads: usize,
    /// The pins and cells, which measure the cost of a step.
    size: u64,
    mean_weight: f64,
    /// Whether the search is of a part of the problem only. A bound on the whole does little for that.
    is_confined: bool,
    portfolio: Portfolio<'a>,
    options: Options,
    /// Set up on first use, which on a large netlist takes a while.
    search: Option<Search<'a>>,
    root_bound: Option<RootBound>,

    goal: Goal,
    gains: Gains,
    store: Store,
    started: Instant,
    heuristic_time: Duration,
    spreading_time: Duration,
    history: Vec<Progress>,
}

impl<'a> Run<'a> {
    /// Opens the run's files, and takes up its checkpoint if there is one.
    pub fn new(settings: &'a Settings, bracket: &Bracket<'a>, files: &Files) -> Result<Self, Error> {
        let started = Instant::now();
        let problem = bracket.problem();
        if settings.initial_parts.is_some() {
            return Err(Error::StartForParts);
        }
        if let Some(initial) = &settings.initial {
            problem.side_loads(initial)?;
        }
        let size = (problem.graph().pin_count() + problem.graph().cell_count() + 1) as u64;
        let stop = settings.run_stop(size);
        let threads = settings.threads_for(problem);
        // Without a proof, the search may better the partition, which must not depend on the threads.
        let search_threads = if settings.mode.seeks_proof() { threads } else { 1 };
        let options = settings.search.clone().threads(search_threads).record_proof(files.proof.is_some());
        let (store, search) = Store::open(files, bracket, &options)?;
        Ok(Self {
            settings,
            bracket: bracket.clone(),
            stop,
            threads,
            size,
            mean_weight: problem.graph().total_weight() as f64 / problem.graph().net_count().max(1) as f64,
            is_confined: false,
            portfolio: Portfolio::with_bracket(bracket, settings.seed).threads(threads),
            options,
            search,
            root_bound: None,

            goal: Goal::Undecided,
            gains: Gains::default(),
            store,
            started,
            heuristic_time: Duration::ZERO,
            spreading_time: Duration::ZERO,
            history: Vec::new(),
        })
    }

    /// Confines the run to a saved search, such as a job's. Its bound is then that search's alone.
    pub fn resume(&mut self, saved: SavedSearch) -> Result<(), String> {
        self.is_confined = true;
        self.search = Some(saved.resume(&self.bracket, &self.options)?);
        Ok(())
    }

    /// Works until the bracket is closed, the time is up, or nothing is worth doing.
    pub fn follow_schedule(&mut self, observer: &mut dyn FnMut(&Progress)) {
        if self.settings.initial.is_some() {
            self.take_initial_partition();
            self.report(observer);
        }
        if !self.bracket.is_closed() {
            self.find_first_cut();
            self.report(observer);
        }
        while !self.is_over() {
            self.review_goal();
            if self.owes_heuristic_runs() {
                self.make_owed_runs();
            } else if self.owes_the_cut_time() {
                self.improve();
            } else if self.is_spreading_due() {
                self.spreading_turn();
            } else if self.is_searching() {
                self.search_turn();
            } else if self.settings.has_time_to_improve() {
                self.improve();
            } else {
                break;
            }
            self.report(observer);
        }
    }

    /// What the search has measured, without its subproblems.
    pub fn measurements(&mut self) -> Snapshot {
        self.search.as_mut().map(|search| search.borrowed_snapshot().0).unwrap_or_default()
    }

    /// Writes the last checkpoint and the certificate, and sums the run up.
    pub fn finish(mut self) -> Finished<Outcome> {
        let ending = self.ending();
        self.share_findings();
        self.hand_in_witness();
        let Finished { result: certificate, failures } =
            self.store.finish(&self.bracket, self.search.as_mut());
        let last = self.progress();
        self.history.push(last);
        let mut statistics =
            self.search.as_ref().map(|search| search.statistics().clone()).unwrap_or_default();
        statistics.nodes = last.nodes;
        let best = self.bracket.best().map(|best| Solution::clone(&best));
        let is_exhausted = self.bracket.is_closed() && self.store.may_certify_infeasible();
        let ending = if self.store.is_full() { Ending::ProofLimit } else { ending };
        let outcome = Outcome {
            statistics,
            heuristic_time: self.heuristic_time,
            search_time: last.elapsed.saturating_sub(self.heuristic_time + self.store.time),
            spreading_time: self.spreading_time,
            spreading_bound: self.root_bound.as_ref().and_then(RootBound::bound),
            storage_time: self.store.time,
            tree: self.search.as_ref().and_then(Search::tree),
            history: self.history,
            certificate,
            ..Outcome::new(best, last.lower_bound, is_exhausted, ending)
        };
        Finished { result: outcome, failures }
    }

    fn is_over(&self) -> bool {
        self.bracket.is_closed() || self.is_within_gap() || self.stop.is_due() || self.store.is_full()
    }

    /// The lower bound that would put the best cut within the gap that was asked for.
    fn sufficient_bound(&self) -> Option<u64> {
        self.settings.sufficient_bound(self.bracket.cut()?)
    }

    fn is_within_gap(&self) -> bool {
        self.sufficient_bound().is_some_and(|bound| self.bracket.lower_bound() >= bound)
    }

    /// Why the run has ended, unless it is by a proof.
    fn ending(&self) -> Ending {
        let has_run_out_of_reach = matches!(self.goal, Goal::Proof) && self.is_proof_hopeless();
        if self.is_within_gap() {
            Ending::GapReached
        } else if self.stop.is_cancelled() {
            Ending::Interrupted
        } else if has_run_out_of_reach || matches!(self.goal, Goal::None(Ending::OutOfReach)) {
            Ending::OutOfReach
        } else if self.stop.is_due() {
            Ending::TimeLimit
        } else {
            Ending::HeuristicsDone
        }
    }

    fn report(&mut self, observer: &mut dyn FnMut(&Progress)) {
        self.share_findings();
        if self.store.is_checkpoint_due() {
            self.hand_in_witness();
        }
        self.store.update(&self.bracket, self.search.as_mut());
        if self.store.is_full() {
            self.hand_in_witness();
        }
        let now = self.progress();
        now.add_to(&mut self.history);
        observer(&now);
    }

    /// The search may better a new cut by what presolve knows, and has a bound within its round.
    fn share_findings(&mut self) {
        if let Some(search) = &mut self.search {
            search.refresh();
            self.bracket.raise(search.lower_bound());
            search.refresh();
        }
    }

    fn progress(&self) -> Progress {
        Progress {
            elapsed: self.started.elapsed(),
            cut: self.bracket.cut(),
            lower_bound: self.store.certified(self.bracket.lower_bound()),
            nodes: self.store.earlier_nodes().saturating_add(self.nodes()),
            seconds_left: self.search.as_ref().and_then(Search::seconds_left),
        }
    }

    fn nodes(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.statistics().nodes)
    }

    /// The search's work, in nodes of a typical exact flow.
    fn effort(&self) -> u64 {
        self.search.as_ref().map_or(0, Search::work) / (NODE_WORK * self.size)
    }

    /// The same for what the proof still needs.
    fn effort_left(&self) -> Option<f64> {
        Some(self.search.as_ref()?.work_left()? / (NODE_WORK * self.size) as f64)
    }

    /// The time that the spreading bound and the search have had.
    fn bounding_time(&self) -> Duration {
        self.started.elapsed().saturating_sub(self.heuristic_time + self.store.time)
    }
}
