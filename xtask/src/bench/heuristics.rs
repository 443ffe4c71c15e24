//! The cuts of heuristic mode against the best known.

use std::time::Duration;

use anyhow::Context;
use cutline::{Mode, Solver, Stop};

use super::THREADS;
use crate::Selection;
use crate::manifest::Manifest;
use crate::results::{Table, geometric_mean, median, row};

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    for name in selection.chosen(&manifest.names(), |name| name != "bundled")? {
        let Some(mut circuits) = manifest.suite(name)?.load(&selection.folders)? else { continue };
        // Where a suite has many known optima, they are the better yardstick.
        let optima = circuits
            .iter()
            .filter(|circuit| circuit.entry.cut.is_some() && circuit.entry.cut == circuit.entry.bound)
            .count();
        circuits.retain(|circuit| {
            circuit.entry.cut.is_some() && (optima < 20 || circuit.entry.cut == circuit.entry.bound)
        });
        if circuits.is_empty() {
            continue;
        }
        let limit =
            selection.time_limit.map_or("one run".into(), |limit| format!("{} s", limit.as_secs_f64()));
        let yardstick = if optima < 20 {
            "the best known cut"
        } else {
            "the optimum, on the circuits that have a known one"
        };
        let about =
            format!("`--mode heuristic` on {THREADS} threads with {seeds} seeds, against {yardstick}.");
        let mut table = Table::new(
            format!("Heuristics: {name}, {limit}"),
            about,
            format!("{} --seeds {seeds}", selection.command("bench heuristics", name)),
        );
        let mut ratios = Vec::new();
        for circuit in &circuits {
            let solver = selection
                .time_limit
                .into_iter()
                .fold(Solver::new().mode(Mode::Heuristic).threads(THREADS), Solver::time_limit);
            let outcomes = (0..seeds)
                .map(|seed| circuit.solve(&solver.clone().seed(seed)))
                .collect::<anyhow::Result<Vec<_>>>()?;
            let cuts: Vec<u64> = outcomes
                .iter()
                .map(|outcome| outcome.cut())
                .collect::<Option<_>>()
                .context("no partition was found")?;
            let known = circuit.entry.cut.unwrap_or(0);
            ratios.extend(
                cuts.iter().map(|&cut| if cut == known { 1.0 } else { cut as f64 / (known as f64).max(0.5) }),
            );
            table.push(row! {
                "circuit": circuit.name,
                "cuts": cuts,
                "known_cut": known,
                "beaten": cuts.iter().any(|&cut| cut < known).then_some(true),
                "longest_seconds": outcomes.iter().map(|outcome| outcome.seconds()).fold(0.0, f64::max),
            });
        }
        let (reached, mean) =
            (ratios.iter().filter(|&&ratio| ratio <= 1.0).count(), geometric_mean(ratios.iter().copied()));
        table.summary.push(format!(
            "{reached} of {} runs reach or beat the known cut. The geometric mean is {mean:.4} of it.",
            ratios.len()
        ));
        table.save(&selection.folders.root, &format!("heuristics {name} {limit}"))?;
    }
    Ok(())
}

/// How soon the best known cuts of `ispd98` are reached.
pub fn best_known(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<Table> {
    const LIMIT: Duration = Duration::from_secs(30);
    let about = format!(
        "`--mode heuristic --time-limit {}` on {THREADS} threads with {seeds} seeds. A run is ended once it has the best known cut.",
        LIMIT.as_secs()
    );
    let command = format!("cargo xtask bench best-known --seeds {seeds}");
    let (mut table, mut times) =
        (Table::new("Time to the best known cut: ispd98", about, command), Vec::new());
    let (circuits, mut fewest) = (manifest.require("ispd98", &selection.folders)?, seeds as usize);
    for circuit in &circuits {
        let known = circuit.entry.cut.context("the manifest has no cut")?;
        let (mut cuts, mut seconds) = (Vec::new(), Vec::new());
        for seed in 0..seeds {
            let stop = Stop::new();
            let solver = Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed).time_limit(LIMIT);
            let outcome = solver.stop(stop.clone()).solve_observed(&circuit.problem, |progress| {
                if progress.cut.is_some_and(|cut| cut <= known) {
                    stop.cancel();
                }
            })?;
            cuts.push(outcome.cut().context("no partition was found")?);
            seconds.push(outcome.seconds());
        }
        let reached: Vec<f64> =
            (cuts.iter().zip(&seconds)).filter(|(cut, _)| **cut <= known).map(|(_, &time)| time).collect();
        fewest = fewest.min(reached.len());
        times.extend(reached);
        table.push(row! { "circuit": circuit.name, "known_cut": known, "cuts": cuts, "seconds": seconds });
    }
    table.summary.push(format!(
        "{} of {} runs reach it, in a median of {:.1} s, and at least {fewest} of {seeds} on every circuit.",
        times.len(),
        circuits.len() as u64 * seeds,
        median(times.iter().copied())
    ));
    Ok(table)
}
