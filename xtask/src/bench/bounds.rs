//! Certified lower bounds on circuits that are too hard to prove.

use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use cutline::{Mode, Outcome, Solver};

use super::THREADS;
use crate::Selection;
use crate::manifest::{Circuit, Manifest};
use crate::results::{Table, gap_text, geometric_mean, range_text, row};

pub(super) const USUAL_SUITES: [&str; 3] = ["ispd98", "graphs", "mcnc"];
pub(super) const USUAL_LIMIT: Duration = Duration::from_secs(30);
const LONG_LIMIT: Duration = Duration::from_secs(600);
const LONG_CIRCUITS: [&str; 2] = ["ibm01", "ibm02"];
/// The suite and the name of problems whose proofs are at the edge of what that time allows.
const HARD_PROOFS: [(&str, &str); 3] = [("mcnc", "cps"), ("mp-challenge", "qiulp"), ("graphs", "data")];

const ATTEMPTED: &str = "ibm01.weight";
const ATTEMPT_LIMIT: Duration = Duration::from_secs(7200);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

/// The open circuits of each suite.
pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(USUAL_LIMIT);
    for name in selection.chosen(&manifest.names(), |name| USUAL_SUITES.contains(&name))? {
        let Some(mut circuits) = manifest.suite(name)?.load(&selection.folders)? else { continue };
        circuits.retain(is_open);
        let about = format!(
            "The circuits that the manifest lists as open, with default options and a certificate, on {THREADS} threads with {seeds} seeds. \
             The gap, the times and the size are the highest over the seeds."
        );
        let title = format!("Certified bounds: {name}, {} s", limit.as_secs_f64());
        let mut table =
            Table::new(title, about, format!("{} --seeds {seeds}", selection.command("bench bounds", name)));
        measure(&mut table, &circuits, &Solver::new().time_limit(limit), seeds)?;
        table.save(&selection.folders.root, &format!("bounds {name}"))?;
    }
    Ok(())
}

/// Whether the manifest has a cut for it, and no bound that meets that.
pub(super) fn is_open(circuit: &Circuit) -> bool {
    circuit.entry.cut.is_some() && circuit.entry.cut != circuit.entry.bound
}

pub fn run_long(manifest: &Manifest, selection: &Selection) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(LONG_LIMIT);
    let mut circuits = manifest.require("ispd98", &selection.folders)?;
    circuits.retain(|circuit| LONG_CIRCUITS.contains(&circuit.name.as_str()));
    let mut table = Table::new(
        format!("Certified bounds: long runs, {} s", limit.as_secs_f64()),
        format!("Default options with a certificate, on {THREADS} threads, on two `ispd98` circuits."),
        selection.command("bench long-bounds", "ispd98"),
    );
    measure(&mut table, &circuits, &Solver::new().time_limit(limit), 1)?;
    table.save(&selection.folders.root, "bounds, long")
}

pub fn run_hard_proofs(manifest: &Manifest, selection: &Selection) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(LONG_LIMIT);
    let mut table = Table::new(
        format!("Hard proofs, {} s", limit.as_secs_f64()),
        format!("Default options without a certificate, on {THREADS} threads."),
        format!("cargo xtask bench hard-proofs --time-limit {}", limit.as_secs_f64()),
    );
    for (suite, name) in HARD_PROOFS {
        let circuits = manifest.require(suite, &selection.folders)?;
        let Some(circuit) = circuits.iter().find(|circuit| circuit.name == name) else { continue };
        let outcome = circuit.solve(&Solver::new().threads(THREADS).time_limit(limit))?;
        let cut = outcome.cut().context("no partition was found")?;
        table.push(row! {
            "circuit": name,
            "cut": cut,
            "lower_bound": outcome.lower_bound,
            "root_bound": outcome.spreading_bound,
            "seconds": outcome.seconds(),
        });
        table.summary.push(if outcome.lower_bound == cut {
            format!("{name} is proven in {:.0} s.", outcome.seconds())
        } else {
            format!("{name} reaches {} of {cut}.", outcome.lower_bound)
        });
    }
    table.save(&selection.folders.root, "bounds, hard proofs")
}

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
    measure(&mut table, &circuits, &solver, 1)?;
    table.save(&selection.folders.root, "bounds, the attempt")
}

/// A run whose certificate has been checked.
struct Certified {
    outcome: Outcome,
    cut: u64,
    checking_seconds: f64,
    megabytes: f64,
}

impl Certified {
    fn run(circuit: &Circuit, solver: Solver, proof: &Path) -> anyhow::Result<Self> {
        let outcome = circuit.solve(&solver.threads(THREADS).certificate(proof).proof_limit(u64::MAX))?;
        let checking_seconds = circuit.check_proof(proof, outcome.lower_bound)?.as_secs_f64();
        let cut = outcome.cut().context("no partition was found")?;
        Ok(Self { outcome, cut, checking_seconds, megabytes: proof.metadata()?.len() as f64 / 1e6 })
    }

    /// The bound over the cut.
    fn ratio(&self) -> f64 {
        self.outcome.lower_bound as f64 / self.cut as f64
    }
}

fn measure(table: &mut Table, circuits: &[Circuit], solver: &Solver, seeds: u64) -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let proof = folder.path().join("proof");
    let (mut ratios, mut over_known) = (Vec::new(), Vec::new());
    for circuit in circuits {
        let runs = (0..seeds)
            .map(|seed| Certified::run(circuit, solver.clone().seed(seed), &proof))
            .collect::<anyhow::Result<Vec<_>>>()?;
        add_row(table, circuit, &runs);
        for run in runs {
            ratios.push(run.ratio());
            over_known.extend(circuit.entry.cut.map(|known| run.cut as f64 / known as f64));
        }
    }
    let mut findings = format!(
        "In the geometric mean, the bound is {:.3} of the cut, and the cut {:.4} of the known one.",
        geometric_mean(ratios.iter().copied()),
        geometric_mean(over_known)
    );
    if ratios.len() > 1 {
        findings += &format!(" The bounds range from {} of the cuts.", range_text(ratios, 2));
    }
    table.summary.push(findings);
    Ok(())
}

fn add_row(table: &mut Table, circuit: &Circuit, runs: &[Certified]) {
    let highest = |figure: fn(&Certified) -> f64| runs.iter().map(figure).fold(0.0, f64::max);
    let weakest = runs.iter().min_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    table.push(row! {
        "circuit": circuit.name,
        "cut": runs.iter().map(|run| run.cut).collect::<Vec<_>>(),
        "known_cut": circuit.entry.cut,
        "lower_bound": runs.iter().map(|run| run.outcome.lower_bound).collect::<Vec<_>>(),
        "gap": weakest.and_then(|run| gap_text(&run.outcome)),
        "root_bound": runs.iter().filter_map(|run| run.outcome.spreading_bound).collect::<Vec<_>>(),
        "seconds": highest(|run| run.outcome.seconds()),
        "checking_seconds": highest(|run| run.checking_seconds),
        "MB": highest(|run| run.megabytes),
    });
}
