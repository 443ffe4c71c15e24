//! The live line of a long run.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::Progress;
use crate::command::summary::gap_percent;
use crate::hypergraph::Hypergraph;
use crate::render_svg::duration_text;

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_millis(200);
/// From this many pins, the first step of a run is long enough to show progress at once.
const SLOW_START_PINS: usize = 50_000;
/// The time left is shown as a range, from this factor below its estimate to this factor above.
const UNCERTAINTY: f64 = 4.0;
const YEAR_SECONDS: f64 = 3e7;

/// Drawn on standard error, only if that is a terminal, and wiped when dropped.
pub struct ProgressLine {
    is_wanted: bool,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(is_wanted: bool) -> Self {
        Self { is_wanted: is_wanted && std::io::stderr().is_terminal(), bar: None }
    }

    /// Shows the line now, if the first step on this netlist is long.
    pub fn expect(&mut self, graph: &Hypergraph) {
        if graph.pin_count() >= SLOW_START_PINS {
            self.start();
        }
    }

    fn start(&mut self) {
        if self.is_wanted && self.bar.is_none() {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}")
                .unwrap_or(ProgressStyle::default_spinner());
            let bar = ProgressBar::new_spinner().with_style(style).with_message("looking for a good cut");
            bar.enable_steady_tick(Duration::from_millis(120));
            self.bar = Some(bar);
        }
    }

    pub fn update(&mut self, progress: &Progress) {
        if progress.elapsed >= DELAY {
            self.start();
        }
        let Some(bar) = &self.bar else { return };
        let cut = progress.cut.map_or("none".into(), |cut| cut.to_string());
        let left = progress.seconds_left.map_or(String::new(), time_left);
        let gap = progress
            .cut
            .map_or(String::new(), |cut| format!(", gap {:.1} %", gap_percent(cut, progress.lower_bound)));
        bar.set_message(format!(
            "best cut {cut}, lower bound {}{gap}, {} nodes{left}",
            progress.lower_bound, progress.nodes
        ));
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

fn time_left(seconds: f64) -> String {
    let [least, most] = [seconds / UNCERTAINTY, seconds * UNCERTAINTY].map(f64::ceil);
    if least >= YEAR_SECONDS {
        ", proof in years".into()
    } else if most <= 1.0 {
        ", proof likely within a second".into()
    } else {
        format!(", proof likely in {} to {}", duration_text(least), duration_text(most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_a_range() {
        assert_eq!(time_left(0.1), ", proof likely within a second");
        assert_eq!(time_left(8.0), ", proof likely in 2.0 s to 32.0 s");
        assert_eq!(time_left(1e12), ", proof in years");
    }
}
