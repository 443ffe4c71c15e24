//! One run, for any number of parts: the heuristics, the spreading bound and the exact search narrow one bracket.
//!
//! Each of the three is a [`Subsolver`], and the engine's scheduler says whose turn it is. That goes by counted work and
//! not by time, so one seed on one thread always gives the same result.

mod heuristics;
mod model;
mod parts;
mod root_bound;
mod searching;
mod sides;
mod summary;
mod task;

use std::time::{Duration, Instant};

use certificate::Claim;
use engine::tuning::{LEAST_SHARE, LEAST_TIME, RUNS_AT_ONCE, WORTHWHILE_GAIN};
use engine::{Report, Subsolver, scheduler, take_turn};
use hypergraph::{Bracket, Problem, Stop};

use self::heuristics::Heuristics;
pub(crate) use self::model::Solvable;
use self::model::{Portfolio, Search};
use self::root_bound::{FEWEST_STEPS, RootBound, SETUP_WORK};
use self::searching::Searching;
use self::task::Task;
use crate::error::Error;
use crate::outcome::Progress;
use crate::settings::{DEFAULT_LIMIT, Mode, Settings};
use crate::store::records::SavedSearch;
use crate::store::{Files, Store};

/// What a run works on next.
#[derive(Clone, Copy)]
enum Next {
    Heuristics,
    Bound,
}

type Observer<'o> = dyn FnMut(&Progress) + 'o;

pub(crate) struct Run<'a, M: Solvable> {
    task: Task<'a, M>,
    heuristics: Heuristics<'a, M>,
    root_bound: RootBound<'a, M>,
    searching: Searching<'a, M>,
    store: Store,
    started: Instant,
    history: Vec<Progress>,
}

impl<'a, M: Solvable> Run<'a, M> {
    /// Opens the run's files, and takes up its checkpoint if there is one.
    pub fn new(settings: &'a Settings, bracket: &Bracket<'a, M>, files: &Files) -> Result<Self, Error> {
        let started = Instant::now();
        bracket.problem().check_settings(settings)?;
        let task = Task::new(settings, bracket, files.proof.is_some().then_some(files.proof_limit));
        let resume =
            |saved| M::Search::takes(task.problem()).then(|| Search::resume(&task, saved)).transpose();
        let (store, search) = Store::open(files, bracket, resume)?;
        Ok(Self {
            heuristics: Heuristics::new(&task),
            root_bound: RootBound::new(&task, store.earlier_prices()),
            searching: Searching::new(&task, search),
            task,
            store,
            started,
            history: Vec::new(),
        })
    }

    /// Works until the bracket is closed, the time is up, or nothing is worth doing.
    pub fn work(&mut self, observer: &mut Observer<'_>) {
        self.find_first_cut(observer);
        match self.task.settings.mode {
            Mode::Auto | Mode::Exact => self.seek_proof(observer),
            Mode::Quick => self.seek_any_partition(observer),
            Mode::Heuristic => {
                self.seek_any_partition(observer);
                self.seek_cheap_bound(observer);
                self.seek_better_cuts(observer);
            }
        }
    }

    fn seek_proof(&mut self, observer: &mut Observer<'_>) {
        while !self.is_over() && !self.should_give_up() {
            let is_for_heuristics = scheduler::next(&self.reports()) == Some(0);
            self.make_room_for(if is_for_heuristics { Next::Heuristics } else { Next::Bound });
            if !take_turn(
                &self.task.pool,
                &mut [&mut self.searching, &mut self.root_bound, &mut self.heuristics],
            ) {
                return;
            }
            self.share_findings(observer);
        }
    }

    fn find_first_cut(&mut self, observer: &mut Observer<'_>) {
        if let Some(segment) = self.task.problem().obstacle_proof() {
            self.task.bracket.rule_out_all();
            self.store.offer_witness(Claim::Infeasible, || segment);
        } else if self.heuristics.count(Portfolio::take_initial) {
            self.share_findings(observer);
        }
        if !self.task.bracket.is_closed() {
            if self.heuristics.count(Portfolio::make_hasty_cut) && !self.is_over() {
                self.make_room_for(Next::Bound);
                self.root_bound.advance(FEWEST_STEPS, 1);
            }
            let stop = self.stop_before_the_bound();
            self.heuristics.count(|portfolio, task| portfolio.find_first_cut(task, &stop));
        }
        self.share_findings(observer);
    }

    /// What ends the first heuristic run, so that a short time limit still gets a lower bound, if it is not too short.
    fn stop_before_the_bound(&self) -> Stop {
        let reserve = Duration::from_nanos(SETUP_WORK * self.task.size * 3 / 2);
        match self.task.stop.remaining().filter(|_| self.task.settings.mode.seeks_proof()) {
            Some(left) if reserve <= left / 3 => self.task.stop.within(left - reserve),
            _ => self.task.stop.clone(),
        }
    }

    /// The search has its turns where the heuristics found none.
    fn seek_any_partition(&mut self, observer: &mut Observer<'_>) {
        if self.task.bracket.cut().is_none() {
            self.searching.task.stop =
                self.task.stop.within(self.task.settings.time_limit.unwrap_or(DEFAULT_LIMIT));
        }
        while self.task.bracket.cut().is_none()
            && !self.is_over()
            && !self.searching.task.stop.is_due()
            && take_turn(&self.task.pool_for_search(), &mut [&mut self.searching])
        {
            self.share_findings(observer);
        }
    }

    fn seek_cheap_bound(&mut self, observer: &mut Observer<'_>) {
        self.make_room_for(Next::Bound);
        let limit = self.task.settings.time_limit;
        let stop = self.task.stop.within(limit.map_or(Duration::MAX, |limit| limit.mul_f64(LEAST_SHARE)));
        (self.searching.task.stop, self.root_bound.task.stop) = (stop.clone(), stop.clone());
        if !self.is_over() {
            Search::cheap_bound(&mut self.searching.search, &self.searching.task);
            self.share_findings(observer);
        }
        let steps = M::cheap_bound_steps(self.task.size);
        if steps > 0 && !self.is_over() {
            self.root_bound.advance(steps, 1);
            self.share_findings(observer);
        }
        while limit.is_some()
            && !self.is_over()
            && !stop.is_due()
            && take_turn(&self.task.pool, &mut [&mut self.searching, &mut self.root_bound])
        {
            self.share_findings(observer);
        }
    }

    fn seek_better_cuts(&mut self, observer: &mut Observer<'_>) {
        while self.task.settings.has_time_to_improve() && !self.is_over() {
            self.make_room_for(Next::Heuristics);
            self.heuristics.count(Portfolio::improve);
            self.share_findings(observer);
        }
        let mut left = self.task.settings.runs_without_a_limit();
        while left > 0 && !self.is_over() {
            self.make_room_for(Next::Heuristics);
            self.heuristics.count(|portfolio, task| portfolio.step(task, left.min(RUNS_AT_ONCE)));
            self.share_findings(observer);
            left = left.saturating_sub(RUNS_AT_ONCE);
        }
    }

    fn is_over(&self) -> bool {
        self.task.has_met_goal() || self.task.stop.is_due() || self.store.is_full()
    }

    fn reports(&self) -> [Option<Report>; 3] {
        [self.heuristics.report(), self.root_bound.report(), self.searching.report()]
    }

    /// Without a time limit, a hopeless proof goes on only while the gap is closing quickly.
    fn should_give_up(&self) -> bool {
        let has_waited = self.started.elapsed() >= LEAST_TIME;
        self.task.settings.time_limit.is_none()
            && has_waited
            && self.is_proof_hopeless()
            && !self.is_gap_closing_quickly()
    }

    /// Without a search it is so in any mode.
    fn is_proof_hopeless(&self) -> bool {
        let may_give_up = self.task.settings.mode == Mode::Auto && self.task.bracket.cut().is_some();
        let time = self.task.stop.remaining().unwrap_or_default().max(DEFAULT_LIMIT);
        (may_give_up || !self.searching.is_possible())
            && scheduler::is_hopeless(
                &self.reports(),
                time.as_nanos() as f64 * self.task.pool.threads() as f64,
            )
    }

    fn is_gap_closing_quickly(&self) -> bool {
        let (now, gap) =
            (self.progress(), |progress: &Progress| progress.cut?.checked_sub(progress.lower_bound));
        let Some((cut, gap_now)) = now.cut.zip(gap(&now)) else { return false };
        let before = self.history.iter().rfind(|point| point.elapsed <= now.elapsed / 2).and_then(gap);
        before.is_none_or(|before| {
            before.saturating_sub(gap_now) as f64 >= (WORTHWHILE_GAIN * cut as f64).max(1.0)
        })
    }

    /// On a huge problem, the heuristics and the bound do not hold their working memory at the same time.
    fn make_room_for(&mut self, next: Next) {
        match (next, &mut self.root_bound.spreading) {
            _ if self.task.size <= levels::HUGE_SIZE as u64 => {}
            (Next::Bound, _) => self.heuristics.shrink(),
            (Next::Heuristics, Some(spreading)) => spreading.shrink(),
            (Next::Heuristics, None) => {}
        }
    }

    /// After each turn: passes on what the subsolvers have found, to each other, to the store and to the observer.
    fn share_findings(&mut self, observer: &mut Observer<'_>) {
        if let Some(search) = &mut self.searching.search {
            search.share_findings(&self.task);
            if let Some(root) = self.root_bound.take_news() {
                search.learn_from(root);
            }
        }
        if self.store.is_checkpoint_due() {
            self.hand_in_witness();
        }
        self.store.update(&self.task.bracket, self.searching.search.as_mut());
        if self.store.is_full() {
            self.hand_in_witness();
        }
        let now = self.progress();
        now.add_to(&mut self.history);
        observer(&now);
        tracing::trace!(target: "task", subsolver = "none", serial = 1.0, ?now);
    }

    /// Gives the store the spreading bound's witness, if that proves more than what it has.
    fn hand_in_witness(&mut self) {
        if let Some(spreading) = &self.root_bound.spreading {
            self.store.offer_spreading(spreading);
        }
    }
}

impl Run<'_, Problem> {
    /// Confines the run to a saved search, such as a job's. Its bound is then that search's alone, and a bound on the
    /// whole problem does little for it.
    pub fn confine_to(&mut self, saved: SavedSearch) -> Result<(), String> {
        self.root_bound.is_wanted = false;
        self.searching.search = Some(sides::resume_part(&self.task, saved)?);
        Ok(())
    }

    /// What the search has measured, without its subproblems.
    pub fn measurements(&mut self) -> bnb_core::Snapshot {
        self.searching.search.as_mut().map(|search| search.borrowed_snapshot().0).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::{Balance, Netlist};

    use super::*;
    use crate::store::records::Codes;

    #[test]
    fn a_confined_run_searches_as_one_part_of_a_split() {
        let chain = Netlist::from_nets(4, [[0, 1], [1, 2], [2, 3]]).unwrap();
        let (problem, settings) = (Problem::new(&chain, &Balance::Exact).unwrap(), Settings::default());
        let bracket = Bracket::new(&problem);
        let mut run = Run::new(&settings, &bracket, &Files::default()).unwrap();
        let job = SavedSearch { target: Some(2), open: vec![Codes::default()], ..SavedSearch::default() };
        run.confine_to(job).unwrap();
        assert!(run.measurements().is_part);
    }
}
