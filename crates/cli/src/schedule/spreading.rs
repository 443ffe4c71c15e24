//! When the spreading bound runs: for a small share of a long proof, and more while it gains the most.
//!
//! Work is counted in the nanoseconds that it should take, so that the choice needs no clock.

use std::time::{Duration, Instant};

use hypergraph::Stop;
use spreading_bound::{Network, Spreading};

use super::searching::Goal;
use super::{NODE_WORK, Run};

/// The work of a step of the bound, for each pin and cell.
const STEP_WORK: f64 = 60.0;
/// The bound starts once this share of the search's likely work would pay for this many steps.
const TRIAL_SHARE: f64 = 0.1;
const TRIAL_STEPS: f64 = 100.0;
/// The search has this many nodes first, or this much work. Its early rounds show how its trees grow.
const HEAD_START: (u64, f64) = (1_500, 5e8);
/// The search's guess counts up to this many times its work so far.
const FORESIGHT: f64 = 100.0;
/// Until this many steps, the bound's pace says little about where it ends.
const YOUNG_STEPS: u64 = 200;
/// Each doubling of its work gains this share of what the one before did.
const FADING: f64 = 0.7;
/// Once doubling its work gains no more than this many nets, the search gets the first of these shares of
/// that work, to show what it can do. Where its nodes are dear, it gets no more than the second until it is ahead.
const SLOW_GAIN_NETS: f64 = 3.0;
const SEARCH_SHARES: (f64, f64) = (0.03, 0.4);
/// The bound is closing in while doubling its work gains this share of the gap. It then gets up to this many
/// times the search's work.
const CLOSING_GAIN: f64 = 0.08;
const CLOSING_SHARE: f64 = 2.0;
/// Within this many nets of the cut, the search may find a shortcut. It then gets the second share at least.
const NEAR_GAP_NETS: f64 = 10.0;
/// No search closes a gap of this many nets of mean weight.
const VAST_GAP_NETS: f64 = 150.0;
/// The work of one turn: a tenth of a second.
const TURN_WORK: u64 = 100_000_000;
/// Per pin and cell: setting the bound up, and its first steps.
const SETUP: Duration = Duration::from_nanos(1_000);
/// The first cut leaves this many times that for the bound, unless it is over this share of the time limit.
const RESERVE: (f64, f64) = (1.5, 0.3);
/// In pins and cells. From the first, a node of the search can take a second.
const DEAR_SIZE: u64 = 50_000;
const HUGE_SIZE: u64 = 2_000_000;

/// The witness may have its usual size for each minute of a time limit, up to this many.
const WITNESS_MINUTES: f64 = 4.0;

/// The spreading bound of the whole problem.
pub(super) struct RootBound {
    spreading: Spreading,
    /// Its work and its value after each turn.
    history: Vec<(u64, f64)>,
    /// Whether the search has yet to hear of its last turn.
    has_news: bool,
}

impl RootBound {
    pub fn bound(&self) -> Option<u64> {
        (!self.spreading.is_infeasible()).then(|| self.spreading.lower_bound())
    }

    pub fn take_news(&mut self) -> Option<&Spreading> {
        let is_mature = self.spreading.steps() >= YOUNG_STEPS && !self.spreading.is_exhausted();
        (is_mature && std::mem::take(&mut self.has_news)).then_some(&self.spreading)
    }

    fn is_young(&self) -> bool {
        self.spreading.steps() < YOUNG_STEPS && !self.spreading.is_exhausted()
    }

    /// The value that this much more work is likely to reach.
    fn value_within(&self, work: f64) -> f64 {
        let (spent, value) = (self.spreading.work(), self.spreading.fractional_bound());
        if self.spreading.is_exhausted() {
            return value;
        }
        let earlier = self.history.iter().rfind(|point| point.0 <= spent / 2).map_or(0.0, |point| point.1);
        let doublings = (1.0 + work / spent.max(1) as f64).log2();
        if self.is_young() {
            return value + (value - earlier).max(0.1 * value) * doublings;
        }
        let to_come = FADING * (1.0 - FADING.powf(doublings)) / (1.0 - FADING);
        (value + (value - earlier) * to_come).min(self.spreading.ceiling())
    }
}

impl Run<'_> {
    pub(super) fn is_spreading_due(&self) -> bool {
        if !self.is_spreading_wanted() {
            return false;
        }
        let Some(root) = &self.root_bound else {
            let has_time = self.goal_stop().remaining().is_none_or(|left| left > SETUP * self.size as u32);
            let has_had_head_start = self.effort() >= HEAD_START.0 || self.search_work() >= HEAD_START.1;
            let is_affordable = self.trial_work() >= TRIAL_STEPS * STEP_WORK * self.size as f64;
            return has_time && (self.is_gap_vast() || has_had_head_start && is_affordable);
        };
        let spent = root.spreading.work() as f64;
        if root.spreading.is_exhausted() {
            return false;
        } else if root.is_young() {
            return true;
        }
        let horizon = spent + self.search_work();
        let gain = self.spreading_gain(horizon);
        let least_share = if self.may_find_a_shortcut() { SEARCH_SHARES.1 } else { SEARCH_SHARES.0 };
        let is_search_owed =
            gain <= SLOW_GAIN_NETS * self.mean_weight && self.search_work() < least_share * spent;
        let is_search_overdrawn =
            self.size > DEAR_SIZE && gain > 0.0 && self.search_work() > SEARCH_SHARES.1 * spent;
        is_search_overdrawn || self.is_closing_in(root) || gain > self.search_gain(horizon) && !is_search_owed
    }

    fn is_spreading_wanted(&self) -> bool {
        matches!(self.goal, Goal::Proof | Goal::TimedBound(_))
            && self.options.chosen_bound().may_spread()
            && !self.is_confined
    }

    /// Whether the bound has yet to start, or to catch up after the search's head start. That goes by work, so on a slow
    /// or busy machine the clock must wait for it. With a vast gap there is no head start.
    pub(super) fn owes_spreading_a_trial(&self) -> bool {
        self.is_spreading_wanted()
            && !self.is_gap_vast()
            && self.root_bound.as_ref().is_none_or(RootBound::is_young)
    }

    /// Whether the bound is near the cut and still narrows that gap, which makes a shortcut far cheaper.
    fn is_closing_in(&self, root: &RootBound) -> bool {
        let Some(cut) = self.sufficient_bound().or(self.bracket.cut()) else { return false };
        let (spent, value) = (root.spreading.work() as f64, root.spreading.fractional_bound());
        let (gap, gain) = (cut as f64 - 1.0 - value, root.value_within(spent) - value);
        let is_proof_far = self.effort_left().is_none_or(|left| left * self.node_work() > spent);
        is_proof_far && gain >= CLOSING_GAIN * gap && spent < CLOSING_SHARE * self.search_work()
    }

    /// What ends the first heuristic run, so that a short time limit still gets a lower bound.
    pub(super) fn stop_before_the_bound(&self) -> Stop {
        let reserve = (SETUP * self.size as u32).mul_f64(RESERVE.0);
        match self.stop.remaining().filter(|_| self.settings.mode.seeks_proof()) {
            Some(left) if reserve <= left.mul_f64(RESERVE.1) => self.stop.within(left - reserve),
            _ => self.stop.clone(),
        }
    }

    pub(super) fn spreading_turn(&mut self) {
        let (started, stop) = (Instant::now(), self.goal_stop());
        if self.root_bound.is_none()
            && let Some(network) = Network::new_until(self.bracket.problem(), &self.stop)
        {
            let minutes = self.settings.time_limit.map_or(1.0, |limit| limit.as_secs_f64() / 60.0);
            let witness_limit = Spreading::WITNESS_LIMIT as f64 * minutes.clamp(1.0, WITNESS_MINUTES);
            let spreading = Spreading::new(network)
                .threads(self.threads)
                .seed(self.settings.seed)
                .witness_limit(witness_limit as usize)
                .record_witness(self.store.keeps_proof());
            self.root_bound = Some(RootBound { spreading, history: Vec::new(), has_news: false });
        }
        let Some(root) = &mut self.root_bound else { return };
        let (steps, work) = (root.spreading.steps(), root.spreading.work());
        let affordable = TURN_WORK * steps / work.max(1);
        root.spreading.advance((steps / 4).min(affordable).max(4), &stop);
        root.history.push((root.spreading.work(), root.spreading.fractional_bound()));
        root.has_news = true;
        self.bracket.raise(root.spreading.lower_bound());
        if root.spreading.is_infeasible() {
            self.bracket.rule_out_all();
        }
        self.spreading_time += started.elapsed();
    }

    /// On a huge netlist, the bound's tables and the heuristics' would together take too much memory.
    pub(super) fn make_room_for_heuristics(&mut self) {
        if let Some(root) = self.root_bound.as_mut().filter(|_| self.size > HUGE_SIZE) {
            root.spreading.shrink();
        }
    }

    /// Gives the store the witness, if that proves more than what it has.
    pub(super) fn hand_in_witness(&mut self) {
        if let Some(RootBound { spreading, .. }) = &self.root_bound {
            self.store.offer_spreading(spreading);
        }
    }

    /// How far the lower bound is likely to rise in this much time, by the better way.
    pub(super) fn likely_gain(&self, time: Duration) -> f64 {
        let work = time.as_nanos() as f64;
        self.spreading_gain(work).max(self.search_gain(work))
    }

    /// The search's own estimate foresees none.
    pub(super) fn may_find_a_shortcut(&self) -> bool {
        self.root_bound.is_some() && self.gap_in_nets() <= NEAR_GAP_NETS
    }

    pub(super) fn is_gap_vast(&self) -> bool {
        self.gap_in_nets() > VAST_GAP_NETS
    }

    fn gap_in_nets(&self) -> f64 {
        let gap = self.bracket.cut().map_or(0, |cut| {
            self.sufficient_bound().unwrap_or(cut).saturating_sub(self.bracket.lower_bound())
        });
        gap as f64 / self.mean_weight
    }

    fn spreading_gain(&self, work: f64) -> f64 {
        let lower = self.bracket.lower_bound() as f64;
        match &self.root_bound {
            Some(root) => (root.value_within(work).ceil() - lower).max(0.0),
            None if self.is_gap_vast() && self.options.chosen_bound().may_spread() => f64::MAX,
            None => 0.0,
        }
    }

    fn search_gain(&self, work: f64) -> f64 {
        let reached = self.search.as_ref().and_then(|search| search.bound_within(work * self.threads as f64));
        reached.map_or(0.0, |reached| reached.saturating_sub(self.bracket.lower_bound()) as f64)
    }

    /// The work on the lower bound so far, in nodes of the search.
    pub(super) fn bounding_effort(&self) -> f64 {
        self.effort() as f64
            + self.root_bound.as_ref().map_or(0.0, |root| root.spreading.work() as f64 / self.node_work())
    }

    fn node_work(&self) -> f64 {
        (NODE_WORK * self.size) as f64 / self.threads as f64
    }

    fn search_work(&self) -> f64 {
        self.effort() as f64 * self.node_work()
    }

    /// What can be spent on the bound without slowing a proof that does not need it.
    fn trial_work(&self) -> f64 {
        let to_come = self.effort_left().unwrap_or(0.0) * self.node_work();
        TRIAL_SHARE * (self.search_work() + to_come.min(FORESIGHT * self.search_work()))
    }
}
