//! Cuts of circuits in which a few cells have half the area.

use std::time::Duration;

use anyhow::Context;
use cutline::{Balance, Mode, Problem, Solver};

use super::THREADS;
use crate::Selection;
use crate::generate::with_huge_cells;
use crate::manifest::Manifest;
use crate::results::{Table, geometric_mean, row};

const CIRCUITS: [&str; 4] = ["ibm03", "ibm04", "ibm07", "ibm09"];
/// Each has a name, the huge cells' percents of the area, and how many of the busiest cells they are drawn from.
const KINDS: [(&str, &[u64], usize); 3] = [
    ("14 hubs", &[11, 9, 6, 6, 5, 4, 3, 3, 2, 2, 1, 1, 1, 1], 14),
    ("10 of 200", &[10, 7, 5, 5, 3, 3, 2, 2, 1, 1], 200),
    ("20 of 30", &[5, 5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1], 30),
];
const USUAL_LIMIT: Duration = Duration::from_secs(3);

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(USUAL_LIMIT);
    let about = format!(
        "`ispd98` circuits in which some of the cells with the most nets are given 39 to 55 % of the area. \
         `--mode heuristic` for {} s on {THREADS} threads with {seeds} seeds. No best cuts are known for them.",
        limit.as_secs_f64()
    );
    let command = format!("cargo xtask bench huge-cells --seeds {seeds}");
    let mut table = Table::new("Heuristics: huge cells", about, command);
    let solver = Solver::new().mode(Mode::Heuristic).threads(THREADS).time_limit(limit);
    for circuit in manifest.require("ispd98", &selection.folders)? {
        for (kind, percents, pool) in KINDS.into_iter().filter(|_| CIRCUITS.contains(&circuit.name.as_str()))
        {
            let netlist = with_huge_cells(&circuit.netlist, percents, pool)?;
            let problem = Problem::new(&netlist, &Balance::UbFactor(2.into()))?;
            let cut =
                |seed| solver.clone().seed(seed).solve(&problem)?.cut().context("no partition was found");
            let mut cuts = (0..seeds).map(cut).collect::<anyhow::Result<Vec<_>>>()?;
            cuts.sort_unstable();
            let spread = cuts[cuts.len() - 1] as f64 / cuts[0] as f64;
            table.push(
                row! { "circuit": circuit.name, "huge_cells": kind, "cuts": cuts, "worst_over_best": spread },
            );
        }
    }
    let spread = geometric_mean(table.numbers("worst_over_best"));
    table
        .summary
        .push(format!("The worst seed's cut is {spread:.3} of the best one's, as a geometric mean."));
    table.save(&selection.folders.root, "heuristics huge cells")
}
