//! One turn: the subsolvers that are next work side by side.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::pool::{self, Pool};
use crate::scheduler::plan_turn;
use crate::subsolver::{Report, Slice, Subsolver};
use crate::tuning::TURN_SHARE;

/// Plans a turn and runs it. Says whether any subsolver had a task.
pub fn take_turn(pool: &Pool, subsolvers: &mut [&mut dyn Subsolver]) -> bool {
    let reports: Vec<Option<Report>> = subsolvers.iter().map(|subsolver| subsolver.report()).collect();
    let work_so_far = reports.iter().flatten().map(|report| report.work).fold(0, u64::saturating_add);
    let slices = plan_turn(&reports, pool.threads_after(work_so_far));
    tracing::trace!(?reports, ?slices, "turn");
    let mut chosen: Vec<_> =
        subsolvers.iter_mut().zip(slices).filter(|(_, slice)| slice.threads > 0).collect();
    if let [(only, slice)] = &mut chosen[..] {
        only.work_on(*slice);
    } else if let Some(longest) = chosen.iter().map(|(_, slice)| slice.work / slice.threads as u64).max() {
        let turn = Turn { longest, awaited: AtomicUsize::new(0) };
        pool.run(|| pool::map_mut(&mut chosen, |(subsolver, slice)| turn.work(**subsolver, *slice)));
    }
    !chosen.is_empty()
}

struct Turn {
    /// The work of one thread in the longest slice.
    longest: u64,
    /// The slices under way that an idle thread cannot help with.
    awaited: AtomicUsize,
}

impl Turn {
    /// A subsolver that is done early goes on in short slices, rather than leave its threads idle.
    fn work(&self, subsolver: &mut dyn Subsolver, slice: Slice) {
        let awaited = (!subsolver.takes_idle_threads()).then(|| Awaited::begin(&self.awaited));
        subsolver.work_on(slice);
        drop(awaited);
        while self.awaited.load(Ordering::Relaxed) > 0
            && let Some(report) = subsolver.report().filter(|report| report.step <= self.longest / 2)
        {
            let short = ((TURN_SHARE * self.longest as f64) as u64).min(slice.work).max(report.step);
            subsolver.work_on(Slice { work: short.saturating_mul(slice.threads as u64), ..slice });
        }
    }
}

/// Counts a slice until it ends, even by a panic.
struct Awaited<'a>(&'a AtomicUsize);

impl<'a> Awaited<'a> {
    fn begin(count: &'a AtomicUsize) -> Self {
        count.fetch_add(1, Ordering::Relaxed);
        Self(count)
    }
}

impl Drop for Awaited<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}
