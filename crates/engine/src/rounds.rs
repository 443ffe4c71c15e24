//! The rising target: which cut a search is to rule out next, and how much work is left.
//!
//! A tree grows with a high power of its target. So earlier rounds cost a fraction of the last, each leaves a proven
//! bound, and together they tell how large the last will be.

use std::sync::Arc;

use crate::tuning::{Growth, MOST_RISE, ROUND_FACTOR, TELLING_NODES};

/// A round's target, and the size of its tree in nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    /// The round looks for a cut below this.
    pub target: u64,
    /// Its nodes, so far if it is not finished.
    pub size: u64,
}

/// The rounds of one search.
#[derive(Clone, Debug)]
pub struct Rounds {
    /// What another bound has proven for the search to start from, with the size that a round would have needed.
    start: Option<Effort>,
    finished: Vec<Effort>,
    /// The last round that was given up, with the size that it was then thought to need.
    setback: Option<Effort>,
    /// Each net weight once, rising, and that of the median net.
    weights: Arc<[u64]>,
    typical: u64,
    growth: Growth,
}

impl Rounds {
    /// No round yet, for nets of these weights.
    pub fn new(weights: impl Iterator<Item = u64>, growth: Growth) -> Self {
        let mut weights: Vec<u64> = weights.filter(|&weight| weight > 0).collect();
        weights.sort_unstable();
        let typical = weights.get(weights.len() / 2).copied().unwrap_or(1);
        weights.dedup();
        Self { start: None, finished: Vec::new(), setback: None, weights: weights.into(), typical, growth }
    }

    /// No round yet, for the same nets and trees that grow in another way.
    pub fn with_growth(&self, growth: Growth) -> Self {
        Self { start: None, finished: Vec::new(), setback: None, growth, ..self.clone() }
    }

    /// The weight of the median net.
    pub fn typical(&self) -> u64 {
        self.typical
    }

    /// The finished rounds, with rising targets.
    pub fn finished(&self) -> &[Effort] {
        &self.finished
    }

    /// The last of them, or else the start.
    pub fn last(&self) -> Option<Effort> {
        self.finished.last().copied().or(self.start)
    }

    /// Takes a start. The rounds that it has overtaken say nothing about the growth from there.
    pub fn start_from(&mut self, start: Effort) {
        self.start = Some(start);
        self.finished.retain(|round| round.target > start.target);
    }

    /// Takes in a finished round. One that has ended below the last, by finding a better cut, says nothing new.
    pub fn record(&mut self, round: Effort) {
        if self.last().is_none_or(|last| last.target < round.target) {
            self.finished.push(round);
            self.setback = self.setback.filter(|setback| setback.target > round.target);
        }
    }

    /// Takes in a round that is given up, as half done.
    pub fn record_setback(&mut self, round: Effort) {
        self.setback = Some(Effort { size: round.size.saturating_mul(2), ..round });
    }

    /// The logarithm of the factor by which a unit of target has lately multiplied a tree.
    pub fn growth_rate(&self) -> Option<f64> {
        let (&last, earlier) = self.finished.split_last()?;
        // Rounds of like sizes are too near each other to measure.
        let baseline = earlier.iter().rfind(|round| round.size <= last.size / 3).or(earlier.last());
        let past = baseline.and_then(|&from| self.rate_between(from, last));
        let present = self.setback.and_then(|to| self.rate_between(last, to));
        past.into_iter().chain(present).reduce(f64::max)
    }

    /// The steepest such rate between two rounds in a row, with the `running` one, if one was large enough to tell.
    pub fn steepest_rate(&self, running: Option<Effort>) -> Option<f64> {
        let finished = self.finished.windows(2).map(|pair| (pair[0], pair[1]));
        let unfinished = self.finished.last().copied().zip(running.or(self.setback));
        let telling = finished.chain(unfinished).filter(|(_, to)| to.size >= TELLING_NODES);
        telling
            .filter_map(|(from, to)| self.rate_between(from, to))
            .filter(|&rate| rate > 0.0)
            .reduce(f64::max)
    }

    fn rate_between(&self, from: Effort, to: Effort) -> Option<f64> {
        // Every tree has a trunk of two nodes per net of its target, which hides the growth of the rest.
        let crown = |round: Effort| {
            let trunk = 2.0 * (round.target / self.typical) as f64;
            (round.size as f64 - trunk).max(round.size.max(1) as f64 / 4.0)
        };
        (to.target > from.target).then(|| (crown(to) / crown(from)).ln() / (to.target - from.target) as f64)
    }

    /// The power of the target that the trees go with after a round.
    fn exponent(&self, round: Effort) -> f64 {
        let Growth { guess, trust } = self.growth;
        let measured = self.growth_rate().zip(self.last()).map(|(rate, last)| rate * last.target as f64);
        1.5 + (round.size.max(1) as f64).ln() + trust * measured.unwrap_or(guess).max(guess)
    }

    /// The rounds to predict from, if they can tell: the last, and those above it that are known to be no smaller.
    fn anchors(&self, running: Option<Effort>) -> Option<impl Iterator<Item = Effort>> {
        let last = self.last().filter(|_| self.start.is_some() || self.finished.len() > 1)?;
        let unfinished =
            self.setback.into_iter().chain(running).filter(move |round| round.target > last.target);
        Some(unfinished.chain([last]))
    }

    /// The size that a round with this target is likely to have, if the rounds so far and the `running` one can tell.
    pub fn predict(&self, target: u64, running: Option<Effort>) -> Option<f64> {
        let from = |round: Effort| {
            round.size.max(1) as f64 * (target as f64 / round.target.max(1) as f64).powf(self.exponent(round))
        };
        let anchors = self.anchors(running).filter(|_| self.flat_rounds(target) == 0)?;
        Some(anchors.map(from).fold(0.0, f64::max).min(f64::MAX))
    }

    /// What is left of that.
    pub fn size_left(&self, target: u64, running: Option<Effort>) -> Option<f64> {
        let done = running.filter(|round| round.target >= target).map_or(0.0, |round| round.size as f64);
        Some(self.predict(target, running)?.max(self.final_size(done)) - done)
    }

    /// The least size that a round is expected to end with. One that has outgrown its prediction is at most two thirds
    /// `done`. The further it is beyond the last finished round, the less is known of it, and the more it may grow yet.
    fn final_size(&self, done: f64) -> f64 {
        let last_size = self.last().map_or(1, |last| last.size.max(1));
        done * (done / last_size as f64).cbrt().max(1.5)
    }

    /// The reverse of [`predict`](Self::predict): the target that a round of this size is likely to reach.
    pub fn reach(&self, size: f64, running: Option<Effort>) -> Option<f64> {
        let from = |round: Effort| {
            round.target as f64 * (size / round.size.max(1) as f64).powf(1.0 / self.exponent(round))
        };
        let ended = running.map(|round| Effort { size: self.final_size(round.size as f64) as u64, ..round });
        self.anchors(ended)?.map(from).reduce(f64::min)
    }

    /// A target above `lower` and at most `goal`. It is `first` until a round is finished. `affordable` is the size that
    /// there is time for.
    pub fn next_target(&self, lower: u64, goal: u64, first: u64, affordable: Option<f64>) -> u64 {
        debug_assert!(lower < goal);
        let wanted = match (self.flat_rounds(goal), self.finished.last()) {
            (0, None) => first,
            (0, Some(&last)) => match self.planned_rise(last, lower, goal, affordable) {
                rise if rise >= (goal - lower) as f64 => goal,
                rise => lower + rise.round() as u64,
            },
            (flat_rounds, _) => lower.saturating_mul(2u64.saturating_pow(flat_rounds as u32)),
        };
        wanted.clamp(lower + 1, goal)
    }

    /// How many rounds in a row have hardly grown while the targets were below a heavy net. The light nets are then
    /// used up, and nothing changes until a target reaches that net. So the target doubles, then quadruples, and so on.
    fn flat_rounds(&self, goal: u64) -> usize {
        let Some((last, earlier)) = self.finished.split_last() else { return 0 };
        let next_weight = self.weights.get(self.weights.partition_point(|&weight| weight <= last.target));
        if next_weight.is_none_or(|&weight| weight > goal) {
            return 0;
        }
        earlier.iter().rev().take_while(|round| last.size <= round.size + round.size / 2).count()
    }

    fn planned_rise(&self, last: Effort, lower: u64, goal: u64, affordable: Option<f64>) -> f64 {
        let (rate, left) = (self.exponent(last) / lower.max(1) as f64, (goal - lower) as f64);
        // Equal steps that end at the goal, so that no round comes just short of the last.
        let mut rise = left / (rate * left / ROUND_FACTOR.ln()).floor().max(1.0);
        let most =
            (MOST_RISE.0 * lower as f64).min(MOST_RISE.1 * self.longest_rise()).max(self.typical as f64);
        if rise > 1.25 * most {
            rise = most;
        }
        let reach = affordable.and_then(|size| self.reach(size, None)).map(|target| target - lower as f64);
        match reach {
            // With time for about one more round, it is as high as will finish.
            Some(reach) if reach < left && reach < 1.5 * rise => (reach - 0.4 / rate).floor().min(most),
            _ => rise,
        }
    }

    fn longest_rise(&self) -> f64 {
        let targets = self.finished.iter().map(|round| round.target);
        let before = [self.start.map_or(0, |start| start.target)].into_iter().chain(targets.clone());
        targets.zip(before).map(|(target, before)| target.saturating_sub(before)).max().unwrap_or(0) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tuning::{FLOW_GROWTH, SPREADING_GROWTH};

    fn after(efforts: &[(u64, u64)]) -> Rounds {
        let mut rounds = Rounds::new([1].into_iter(), FLOW_GROWTH);
        for &(target, size) in efforts {
            rounds.record(Effort { target, size });
        }
        rounds
    }

    #[test]
    fn twice_the_work_of_a_round_far_beyond_the_last_does_not_promise_its_target() {
        let rounds = after(&[(40, 100), (50, 1_000)]);
        let reach = |size: u64| rounds.reach(2.0 * size as f64, Some(Effort { target: 51, size })).unwrap();
        assert!(reach(2_000) > 51.0);
        assert!(reach(1_000_000) < 50.0);
    }

    #[test]
    fn an_overdue_round_has_more_left_the_further_it_is_beyond_the_last() {
        let rounds = after(&[(40, 100), (50, 1_000)]);
        let left = |size: u64| rounds.size_left(51, Some(Effort { target: 51, size })).unwrap().round();
        assert_eq!([2_000, 8_000, 1_000_000].map(left), [1_000.0, 8_000.0, 9_000_000.0]);
    }

    #[test]
    fn no_deadline_makes_small_rounds_leap_to_a_far_target() {
        let rounds = after(&[(10, 19), (14, 27)]);
        for power in 0..400 {
            assert!((15..=28).contains(&rounds.next_target(14, 85, 10, Some(1.1f64.powi(power)))));
        }
    }

    #[test]
    fn no_deadline_stakes_the_bound_on_a_round_hundreds_of_times_the_last() {
        let rounds = after(&[(28, 76), (39, 719), (46, 1440)]);
        for power in 0..400 {
            assert!(rounds.next_target(46, 72, 10, Some(1.1f64.powi(power))) < 72);
        }
    }

    #[test]
    fn earlier_rounds_cost_less_than_the_last() {
        for (growth, start, exponent) in
            [(FLOW_GROWTH, 10, 9), (FLOW_GROWTH, 10, 14), (SPREADING_GROWTH, 70, 30)]
        {
            let size = |target: u64| 20 + (target as f64 / start as f64 / 1.2).powi(exponent) as u64;
            let (mut rounds, mut lower, mut spent) = (Rounds::new([1].into_iter(), growth), start - 1, 0);
            while lower < 100 {
                lower = rounds.next_target(lower, 100, start, None);
                rounds.record(Effort { target: lower, size: size(lower) });
                spent += size(lower);
            }
            assert!(spent < 2 * size(100), "{:?}", rounds.finished());
        }
    }

    #[test]
    fn a_round_that_outgrows_its_plan_raises_the_prediction_and_lowers_the_next_target() {
        let (mut rounds, running) = (after(&[(20, 100), (26, 900)]), Effort { target: 32, size: 900_000 });
        let (plan, target) = (rounds.predict(32, None).unwrap(), rounds.next_target(26, 90, 10, None));
        assert!((rounds.reach(plan, None).unwrap() - 32.0).abs() < 1e-6);
        assert!(plan < 90_000.0 && rounds.predict(32, Some(running)) == Some(900_000.0));
        assert_eq!(rounds.size_left(32, Some(running)).map(f64::round), Some(8_100_000.0));
        rounds.record_setback(running);
        assert!(rounds.next_target(26, 90, 10, None) < target);
    }
}
