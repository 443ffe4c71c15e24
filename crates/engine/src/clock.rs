//! Counted work, beside the time that it took.
//!
//! Choices go by counted work, so that one seed on one thread gives one result. Only a deadline and the estimate of the
//! time left need to know how fast that work is done.

use std::time::{Duration, Instant};

/// The work and the time of some slices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    work: u64,
    time: Duration,
}

impl Clock {
    /// Counts a slice that began at `started` and has just ended.
    pub fn add(&mut self, work: u64, started: Instant) {
        self.work = self.work.saturating_add(work);
        self.time += started.elapsed();
    }

    /// The work so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The time so far.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// The work that fits in some time at this pace, once there is a pace.
    pub fn work_within(&self, time: Duration) -> Option<f64> {
        Some(time.as_secs_f64() / self.seconds_for(1.0)?)
    }

    /// The reverse.
    pub fn seconds_for(&self, work: f64) -> Option<f64> {
        (self.work > 0).then(|| (work / self.work as f64 * self.time.as_secs_f64()).min(f64::MAX))
    }
}
