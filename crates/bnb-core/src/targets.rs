//! The rising target: which cut to rule out next, and how much work is left.
//!
//! A tree grows about exponentially with its target. So earlier rounds cost a fraction of the last,
//! each leaves a proven bound, and together they tell how large the last will be.

use crate::weight::{Weight, WeightProfile};

/// Each round aims at this many times the nodes of the one before. More wastes less, and leaves a
/// stopped run with a weaker bound.
const ROUND_FACTOR: f64 = 8.0;
/// A target rises by at most this share, since small trees say little about their growth.
const MAX_RISE: f64 = 0.4;
/// Growth is measured between rounds that differ by this factor in nodes, where there are such.
const BASELINE_FACTOR: f64 = 3.0;
/// The least growth per net that is assumed.
const MIN_GROWTH: f64 = 1.05;
/// From this many nodes, a round has left its trunk behind.
const TELLING_NODES: u64 = 500;
/// Trees go with a power of the target: this, plus this times the logarithm of the last one's nodes, plus this
/// times the power so far. It is fitted to the rounds of circuits, graphs and matrices.
const EXPONENT: (f64, f64, f64) = (1.5, 1.0, 0.2);
/// Where weights are skewed, a cut of any size has no more than about this many nets that matter.
const NETS_THAT_MATTER: u64 = 32;
/// The rise from a bound that these rounds did not come near.
const FOOTING_NETS: f64 = 4.0;
/// A tree that has grown by less than this factor is flat.
const FLAT_FACTOR: f64 = 1.5;

/// A round's target, and its [size](crate::method::Method::size_of).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub target: Weight,
    pub size: u64,
}

/// How many rounds in a row have not grown while the targets were below a heavy net. The light nets
/// are then used up, and nothing changes until a target reaches that net.
fn flat_rounds(finished: &[Effort], profile: &WeightProfile, upper: Weight) -> usize {
    let Some((last, earlier)) = finished.split_last() else { return 0 };
    if !profile.has_net_between(last.target, upper) {
        return 0;
    }
    earlier.iter().rev().take_while(|round| last.size as f64 <= FLAT_FACTOR * round.size as f64).count()
}

/// The target after flat rounds, if the last ones were: twice `lower`, then four times, and so on up to `upper`.
pub(crate) fn leap(
    finished: &[Effort],
    profile: &WeightProfile,
    lower: Weight,
    upper: Weight,
) -> Option<Weight> {
    let flat_rounds = flat_rounds(finished, profile, upper);
    let factor = 2u64.saturating_pow(flat_rounds as u32);
    (flat_rounds > 0).then(|| Weight(lower.0.saturating_mul(factor)).clamp(lower + Weight::ONE, upper))
}

#[derive(Clone, Debug)]
pub(crate) struct Rounds {
    pub finished: Vec<Effort>,
    /// The last round that was given up for the other method, with the effort that it was then thought to need.
    pub setback: Option<Effort>,
    profile: WeightProfile,
}

impl Rounds {
    pub fn new(profile: WeightProfile) -> Self {
        Self { finished: Vec::new(), setback: None, profile }
    }

    /// A round that has ended at a lower target than the last, by finding a better cut, says nothing new.
    pub fn record(&mut self, round: Effort) {
        if self.finished.last().is_none_or(|last| last.target < round.target) {
            self.finished.push(round);
        }
    }

    /// The weight of a net that matters at the last target. Tying it to the target, as far as the nets
    /// are that heavy, makes the targets grow geometrically, so rounds are logarithmic in the weights.
    pub fn net_weight(&self) -> f64 {
        let last = self.finished.last().map_or(0, |round| round.target.0);
        Weight(last / NETS_THAT_MATTER).clamp(self.profile.typical, self.profile.heaviest).as_f64()
    }

    /// The logarithm of the factor by which a unit of target has multiplied the nodes.
    pub fn growth_rate(&self) -> Option<f64> {
        let (&last, earlier) = self.finished.split_last()?;
        let is_much_smaller = |round: &&Effort| round.size as f64 * BASELINE_FACTOR <= last.size as f64;
        let baseline = earlier.iter().rfind(is_much_smaller).or(earlier.last());
        let past = baseline.and_then(|&from| self.rate_between(from, last));
        let present = self.setback.and_then(|to| self.rate_between(last, to));
        Some(past.into_iter().chain(present).fold(MIN_GROWTH.ln() / self.net_weight(), f64::max))
    }

    /// The steepest growth between two rounds in a row, if one was large enough to tell. Decomposition
    /// flattens the growth of the rounds that use it, so the latest would understate its worth.
    pub fn steepest_growth(&self) -> Option<f64> {
        let telling = self.finished.windows(2).filter(|pair| pair[1].size >= TELLING_NODES);
        telling
            .filter_map(|pair| self.rate_between(pair[0], pair[1]))
            .filter(|&rate| rate > 0.0)
            .reduce(f64::max)
            .map(f64::exp)
    }

    fn rate_between(&self, from: Effort, to: Effort) -> Option<f64> {
        // Every tree has a trunk of two nodes per net of its target, which hides the growth of the rest.
        let crown = |round: Effort| {
            let trunk = 2.0 * (round.target.0 / self.profile.typical.0) as f64;
            (round.size as f64 - trunk).max(round.size.max(1) as f64 / 4.0)
        };
        (to.target > from.target).then(|| (crown(to) / crown(from)).ln() / (to.target - from.target).as_f64())
    }

    /// The power of the target that the trees go with after a round. Small trees hide the growth to come, and
    /// groups make it uneven, so a tree's own size says more about it than the growth so far does.
    fn exponent(&self, round: Effort) -> f64 {
        let measured =
            self.growth_rate().unwrap_or(0.0) * self.finished.last().map_or(0.0, |last| last.target.as_f64());
        EXPONENT.0 + EXPONENT.1 * (round.size.max(1) as f64).ln() + EXPONENT.2 * measured
    }

    /// The nodes that a round with this target is likely to take, if the rounds so far can tell. `running` is an
    /// unfinished round, which may show that it is larger.
    pub fn predict(&self, target: Weight, running: Option<Effort>) -> Option<f64> {
        let [.., _, last] = self.finished[..] else { return None };
        if flat_rounds(&self.finished, &self.profile, target) > 0 {
            return None;
        }
        let from = |round: Effort| {
            round.size as f64 * (target.as_f64() / round.target.as_f64()).powf(self.exponent(round))
        };
        let unfinished = self.setback.into_iter().chain(running).filter(|round| round.target > last.target);
        Some(unfinished.map(from).fold(from(last), f64::max).min(f64::MAX))
    }

    /// A target above `lower` and at most `upper`. `affordable` is the nodes that there is time for.
    pub fn next_target(
        &self,
        lower: Weight,
        upper: Weight,
        first: Weight,
        affordable: Option<f64>,
    ) -> Weight {
        debug_assert!(lower < upper);
        let planned = || match self.planned_rise(lower, upper, affordable) {
            Some(rise) if rise >= (upper - lower).as_f64() => upper,
            Some(rise) => lower + Weight(rise.round() as u64),
            None => first,
        };
        let wanted = leap(&self.finished, &self.profile, lower, upper).unwrap_or_else(planned);
        wanted.clamp(lower + Weight::ONE, upper)
    }

    fn planned_rise(&self, lower: Weight, upper: Weight, affordable: Option<f64>) -> Option<f64> {
        let last @ Effort { size: nodes, target } = *self.finished.last()?;
        let rate = self.growth_rate().map(|_| self.exponent(last) / lower.as_f64())?;
        // Equal steps that end at `upper`, so that no round comes just short of the last.
        let left = (upper - lower).as_f64();
        let mut rise = left / (rate * left / ROUND_FACTOR.ln()).floor().max(1.0);
        let most = (lower.as_f64() * MAX_RISE).max(self.profile.typical.as_f64());
        if rise > 1.25 * most {
            rise = most;
        }
        // Another bound has leapt ahead of these rounds, so they have to find their footing again.
        let footing = FOOTING_NETS * self.net_weight();
        if lower.as_f64() > target.as_f64() + footing {
            return Some(rise.min(footing));
        }
        let Some(affordable) = affordable else { return Some(rise) };

        // With time for the last round but not for the one before it, go there now; from further off, the
        // estimate is too rough to stake the bound on. With time for just one more round, make it as high
        // as will finish.
        let reach = (affordable / nodes as f64).ln() / rate;
        let is_near = left <= 2.0 * rise && rate * left <= 2.0 * ROUND_FACTOR.ln();
        let has_time_for_last_only = is_near && reach >= left && reach < left + 1.0 / rate;
        let has_time_for_one_only = reach < left && reach < rise + ROUND_FACTOR.ln() / 2.0 / rate;
        if has_time_for_last_only {
            rise = left;
        } else if has_time_for_one_only {
            rise = (reach - 0.4 / rate).floor().min(most);
        }
        Some(rise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_deadline_makes_small_rounds_leap_to_a_far_target() {
        let mut rounds = Rounds::new(WeightProfile::of(&[Weight::ONE]));
        rounds.finished =
            vec![Effort { target: Weight(10), size: 19 }, Effort { target: Weight(14), size: 27 }];
        for power in 0..400 {
            let target = rounds.next_target(Weight(14), Weight(85), Weight(10), Some(1.1f64.powi(power)));
            assert!((15..=28).contains(&target.0));
        }
    }

    #[test]
    fn no_deadline_stakes_the_bound_on_a_round_hundreds_of_times_the_last() {
        let mut rounds = Rounds::new(WeightProfile::of(&[Weight::ONE]));
        let efforts = [(28, 76), (39, 719), (46, 1440)];
        rounds.finished =
            efforts.map(|(target, nodes)| Effort { target: Weight(target), size: nodes }).to_vec();
        for power in 0..400 {
            let target = rounds.next_target(Weight(46), Weight(72), Weight(10), Some(1.1f64.powi(power)));
            assert!(target < Weight(72));
        }
    }
}
