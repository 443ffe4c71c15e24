//! Several resources: cuts beside gpmetis, multi-FPGA cases, and synthesised designs on real devices.

mod weights;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use cutline::netlist_io::{Format, LimitsFile, PartitionText, Reader, write_netlist};
use cutline::parts::{Objective, Outcome, Partition, Problem, Rule, Verifier};
use cutline::{Mode, Netlist, Solver, Status};

use self::weights::{Spread, with_weights};
use super::THREADS;
use crate::commands::output;
use crate::manifest::Circuit;
use crate::peer::{Call, Peers};
use crate::results::{Table, geometric_mean, median, range_text, row};

const PART_COUNTS: [usize; 6] = [2, 4, 8, 16, 32, 64];
/// A graph is split only into parts of at least this many vertices.
const SMALLEST_PART: usize = 10;
const CASES: [&str; 4] = ["case01", "case02", "case03", "case05"];
const CASE_LIMIT: Duration = Duration::from_secs(5);
/// Each with its limits file.
const DESIGNS: [(&str, &str); 4] = [
    ("yosys/serv_hierarchy.json.gz", "yosys/serv_hierarchy.toml"),
    ("yosys/picorv32_ice40.json.gz", "yosys/picorv32_ice40.toml"),
    ("yosys/vexriscv_ecp5.json.gz", "yosys/vexriscv_ecp5.toml"),
    ("resources/ispd2016/design.aux", "resources/ispd2016/limits.toml"),
];
const BOUND_LIMIT: Duration = Duration::from_secs(30);

fn at_three_percent(netlist: &Netlist, parts: usize) -> anyhow::Result<Problem> {
    Ok(Problem::new(netlist, parts, &Rule::Epsilon("0.03".parse()?))?)
}

/// One problem, as Cutline and gpmetis have solved it.
struct Race {
    cut_ratio: f64,
    time_ratio: f64,
    peer_fits: bool,
}

pub fn cuts(graphs: &[Circuit], data: &Path, seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "`--epsilon 0.03 --mode heuristic` on {THREADS} threads over `gpmetis -ufactor=30`, with {seeds} seeds. METIS's test.mgraph has \
         2 weights. The `graphs` get 2 to 5 seeded ones in turn: from 0 to 9 on every vertex, or each but the first in a region of a \
         third of the graph. Parts have at least {SMALLEST_PART} vertices. The peer's cut counts even where it is outside the limits, and its \
         time includes reading."
    );
    let mut table = Table::new(
        "Several resources: against gpmetis",
        about,
        format!("cargo xtask bench resources-cuts --seeds {seeds}"),
    );
    let (example, mut all) = (Reader::new().read(data.join("resources/test.mgraph"))?.netlist, Vec::new());
    for (name, spread) in [
        ("test.mgraph", None),
        ("spread evenly", Some(Spread::Evenly)),
        ("in regions", Some(Spread::InRegions)),
    ] {
        for (turn, parts) in PART_COUNTS.into_iter().enumerate() {
            let mut races = Vec::new();
            for seed in 0..seeds {
                let Some(spread) = spread else {
                    races.push(race(&example, parts, seed)?);
                    continue;
                };
                let large =
                    graphs.iter().filter(|graph| graph.netlist.graph().cell_count() >= SMALLEST_PART * parts);
                for (at, graph) in large.enumerate() {
                    let netlist =
                        with_weights(&graph.netlist, 2 + (turn + at + seed as usize) % 4, spread, seed)?;
                    races.push(
                        race(&netlist, parts, seed)
                            .with_context(|| format!("{}, {name}, {parts} parts", graph.name))?,
                    );
                }
            }
            table.push(row! {
                "weights": name,
                "parts": parts,
                "runs": races.len(),
                "cut_ratio": format!("{:.3}", geometric_mean(races.iter().map(|race| race.cut_ratio))),
                "highest_cut_ratio": format!("{:.3}", races.iter().map(|race| race.cut_ratio).fold(0.0, f64::max)),
                "time_ratio": format!("{:.0}", geometric_mean(races.iter().map(|race| race.time_ratio))),
                "peer_outside_the_limits": races.iter().filter(|race| !race.peer_fits).count(),
            });
            all.append(&mut races);
        }
    }
    table.summary.push(format!(
        "Cutline's cut is {:.3} of the peer's in the geometric mean, and {:.3} in the median run, in {:.0} times its time. All {} of its \
         partitions are within the limits, and {} of the peer's.",
        geometric_mean(all.iter().map(|race| race.cut_ratio)),
        median(all.iter().map(|race| race.cut_ratio)),
        geometric_mean(all.iter().map(|race| race.time_ratio)),
        all.len(),
        all.iter().filter(|race| race.peer_fits).count()
    ));
    Ok(table)
}

/// Fails if Cutline finds no partition.
fn race(netlist: &Netlist, parts: usize, seed: u64) -> anyhow::Result<Race> {
    let problem = at_three_percent(netlist, parts)?;
    let ours = Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed).solve_parts(&problem)?;
    let (theirs, seconds) = gpmetis(netlist, parts, seed)?;
    let (our_cut, their_cut) =
        (ours.cut().context("no partition")?, theirs.cut(problem.graph(), Objective::Cut)?);
    Ok(Race {
        cut_ratio: our_cut.max(1) as f64 / their_cut.max(1) as f64,
        time_ratio: ours.seconds() / seconds,
        peer_fits: problem.with_empty_parts_allowed().check(theirs).is_ok(),
    })
}

fn gpmetis(netlist: &Netlist, parts: usize, seed: u64) -> anyhow::Result<(Partition, f64)> {
    let (folder, mut text) = (tempfile::tempdir()?, Vec::new());
    write_netlist(&mut text, netlist, Format::Metis)?;
    std::fs::write(folder.path().join("graph"), text)?;
    let (started, words) =
        (Instant::now(), ["-ufactor=30".into(), format!("-seed={seed}"), "graph".into(), parts.to_string()]);
    output(Command::new("gpmetis").current_dir(folder.path()).args(words))
        .context("gpmetis comes with METIS")?;
    let seconds = started.elapsed().as_secs_f64();
    let file =
        PartitionText::load(folder.path().join(format!("graph.part.{parts}")))?.read_parts(netlist, parts)?;
    Ok((file.parts.context("gpmetis has left cells out")?, seconds))
}

/// A run whose result and certificate have passed the checker.
fn certified(netlist: &Netlist, problem: &Problem, limit: Duration, seed: u64) -> anyhow::Result<Outcome> {
    let solver = Solver::new().time_limit(limit).threads(THREADS).seed(seed).certify(std::env::temp_dir());
    let (mut outcome, mut proof) = (solver.solve_parts(problem)?, Vec::new());
    outcome.certificate.take().context("there is no certificate")?.write_to(&mut proof)?;
    let mut file = cutline::netlist_io::PartitionFile::default();
    file.parts = outcome.solution.as_ref().map(|best| best.partition().clone());
    let verdict = Verifier::new(netlist, problem).certificate(&proof[..])?.check_file(&file)?;
    let holds = match outcome.status {
        Status::Infeasible => verdict.is_certified_infeasible(),
        _ => {
            verdict.certified_bound() == Some(outcome.lower_bound)
                && (verdict.is_valid() || file.parts.is_none())
        }
    };
    ensure!(holds, "the checker disagrees: {:?}", verdict.faults);
    Ok(outcome)
}

pub fn cases(data: &Path, peers: &Peers) -> anyhow::Result<Table> {
    peers.require(&["ortools"])?;
    let about = format!(
        "The multi-FPGA cases of the 2024 EDA Elite Challenge, without their boards, at `--epsilon 0.03` with {} s on {THREADS} threads. \
         Every certificate is checked, and CP-SAT solves the smallest case too.",
        CASE_LIMIT.as_secs()
    );
    let (mut table, mut settled) =
        (Table::new("Several resources: multi-FPGA cases", about, "cargo xtask bench resources-cases"), 0);
    for name in CASES {
        let netlist = Reader::new().read(data.join(format!("resources/{name}.hgr")))?.netlist;
        for parts in [2, 4, 8] {
            let problem = at_three_percent(&netlist, parts)?;
            let ours = certified(&netlist, &problem, CASE_LIMIT, 0).context(name)?;
            let call = Call { peer: "CP-SAT", limit: BOUND_LIMIT, threads: THREADS, seed: 0 };
            let theirs = (name == CASES[0]).then(|| peers.solve_parts(call, &problem)).transpose()?;
            let agrees = theirs.map(|theirs| match ours.status {
                Status::Infeasible => theirs.is_infeasible,
                status => status == Status::Optimal && theirs.is_proven() && theirs.cut == ours.cut(),
            });
            ensure!(agrees != Some(false), "{name} in {parts} parts: CP-SAT disagrees");
            settled += usize::from(ours.status != Status::Unknown);
            table.push(row! {
                "case": name,
                "cells": netlist.graph().cell_count(),
                "resources": problem.resource_count(),
                "parts": parts,
                "status": ours.status.name(),
                "cut": ours.cut(),
                "lower_bound": ours.cut().map(|_| ours.lower_bound),
                "seconds": ours.seconds(),
                "CP-SAT_agrees": agrees,
            });
        }
    }
    let count = table.rows.len();
    table.summary.push(format!(
        "{settled} of {count} get a partition, or a proof that none exists. CP-SAT agrees on the smallest."
    ));
    Ok(table)
}

pub fn designs(data: &Path, seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "Three processors from Yosys and an ISPD 2016 design, under the limits files beside them, on {THREADS} threads with {seeds} seeds. \
         The time is the longest of `--mode heuristic`, with reading. The certified run has default options and {} s, and one seed.",
        BOUND_LIMIT.as_secs()
    );
    let mut table = Table::new(
        "Several resources: real devices",
        about,
        format!("cargo xtask bench resources-designs --seeds {seeds}"),
    );
    for (design, limits) in DESIGNS {
        let started = Instant::now();
        let netlist = Reader::new().read(data.join(design))?.netlist;
        let devices = LimitsFile::load(data.join(limits))?.apply(&netlist)?;
        let rule = devices.rule.context("the limits file has no parts")?;
        let problem = Problem::with_resources(&netlist, &devices.resources, devices.part_names.len(), &rule)?;
        let (reading, mut cuts, mut longest) = (started.elapsed().as_secs_f64(), Vec::new(), 0.0f64);
        for seed in 0..seeds {
            let outcome =
                Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed).solve_parts(&problem)?;
            cuts.push(outcome.cut().with_context(|| format!("{design}: no partition"))?);
            longest = longest.max(reading + outcome.seconds());
        }
        let long = certified(&netlist, &problem, BOUND_LIMIT, 0).context(design)?;
        table.push(row! {
            "design": design,
            "cells": netlist.graph().cell_count(),
            "parts": problem.part_count(),
            "heuristic_cuts": cuts,
            "heuristic_seconds": longest,
            "cut": long.cut(),
            "certified_bound": long.lower_bound,
            "ratio": long.cut().map(|cut| format!("{:.2}", long.lower_bound as f64 / cut as f64)),
        });
    }
    let (seconds, ratios) =
        (range_text(table.numbers("heuristic_seconds"), 2), range_text(table.numbers("ratio"), 2));
    table.summary.push(format!("A split takes {seconds} s. The certified bounds are {ratios} of the cuts."));
    Ok(table)
}
