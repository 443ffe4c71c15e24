//! How far off the estimates of the time left were, on the proofs that were finished.

use cutline::{Outcome, Status};

/// A shorter proof is over before an estimate is of use.
const LEAST_SECONDS: f64 = 0.3;
/// The shares of a run at which the estimate is looked at.
const MOMENTS: [f64; 3] = [0.25, 0.5, 0.75];
/// An estimate is good within this factor.
const FACTOR: f64 = 4.0;

/// Each estimate over the truth, or `None` where none was shown.
#[derive(Default)]
pub struct Estimates(Vec<Option<f64>>);

impl Estimates {
    pub fn add(&mut self, outcome: &Outcome) {
        let seconds = outcome.seconds();
        if outcome.status == Status::Optimal && seconds >= LEAST_SECONDS {
            self.0.extend(MOMENTS.map(|moment| {
                let point =
                    outcome.history.iter().rfind(|point| point.elapsed.as_secs_f64() <= moment * seconds)?;
                Some(point.seconds_left? / (seconds - point.elapsed.as_secs_f64()))
            }));
        }
    }

    pub fn summary(&self) -> Option<String> {
        let shown = self.0.iter().flatten().count();
        let good = self.0.iter().flatten().filter(|ratio| (1.0 / FACTOR..=FACTOR).contains(*ratio)).count();
        (shown > 0).then(|| {
            format!(
                "At each quarter of the proofs of {LEAST_SECONDS} s or more, the time left is estimated in {shown} of {} cases. \
                 {good} of those estimates are right within a factor of {FACTOR}.",
                self.0.len()
            )
        })
    }
}
