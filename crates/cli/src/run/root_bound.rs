//! The spreading bound of the whole problem as a subsolver.

use std::time::Instant;

use engine::tuning::{BOUND_TRIAL_STEPS, GUESS_ERROR, LONGEST_SLICE, UNTRIED_BOUND};
use engine::{Clock, Report, Slice, Subsolver, promise};
use spreading_bound::Spreading;

use super::model::Solvable;
use super::task::Task;

/// For each pin and cell: the work of a step, and that of setting the bound up and making its first steps.
const STEP_WORK: u64 = 60;
pub(super) const SETUP_WORK: u64 = 1_000;
/// Any step takes as long as this many more pins would.
const STEP_OVERHEAD: u64 = 1_000;
/// Each slice ends by counting the flow, which takes about as long as a step.
pub(super) const FEWEST_STEPS: u64 = 2;
/// The witness may have its usual size for each minute of a time limit, up to this many.
const WITNESS_MINUTES: f64 = 8.0;

pub(super) struct RootBound<'a, M: Solvable> {
    pub task: Task<'a, M>,
    pub is_wanted: bool,
    /// Set up on first use.
    pub spreading: Option<Spreading>,
    pub clock: Clock,
    /// Its work and its value after each slice.
    history: Vec<(u64, f64)>,
    /// Whether the search has yet to hear of its last slice.
    has_news: bool,
    /// The prices of the run that this one resumes, until they are used, and the bound that came with them.
    earlier_prices: Option<Vec<u8>>,
    earlier_bound: u64,
}

impl<'a, M: Solvable> RootBound<'a, M> {
    pub fn new(task: &Task<'a, M>, earlier_prices: Option<Vec<u8>>) -> Self {
        let is_wanted = task.settings.search.chosen_bound().may_spread();
        Self {
            task: task.clone(),
            is_wanted,
            spreading: None,
            clock: Clock::default(),
            history: Vec::new(),
            has_news: false,
            earlier_bound: if earlier_prices.is_some() { task.bracket.lower_bound() } else { 0 },
            earlier_prices,
        }
    }

    pub fn bound(&self) -> Option<u64> {
        self.spreading.as_ref().filter(|spreading| !spreading.is_infeasible()).map(Spreading::lower_bound)
    }

    /// Whether its trial is still to come, or under way.
    pub fn is_untried(&self) -> bool {
        let is_young =
            |spreading: &Spreading| spreading.steps() < BOUND_TRIAL_STEPS && !spreading.is_exhausted();
        self.is_wanted && self.spreading.as_ref().is_none_or(is_young)
    }

    /// The bound, once after each slice that follows its trial.
    pub fn take_news(&mut self) -> Option<&Spreading> {
        let spreading = self.spreading.as_ref().filter(|spreading| !spreading.is_exhausted())?;
        (!self.is_untried() && std::mem::take(&mut self.has_news)).then_some(spreading)
    }

    pub fn advance(&mut self, steps: u64, threads: usize) {
        let started = Instant::now();
        self.spreading = self.spreading.take().or_else(|| self.set_up());
        let Some(spreading) = &mut self.spreading else { return };
        spreading.set_threads(threads);
        spreading.advance(steps, &self.task.stop);
        self.history.push((spreading.total_work(), spreading.fractional_bound()));
        self.has_news = true;
        self.task.bracket.raise(spreading.lower_bound());
        if spreading.is_infeasible() {
            self.task.bracket.rule_out_all();
        }
        tracing::trace!(target: "task", subsolver = "bound");
        self.clock.add(spreading.total_work() - self.clock.work(), started);
        self.task.end_all_if_done();
    }

    fn set_up(&mut self) -> Option<Spreading> {
        let Task { settings, pool, stop, .. } = &self.task;
        let minutes = settings.time_limit.map_or(1.0, |limit| limit.as_secs_f64() / 60.0);
        let usual_limit = (Spreading::WITNESS_LIMIT as f64 * minutes.clamp(1.0, WITNESS_MINUTES)) as u64;
        let witness_limit = usual_limit.min(self.task.proof_limit.unwrap_or(u64::MAX));
        let spreading =
            Spreading::new(self.task.problem().network(stop)?).pool(pool.clone()).seed(settings.seed);
        let mut spreading =
            spreading.witness_limit(witness_limit as usize).record_witness(self.task.records_proof());
        if let Some(prices) = self.earlier_prices.take() {
            let are_used = spreading.resume(&prices);
            tracing::info!(are_used, "prices of the checkpoint");
        }
        Some(spreading)
    }

    fn useful_threads(&self) -> usize {
        let for_size = Spreading::threads_for_size(self.task.size);
        let for_witness = self.spreading.as_ref().zip(self.task.stop.remaining()).map(|(spreading, left)| {
            spreading.useful_threads(spreading.steps() as f64 * left.div_duration_f64(self.clock.time()))
        });
        for_size.min(for_witness.unwrap_or(usize::MAX))
    }

    fn step_work(&self) -> u64 {
        match self.spreading.as_ref().filter(|spreading| spreading.steps() > 0) {
            Some(spreading) => spreading.work() / spreading.steps(),
            None => STEP_WORK * (self.task.size + STEP_OVERHEAD),
        }
    }

    /// Only what lifts the run's bound counts, or makes up the ground that a resumed run has lost with its flow.
    fn promise(&self, spreading: &Spreading) -> f64 {
        let (value, lower) = (spreading.fractional_bound(), self.task.bracket.lower_bound());
        let reach = (value + likely_gain(&self.history)).min(spreading.ceiling());
        let floor = if lower > self.earlier_bound { value.max(lower as f64 - 1.0) } else { value };
        promise(reach - floor, lower, self.task.goal().unwrap_or(u64::MAX))
    }
}

/// What doubling the work is likely to add to a `history` of works and values: as much as the last doubling has.
///
/// The bound may stand still for hundreds of steps, and then rise again. So a gain since an earlier point counts too,
/// by the work before that point over the work since.
fn likely_gain(history: &[(u64, f64)]) -> f64 {
    let Some(&(work, value)) = history.last() else { return 0.0 };
    let first_half = &history[..history.partition_point(|point| point.0 <= work / 2)];
    let Some(&(_, halfway)) = first_half.last() else { return value };
    let faded = |&(earlier_work, earlier): &(u64, f64)| {
        (value - earlier) * earlier_work as f64 / (work - earlier_work).max(1) as f64
    };
    first_half.iter().map(faded).fold(value - halfway, f64::max)
}

impl<M: Solvable> Subsolver for RootBound<'_, M> {
    fn report(&self) -> Option<Report> {
        let (work, step) = (self.clock.work(), self.step_work());
        let longest_trial = (GUESS_ERROR * (BOUND_TRIAL_STEPS * step) as f64) as u64;
        let is_urgent = self.task.is_gap_vast() || self.task.is_too_late_for(longest_trial);
        // Until its trial is over, nothing says that it will not close a gap that a search could.
        let untried = |steps: u64| Report::new(work, steps * step, UNTRIED_BOUND).ending_within(0.0);
        let report = match &self.spreading {
            None if !self.is_wanted || self.task.is_too_late_for(SETUP_WORK * self.task.size) => return None,
            None if !is_urgent => untried(BOUND_TRIAL_STEPS),
            Some(spreading) if spreading.is_exhausted() => return None,
            Some(spreading) if spreading.steps() >= BOUND_TRIAL_STEPS => {
                Report::new(work, FEWEST_STEPS * step, self.promise(spreading))
            }
            _ if is_urgent => Report::new(work, FEWEST_STEPS * step, 1.0),
            _ => untried(FEWEST_STEPS),
        };
        Some(report.on_at_most(self.useful_threads()))
    }

    fn work_on(&mut self, slice: Slice) {
        let steps = (slice.work / slice.threads as u64).min(LONGEST_SLICE) / self.step_work();
        self.advance(steps.max(FEWEST_STEPS), slice.threads);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_that_rises_evenly_promises_its_last_doubling() {
        assert_eq!(likely_gain(&[(100, 50.0)]), 50.0);
        assert_eq!(likely_gain(&[(100, 300.0), (200, 340.0), (400, 380.0), (800, 420.0)]), 40.0);
    }

    #[test]
    fn a_standstill_is_not_taken_for_the_end_until_it_has_lasted() {
        let until = |work: u64| likely_gain(&[(50, 350.0), (100, 400.0), (work, 400.0)]);
        assert_eq!(until(300), 10.0);
        assert!(until(30_000) < 0.1);
    }
}
