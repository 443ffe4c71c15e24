//! What the scheduler knows of a method.

use crate::tuning::FULL_GAIN;

/// A method that lowers the best cut or raises the proven bound. It knows those two, and no other subsolver.
pub trait Subsolver: Send {
    /// What it has cost and what it promises, or `None` if it has no task now.
    fn report(&self) -> Option<Report>;

    /// Does about the slice's work, and at least one step.
    fn work_on(&mut self, slice: Slice);

    /// Whether a thread that falls idle joins a slice of it that is under way.
    fn takes_idle_threads(&self) -> bool {
        false
    }
}

/// A subsolver's account of itself. Its work is that of all its threads.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Its work so far.
    pub work: u64,
    /// The least work that is worth giving it.
    pub step: u64,
    /// The [`promise`] of doubling its work.
    pub promise: f64,
    /// The work in which it would close the gap: infinite if it never will, and 0 if it cannot tell yet.
    pub work_left: f64,
    /// The most threads that it can keep busy now.
    pub most_threads: usize,
}

impl Report {
    /// That of a subsolver that cannot close the gap by itself.
    pub fn new(work: u64, step: u64, promise: f64) -> Self {
        Self { work, step, promise, work_left: f64::INFINITY, most_threads: usize::MAX }
    }

    /// The same for one that may.
    pub fn ending_within(self, work_left: f64) -> Self {
        Self { work_left, ..self }
    }

    /// The same for one that has tasks for so many threads only.
    pub fn on_at_most(self, threads: usize) -> Self {
        Self { most_threads: threads.max(1), ..self }
    }
}

/// A subsolver's part of a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slice {
    /// The threads that are meant for it.
    pub threads: usize,
    /// The work of all of them.
    pub work: u64,
}

/// What a gain is worth, from 0 to 1, where the bound is `lower` and has to reach `goal`. It is 1 for closing that gap,
/// or for a [good part](FULL_GAIN) of the goal. No estimate is believed beyond that.
pub fn promise(gain: f64, lower: u64, goal: u64) -> f64 {
    let full_gain = (goal.saturating_sub(lower) as f64).min(FULL_GAIN * goal as f64);
    if gain >= full_gain { 1.0 } else { gain.max(0.0) / full_gain }
}
