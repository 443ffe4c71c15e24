//! The heuristics and the search for two sides.

use bnb_core::{ProofPart, Statistics, Tree};
use engine::Report;
use engine::tuning::{CHEAP_BOUND_WORK, LARGE_SIZE, TINY_CELLS};
use hypergraph::{Problem, Solution, Stop};
use serde::Serialize;
use spreading_bound::{Network, Spreading};

use super::model::{Portfolio, Search, Solvable};
use super::task::Task;
use crate::error::Error;
use crate::settings::{HeuristicShare, Mode, Settings, Start};
use crate::store::records::{BorrowedOpen, SavedSearch};
use crate::store::storable::StorableSearch;

impl Solvable for Problem {
    type Portfolio<'a> = bound_heuristics::Portfolio<'a>;
    type Search<'a> = bnb_core::Search<'a>;

    fn check_settings(&self, settings: &Settings) -> Result<(), Error> {
        if settings.initial_parts.is_some() {
            return Err(Error::StartForParts);
        } else if let Some(initial) = &settings.initial {
            self.side_loads(initial)?;
        }
        Ok(())
    }

    /// The search sees every obstacle at its root.
    fn obstacle_proof(&self) -> Option<Vec<u8>> {
        None
    }

    fn network(&self, stop: &Stop) -> Option<Network> {
        Network::new_until(self, stop)
    }

    fn cheap_bound_steps(_: u64) -> u64 {
        0
    }
}

impl<'a> Portfolio<'a, Problem> for bound_heuristics::Portfolio<'a> {
    const RUN_WORK: u64 = Self::RUN_WORK;

    fn new(task: &Task<'a, Problem>) -> Self {
        Self::with_bracket(&task.bracket, task.settings.seed).pool(task.pool.clone())
    }

    fn work(&self, _: &Task<'a, Problem>) -> u64 {
        self.work()
    }

    fn take_initial(&mut self, task: &Task<'a, Problem>) -> bool {
        let (problem, settings) = (task.problem(), task.settings);
        let Some(initial) = &settings.initial else { return false };
        match problem.check(initial.clone()) {
            Ok(solution) if settings.start == Start::None => admit(self, Some(solution)),
            _ => admit(
                self,
                bound_heuristics::refine(problem, initial, settings.seed, &task.stop).ok().flatten(),
            ),
        }
        true
    }

    /// A whole run starts with a random split, and so always has one.
    fn make_hasty_cut(&mut self, _: &Task<'a, Problem>) -> bool {
        false
    }

    fn find_first_cut(&mut self, task: &Task<'a, Problem>, stop: &Stop) {
        let (problem, settings) = (task.problem(), task.settings);
        // With no time left, the whole run is the one that still returns a partition.
        let is_whole_run = settings.mode == Mode::Heuristic
            || settings.heuristic_share == HeuristicShare::Steady
            || task.size > LARGE_SIZE
            || task.stop.is_due();
        let method = match settings.start {
            Start::None => return,
            Start::Random => bound_heuristics::random,
            Start::Annealing => bound_heuristics::anneal,
            Start::Fm => bound_heuristics::fm,
            Start::Multilevel => bound_heuristics::multilevel,
            Start::Mix if settings.mode == Mode::Quick => return self.quick_run(&task.stop),
            Start::Mix if is_whole_run => return self.run(stop),
            Start::Mix if problem.graph().cell_count() <= TINY_CELLS => bound_heuristics::steps::single_fm,
            Start::Mix => return self.step(1, &task.stop),
        };
        admit(self, method(problem, settings.seed, &task.stop));
    }

    fn step(&mut self, task: &Task<'a, Problem>, runs: usize) {
        match task.stop.remaining().filter(|_| task.settings.time_limit.is_some() && self.cools_slowly()) {
            // A slow cooling takes all the time that it is given.
            Some(left) => self.improve(&task.stop.within(left - left / 4)),
            None => self.step(runs, &task.stop),
        }
    }

    fn improve(&mut self, task: &Task<'a, Problem>) {
        self.improve(&task.stop);
    }

    fn shrink(&mut self) {
        self.shrink();
    }
}

/// Gives what another heuristic has found to the population, and so to the bracket.
fn admit(portfolio: &mut bound_heuristics::Portfolio<'_>, found: Option<Solution>) {
    if let Some(found) = found {
        let offered = portfolio.offer(found.into_partition());
        debug_assert!(offered.is_ok(), "the heuristics solve the run's problem");
    }
}

fn options(task: &Task<'_, Problem>) -> bnb_core::Options {
    task.settings.search.clone().pool(task.pool_for_search()).record_proof(task.records_proof())
}

/// Takes up a saved search as one part of a split.
pub(super) fn resume_part<'a>(
    task: &Task<'a, Problem>,
    saved: SavedSearch,
) -> Result<bnb_core::Search<'a>, String> {
    let mut snapshot = saved.restore(task.problem())?;
    snapshot.is_part = true;
    bnb_core::Search::resume_with_bracket(&task.bracket, &options(task), snapshot)
        .map_err(|error| error.to_string())
}

impl<'a> Search<'a, Problem> for bnb_core::Search<'a> {
    fn takes(_: &Problem) -> bool {
        true
    }

    fn new(task: &Task<'a, Problem>) -> Self {
        let mut search = Self::with_bracket(&task.bracket, &options(task));
        search.share_findings(task);
        search
    }

    fn resume(task: &Task<'a, Problem>, saved: SavedSearch) -> Result<Self, String> {
        saved.resume(&task.bracket, &options(task))
    }

    fn report(&self) -> Option<Report> {
        self.report()
    }

    fn work_on(&mut self, task: &Task<'a, Problem>, work: u64) {
        self.work_on(work, &task.stop);
    }

    fn cheap_bound(search: &mut Option<Self>, task: &Task<'a, Problem>) {
        let nodes = CHEAP_BOUND_WORK / (Self::NODE_WORK * task.size);
        if nodes > 0 {
            search.get_or_insert_with(|| Search::new(task)).advance(nodes, &task.stop);
        }
    }

    /// The search may better a new cut by what presolve knows, and has a bound within its round.
    fn share_findings(&mut self, task: &Task<'a, Problem>) {
        self.refresh();
        if let Some(goal) = task.goal().filter(|_| task.settings.gap.is_some()) {
            self.aim_at(goal);
        }
        self.offer_bound(self.lower_bound());
    }

    fn learn_from(&mut self, root: &Spreading) {
        self.offer_spreading(root);
    }

    fn seconds_left(&self) -> Option<f64> {
        self.seconds_left()
    }

    fn statistics(&self) -> Statistics {
        self.statistics().clone()
    }

    fn tree(&self) -> Option<Tree> {
        self.tree()
    }
}

impl StorableSearch for bnb_core::Search<'_> {
    fn take_proof(&mut self) -> Vec<ProofPart> {
        self.take_proof()
    }

    fn nodes(&self) -> u64 {
        self.statistics().nodes
    }

    fn saved(&mut self) -> SavedSearch<impl Serialize> {
        let (snapshot, open) = self.borrowed_snapshot();
        SavedSearch::with_open(snapshot, BorrowedOpen(open))
    }
}
