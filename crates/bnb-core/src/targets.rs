//! The rising target: which cut to rule out next, and how much work is left.
//!
//! A tree grows about exponentially with its target. So earlier rounds cost a fraction of the last,
//! each leaves a proven bound, and together they tell how large the last will be.

/// Each round aims at this many times the nodes of the one before. More wastes less, and leaves a
/// stopped run with a weaker bound.
const ROUND_FACTOR: f64 = 8.0;
/// A target rises by at most this share, since small trees say little about their growth.
const MAX_RISE: f64 = 0.4;
/// Growth is measured between rounds that differ by this factor in nodes, where there are such.
const BASELINE_FACTOR: f64 = 3.0;
/// The least growth per typical net that is assumed.
const MIN_GROWTH: f64 = 1.05;
/// From this many nodes, a round has left its trunk behind.
const TELLING_NODES: u64 = 500;
/// Growth steepens from round to round, so past the trunk a step is planned for at least this much.
const PLANNED_GROWTH: f64 = 1.25;

/// The finished rounds, each a target and its nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounds {
    pub finished: Vec<(u64, u64)>,
    pub typical_weight: u64,
}

impl Rounds {
    /// The logarithm of the factor by which a unit of target multiplies the nodes. `running` is the
    /// target and nodes so far of an unfinished round, which may show that it is larger.
    pub fn growth_rate(&self, running: Option<(u64, u64)>) -> Option<f64> {
        let (&last, earlier) = self.finished.split_last()?;
        let rate = |from, to| self.rate_between(from, to);
        let baseline = earlier
            .iter()
            .rfind(|round| round.1 as f64 * BASELINE_FACTOR <= last.1 as f64)
            .or(earlier.last());
        let rates = [baseline.and_then(|&from| rate(from, last)), running.and_then(|to| rate(last, to))];
        Some(rates.into_iter().flatten().fold(MIN_GROWTH.ln() / self.typical_weight as f64, f64::max))
    }

    /// The steepest growth between two rounds in a row, if one was large enough to tell. Decomposition
    /// flattens the growth of the rounds that use it, so the latest would understate its worth.
    pub fn steepest_growth(&self) -> Option<f64> {
        let telling = self.finished.windows(2).filter(|pair| pair[1].1 >= TELLING_NODES);
        telling
            .filter_map(|pair| self.rate_between(pair[0], pair[1]))
            .filter(|&rate| rate > 0.0)
            .reduce(f64::max)
            .map(f64::exp)
    }

    fn rate_between(&self, from: (u64, u64), to: (u64, u64)) -> Option<f64> {
        // Every tree has a trunk of two nodes per net of its target, which hides the growth of the rest.
        let crown = |(target, nodes): (u64, u64)| {
            (nodes as f64 - 2.0 * (target / self.typical_weight) as f64).max(nodes.max(1) as f64 / 4.0)
        };
        (to.0 > from.0).then(|| (crown(to) / crown(from)).ln() / (to.0 - from.0) as f64)
    }

    /// The nodes that a round with this target is likely to take.
    pub fn predict(&self, target: u64, running: Option<(u64, u64)>) -> Option<f64> {
        let &(last, nodes) = self.finished.last()?;
        Some(
            (nodes as f64 * (self.growth_rate(running)? * (target as f64 - last as f64)).exp()).min(f64::MAX),
        )
    }

    /// A target above `lower` and at most `upper`. `affordable` is the nodes that there is time for.
    pub fn next_target(&self, lower: u64, upper: u64, first: u64, affordable: Option<f64>) -> u64 {
        let (Some(&(_, nodes)), Some(rate)) = (self.finished.last(), self.growth_rate(None)) else {
            return first.clamp(lower + 1, upper);
        };
        let rate = if nodes >= TELLING_NODES {
            rate.max(PLANNED_GROWTH.ln() / self.typical_weight as f64)
        } else {
            rate
        };
        // Equal steps that end at `upper`, so that no round comes just short of the last.
        let left = (upper - lower) as f64;
        let mut rise = left / (rate * left / ROUND_FACTOR.ln()).floor().max(1.0);
        let most = (lower as f64 * MAX_RISE).max(self.typical_weight as f64);
        if rise > 1.25 * most {
            rise = most;
        }
        if let Some(reach) = affordable.map(|affordable| (affordable / nodes as f64).ln() / rate) {
            // With time for the last round but not for the one before it, go there now; from further
            // off, the estimate is too rough to stake the bound on. With time for just one more round,
            // make it as high as will finish.
            if reach >= left && reach < left + 1.0 / rate && left <= 2.0 * rise {
                rise = left;
            } else if reach < left && reach < rise + ROUND_FACTOR.ln() / 2.0 / rate {
                rise = (reach - 0.4 / rate).floor().min(most);
            }
        }
        if rise >= left { upper } else { (lower + rise.round() as u64).clamp(lower + 1, upper) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_deadline_makes_small_rounds_leap_to_a_far_target() {
        let rounds = Rounds { finished: vec![(10, 19), (14, 27)], typical_weight: 1 };
        for power in 0..400 {
            assert!((15..=28).contains(&rounds.next_target(14, 85, 10, Some(1.1f64.powi(power)))));
        }
    }
}
