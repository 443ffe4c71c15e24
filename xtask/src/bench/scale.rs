//! Time and memory on generated netlists of up to a million cells.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Context;
use cutline::{Balance, Mode, Problem, Solver, parts};

use super::THREADS;
use crate::commands::output;
use crate::generate::{local_netlist, unstructured_netlist};
use crate::results::{Table, geometric_mean, over_seeds, row};

const PARTS: usize = 64;

/// The most memory that this process has held. Only Linux tells.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .trim_end_matches(" kB")
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

/// Prints the cut, the seconds, the peak memory and the bound. With a `limit` the run is a certified default one.
pub fn scale_case(kind: &str, cells: usize, seed: u64, limit: Option<u64>) -> anyhow::Result<()> {
    if kind == "parts" {
        return parts_case(cells, seed);
    }
    let (netlist, balance) = match kind {
        "local" => (local_netlist(cells, seed)?, Balance::Exact),
        _ => (unstructured_netlist(cells, seed)?, Balance::Area(10.into())),
    };
    let (problem, folder) = (Problem::new(&netlist, &balance)?, tempfile::tempdir()?);
    let solver = match limit {
        Some(limit) => {
            Solver::new().time_limit(Duration::from_secs(limit)).certificate(folder.path().join("proof"))
        }
        None => Solver::new().mode(Mode::Heuristic),
    };
    let started = Instant::now();
    let outcome = solver.threads(THREADS).seed(seed).solve(&problem)?;
    let seconds = started.elapsed().as_secs_f64();
    println!("{}", serde_json::json!([outcome.cut(), seconds, peak_megabytes(), outcome.lower_bound]));
    Ok(())
}

fn parts_case(cells: usize, seed: u64) -> anyhow::Result<()> {
    let problem =
        parts::Problem::new(&local_netlist(cells, seed)?, PARTS, &parts::Rule::Epsilon("0.03".parse()?))?;
    let outcome = Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed).solve_parts(&problem)?;
    println!(
        "{}",
        serde_json::json!([outcome.cut(), outcome.seconds(), peak_megabytes(), outcome.lower_bound])
    );
    Ok(())
}

/// What [`scale_case`] prints in a process of its own.
fn run_case(kind: &str, numbers: &[u64]) -> anyhow::Result<[f64; 4]> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["scale-case", kind]).args(numbers.iter().map(u64::to_string));
    serde_json::from_str(&output(&mut command)?).context("this system does not report peak memory")
}

pub fn bounds(seeds: u64) -> anyhow::Result<Table> {
    const CELLS: u64 = 1_000_000;
    const LIMIT: u64 = 60;
    let about = format!(
        "A million cells as above, with default options, a certificate and {LIMIT} s, on {THREADS} threads, as geometric \
         means over {seeds} seeds."
    );
    let command = format!("cargo xtask bench scale-bounds --seeds {seeds}");
    let (mut table, mut shares) = (Table::new("Scale, with a bound", about, command), Vec::new());
    for kind in ["local", "random"] {
        let [cut, seconds, memory, bound] =
            over_seeds(seeds, geometric_mean, |seed| run_case(kind, &[CELLS, seed, LIMIT]))?;
        table.push(
            row! { "netlist": kind, "cut": cut, "lower_bound": bound, "seconds": seconds, "peak_MB": memory },
        );
        shares.push(format!("{:.3} of the cut on `{kind}`", bound / cut));
    }
    table.summary.push(format!("On a million cells, the bound is {}.", shares.join(", and ")));
    Ok(table)
}

pub fn scale(seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "`--mode heuristic` on {THREADS} threads, as geometric means over {seeds} seeds, each in its own process. \
         `local` has circuit-like locality and exact halves. `random` has none, with per-side sizes and the area rule."
    );
    let mut table = Table::new("Scale", about, format!("cargo xtask bench scale --seeds {seeds}"));
    for kind in ["local", "random"] {
        add_growth(&mut table, kind, seeds)?;
    }
    Ok(table)
}

pub fn parts(seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "{PARTS} parts at `--epsilon 0.03 --mode heuristic` on {THREADS} threads, on generated netlists with circuit-like \
         locality, as geometric means over {seeds} seeds, each in its own process."
    );
    let mut table =
        Table::new("More parts: scale", about, format!("cargo xtask bench parts-scale --seeds {seeds}"));
    add_growth(&mut table, "parts", seeds)?;
    Ok(table)
}

fn add_growth(table: &mut Table, kind: &str, seeds: u64) -> anyhow::Result<()> {
    let mut costs = Vec::new();
    for cells in [100_000, 1_000_000] {
        let [cut, seconds, memory, _] =
            over_seeds(seeds, geometric_mean, |seed| run_case(kind, &[cells, seed]))?;
        table.push(
            row! { "netlist": kind, "cells": cells, "cut": cut, "seconds": seconds, "peak_MB": memory },
        );
        costs.push((seconds, memory));
    }
    let ((small_seconds, small_memory), (seconds, memory)) = (costs[0], costs[1]);
    table.summary.push(format!(
        "`{kind}`: a million cells take {seconds:.1} s and {memory:.0} MB, or {:.1}× the time and {:.1}× the memory of 100,000.",
        seconds / small_seconds,
        memory / small_memory
    ));
    Ok(())
}
