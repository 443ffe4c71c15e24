//! What each way to search promises, for the scheduler.
//!
//! Packing, spreading and the shortcuts each get a share of the work. The method that is likely to raise the bound soonest
//! has the most. The other has less the slower it seems, which keeps its predictions current.

use engine::tuning::{FIRST_RISE, GUESS_ERROR, HOPELESS, LEAST_SEARCH_GAIN, LONGEST_SLICE, TURN_SHARE};
use engine::{Report, promise, scheduler};

use super::Search;
use super::method::{Method, Purpose};
use crate::interface::Bound;
use crate::model::weight::Weight;

/// A slice has at least this many nodes, to repay its start. With several workers, the others wait for its last.
const PACKING_NODES: f64 = 8.0;
const SPREADING_NODES: f64 = 3.0;
/// Nodes of spreading are so dear that their slice may be this many times the longest of any other.
const SPREADING_SLICES: f64 = 10.0;

/// What a slice is given to.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Rounds(Method),
    Shortcut,
}

const TASKS: [Task; 3] = [Task::Rounds(Method::Packing), Task::Rounds(Method::Spreading), Task::Shortcut];

impl Search<'_> {
    /// What more work promises, as a [subsolver](engine::Subsolver) reports it. It is `None` once the search is finished.
    pub fn report(&self) -> Option<Report> {
        let reports = self.reports();
        let Report { step, most_threads, .. } =
            reports[scheduler::next(&reports).filter(|_| !self.is_finished())?]?;
        // The search as a whole is worth as much for its cost as its best task is.
        let worth = |task: &Report| task.promise / (task.work as f64 + task.step as f64);
        let best_worth = reports.iter().flatten().map(worth).fold(0.0, f64::max);
        let report = Report::new(self.work(), step, best_worth * (self.work() as f64 + step as f64))
            .on_at_most(most_threads);
        Some(report.ending_within(self.work_left().filter(|_| !self.may_end_by_a_shortcut()).unwrap_or(0.0)))
    }

    pub(super) fn next_task(&self) -> Option<(Task, Report)> {
        let reports = self.reports();
        let next = scheduler::next(&reports)?;
        Some((TASKS[next], reports[next]?))
    }

    fn reports(&self) -> [Option<Report>; 3] {
        let (quickest, near) = (self.quickest(), self.near_target());
        let (best_promise, least_work) = (self.promise_of(quickest), self.rated_work(quickest, near));
        let report = |task: Task| match task {
            Task::Rounds(method) if self.has_task(method) => {
                let slowness = match least_work.zip(self.rated_work(method, near)) {
                    _ if method == quickest || self.is_repeating() => 1.0,
                    _ if method == Method::Packing && self.may_packing_finish() => 1.0,
                    Some((least, own)) if !self.is_spreading_a_long_shot() => own / least.max(1.0),
                    Some((least, own)) => GUESS_ERROR.max(own / least.max(1.0)),
                    None => GUESS_ERROR,
                };
                let promise = best_promise / slowness.max(1.0);
                Some(
                    Report::new(self.by(method).clock.work(), self.step_of(method), promise)
                        .on_at_most(self.by(method).most_threads()),
                )
            }
            Task::Shortcut if self.is_shortcut_due() => {
                let promise = promise(self.shortcut_gain(), self.lower().0, self.goal().0);
                Some(Report::new(self.shortcuts.work, self.step_of(Method::Packing), promise))
            }
            _ => None,
        };
        TASKS.map(report)
    }

    /// Whether it has any choice of task.
    pub(super) fn has_rivals(&self) -> bool {
        self.by(Method::Spreading).team.context().spreading.is_some()
    }

    pub(super) fn is_repeating(&self) -> bool {
        matches!(self.by(self.main).purpose(), Some(Purpose::Repeat(_)))
    }

    /// Whether only the main round gets work. A trial covers the whole problem, so all parts of a split would make the same.
    pub(super) fn keeps_to_main_round(&self) -> bool {
        self.is_repeating() || self.is_part
    }

    fn has_task(&self, method: Method) -> bool {
        if self.keeps_to_main_round() {
            method == self.main
        } else {
            self.may_open_rounds(method) || self.by(method).round.is_some()
        }
    }

    fn may_open_rounds(&self, method: Method) -> bool {
        match (method, self.options.bound) {
            (_, Bound::Spreading) => method == Method::Spreading,
            (Method::Spreading, _) => self.has_rivals(),
            (Method::Packing, _) => true,
        }
    }

    /// The method that is likely to raise the bound soonest.
    pub(super) fn quickest(&self) -> Method {
        self.quickest_to(self.near_target())
    }

    /// The work that a method is expected to need for a target. Once spreading has proven the bound, packing predicts
    /// from rounds that lie far behind, and those understate its growth.
    fn rated_work(&self, method: Method, target: Weight) -> Option<f64> {
        let last = self.by(Method::Spreading).rounds.finished().last();
        let is_behind = method == Method::Packing && last.is_some_and(|round| round.target >= self.lower().0);
        Some(self.by(method).work_to(target)? * if is_behind { GUESS_ERROR } else { 1.0 })
    }

    pub(super) fn quickest_to(&self, target: Weight) -> Method {
        let work = |method: Method| self.rated_work(method, target).unwrap_or(f64::INFINITY);
        match Method::BOTH.map(|method| self.may_open_rounds(method)) {
            [false, _] => Method::Spreading,
            [_, true] if self.is_packing_far_behind() => Method::Spreading,
            _ if self.is_spreading_a_long_shot() => Method::Packing,
            [_, true] if work(Method::Spreading) < work(Method::Packing) => Method::Spreading,
            _ => Method::Packing,
        }
    }

    /// Whether packing's own rounds are below half the bound. They are then too small to say what one above it takes.
    fn is_packing_far_behind(&self) -> bool {
        self.by(Method::Packing).rounds.last().is_none_or(|round| round.target < self.lower().0 / 2)
    }

    /// Whether packing expects to end the proof soon, and in time. It then keeps its share whatever spreading predicts.
    pub(super) fn may_packing_finish(&self) -> bool {
        let within = (HOPELESS * self.work_with_root()).min(self.work_in_time.unwrap_or(f64::INFINITY));
        self.by(Method::Packing).work_to(self.goal()).is_some_and(|work| work <= within)
    }

    /// Until spreading has finished a round, its prediction is only a guess.
    fn is_spreading_a_long_shot(&self) -> bool {
        self.by(Method::Spreading).rounds.finished().is_empty() && self.may_packing_finish()
    }

    /// The methods are compared about a round ahead, or at the end if packing is on its way there. Further off, their
    /// predictions say little.
    fn near_target(&self) -> Weight {
        let (main, packing) = (self.by(self.main), self.by(Method::Packing));
        match main.purpose() {
            Some(Purpose::Given) => main.target(),
            _ if packing.round.is_some() && packing.target() >= self.goal() => self.goal(),
            _ => (self.lower() + Weight((FIRST_RISE / 2.0 * self.lower().as_f64()) as u64 + 1))
                .min(self.goal()),
        }
    }

    /// What doubling its work would add to the bound. Until the rounds can tell, that is the round's own rise. A round
    /// that is repeated for the record is sure of its gain.
    fn promise_of(&self, method: Method) -> f64 {
        if self.is_repeating() {
            return 1.0;
        }
        let (search, lower) = (self.by(method), self.lower().0);
        let (size, trust) = match method {
            Method::Packing => (self.work() as f64 / search.node_work(), 1.0),
            // It begins with a node or two, however much packing has had. Until its first round is over, the root's
            // bound may overtake it.
            Method::Spreading => (
                search.clock.work() as f64 / search.node_work() + 2.0,
                if search.rounds.finished().is_empty() { 1.0 / GUESS_ERROR } else { 1.0 },
            ),
        };
        let first = if search.round.is_some() { search.target() } else { self.goal() };
        let gain = search.rounds.reach(2.0 * size, search.running()).unwrap_or(first.0 as f64) - lower as f64;
        trust * promise(gain.max(LEAST_SEARCH_GAIN * self.net()), lower, self.goal().0)
    }

    fn step_of(&self, method: Method) -> u64 {
        let (search, longest) = (self.by(method), LONGEST_SLICE as f64);
        let work = match method {
            Method::Packing => (PACKING_NODES * search.node_work()).min(longest),
            Method::Spreading if search.team.workers() > 1 && search.most_threads() > 1 => {
                let share = TURN_SHARE * search.clock.work() as f64;
                (SPREADING_NODES * search.node_work()).max(share).min(SPREADING_SLICES * longest)
            }
            Method::Spreading => 0.0,
        };
        work.max(search.node_work()) as u64
    }

    /// The weight of a typical net.
    pub(super) fn net(&self) -> f64 {
        self.instance.profile.typical.as_f64()
    }
}
