//! `cargo xtask report`.

use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use cutline::render_svg::duration_text;
use cutline::{Mode, Outcome, Solver, Status};

use crate::generate::shuffled;
use crate::manifest::{Circuit, Manifest, Suite};
use crate::results::{Table, gap_text, geometric_mean, row};
use crate::{Selection, ablation, gallery};

/// Up to this many cells, a circuit of `FRONTIER_SUITE` gets the solver's own limit. The rest get
/// `SHORT_SECONDS`, unless the manifest says otherwise.
const FRONTIER_CELLS: usize = 1_000;
const FRONTIER_SUITE: &str = "mcnc";
const DEFAULT_SECONDS: u64 = 60;
const SHORT_SECONDS: u64 = 4;
/// A proof of up to this many seconds is run again with a certificate, and again in another order.
const CERTIFIED_SECONDS: f64 = 10.0;
/// Up to this many cells, a row has its partition.
const ASSIGNED_CELLS: usize = 100;

pub fn run(selection: &Selection) -> anyhow::Result<()> {
    let manifest = Manifest::read(&selection.folders)?;
    let known: Vec<&str> = manifest.names().into_iter().chain(["ablation"]).collect();
    for name in selection.chosen(&known, |_| true)? {
        match manifest.suite(name) {
            Ok(suite) => report(suite, selection)?,
            Err(_) => ablation::run(&manifest, selection)?,
        }
    }
    println!("The figures are in docs/results.md");
    gallery::write_index(&selection.folders.root, &manifest)
}

/// What a certificate cost.
struct Certified {
    /// Solving with it, and checking it, each over the time of the plain solve.
    writing: f64,
    checking: f64,
    bytes: u64,
}

fn report(suite: &Suite, selection: &Selection) -> anyhow::Result<()> {
    let Some(circuits) = suite.load(&selection.folders)? else { return Ok(()) };
    let about = format!("{} Default options, with {}.", suite.about, limits_text(suite, selection));
    let mut table =
        Table::new(format!("Suite {}", suite.name), about, selection.command("report", &suite.name));
    let (mut proven, mut total_seconds, mut costs) = ([0; 2], 0.0, Vec::new());
    for circuit in &circuits {
        let limit = selection.time_limit.or(time_limit(suite, circuit));
        let outcome = circuit.solve(&limit.into_iter().fold(Solver::new(), Solver::time_limit))?;
        let is_proven = outcome.status == Status::Optimal;
        let certified = (is_proven && outcome.seconds() < CERTIFIED_SECONDS)
            .then(|| certify(circuit, &outcome))
            .transpose()?;
        if certified.is_some() {
            check_shuffled(circuit, &outcome)?;
        }
        let writing_seconds = gallery::write_circuit(&selection.folders.root, suite, circuit, &outcome)?;
        table.push(row! {
            "circuit": circuit.name,
            "cells": circuit.cells(),
            "nets": circuit.problem.graph().net_count(),
            "cut": outcome.cut(),
            "lower_bound": outcome.lower_bound,
            "gap": gap_text(&outcome),
            "proven": is_proven,
            "certified_and_shuffled": certified.is_some(),
            "nodes": outcome.statistics.nodes,
            "seconds": outcome.seconds(),
            "I/O_seconds": circuit.reading_seconds + writing_seconds,
            "known_cut": circuit.entry.cut,
            "published": circuit.entry.published,
            "assignment": assignment(&outcome),
        });
        proven = [
            proven[0] + usize::from(is_proven),
            proven[1] + usize::from(is_proven && circuit.cells() <= FRONTIER_CELLS),
        ];
        total_seconds += outcome.seconds();
        costs.extend(certified.map(|cost| (outcome.seconds(), cost)));
    }

    let small = circuits.iter().filter(|circuit| circuit.cells() <= FRONTIER_CELLS).count();
    table.summary.push(format!(
        "Proven: {} of {}, in {} for the whole suite.",
        proven[0],
        circuits.len(),
        duration_text(total_seconds)
    ));
    table.summary.extend(
        (small > 1 && small < circuits.len())
            .then(|| format!("Of the {small} circuits of up to {FRONTIER_CELLS} cells: {}.", proven[1])),
    );
    // On a shorter proof, the ratio is that of syncing a file to the disk.
    costs.retain(|&(seconds, _)| seconds >= 0.1);
    if let Some(largest) = costs.iter().map(|(_, cost)| cost.bytes).max() {
        let spread = |ratio: fn(&Certified) -> f64| {
            let ratios = costs.iter().map(|(_, cost)| ratio(cost));
            format!("{:.2}× (at most {:.2}×)", geometric_mean(ratios.clone()), ratios.fold(0.0, f64::max))
        };
        let (writing, checking) = (spread(|cost| cost.writing), spread(|cost| cost.checking));
        table.summary.push(format!("Certified proofs of 0.1 s or more take {writing} the plain time to write, and {checking} to check. The largest has {:.1} MB.", largest as f64 / 1e6));
    }
    table.save(&selection.folders.root, &format!("suite {}", suite.name))
}

/// Each cell's side as a digit, for a small circuit.
fn assignment(outcome: &Outcome) -> Option<String> {
    let sides = outcome.solution.as_ref()?.partition().sides();
    (sides.len() <= ASSIGNED_CELLS).then(|| sides.iter().map(|side| side.index().to_string()).collect())
}

/// `None` is the solver's own limit.
fn time_limit(suite: &Suite, circuit: &Circuit) -> Option<Duration> {
    let is_frontier = suite.name == FRONTIER_SUITE && circuit.cells() <= FRONTIER_CELLS;
    let seconds = circuit.entry.seconds.or(suite.seconds).unwrap_or(if is_frontier {
        DEFAULT_SECONDS
    } else {
        SHORT_SECONDS
    });
    (seconds != DEFAULT_SECONDS).then(|| Duration::from_secs(seconds))
}

fn limits_text(suite: &Suite, selection: &Selection) -> String {
    let limit = |seconds: u64| match seconds {
        DEFAULT_SECONDS => format!("no time limit (so {seconds} s)"),
        _ => format!("a time limit of {seconds} s"),
    };
    if let Some(limit) = selection.time_limit {
        return format!("a time limit of {} s", limit.as_secs_f64());
    }
    let mut limits = vec![limit(suite.seconds.unwrap_or(SHORT_SECONDS))];
    if suite.name == FRONTIER_SUITE {
        limits.push(format!("{} up to {FRONTIER_CELLS} cells", limit(DEFAULT_SECONDS)));
    }
    limits.extend(
        suite.entries.iter().filter_map(|entry| Some(format!("{} s for {}", entry.seconds?, entry.file))),
    );
    limits.join("; ")
}

fn check_shuffled(circuit: &Circuit, plain: &Outcome) -> anyhow::Result<()> {
    let outcome = Solver::new().mode(Mode::Exact).solve(&shuffled(&circuit.problem)?)?;
    ensure!(
        (outcome.status, outcome.cut()) == (plain.status, plain.cut()),
        "{}: the optimum depends on the order of cells and nets",
        circuit.name
    );
    Ok(())
}

fn certify(circuit: &Circuit, plain: &Outcome) -> anyhow::Result<Certified> {
    let folder = tempfile::tempdir()?;
    let (path, started) = (folder.path().join("proof"), Instant::now());
    circuit.solve(&Solver::new().mode(Mode::Exact).certificate(&path))?;
    let written = started.elapsed();
    let checked = circuit.check_proof(&path, plain.cut().context("a proven circuit has no cut")?)?;
    let share = |time: Duration| time.as_secs_f64() / plain.seconds();
    Ok(Certified { writing: share(written), checking: share(checked), bytes: path.metadata()?.len() })
}
