//! Outings: each time that the work has grown by some factor, [scouts](crate::scout) try other ways to a proof.
//!
//! They try [shortcuts](crate::shortcut), and then rounds of the method that is not in use, which keep that
//! method's predictions current. Scouts record no proof, so a search that does makes their best round again.

use hypergraph::Stop;
use spreading_bound::Slack;

use crate::frontier::Subproblem;
use crate::method::Method;
use crate::round::Round;
use crate::scout::Scout;
use crate::weight::Weight;
use crate::work::Spent;
use crate::{Bound, Search};

/// The work grows by this factor between outings.
const INTERVAL: f64 = 1.5;
/// The share of the work so far for an outing's shortcuts. One that fails mostly does so in its first group.
const SHORTCUT_SHARE: f64 = 0.4;
/// The share for its rounds, if their method promises the proof in up to so many times the work of the other.
const ROUND_SHARES: [(f64, f64); 4] = [(1.0, 0.6), (3.0, 0.2), (300.0, 0.1), (f64::INFINITY, 0.03)];

/// The most for rounds that start from below the bound, and may only measure.
const MEASURING_SHARE: f64 = 0.02;
/// A round is begun if it promises to end within this many times its share. The next outings go on with it.
const OVERREACH: f64 = 10.0;

#[derive(Default)]
pub(crate) struct Outings<'p> {
    /// The slack of the last spreading bound that was offered, and that bound's work.
    pub slack: Option<Slack>,
    pub root_work: u64,
    /// The work, with the bound's, at which the next outing is due.
    due: f64,
    count: usize,
    current: Option<Box<Outing<'p>>>,
    /// A round that the last outing did not finish.
    resting: Option<Box<Scout<'p>>>,
}

struct Outing<'p> {
    /// The work that is left for shortcuts, and for rounds.
    for_shortcuts: u64,
    for_rounds: u64,
    /// The scout that is out, and the work that it may have done in all.
    scout: Option<(Scout<'p>, u64)>,
    /// The scout that has proven the most.
    best: Option<Scout<'p>>,
}

impl<'p> Search<'p> {
    /// Takes one step of an outing, if one is under way or due.
    pub(crate) fn go_on_outing(&mut self, allowed: Spent, stop: &Stop) -> bool {
        let Some(mut outing) = self.outings.current.take().or_else(|| self.start_outing()) else {
            return false;
        };
        let next = outing
            .scout
            .take()
            .or_else(|| self.next_shortcut(&mut outing))
            .or_else(|| self.next_trial(&mut outing));
        let Some((mut scout, work)) = next else {
            self.outings.due = INTERVAL * self.work_with_root();
            if let Some(best) = outing.best {
                self.repeat(best, stop);
            }
            return true;
        };
        scout.advance(self, allowed.min(Spent { work: scout.work_left(work), ..Spent::UNLIMITED }), stop);
        if scout.is_done() || scout.work_left(work) == 0 {
            self.take_report(&mut outing, scout, work);
        } else {
            outing.scout = Some((scout, work));
        }
        self.outings.current = Some(outing);
        true
    }

    /// The work until the next outing is due.
    pub(crate) fn until_outing(&self) -> Spent {
        let left = self.outings.due - self.work_with_root();
        Spent { work: if left >= 1.0 { left as u64 } else { u64::MAX }, ..Spent::UNLIMITED }
    }

    pub(crate) fn work_with_root(&self) -> f64 {
        self.work() as f64 + self.outings.root_work as f64
    }

    fn start_outing(&mut self) -> Option<Box<Outing<'p>>> {
        let work = self.work_with_root();
        let is_repeating = self.round.as_ref().is_some_and(|round| round.known_work.is_some());
        if self.outings.root_work == 0 || work < self.outings.due || is_repeating {
            return None;
        }
        self.outings.count += 1;
        let [own, other] = [self.shared.method, self.shared.method.other()]
            .map(|method| self.work_to(method, self.goal()).unwrap_or(f64::MAX));
        let mut share =
            ROUND_SHARES.iter().find(|share| other / own.max(1.0) <= share.0).map_or(0.0, |share| share.1);
        if self.shared.method == Method::Spreading
            && self.rounds.finished.last().is_none_or(|last| last.target < self.lower())
        {
            share = share.min(MEASURING_SHARE);
        }
        Some(Box::new(Outing {
            for_shortcuts: (SHORTCUT_SHARE * work.min(2.0 * own)) as u64,
            for_rounds: if self.shared.options.bound == Bound::Auto { (share * work) as u64 } else { 0 },
            scout: None,
            best: None,
        }))
    }

    /// The bound, with what the outing has proven.
    fn scouted_bound(&self, outing: &Outing<'_>) -> Weight {
        outing.best.as_ref().map_or(self.lower(), |best| best.effort().target.max(self.lower()))
    }

    fn next_shortcut(&self, outing: &mut Outing<'p>) -> Option<(Scout<'p>, u64)> {
        let (proven, work) = (self.scouted_bound(outing), std::mem::take(&mut outing.for_shortcuts));
        let slack = self.outings.slack.as_ref().filter(|_| work > 0 && proven < self.goal())?;
        Some((
            Scout::for_shortcut(self, slack, self.shortcut_target(slack, proven), self.outings.count - 1)?,
            work,
        ))
    }

    /// Packing goes on from its own last round, even below the bound, as only its own rounds show its growth.
    fn next_trial(&mut self, outing: &mut Outing<'p>) -> Option<(Scout<'p>, u64)> {
        let (method, proven) = (self.shared.method.other(), self.scouted_bound(outing));
        let work = std::mem::take(&mut outing.for_rounds);
        if work == 0 || proven >= self.goal() {
            return None;
        }
        let from = match method {
            Method::Packing => {
                self.rounds.finished.last().map_or(Weight::ZERO, |last| last.target.min(proven))
            }
            Method::Spreading => proven,
        };
        if let Some(scout) = self
            .outings
            .resting
            .take()
            .filter(|scout| scout.method() == method && scout.effort().target > from)
        {
            let work = scout.spent.work + work;
            return Some((*scout, work));
        }
        let target = self.rising_target(method, from, None);
        let is_affordable =
            self.work_to(method, target).is_none_or(|needed| needed <= OVERREACH * work as f64);
        is_affordable.then(|| (Scout::for_round(self, method, target), work))
    }

    fn take_report(&mut self, outing: &mut Outing<'p>, scout: Scout<'p>, work: u64) {
        let (method, effort, is_done) = (scout.method(), scout.effort(), scout.is_done());
        let groups = scout.shortcut.as_ref().map_or(0, |shortcut| shortcut.1.len());
        tracing::debug!(
            is_done,
            ?method,
            target = effort.target.0,
            groups,
            work = scout.spent.work,
            "scout is back"
        );
        let work_left = work.saturating_sub(scout.spent.work);
        match (&scout.shortcut, is_done) {
            (Some(_), false) => return,
            (Some(_), true) => outing.for_shortcuts = work_left,
            (None, false) => {
                self.note_setback(method, effort);
                self.outings.resting = Some(Box::new(scout));
                return;
            }
            (None, true) => {
                self.note_round(method, effort);
                outing.for_rounds = work_left;
            }
        }
        if !self.shared.options.record_proof {
            self.shared.bracket.raise(self.shared.instance.plain(effort.target));
        }
        if effort.target > self.scouted_bound(outing) {
            outing.best = Some(scout);
        }
    }

    /// Puts a scout's round in place of the one under way, unless that would end the proof and this would not.
    fn repeat(&mut self, scout: Scout<'_>, stop: &Stop) {
        let (method, target) = (scout.method(), scout.effort().target);
        let is_in_last_round = self.round.is_some() && self.shared.target() >= self.goal();
        if target <= self.lower() || is_in_last_round && target < self.goal() {
            return;
        }
        self.drop_round();
        let round = Round { is_given: true, known_work: Some(scout.spent.work), ..Round::default() };
        match scout.shortcut {
            Some((slack, groups)) => {
                self.open_round(method, target, round, []);
                self.take_shortcut(&slack, groups, stop);
            }
            None => self.open_round(method, target, round, [Subproblem::root()]),
        }
    }
}
