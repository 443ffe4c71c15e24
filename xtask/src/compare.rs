//! `cargo xtask compare`: Cutline and its peers on the same problems, in one run.

use std::time::Duration;

use anyhow::ensure;
use cutline::render_svg::duration_text;
use cutline::{Mode, Outcome, Solver, Status};

use crate::Selection;
use crate::generate::weighted_problem;
use crate::manifest::{Circuit, Manifest};
use crate::peer::{Answer, Call, Peers};
use crate::results::{Table, geometric_mean, median, row};

const THREADS: usize = 2;
const LIMIT: Duration = Duration::from_secs(20);
const EXACT_PEERS: [&str; 2] = ["HiGHS", "CP-SAT"];
/// Circuits go from easy to hard, and a peer is dropped after this many misses in a row.
const MISSES: usize = 5;
/// Past this many cells, or seconds for Cutline, no peer is tried.
const MAX_CELLS: usize = 1_000;
const CUTLINE_LIMIT: Duration = Duration::from_secs(1);
const SEEDS: u64 = 3;
const WEIGHTED_PROBLEMS: u64 = 24;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    peers: Peers,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let (selection, manifest) = (&args.selection, Manifest::read(&args.selection.folders)?);
    let known = ["bundled", "ubc-a3", "ubc-a2", "mcnc", "ispd98", "weighted"];
    for name in selection.chosen(&known, |name| !["bundled", "ubc-a2"].contains(&name))? {
        let command = selection.command("compare", name);
        let table = if name == "weighted" {
            weighted(args, command)?
        } else {
            let Some(circuits) = manifest.suite(name)?.load(&selection.folders)? else { continue };
            if name == "ispd98" {
                heuristic(args, &circuits, command)?
            } else {
                exact(args, name, &circuits, command)?
            }
        };
        table.save(&selection.folders.root, &format!("peers {name}"))?;
    }
    Ok(())
}

fn agree(name: &str, ours: &Outcome, peer: &str, theirs: &Answer) -> anyhow::Result<()> {
    let holds = ours.cut().is_none_or(|cut| theirs.lower_bound <= cut)
        && theirs.cut.is_none_or(|cut| ours.lower_bound <= cut && ours.status != Status::Infeasible);
    ensure!(
        holds,
        "{name}: Cutline has {}..{:?}, but {peer} has {}..{:?}",
        ours.lower_bound,
        ours.cut(),
        theirs.lower_bound,
        theirs.cut
    );
    Ok(())
}

fn exact(args: &Args, suite: &str, circuits: &[Circuit], command: String) -> anyhow::Result<Table> {
    args.peers.require(&["highspy", "ortools"])?;
    let limit = args.selection.time_limit.unwrap_or(LIMIT);
    let about = format!(
        "Time to a proof on {THREADS} threads (CP-SAT runs eight workers on them), heuristics included. A peer has {} s, and a blank means no proof. \
         Circuits go in order of Cutline's nodes, and a peer is dropped after {MISSES} misses in a row.",
        limit.as_secs_f64()
    );
    let mut table = Table::new(format!("Against HiGHS and CP-SAT: {suite}"), about, command);
    let mut solved = Vec::new();
    for circuit in circuits.iter().filter(|circuit| circuit.cells() <= MAX_CELLS) {
        let outcome = circuit
            .solve(&Solver::new().threads(THREADS).stop(cutline::Stop::new().within(CUTLINE_LIMIT)))?;
        solved.extend((outcome.status == Status::Optimal).then_some((circuit, outcome)));
    }
    solved.sort_by_key(|(_, outcome)| outcome.statistics.nodes);
    let (mut misses, mut pairs) = ([0; 2], Vec::new());
    for (circuit, ours) in &solved {
        if misses == [MISSES; 2] {
            break;
        }
        let mut times = [None; 2];
        for (at, peer) in EXACT_PEERS.into_iter().enumerate() {
            if misses[at] < MISSES {
                let theirs =
                    args.peers.solve(Call { peer, limit, threads: THREADS, seed: 0 }, &circuit.problem)?;
                agree(&circuit.name, ours, peer, &theirs)?;
                times[at] = theirs.is_proven().then_some(theirs.seconds);
                misses[at] = if theirs.is_proven() { 0 } else { misses[at] + 1 };
            }
        }
        let faster = times.into_iter().flatten().reduce(f64::min);
        pairs.extend(faster.map(|theirs| (theirs, ours.seconds())));
        table.push(row! {
            "circuit": circuit.name,
            "cells": circuit.cells(),
            "cut": ours.cut(),
            "Cutline_seconds": ours.seconds(),
            "HiGHS_seconds": times[0],
            "CP-SAT_seconds": times[1],
            "speed-up": faster.map(|theirs| theirs / ours.seconds()),
        });
    }
    table.summary.push(format!(
        "The peers were tried on {} of the {} circuits of up to {MAX_CELLS} cells, and only on those that Cutline proves in {} s.",
        table.rows.len(),
        circuits.iter().filter(|circuit| circuit.cells() <= MAX_CELLS).count(),
        CUTLINE_LIMIT.as_secs()
    ));
    if !pairs.is_empty() {
        let ratios = pairs.iter().map(|(theirs, ours)| theirs / ours);
        let (theirs, ours) = pairs.iter().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
        let (mean, least) = (geometric_mean(ratios.clone()), ratios.fold(f64::MAX, f64::min));
        table.summary.insert(0, format!("Over the faster peer on each of the {} circuits that one proves: a geometric mean of {mean:.0}×, and at least {least:.0}×.", pairs.len()));
        table.summary.push(format!(
            "Summed: {} against {}, or {:.0}×.",
            duration_text(ours),
            duration_text(theirs),
            theirs / ours
        ));
    }
    Ok(table)
}

fn heuristic(args: &Args, circuits: &[Circuit], command: String) -> anyhow::Result<Table> {
    args.peers.require(&["mtkahypar"])?;
    let about = format!(
        "`--mode heuristic` against the quality preset, on {THREADS} threads: the cuts of {SEEDS} seeds, and the geometric mean of their times."
    );
    let mut table = Table::new("Against Mt-KaHyPar: ispd98", about, command);
    let mut ratios = Vec::new();
    for circuit in circuits {
        let (mut cuts, mut times) = ([const { Vec::new() }; 2], [const { Vec::new() }; 2]);
        for seed in 0..SEEDS {
            let ours = circuit.solve(&Solver::new().mode(Mode::Heuristic).threads(THREADS).seed(seed))?;
            let theirs = args
                .peers
                .solve(Call { peer: "Mt-KaHyPar", limit: LIMIT, threads: THREADS, seed }, &circuit.problem)?;
            let (Some(our_cut), Some(their_cut)) = (ours.cut(), theirs.cut) else {
                anyhow::bail!("{}: a partition does not fit", circuit.name)
            };
            ratios.push((our_cut as f64 / their_cut as f64, ours.seconds() / theirs.seconds));
            cuts[0].push(our_cut);
            cuts[1].push(their_cut);
            times[0].push(ours.seconds());
            times[1].push(theirs.seconds);
        }
        let [ours, theirs] = times.map(geometric_mean);
        table.push(row! { "circuit": circuit.name, "Cutline_cuts": cuts[0], "Mt-KaHyPar_cuts": cuts[1], "Cutline_seconds": ours, "Mt-KaHyPar_seconds": theirs });
    }
    let (cuts, times): (Vec<f64>, Vec<f64>) = ratios.into_iter().unzip();
    table.summary.push(format!(
        "Cutline's cut over the peer's: {:.3} in the geometric mean, and {:.3} in the median run.",
        geometric_mean(cuts.clone()),
        median(cuts)
    ));
    table.summary.push(format!(
        "Its time over the peer's: {:.2} in the geometric mean, and {:.2} in the median run.",
        geometric_mean(times.clone()),
        median(times)
    ));
    Ok(table)
}

fn weighted(args: &Args, command: String) -> anyhow::Result<Table> {
    args.peers.require(&["ortools"])?;
    let about = "Random problems with net weights, cell sizes, imbalance, per-side sizes and fixed cells. The task fails if the two solvers disagree.";
    let mut table = Table::new("Against CP-SAT: weighted problems", about, command);
    let mut confirmed = 0;
    for seed in 0..WEIGHTED_PROBLEMS {
        let (problem, balance) = weighted_problem(seed)?;
        let ours = Solver::new().mode(Mode::Exact).threads(THREADS).solve(&problem)?;
        let theirs = args.peers.solve(
            Call {
                peer: "CP-SAT",
                limit: args.selection.time_limit.unwrap_or(LIMIT),
                threads: THREADS,
                seed: 0,
            },
            &problem,
        )?;
        agree(&format!("seed {seed}"), &ours, "CP-SAT", &theirs)?;
        confirmed += usize::from(theirs.is_proven());
        table.push(row! {
            "cells": problem.graph().cell_count(),
            "balance": balance.to_string(),
            "cut": ours.cut(),
            "CP-SAT_cut": theirs.cut,
            "nodes": ours.statistics.nodes,
            "Cutline_seconds": ours.seconds(),
            "CP-SAT_seconds": theirs.is_proven().then_some(theirs.seconds),
        });
    }
    table.summary.push(format!(
        "CP-SAT proves the same optimum on {confirmed} of {WEIGHTED_PROBLEMS}, and contradicts none."
    ));
    Ok(table)
}
