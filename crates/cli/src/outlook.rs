//! Whether a run is worth going on with.

use std::time::Duration;

use hypergraph::Stop;

use crate::outcome::Progress;
use crate::settings::AUTO_LIMIT;

/// A proof is out of reach if it promises to take this many times the time left. The promise is rough,
/// and is not heeded before `PATIENCE`.
const HOPELESS: f64 = 30.0;
pub(crate) const PATIENCE: Duration = Duration::from_secs(1);
/// The gap is closing quickly while it has fallen by this share of the cut in the second half of the run.
const QUICK_GAIN: f64 = 0.01;

/// No proof is, without a deadline.
pub(crate) fn is_out_of_reach(seconds_needed: f64, stop: &Stop) -> bool {
    stop.remaining().is_some_and(|left| seconds_needed > HOPELESS * left.max(AUTO_LIMIT).as_secs_f64())
}

pub(crate) fn is_gap_closing_quickly(history: &[Progress], now: &Progress) -> bool {
    let gap = |progress: &Progress| progress.cut?.checked_sub(progress.lower_bound);
    let before = history.iter().rfind(|point| point.elapsed <= now.elapsed / 2).and_then(gap);
    let least = (QUICK_GAIN * now.cut.unwrap_or(0) as f64).max(1.0);
    before.zip(gap(now)).is_none_or(|(before, now)| before.saturating_sub(now) as f64 >= least)
}
