//! One quick run on a large netlist: on one thread and on two, beside Mt-KaHyPar, and at ten times the size.

use std::process::Command;

use anyhow::Context;
use cutline::{Mode, Solver};

use super::contest::{Contest, Contestant, Score, Setting};
use super::{Kind, THREADS};
use crate::Selection;
use crate::bench::scale::peak_megabytes;
use crate::commands::output;
use crate::generate::local_netlist;
use crate::manifest::Manifest;
use crate::peer::Peers;
use crate::results::{Table, geometric_mean, over_seeds, range_text, row};

const MILLION: usize = 1_000_000;
const FITS: &str = "no cell is larger than a part";

pub fn run(manifest: &Manifest, selection: &Selection, peers: &Peers, seeds: u64) -> anyhow::Result<()> {
    beside_the_peer(manifest, selection, peers, seeds)?.save(&selection.folders.root, "speed large")?;
    tenfold(seeds)?.save(&selection.folders.root, "speed tenfold")
}

fn command(seeds: u64) -> String {
    format!("cargo xtask bench speed-large --seeds {seeds}")
}

fn beside_the_peer(
    manifest: &Manifest,
    selection: &Selection,
    peers: &Peers,
    seeds: u64,
) -> anyhow::Result<Table> {
    peers.require(&["mtkahypar"])?;
    let about = format!(
        "Quick mode at `--epsilon 0.03`, as geometric means over {seeds} seeds. The million cells are generated, with \
         circuit-like locality. The peer is Mt-KaHyPar's default preset on {THREADS} threads."
    );
    let mut table = Table::new("Speed: one large run", about, command(seeds));
    let circuit = Kind::Circuits.files(manifest, selection)?.pop().context("`large` has no circuit")?;
    for (name, netlist) in
        [(circuit.name, circuit.netlist), ("a million cells".into(), local_netlist(MILLION, 0)?)]
    {
        for parts in [2, 8, 64] {
            let score = |who: Contestant, threads: usize| -> anyhow::Result<Score> {
                let contest = Contest::new(&netlist, Setting::Parts(parts), threads)?.context(FITS)?;
                contest.score(who, peers, seeds)?.context("no partition fits")
            };
            let (alone, ours) = (score(Contestant::Quick, 1)?, score(Contestant::Quick, THREADS)?);
            anyhow::ensure!(alone.cut == ours.cut, "{name}: the cut depends on the threads");
            let ratio = ours.over(score(Contestant::MtKaHyPar("default"), THREADS)?);
            table.push(row! {
                "netlist": name,
                "parts": parts,
                "cut": ours.cut.round() as u64,
                "one_thread_seconds": alone.seconds,
                "seconds": ours.seconds,
                "speed-up": alone.seconds / ours.seconds,
                "cut_ratio": format!("{:.3}", ratio.cut),
                "time_ratio": ratio.seconds,
            });
        }
    }
    table.summary.push(format!(
        "{THREADS} threads are {} times as fast as one. The cut is {} of the peer's, in {} of its time.",
        range_text(table.numbers("speed-up"), 2),
        range_text(table.numbers("cut_ratio"), 2),
        range_text(table.numbers("time_ratio"), 2)
    ));
    Ok(table)
}

/// Prints the cut, the seconds and the peak memory.
pub fn quick_case(cells: usize, parts: usize, seed: u64) -> anyhow::Result<()> {
    let contest =
        Contest::new(&local_netlist(cells, seed)?, Setting::Parts(parts), THREADS)?.context(FITS)?;
    let score = contest.ours(&Solver::new().mode(Mode::Quick).threads(THREADS).seed(seed))?;
    println!("{}", serde_json::json!([score.cut, score.seconds, peak_megabytes()]));
    Ok(())
}

fn tenfold(seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "Quick mode on such generated netlists, on {THREADS} threads, as geometric means over {seeds} seeds, each in its own \
         process. The memory includes the netlist."
    );
    let mut table = Table::new("Speed: ten million cells", about, command(seeds));
    for parts in [2, 64] {
        let mut costs = Vec::new();
        for cells in [MILLION, 10 * MILLION] {
            let [cut, seconds, memory] = over_seeds(seeds, geometric_mean, |seed| {
                let mut case = Command::new(std::env::current_exe()?);
                case.arg("quick-case")
                    .args([cells as u64, parts as u64, seed].map(|number| number.to_string()));
                serde_json::from_str(&output(&mut case)?).context("this system does not report peak memory")
            })?;
            table.push(
                row! { "cells": cells, "parts": parts, "cut": cut, "seconds": seconds, "peak_MB": memory },
            );
            costs.push((seconds, memory));
        }
        let ((less, _), (seconds, memory)) = (costs[0], costs[1]);
        table.summary.push(format!(
            "In {parts} parts they take {seconds:.1} s and {memory:.0} MB, or {:.1}× the time of a million.",
            seconds / less
        ));
    }
    Ok(table)
}
