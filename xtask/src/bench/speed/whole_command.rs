//! From a graph's file to its partition file, beside `gpmetis`.

use std::process::Command;
use std::time::Instant;

use anyhow::Context;
use cutline::netlist_io::{Format, write_netlist};

use super::Kind;
use crate::commands::output;
use crate::manifest::Manifest;
use crate::release::{Profile, build};
use crate::results::{Table, geometric_mean, median, row};
use crate::{Selection, project};

const RUNS: u64 = 11;

pub fn run(manifest: &Manifest, selection: &Selection) -> anyhow::Result<Table> {
    let about = format!(
        "{}: `cutline solve --mode quick --epsilon 0.03 --threads 1 --output` and `gpmetis -ufactor=30` in turn, each from \
         its start to its end. A row has the medians of {RUNS} runs. Only Cutline waits for its file to reach the disk.",
        Kind::Graphs.about()
    );
    let mut table =
        Table::new("Speed: the whole command, against gpmetis", about, "cargo xtask bench speed-command");
    let (program, folder) = (build(project(), Profile::Optimised)?, tempfile::tempdir()?);
    let files = Kind::Graphs.files(manifest, selection)?;
    let time = |command: &mut Command| -> anyhow::Result<f64> {
        let started = Instant::now();
        output(command.current_dir(folder.path()))?;
        Ok(started.elapsed().as_secs_f64())
    };
    for parts in ["2", "8", "64"] {
        let mut ratios = Vec::new();
        for file in &files {
            let path = folder.path().join("input.graph");
            let mut text = Vec::new();
            write_netlist(&mut text, &file.netlist, Format::Metis)?;
            cutline::write_atomically(&path, |out| out.write_all(&text))?;
            let (mut ours, mut theirs) = (Vec::new(), Vec::new());
            for seed in (0..RUNS).map(|seed| seed.to_string()) {
                let flags = "solve input.graph --mode quick --epsilon 0.03 --threads 1 --output input.part"
                    .split(' ');
                ours.push(time(
                    Command::new(&program).args(flags).args(["--parts", parts, "--seed", &seed]),
                )?);
                let words = ["-ufactor=30", &format!("-seed={seed}"), "input.graph", parts];
                theirs.push(time(Command::new("gpmetis").args(words)).context("gpmetis comes with METIS")?);
            }
            let (ours, theirs) = (median(ours), median(theirs));
            table.push(row! {
                "file": file.name, "parts": parts, "seconds": ours, "peer_seconds": theirs, "time_ratio": ours / theirs,
            });
            ratios.push(ours / theirs);
        }
        table.summary.push(format!(
            "K = {parts}: {:.2} of its time (median {:.2}).",
            geometric_mean(ratios.clone()),
            median(ratios)
        ));
    }
    Ok(table)
}
