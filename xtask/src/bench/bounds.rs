//! Certified lower bounds on circuits that are too hard to prove.

use std::fs::File;
use std::io::BufReader;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use cutline::certificate::{self, Claim};
use cutline::render_svg::duration_text;
use cutline::{Mode, Outcome, Solver};

use super::THREADS;
use crate::Selection;
use crate::manifest::{Circuit, Manifest};
use crate::results::{Table, gap_text, geometric_mean, row};

const USUAL_SUITES: [&str; 3] = ["ispd98", "graphs", "mcnc"];
const USUAL_LIMIT: Duration = Duration::from_secs(30);
const LONG_LIMIT: Duration = Duration::from_secs(600);
const LONG_CIRCUITS: [&str; 3] = ["ibm01", "ibm01.weight", "ibm03"];

const ATTEMPTED: &str = "ibm01";
const ATTEMPT_LIMIT: Duration = Duration::from_secs(1800);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);
const CLUSTER_CORES: u32 = 1024;

/// The open circuits of each suite.
pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(USUAL_LIMIT);
    for name in selection.chosen(&manifest.names(), |name| USUAL_SUITES.contains(&name))? {
        let Some(mut circuits) = manifest.suite(name)?.load(&selection.folders)? else { continue };
        circuits.retain(|circuit| circuit.entry.cut.is_some() && circuit.entry.cut != circuit.entry.bound);
        let about = format!(
            "The circuits that have no known optimum, with default options and a certificate, on {THREADS} threads with {seeds} seeds."
        );
        let title = format!("Certified bounds: {name}, {} s", limit.as_secs_f64());
        let mut table =
            Table::new(title, about, format!("{} --seeds {seeds}", selection.command("bench bounds", name)));
        measure(&mut table, &circuits, &Solver::new().time_limit(limit), seeds)?;
        table.save(&selection.folders.root, &format!("bounds {name}"))?;
    }
    Ok(())
}

pub fn run_long(manifest: &Manifest, selection: &Selection) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(LONG_LIMIT);
    let mut circuits = manifest.require("ispd98", &selection.folders)?;
    circuits.retain(|circuit| LONG_CIRCUITS.contains(&circuit.name.as_str()));
    let mut table = Table::new(
        format!("Certified bounds: long runs, {} s", limit.as_secs_f64()),
        format!("`--mode exact` with a certificate, on {THREADS} threads, on three `ispd98` circuits."),
        selection.command("bench long-bounds", "ispd98"),
    );
    measure(&mut table, &circuits, &Solver::new().mode(Mode::Exact).time_limit(limit), 1)?;
    table.save(&selection.folders.root, "bounds, long")
}

/// The estimate is the search's own, and far less sure than on a proof within reach.
pub fn run_attempt(manifest: &Manifest, selection: &Selection) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(ATTEMPT_LIMIT);
    let mut circuits = manifest.require("ispd98", &selection.folders)?;
    circuits.retain(|circuit| circuit.name == ATTEMPTED);
    let mut table = Table::new(
        format!("Certified bounds: an attempt at {ATTEMPTED}, {} s", limit.as_secs_f64()),
        format!("`--mode exact` with a certificate and a checkpoint, on {THREADS} threads."),
        selection.command("bench attempt", "ispd98"),
    );
    let folder = tempfile::tempdir()?;
    let solver = Solver::new()
        .mode(Mode::Exact)
        .time_limit(limit)
        .checkpoint(folder.path().join("checkpoint"), CHECKPOINT_INTERVAL);
    let outcomes = measure(&mut table, &circuits, &solver, 1)?;
    if let Some(seconds) = outcomes.first().and_then(|outcome| outcome.history.last()?.seconds_left) {
        let core_seconds = seconds * THREADS as f64;
        table.summary.push(format!("Projection, not measured: the rest takes {:.1e} core-hours, or {} on {CLUSTER_CORES} cores. It extends the growth of far smaller rounds, and may be off by orders of magnitude.", core_seconds / 3600.0, duration_text(core_seconds / f64::from(CLUSTER_CORES))));
    } else {
        table.summary.push("Too few rounds have finished to project the rest from their growth.".into());
    }
    table.save(&selection.folders.root, "bounds, the attempt")
}

fn measure(
    table: &mut Table,
    circuits: &[Circuit],
    solver: &Solver,
    seeds: u64,
) -> anyhow::Result<Vec<Outcome>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("proof");
    let (mut ratios, mut cuts, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
    for (circuit, seed) in circuits.iter().flat_map(|circuit| (0..seeds).map(move |seed| (circuit, seed))) {
        let outcome = circuit.solve(&solver.clone().seed(seed).threads(THREADS).certificate(&path))?;
        let started = Instant::now();
        let claim = certificate::check(&circuit.problem, BufReader::new(File::open(&path)?))?;
        let checking = started.elapsed();
        ensure!(
            claim == Claim::AtLeast(outcome.lower_bound),
            "{}: the certificate proves {claim:?}",
            circuit.name
        );
        let cut = outcome.cut().context("no partition was found")?;
        ratios.push(outcome.lower_bound as f64 / cut as f64);
        cuts.extend(circuit.entry.cut.map(|known| cut as f64 / known as f64));
        table.push(row! {
            "circuit": circuit.name,
            "seed": (seeds > 1).then_some(seed),
            "cut": cut,
            "known_cut": circuit.entry.cut,
            "lower_bound": outcome.lower_bound,
            "gap": gap_text(&outcome),
            "root_bound": outcome.spreading_bound,
            "seconds": outcome.seconds(),
            "checking_seconds": checking.as_secs_f64(),
            "MB": path.metadata()?.len() as f64 / 1e6,
        });
        outcomes.push(outcome);
    }
    table.summary.push(format!(
        "In the geometric mean, the bound is {:.3} of the cut, and the cut {:.4} of the known one.",
        geometric_mean(ratios),
        geometric_mean(cuts)
    ));
    Ok(outcomes)
}
