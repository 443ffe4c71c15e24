//! What `solve` does with a solved netlist, whether it has two sides or more parts.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use cutline::render_svg::duration_text;
use cutline::{Counted, Finished, JsonResult, Outcome};

use crate::args::Products;
use crate::outputs;
use crate::terminal::note;

pub type Rows = Vec<(&'static str, String)>;

pub trait Answer {
    /// Writes every file that can be written, and returns the errors of the others.
    fn write_files(&mut self, products: &Products) -> Vec<anyhow::Error>;
    fn json(&self) -> JsonResult;
    fn summary(&self) -> anyhow::Result<Rows>;
}

/// The time that the outcome does not know of.
pub struct Times {
    pub reading: Duration,
    pub writing: Duration,
}

impl Times {
    fn phases<S>(&self, outcome: &Outcome<S>) -> [(&'static str, f64); 4] {
        [
            ("reading", self.reading),
            ("heuristics", outcome.heuristic_time),
            ("search", outcome.search_time),
            ("writing", self.writing + outcome.storage_time),
        ]
        .map(|(name, time)| (name, time.as_secs_f64()))
    }

    pub fn text<S>(&self, outcome: &Outcome<S>) -> String {
        self.phases(outcome).map(|(name, seconds)| format!("{name} {}", duration_text(seconds))).join(", ")
    }

    pub fn add_to<S>(&self, result: &mut JsonResult, outcome: &Outcome<S>) {
        if let Some(fields) = &mut result.solve {
            fields.times.extend(self.phases(outcome).map(|(phase, seconds)| (phase.into(), seconds)));
        }
    }
}

/// The outcome, and the errors of the files that the run could not keep.
pub fn outcome_and_failures<S>(
    finished: Finished<Outcome<S>>,
    products: &Products,
) -> (Outcome<S>, Vec<anyhow::Error>) {
    let mut failures: Vec<anyhow::Error> = finished.failures.into_iter().map(Into::into).collect();
    if let Some(path) = products.certificate.as_ref().filter(|_| finished.result.certificate.is_none())
        && let Some(last) = failures.pop()
    {
        failures.push(last.context(format!("{} is not written", path.display())));
    }
    (finished.result, failures)
}

/// Writes the outputs that are asked for, and goes on past those that fail.
pub struct Writing {
    started: Instant,
    errors: Vec<anyhow::Error>,
}

impl Writing {
    pub fn start() -> Self {
        Self { started: Instant::now(), errors: Vec::new() }
    }

    pub fn write(&mut self, path: &Option<PathBuf>, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Some(path) = path {
            self.errors.extend(outputs::write(path, content).err());
        }
    }

    /// Writes what needs no partition. The certificate comes last, as it is the one that may fill the disk.
    pub fn finish<S: Counted>(
        mut self,
        outcome: &mut Outcome<S>,
        products: &Products,
        times: &mut Times,
    ) -> Vec<anyhow::Error> {
        if outcome.solution.is_none() {
            for path in [&products.output, &products.svg, &products.html].into_iter().flatten() {
                note(&format!("{} is not written, as there is no partition", path.display()));
            }
        }
        self.write(&products.convergence_svg, |out| {
            out.write_all(outcome.convergence_chart().svg().as_bytes())
        });
        if let Some(certificate) = outcome.certificate.take() {
            self.write(&products.certificate, |out| certificate.write_to(out));
        }
        times.writing = self.started.elapsed();
        self.errors
    }
}
