//! Cuts of circuits in which a few cells have half the area, beside the last release.

use anyhow::Context;

use super::THREADS;
use super::rivals::{Rival, Rivals, common_file, flags};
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
const USUAL_SECONDS: f64 = 3.0;

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let (rivals, suite) = (Rivals::build()?, manifest.suite("ispd98")?);
    let seconds = selection.time_limit.map_or(USUAL_SECONDS, |limit| limit.as_secs_f64()).to_string();
    let about = format!(
        "`ispd98` circuits in which some of the cells with the most nets are given 39 to 55 % of the area. \
         `--mode heuristic` for {seconds} s on {THREADS} threads with {seeds} seeds, beside release {}.",
        rivals.commit
    );
    let command = format!("cargo xtask bench huge-cells --seeds {seeds}");
    let mut table = Table::new("Heuristics: huge cells", about, command);
    let flags = flags(suite.balance_flags(), &["--mode", "heuristic", "--time-limit", &seconds]);
    let mut ratios = Vec::new();
    for circuit in manifest.require("ispd98", &selection.folders)? {
        for (kind, percents, pool) in KINDS.into_iter().filter(|_| CIRCUITS.contains(&circuit.name.as_str()))
        {
            let file = common_file(&with_huge_cells(&circuit.netlist, percents, pool)?)?;
            let (mut old, mut new) = (Vec::new(), Vec::new());
            for seed in 0..seeds {
                let cut =
                    |rival| rivals.solve(rival, &file, &flags, seed)?.cut.context("no partition was found");
                old.push(cut(Rival::Release)?);
                new.push(cut(Rival::ThisBuild)?);
            }
            ratios.extend(new.iter().zip(&old).map(|(&new, &old)| new as f64 / old as f64));
            table.push(row! { "circuit": circuit.name, "huge_cells": kind, "cuts": new, "release": old });
        }
    }
    table
        .summary
        .push(format!("The cuts are {:.3} of the release's in the geometric mean.", geometric_mean(ratios)));
    table.save(&selection.folders.root, "heuristics huge cells")
}
