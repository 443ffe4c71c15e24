//! The phases of a solve, with those that only the command knows of.

use std::time::Duration;

use crate::JsonResult;
use crate::render_svg::duration_text;

const PHASES: [&str; 4] = ["reading", "heuristics", "search", "writing"];

pub fn add(result: &mut JsonResult, phase: &str, time: Duration) {
    if let Some(fields) = &mut result.solve {
        *fields.times.entry(phase.into()).or_default() += time.as_secs_f64();
    }
}

pub fn text(result: &JsonResult) -> String {
    let seconds = |phase: &str| result.solve.as_ref().and_then(|fields| fields.times.get(phase).copied());
    PHASES.map(|phase| format!("{phase} {}", duration_text(seconds(phase).unwrap_or_default()))).join(", ")
}
