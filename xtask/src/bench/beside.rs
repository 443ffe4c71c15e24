//! Two programs that take turns on each circuit.

use std::path::Path;

use anyhow::{Context, ensure};
use cutline::Status;

use super::THREADS;
use super::rivals::{Baseline, Rival, Rivals, flags};
use crate::Selection;
use crate::manifest::Manifest;
use crate::results::{Table, geometric_mean, median, row};

const USUAL_SUITES: [&str; 10] =
    ["ubc-a3", "ubc-a2", "mcnc", "ispd98", "graphs", "matrices", "toronto", "nthu", "ntu", "two-dies"];
/// Further runs: the suite, the most cells of a circuit, and the flags.
const OTHER_RUNS: [(&str, usize, &str); 7] = [
    ("ubc-a3", 100, "--parts 3"),
    ("ubc-a3", 100, "--parts 4 --objective km1"),
    ("mcnc", 500, "--epsilon 0.1 --mode quick"),
    ("mcnc", 500, "--parts 4 --epsilon 0.1 --mode quick"),
    ("ispd98", 30_000, "--ub-factor 2 --mode quick"),
    ("ispd98", 30_000, "--parts 8 --epsilon 0.03 --mode heuristic"),
    ("graphs", 5_000, "--parts 32 --objective km1 --epsilon 0.03 --mode heuristic"),
];
/// A proof counts if the baseline finishes it in this many seconds. It is long from the second figure.
const PROOF_SECONDS: &str = "3";
const LONG_SECONDS: f64 = 0.1;
/// Past this many cells, no proof is tried.
const PROOF_CELLS: usize = 10_000;
/// A short run is repeated until it has taken this many seconds, up to this many times.
const LEAST_SECONDS: f64 = 0.1;
const MOST_REPEATS: usize = 15;
/// A circuit is slower from this ratio of times.
const SLOWER: f64 = 1.1;

/// A circuit's geometric means over the seeds, for the baseline and for the other program.
struct Measured {
    name: String,
    seconds: [f64; 2],
    cuts: [f64; 2],
}

impl Measured {
    fn time_ratio(&self) -> f64 {
        self.seconds[1] / self.seconds[0]
    }
}

pub fn run(baseline: Baseline, manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let rivals = Rivals::build(baseline)?;
    let (key, title, who) = match baseline {
        Baseline::Release => ("release", "Against the last release", "This build over the last release"),
        Baseline::Avx512 => ("avx2", "With AVX2", "A build that stops at AVX2 over one that uses AVX-512"),
    };
    let about = format!(
        "{who}, in turns on {THREADS} threads with {seeds} seeds. A circuit that the latter proves in \
         {PROOF_SECONDS} s is proven, and that is long if it takes over {LONG_SECONDS} s. The others get one run of \
         `--mode heuristic`. The runs with flags take only a suite's smaller circuits. Ratios are geometric means over circuits."
    );
    let mut table = Table::new(title, about, format!("cargo xtask bench {key} --seeds {seeds}"));
    let mut time_ratios = [const { Vec::new() }; 3];
    let chosen = selection.chosen(&manifest.names(), |name| USUAL_SUITES.contains(&name))?;
    for &name in &chosen {
        let suite = manifest.suite(name)?;
        let mut kinds = ["short proof", "long proof", "heuristic"].map(|kind| (kind, Vec::new()));
        for circuit in suite.load(&selection.folders)?.unwrap_or_default() {
            let file = suite.folder(&selection.folders).join(&circuit.entry.file);
            let proving = flags(suite.balance_flags(), &["--time-limit", PROOF_SECONDS, "--mode", "exact"]);
            let is_proven = circuit.cells() <= PROOF_CELLS
                && rivals.solve(Rival::Baseline, &file, &proving, 0)?.status == Status::Optimal;
            let flags =
                flags(suite.balance_flags(), &["--mode", if is_proven { "auto" } else { "heuristic" }]);
            let measured = measure(&rivals, circuit.name, &file, &flags, seeds)?;
            ensure!(
                !is_proven || measured.cuts[0] == measured.cuts[1],
                "{}: the optima differ",
                measured.name
            );
            let kind = if is_proven { usize::from(measured.seconds[0] > LONG_SECONDS) } else { 2 };
            time_ratios[kind].push(measured.time_ratio());
            kinds[kind].1.push(measured);
        }
        for (kind, circuits) in kinds {
            add_row(&mut table, name, kind, &circuits);
        }
    }
    let mut other_ratios = Vec::new();
    for (name, most_cells, words) in OTHER_RUNS.into_iter().filter(|run| chosen.contains(&run.0)) {
        let (suite, mut circuits) = (manifest.suite(name)?, Vec::new());
        let flags: Vec<String> = words.split(' ').map(String::from).collect();
        for circuit in suite.load(&selection.folders)?.unwrap_or_default() {
            if circuit.cells() <= most_cells {
                let file = suite.folder(&selection.folders).join(&circuit.entry.file);
                circuits.push(measure(&rivals, circuit.name, &file, &flags, seeds)?);
            }
        }
        other_ratios.extend(circuits.iter().map(Measured::time_ratio));
        add_row(&mut table, name, words, &circuits);
    }
    let [short, long, heuristic] = time_ratios.map(geometric_mean);
    table.summary.push(format!(
        "Long proofs take {long:.2} of the time, short ones {short:.2}, heuristic runs {heuristic:.2}, and the runs \
         with flags {:.2}.",
        geometric_mean(other_ratios)
    ));
    match baseline {
        // That is for judging a change. The manual describes today's product alone.
        Baseline::Release => println!("  {}", table.summary.join(" ")),
        Baseline::Avx512 => table.save(&selection.folders.root, key)?,
    }
    Ok(())
}

fn add_row(table: &mut Table, suite: &str, kind: &str, circuits: &[Measured]) {
    let Some(slowest) = circuits.iter().max_by(|a, b| a.time_ratio().total_cmp(&b.time_ratio())) else {
        return;
    };
    let [old, new] = slowest.seconds.map(|seconds| 1e3 * seconds);
    table.push(row! {
        "suite": suite,
        "run": kind,
        "circuits": circuits.len(),
        "time_ratio": format!("{:.3}", geometric_mean(circuits.iter().map(Measured::time_ratio))),
        "cut_ratio": format!("{:.3}", geometric_mean(circuits.iter().map(|circuit| circuit.cuts[1] / circuit.cuts[0]))),
        "over_10_%_slower": circuits.iter().filter(|circuit| circuit.time_ratio() > SLOWER).count(),
        "highest_time_ratio": format!("{:.2} ({}, {old:.2} to {new:.2} ms)", slowest.time_ratio(), slowest.name),
    });
}

/// Each seed counts with the median of its times.
fn measure(
    rivals: &Rivals,
    name: String,
    file: &Path,
    flags: &[String],
    seeds: u64,
) -> anyhow::Result<Measured> {
    let (mut seconds, mut cuts) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    for seed in 0..seeds {
        let mut times = [Vec::new(), Vec::new()];
        while times[0].iter().sum::<f64>() < LEAST_SECONDS && times[0].len() < MOST_REPEATS {
            for rival in Rival::BOTH {
                let result = rivals.solve(rival, file, flags, seed)?;
                times[rival as usize].push(result.seconds);
                cuts[rival as usize].push(result.cut.context("no partition was found")?.max(1) as f64);
            }
        }
        for (seconds, times) in seconds.iter_mut().zip(times) {
            seconds.push(median(times));
        }
    }
    Ok(Measured { name, seconds: seconds.map(geometric_mean), cuts: cuts.map(geometric_mean) })
}
