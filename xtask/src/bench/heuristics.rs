//! The cuts of heuristic mode against the best known.

use anyhow::Context;
use cutline::{Mode, Solver};

use super::THREADS;
use crate::Selection;
use crate::manifest::Manifest;
use crate::results::{Table, geometric_mean, row};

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
