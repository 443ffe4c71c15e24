//! This build beside the last release, as two programs that take turns on each circuit.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use cutline::{JsonResult, Status};

use super::THREADS;
use crate::commands::output;
use crate::manifest::{Circuit, Manifest, Suite};
use crate::release::{Profile, Release, build};
use crate::results::{Table, geometric_mean, median, row};
use crate::{Selection, project};

const USUAL_SUITES: [&str; 3] = ["ubc-a3", "mcnc", "ispd98"];
/// A proof counts if the release finishes it in this many seconds.
const PROOF_SECONDS: &str = "3";
/// Past this many cells, no proof is tried.
const PROOF_CELLS: usize = 10_000;
/// A short run is repeated until it has taken this many seconds, up to this many times.
const LEAST_SECONDS: f64 = 0.1;
const MOST_REPEATS: usize = 15;

/// The seconds and the cut of the release, and of this build.
type Pair = [(f64, u64); 2];

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let release = Release::latest()?;
    let programs = [release.program()?, build(project(), Profile::Optimised)?];
    let about = format!(
        "This build over release {}, in turns on {THREADS} threads with {seeds} seeds. A circuit that the release proves in \
         {PROOF_SECONDS} s is proven; the others get one run of `--mode heuristic`. Ratios are geometric means over circuits.",
        release.commit
    );
    let mut table = Table::new("Against the last release", about, "cargo xtask bench release");
    for name in selection.chosen(&manifest.names(), |name| USUAL_SUITES.contains(&name))? {
        let suite = manifest.suite(name)?;
        let (mut proofs, mut heuristics) = (Vec::new(), Vec::new());
        for circuit in suite.load(&selection.folders)?.unwrap_or_default() {
            let case = Case { suite, circuit: &circuit, selection };
            let proving = ["--time-limit", PROOF_SECONDS, "--mode", "exact"];
            if circuit.cells() <= PROOF_CELLS
                && case.solve(&programs[0], &proving, 0)?.status == Status::Optimal
            {
                let pairs = case.measure(&programs, &["--mode", "auto"], seeds)?;
                ensure!(pairs.iter().all(|[old, new]| old.1 == new.1), "{}: the optima differ", circuit.name);
                proofs.push((circuit.name.clone(), pairs));
            } else {
                heuristics
                    .push((circuit.name.clone(), case.measure(&programs, &["--mode", "heuristic"], seeds)?));
            }
        }
        add_row(&mut table, name, "proof", &proofs);
        add_row(&mut table, name, "heuristic", &heuristics);
    }
    table.save(&selection.folders.root, "release")
}

fn add_row(table: &mut Table, suite: &str, kind: &str, circuits: &[(String, Vec<Pair>)]) {
    let time_ratio = |pairs: &[Pair]| geometric_mean(pairs.iter().map(|[old, new]| new.0 / old.0));
    let cut_ratio = |pairs: &[Pair]| {
        geometric_mean(pairs.iter().map(|[old, new]| new.1.max(1) as f64 / old.1.max(1) as f64))
    };
    let Some((slowest, pairs)) = circuits.iter().max_by(|a, b| time_ratio(&a.1).total_cmp(&time_ratio(&b.1)))
    else {
        return;
    };
    table.push(row! {
        "suite": suite,
        "run": kind,
        "circuits": circuits.len(),
        "time_ratio": format!("{:.3}", geometric_mean(circuits.iter().map(|(_, pairs)| time_ratio(pairs)))),
        "cut_ratio": format!("{:.3}", geometric_mean(circuits.iter().map(|(_, pairs)| cut_ratio(pairs)))),
        "highest_time_ratio": format!("{:.2} ({slowest})", time_ratio(pairs)),
    });
}

struct Case<'a> {
    suite: &'a Suite,
    circuit: &'a Circuit,
    selection: &'a Selection,
}

impl Case<'_> {
    /// For each seed, the median time of both programs.
    fn measure(
        &self,
        programs: &[impl AsRef<Path>; 2],
        flags: &[&str],
        seeds: u64,
    ) -> anyhow::Result<Vec<Pair>> {
        let mut pairs = Vec::new();
        for seed in 0..seeds {
            let (mut times, mut cuts) = ([Vec::new(), Vec::new()], [0; 2]);
            while times[0].iter().sum::<f64>() < LEAST_SECONDS && times[0].len() < MOST_REPEATS {
                for (at, program) in programs.iter().enumerate() {
                    let result = self.solve(program.as_ref(), flags, seed)?;
                    times[at].push(result.seconds);
                    cuts[at] = result.cut.context("no partition was found")?;
                }
            }
            let [old, new] = times.map(median);
            pairs.push([(old, cuts[0]), (new, cuts[1])]);
        }
        Ok(pairs)
    }

    fn solve(&self, program: &Path, flags: &[&str], seed: u64) -> anyhow::Result<JsonResult> {
        let mut command = Command::new(program);
        command.arg("solve").arg(self.suite.folder(&self.selection.folders).join(&self.circuit.entry.file));
        command.args(flags).args(["--json", "--threads", &THREADS.to_string(), "--seed", &seed.to_string()]);
        command.args(self.suite.balance_flags());
        Ok(serde_json::from_str(&output(&mut command)?)?)
    }
}
