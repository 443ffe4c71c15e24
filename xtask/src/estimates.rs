//! How far off the search's estimates of its time were, on the proofs that it finished.

use cutline::{Outcome, Status};

use crate::results::{geometric_mean, median};

/// A shorter proof is over before an estimate is of use.
const LEAST_SECONDS: f64 = 0.3;
/// The shares of a run by which the estimates were made.
const MOMENTS: [f64; 2] = [0.1, 0.5];

/// For each moment, the estimates of the whole time over the truth.
#[derive(Default)]
pub struct Estimates([Vec<f64>; MOMENTS.len()]);

impl Estimates {
    pub fn add(&mut self, outcome: &Outcome) {
        let seconds = outcome.seconds();
        if outcome.status != Status::Optimal || seconds < LEAST_SECONDS {
            return;
        }
        for (ratios, moment) in self.0.iter_mut().zip(MOMENTS) {
            let last = outcome.history.iter().rfind(|point| point.elapsed.as_secs_f64() <= moment * seconds);
            ratios.extend(
                last.and_then(|point| Some((point.elapsed.as_secs_f64() + point.seconds_left?) / seconds)),
            );
        }
    }

    /// A sentence for each moment with enough estimates.
    pub fn summary(&self) -> impl Iterator<Item = String> {
        self.0.iter().zip(MOMENTS).filter(|(ratios, _)| ratios.len() >= 3).map(|(ratios, moment)| {
            format!(
                "{:.0} % into a proof of {LEAST_SECONDS} s or more, the estimate of its time is {:.2}× the truth at the median, \
                 and off by {:.1}× in the geometric mean ({} proofs).",
                100.0 * moment,
                median(ratios.iter().copied()),
                geometric_mean(ratios.iter().map(|ratio| ratio.max(1.0 / ratio))),
                ratios.len()
            )
        })
    }
}
