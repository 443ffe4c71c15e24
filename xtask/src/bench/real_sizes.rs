//! Cell sizes as real designs have them, under rules that leave no room to spare.

use cutline::hypergraph::Decimal;
use cutline::hypergraph::testing::{planted_parts_problem, planted_problem};
use cutline::netlist_io::Reader;
use cutline::parts::{self, Rule};
use cutline::{Balance, Mode, Netlist, Problem, Solver};

use super::THREADS;
use crate::Selection;
use crate::results::{Table, geometric_mean, median, range_text, row};

const AREAS: &str = "areas/ibm01.area.hgr";
/// The parts of the planted problems, each with the cells of the smallest and of the largest.
const SHAPES: [(usize, usize, usize); 7] = [
    (2, 10, 100),
    (2, 100, 3000),
    (3, 15, 1000),
    (4, 20, 1000),
    (8, 40, 2000),
    (16, 160, 3000),
    (64, 1000, 6000),
];
const MODES: [(&str, Mode); 2] = [("quick", Mode::Quick), ("heuristic", Mode::Heuristic)];
const PLANTED: u64 = 100;

pub fn areas(selection: &Selection, seeds: u64) -> anyhow::Result<Table> {
    let netlist = Reader::new().read(selection.folders.data().join(AREAS))?.netlist;
    let about = format!(
        "ibm01 with the cell areas of a placement benchmark, in even parts, on {THREADS} threads with {seeds} seeds. \
         The loose cuts are those of `--epsilon 0.001`, and the ratio is to them."
    );
    let command = format!("cargo xtask bench real-sizes --seeds {seeds}");
    let mut table = Table::new("Real sizes: placement areas", about, command);
    for (parts, (name, mode)) in [2, 4, 8].into_iter().flat_map(|parts| MODES.map(|mode| (parts, mode))) {
        let runs = |epsilon: Option<Decimal>| -> anyhow::Result<Vec<_>> {
            (0..seeds)
                .map(|seed| solve(&netlist, parts, epsilon, Solver::new().mode(mode).seed(seed)))
                .collect()
        };
        let (own, loose) = (runs(None)?, runs(Some("0.001".parse()?))?);
        let [cuts, loose_cuts] =
            [&own, &loose].map(|runs| runs.iter().filter_map(|run| run.0).collect::<Vec<_>>());
        let mean = |cuts: &[u64]| geometric_mean(cuts.iter().map(|&cut| cut as f64));
        table.push(row! {
            "parts": parts,
            "mode": name,
            "cuts": cuts,
            "median_seconds": median(own.iter().map(|run| run.1)),
            "loose_cuts": loose_cuts,
            "ratio": format!("{:.2}", mean(&cuts) / mean(&loose_cuts)),
        });
    }
    let ratios = range_text(table.numbers("ratio"), 2);
    table.summary.push(format!("Even parts cost {ratios} times the cut of `--epsilon 0.001`."));
    Ok(table)
}

/// The cut and the seconds, in even parts or within `epsilon`.
fn solve(
    netlist: &Netlist,
    parts: usize,
    epsilon: Option<Decimal>,
    solver: Solver,
) -> anyhow::Result<(Option<u64>, f64)> {
    let solver = solver.threads(THREADS);
    if parts == 2 {
        let outcome =
            solver.solve(&Problem::new(netlist, &epsilon.map_or(Balance::Exact, Balance::Epsilon))?)?;
        return Ok((outcome.cut(), outcome.seconds()));
    }
    let outcome = solver.solve_parts(&parts::Problem::new(
        netlist,
        parts,
        &epsilon.map_or(Rule::Even, Rule::Epsilon),
    )?)?;
    Ok((outcome.cut(), outcome.seconds()))
}

pub fn planted() -> anyhow::Result<Table> {
    let about = format!(
        "Generated problems with a few large sizes and many tiny ones, whose capacities are just the loads of a random \
         partition. Half have fixed cells, and half of those in two parts have a size for each side. Each row has \
         {PLANTED} problems, solved on {THREADS} threads without a time limit."
    );
    let mut table = Table::new("Real sizes: planted splits", about, "cargo xtask bench planted");
    for (parts, fewest, most) in SHAPES {
        for (name, mode) in MODES {
            let (solver, mut runs) = (Solver::new().mode(mode).threads(THREADS), Vec::new());
            for seed in 0..PLANTED {
                let growth = (most as f64 / fewest as f64).powf(seed as f64 / (PLANTED - 1) as f64);
                let cells = (fewest as f64 * growth).round() as usize;
                runs.push(if parts == 2 {
                    let outcome = solver.solve(&planted_problem(seed, cells).1)?;
                    (outcome.cut(), outcome.seconds())
                } else {
                    let outcome = solver.solve_parts(&planted_parts_problem(seed, cells, parts).1)?;
                    (outcome.cut(), outcome.seconds())
                });
            }
            table.push(row! {
                "parts": parts,
                "cells": format!("{fewest} to {most}"),
                "mode": name,
                "without_a_partition": runs.iter().filter(|run| run.0.is_none()).count(),
                "median_seconds": median(runs.iter().map(|run| run.1)),
                "longest_seconds": runs.iter().map(|run| run.1).fold(0.0, f64::max),
            });
        }
    }
    let missed = table.numbers("without_a_partition");
    let (runs, missed) = (missed.len() as u64 * PLANTED, missed.iter().sum::<f64>());
    table.summary.push(format!("{missed} of {runs} runs end without a partition."));
    Ok(table)
}
