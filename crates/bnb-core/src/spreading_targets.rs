//! The rising target of rounds that spread.
//!
//! Their trees are small, and grow by a tenth for each net on one netlist and threefold on the next. So the
//! first step is short, and none is much longer than those before.

use crate::targets::Effort;
use crate::weight::Weight;

/// Each round aims at this many times the effort of the one before.
const ROUND_FACTOR: f64 = 6.0;
/// However short the time, it aims at this many. Less would be the same round again.
const LEAST_FACTOR: f64 = 1.5;
/// The first rise, as a share of the bound, and the most that a rise may be of the longest before.
const FIRST_RISE: f64 = 0.02;
const MAX_STRETCH: f64 = 2.5;
/// Trees go with about this power of the target, and with no less than the second, whatever small rounds show.
const EXPONENT: (f64, f64) = (36.0, 24.0);
/// The most growth per net that is believed.
const MOST_GROWTH: f64 = 4.0;
/// A last round is planned for this share of the time that is left. The heuristics want some too.
const CAUTION: f64 = 0.5;
/// Under a deadline, a round is too high once it has had this many times its plan, and this share of the time.
const OVERDUE: f64 = 3.0;
const PATIENT_SHARE: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct SpreadingRounds {
    /// The root's bound, with the effort of a node that would match it.
    root: Effort,
    pub finished: Vec<Effort>,
    /// The last round that was given up, with the effort that it was then thought to need.
    pub setback: Option<Effort>,
    net_weight: f64,
    has_been_tried: bool,
}

impl SpreadingRounds {
    pub fn new(root: Effort, net_weight: Weight) -> Self {
        Self {
            root,
            finished: Vec::new(),
            setback: None,
            net_weight: net_weight.as_f64(),
            has_been_tried: false,
        }
    }

    /// Takes a better root. The rounds that it has overtaken say nothing about the growth from there.
    pub fn start_from(&mut self, root: Effort) {
        self.root = root;
        self.finished.retain(|round| round.target > root.target);
    }

    pub fn has_been_tried(&self) -> bool {
        self.has_been_tried
    }

    pub fn record(&mut self, round: Effort) {
        self.has_been_tried = true;
        if round.target > self.root.target {
            self.finished.push(round);
        }
    }

    fn last(&self) -> Effort {
        self.finished.last().copied().unwrap_or(self.root)
    }

    /// The effort at which a round with this target gives way to a lower one, so that a deadline finds it done.
    /// The round that would end the proof is worth all the time.
    pub fn patience(&self, target: Weight, goal: Weight, affordable: f64) -> Option<u64> {
        let has_room_below = target.as_f64() >= self.last().target.as_f64() + 2.0 * self.net_weight;
        (has_room_below && target < goal)
            .then(|| (OVERDUE * self.predict(target, None)).max(PATIENT_SHARE * affordable) as u64)
    }

    /// The logarithm of the factor by which a unit of target multiplies the effort.
    pub fn growth_rate(&self) -> f64 {
        let last = self.last();

        let baseline =
            self.finished.iter().rfind(|round| 2 * round.size <= last.size).or(self.finished.first());
        // Leaving the root costs far more than going further does, so that step is no measure.
        let past = baseline.copied().and_then(|from| rate_between(from, last));
        let measured = past
            .into_iter()
            .chain(past.and(self.setback).and_then(|setback| rate_between(last, setback)))
            .reduce(f64::max);
        // A heavy net may be all of the bound, and then the typical one is no measure.
        let net = self.net_weight.max(last.target.as_f64() / 1000.0);
        let [usual, least] =
            [EXPONENT.0, EXPONENT.1].map(|exponent| exponent / last.target.as_f64().max(1.0));
        measured.unwrap_or(usual).max(least).min(MOST_GROWTH.ln() / net)
    }

    /// The effort that a round with this target is likely to take. `running` is an unfinished one.
    pub fn predict(&self, target: Weight, running: Option<Effort>) -> f64 {
        let from = |round: Effort| {
            round.size as f64 * (self.growth_rate() * (target.as_f64() - round.target.as_f64())).exp()
        };
        let unfinished =
            self.setback.into_iter().chain(running).filter(|round| round.target > self.last().target);
        unfinished.map(from).fold(from(self.last()), f64::max).min(f64::MAX)
    }

    /// A target above `lower` and at most `upper`. `affordable` is the effort that there is time for.
    pub fn next_target(&self, lower: Weight, upper: Weight, affordable: Option<f64>) -> Weight {
        let rate = self.growth_rate();
        let starts = [&self.root].into_iter().chain(&self.finished);
        let rises = starts.zip(&self.finished).map(|(from, to)| to.target.as_f64() - from.target.as_f64());
        let mut longest = rises.map(|rise| MAX_STRETCH * rise).fold(FIRST_RISE * lower.as_f64(), f64::max);
        let mut rise = ROUND_FACTOR.ln() / rate;
        // A round just short of the last would take the time that the last needs.
        let is_last_near = (upper - lower).as_f64() <= 1.5 * rise.min(longest);
        if is_last_near && affordable.is_none_or(|affordable| self.predict(upper, None) <= affordable) {
            return upper;
        }
        if let Some(setback) = self.setback.filter(|setback| setback.target > lower && affordable.is_some()) {
            longest = longest.min((setback.target - lower).as_f64() / 2.0);
        }
        if let Some(affordable) = affordable {
            let reach = (CAUTION * affordable / self.predict(lower, None)).ln() / rate;
            if reach < 1.5 * rise {
                rise = reach.max(LEAST_FACTOR.ln() / rate).floor();
            }
        }
        let rise = rise.min(longest).max(self.net_weight).round();
        let is_nearly_there = 1.3 * rise >= (upper - lower).as_f64();
        if is_nearly_there { upper } else { lower + Weight(rise as u64) }
    }
}

fn rate_between(from: Effort, to: Effort) -> Option<f64> {
    let rise = to.target.as_f64() - from.target.as_f64();
    (rise > 0.0).then(|| (to.size.max(1) as f64 / from.size.max(1) as f64).ln() / rise)
}
