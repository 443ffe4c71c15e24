//! How long a run goes on past its time limit or Ctrl-C, with many parts and a net on every cell.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use cutline::{CellId, JsonResult, Netlist, NetlistBuilder};

use super::THREADS;
use super::rivals::common_file;
use crate::commands::output;
use crate::generate::local_netlist;
use crate::project;
use crate::release::{Profile, build};
use crate::results::{Table, row};

const CELLS: [usize; 2] = [100_000, 1_000_000];
const PARTS: [usize; 4] = [2, 256, 10_000, 65_536];
/// A run is stopped after each of these seconds, which fall into different phases.
const MOMENTS: [u64; 2] = [1, 3];

#[derive(Clone, Copy)]
enum Stopper {
    TimeLimit,
    CtrlC,
}

pub fn run() -> anyhow::Result<Table> {
    let program = build(project(), Profile::Optimised)?;
    let about = format!(
        "Generated netlists with circuit-like locality and one net on all cells, at `--objective km1` on {THREADS} threads. \
         Each is stopped after {} s and after {} s. The figures are the longer time from then until the program has \
         printed its result and ended.",
        MOMENTS[0], MOMENTS[1]
    );
    let mut table = Table::new("Time limits and Ctrl-C", about, "cargo xtask bench limits");
    for cells in CELLS {
        let file = common_file(&with_a_net_on_every_cell(&local_netlist(cells, 0)?)?)?;
        for parts in PARTS {
            let longest = |stopper| -> anyhow::Result<f64> {
                let mut longest = Duration::ZERO;
                for moment in MOMENTS.map(Duration::from_secs) {
                    longest = longest.max(overrun(&program, file.path(), parts, stopper, moment)?);
                }
                Ok(longest.as_secs_f64())
            };
            table.push(row! {
                "cells": cells,
                "parts": parts,
                "past_the_limit_seconds": longest(Stopper::TimeLimit)?,
                "past_Ctrl-C_seconds": longest(Stopper::CtrlC)?,
            });
        }
    }
    let longest = |column| table.numbers(column).into_iter().fold(0.0, f64::max);
    let (limit, signal) = (longest("past_the_limit_seconds"), longest("past_Ctrl-C_seconds"));
    table
        .summary
        .push(format!("A run ends within {limit:.2} s of its time limit, and {signal:.2} s of Ctrl-C."));
    Ok(table)
}

fn with_a_net_on_every_cell(netlist: &Netlist) -> anyhow::Result<Netlist> {
    let (graph, mut builder) = (netlist.graph(), NetlistBuilder::new());
    builder.add_unit_cells(graph.cell_count())?;
    for net in graph.nets() {
        builder.add_net("", graph.weight(net), graph.pins(net).iter().copied())?;
    }
    builder.add_net("", 1, (0..graph.cell_count()).map(CellId::new))?;
    Ok(builder.build())
}

fn overrun(
    program: &Path,
    file: &Path,
    parts: usize,
    stopper: Stopper,
    moment: Duration,
) -> anyhow::Result<Duration> {
    let mut command = Command::new(program);
    command.arg("solve").arg(file).args(["--objective=km1", "--json"]);
    command.args([format!("--parts={parts}"), format!("--threads={THREADS}")]);
    if let Stopper::TimeLimit = stopper {
        command.arg(format!("--time-limit={}", moment.as_secs()));
    }
    let (started, child) = (Instant::now(), command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?);
    if let Stopper::CtrlC = stopper {
        std::thread::sleep(moment);
        output(Command::new("kill").args(["-INT", &child.id().to_string()]))?;
    }
    let printed = child.wait_with_output()?.stdout;
    let elapsed = started.elapsed();
    let result: JsonResult = serde_json::from_slice(&printed).context("the run has printed no result")?;
    ensure!(result.cut.is_some(), "the run for {parts} parts has no partition");
    Ok(elapsed.saturating_sub(moment))
}
