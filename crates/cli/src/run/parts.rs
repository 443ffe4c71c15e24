//! The heuristics and the search for any number of parts.

use std::sync::Arc;

use bnb_core::ProofPart;
use certificate::parts::{Decision, SegmentWriter, Subject};
use engine::Report;
use engine::tuning::{CHEAP_BOUND_STEPS, CHEAP_BOUND_WORK, SMALL_SIZE};
use hypergraph::parts::{PartId, Problem, Solution};
use hypergraph::{CellId, NetId, Stop};
use multiway::Snapshot;
use serde::Serialize;
use spreading_bound::Network;

use super::model::{Portfolio, Search, Solvable};
use super::root_bound::FEWEST_STEPS;
use super::task::Task;
use crate::error::Error;
use crate::settings::{Mode, Settings, Start};
use crate::store::records::{Codes, SavedSearch};
use crate::store::storable::StorableSearch;

/// The work of one good run for each pin and cell, which has several runs side by side.
const GOOD_RUN_WORK: u64 = 10_000;

impl Solvable for Problem {
    type Portfolio<'a> = multiway::Portfolio<'a>;
    type Search<'a> = multiway::Search<'a>;

    fn check_settings(&self, settings: &Settings) -> Result<(), Error> {
        if settings.initial.is_some() {
            return Err(Error::TwoPartsOnly("an initial partition into sides"));
        } else if !matches!(settings.start, Start::Mix | Start::None) {
            return Err(Error::TwoPartsOnly("a start other than `mix` or `none`"));
        } else if let Some(initial) = &settings.initial_parts {
            self.loads(initial)?;
        }
        Ok(())
    }

    fn obstacle_proof(&self) -> Option<Vec<u8>> {
        self.obstacle()?;
        let mut segment = SegmentWriter::new(&[]);
        segment.obstacle_leaf();
        Some(segment.finish())
    }

    fn network(&self, stop: &Stop) -> Option<Network> {
        Network::for_parts_until(self, stop)
    }

    fn cheap_bound_steps(size: u64) -> u64 {
        let (most_steps, most_size) = CHEAP_BOUND_STEPS;
        (most_size / size).clamp(FEWEST_STEPS, most_steps)
    }
}

/// The bracket's best solution, if it is better than `own`.
fn better_than(own: Option<&Solution>, task: &Task<'_, Problem>) -> Option<Arc<Solution>> {
    task.bracket.best().filter(|best| own.is_none_or(|own| best.cut() < own.cut()))
}

fn publish(found: Option<&Solution>, task: &Task<'_, Problem>) {
    if let Some(found) = found {
        let offered = task.bracket.offer(found);
        debug_assert!(offered.is_ok(), "every subsolver solves the run's problem");
    }
}

/// Has the portfolio work on the bracket's best solution too, and puts its own best there.
fn in_step<'a>(
    portfolio: &mut multiway::Portfolio<'a>,
    task: &Task<'a, Problem>,
    work: impl FnOnce(&mut multiway::Portfolio<'a>),
) {
    if let Some(best) = better_than(portfolio.best(), task) {
        let offered = portfolio.offer(best.partition().clone(), &task.stop);
        debug_assert!(offered.is_ok(), "every subsolver solves the run's problem");
    }
    work(portfolio);
    publish(portfolio.best(), task);
}

impl<'a> Portfolio<'a, Problem> for multiway::Portfolio<'a> {
    const RUN_WORK: u64 = 1_500;

    fn new(task: &Task<'a, Problem>) -> Self {
        Self::new(task.problem(), task.settings.seed).pool(task.pool.clone())
    }

    fn work(&self, task: &Task<'a, Problem>) -> u64 {
        self.runs() * Self::RUN_WORK * task.size
    }

    fn take_initial(&mut self, task: &Task<'a, Problem>) -> bool {
        let Some(initial) = &task.settings.initial_parts else { return false };
        in_step(self, task, |portfolio| {
            let offered = portfolio.offer(initial.clone(), &task.stop);
            debug_assert!(offered.is_ok(), "it was checked before the run");
        });
        true
    }

    /// A good run that is cut short leaves a very poor cut, and no time for a bound.
    fn make_hasty_cut(&mut self, task: &Task<'a, Problem>) -> bool {
        let is_hurried = task
            .settings
            .time_limit
            .is_some_and(|limit| limit.as_nanos() < (GOOD_RUN_WORK * task.size).into());
        let makes_a_good_run =
            task.settings.start == Start::Mix && task.settings.mode != Mode::Quick && task.size > SMALL_SIZE;
        if is_hurried && makes_a_good_run {
            in_step(self, task, |portfolio| portfolio.hasty_run(&task.stop));
        }
        is_hurried && makes_a_good_run
    }

    fn find_first_cut(&mut self, task: &Task<'a, Problem>, stop: &Stop) {
        in_step(self, task, |portfolio| match task.settings.mode {
            _ if task.settings.start == Start::None => {}
            Mode::Quick => portfolio.few_quick_runs(stop),
            Mode::Auto | Mode::Exact if task.size <= SMALL_SIZE => portfolio.quick_run(stop),
            _ => portfolio.run(stop),
        });
    }

    fn step(&mut self, task: &Task<'a, Problem>, runs: usize) {
        in_step(self, task, |portfolio| portfolio.step(runs, &task.stop));
    }

    fn improve(&mut self, task: &Task<'a, Problem>) {
        in_step(self, task, |portfolio| portfolio.improve(&task.stop));
    }

    fn shrink(&mut self) {
        self.shrink();
    }
}

impl<'a> Search<'a, Problem> for multiway::Search<'a> {
    fn takes(problem: &Problem) -> bool {
        Self::takes(problem)
    }

    fn new(task: &Task<'a, Problem>) -> Self {
        let search = Self::new(task.problem()).expect("it takes the problem");
        search.pool(task.pool_for_search()).record_proof(task.records_proof())
    }

    fn resume(task: &Task<'a, Problem>, saved: SavedSearch) -> Result<Self, String> {
        let mut snapshot = Snapshot::default();
        snapshot.open = saved.open.iter().map(|codes| decisions(codes)).collect();
        (snapshot.lower_bound, snapshot.target) = (saved.lower_bound, saved.target);
        (snapshot.rounds, snapshot.round_nodes) = (saved.rounds, saved.round_nodes);
        let search = <Self as Search<Problem>>::new(task).resume(snapshot);
        search.ok_or_else(|| "it names a cell, net or part that does not exist".into())
    }

    fn report(&self) -> Option<Report> {
        self.report()
    }

    fn work_on(&mut self, task: &Task<'a, Problem>, work: u64) {
        self.share_findings(task);
        // The first slice is planned before the search can tell its step.
        self.work_on(work.max(self.report().map_or(0, |report| report.step)), &task.stop);
        self.share_findings(task);
    }

    fn cheap_bound(search: &mut Option<Self>, task: &Task<'a, Problem>) {
        if task.size <= SMALL_SIZE && Self::takes(task.problem()) {
            Search::work_on(search.get_or_insert_with(|| Search::new(task)), task, CHEAP_BOUND_WORK / 3);
        }
    }

    fn share_findings(&mut self, task: &Task<'a, Problem>) {
        if let Some(best) = better_than(self.best(), task) {
            let offered = self.offer(best.partition().clone());
            debug_assert!(offered.is_ok(), "every subsolver solves the run's problem");
        }
        self.offer_bound(task.bracket.lower_bound());
        publish(self.best(), task);
        task.bracket.raise(self.lower_bound());
        if self.is_finished() && self.best().is_none() {
            task.bracket.rule_out_all();
        }
    }

    fn seconds_left(&self) -> Option<f64> {
        self.seconds_left()
    }
}

impl StorableSearch for multiway::Search<'_> {
    fn take_proof(&mut self) -> Vec<ProofPart> {
        self.take_proof()
    }

    fn nodes(&self) -> u64 {
        self.nodes()
    }

    fn saved(&mut self) -> SavedSearch<impl Serialize> {
        let Snapshot { lower_bound, target, open, rounds, round_nodes, .. } = self.snapshot();
        let open: Vec<Codes> = open.iter().map(|decisions| codes(decisions)).collect();
        SavedSearch { lower_bound, target, open, rounds, round_nodes, folded: false, spreading: false }
    }
}

/// Two numbers for each decision, as in a certificate.
fn codes(decisions: &[Decision]) -> Codes {
    let code = |decision: &Decision| {
        let question = match decision.subject {
            Subject::Cell(cell) => 4 * cell.index(),
            Subject::Net(net) => 4 * net.index() + 2,
        };
        [question + usize::from(decision.holds), decision.part.index()].map(|number| number as u32)
    };
    decisions.iter().flat_map(code).collect()
}

fn decisions(codes: &[u32]) -> Vec<Decision> {
    let decision = |&[code, part]: &[u32; 2]| {
        let index = code as usize / 4;
        let subject =
            if code & 2 == 0 { Subject::Cell(CellId::new(index)) } else { Subject::Net(NetId::new(index)) };
        Decision { subject, part: PartId::new(part as usize), holds: code & 1 == 1 }
    };
    codes.as_chunks().0.iter().map(decision).collect()
}
