//! A result in words.

use std::fmt::Display;

use cutline::render_svg::duration_text;
use cutline::{CellId, Counted, Ending, JsonResult, NetId, Netlist, Outcome, Status};

use crate::answer::Rows;
use crate::input::Input;
use crate::terminal::{Stream, harmless};

/// The cells of each side are listed up to this many cells, and the cut nets up to this many.
const LISTED_CELLS: usize = 100;
const LISTED_NETS: usize = 100;
const LINE_WIDTH: usize = 86;

/// The share of the cut that is not proven necessary.
pub fn gap_percent(cut: u64, bound: u64) -> f64 {
    100.0 * (cut - bound) as f64 / cut.max(1) as f64
}

/// The lines about the cut and its proof.
pub fn verdict<S: Counted>(outcome: &Outcome<S>) -> Rows {
    let bound = outcome.lower_bound;
    let cut = match (outcome.status, outcome.cut()) {
        (Status::Optimal, Some(cut)) => format!("{cut}, proven optimal"),
        (_, Some(cut)) => {
            format!("{cut}, not proven: lower bound {bound}, gap {:.1} %", gap_percent(cut, bound))
        }
        (Status::Infeasible, None) => "none: no partition fits, which is proven".into(),
        (_, None) => format!("none found, though one may exist; lower bound {bound}"),
    };
    let ending = match outcome.ending {
        Ending::OutOfReach => Some(
            "a proof is out of reach; `--time-limit` improves the cut and the bound, `--mode exact` the bound alone",
        ),
        Ending::TimeLimit => Some("the time is up; `--time-limit` allows more"),
        Ending::GapReached => Some("the cut is within the gap that `--gap` asks for"),
        Ending::Interrupted => Some("interrupted"),
        _ => None,
    };
    [("cut", cut)].into_iter().chain(ending.map(|ending| ("stopped", ending.into()))).collect()
}

/// Words on lines that fit a terminal, as rows of which the first has `label`.
fn wrapped(label: &'static str, words: impl Iterator<Item = impl AsRef<str>>) -> Vec<(&'static str, String)> {
    let mut rows: Vec<(&str, String)> = Vec::new();
    for word in words {
        match rows.last_mut() {
            Some((_, line)) if line.len() + word.as_ref().len() < LINE_WIDTH => {
                *line += &format!(" {}", word.as_ref())
            }
            last => {
                let label = if last.is_none() { label } else { "" };
                rows.push((label, word.as_ref().into()));
            }
        }
    }
    rows
}

/// The first row: the netlist, and what is asked of it.
pub fn heading(input: &Input, request: impl Display) -> (&'static str, String) {
    let graph = input.netlist.graph();
    (
        "netlist",
        format!("{}: {} cells, {} nets; {request}", input.name, graph.cell_count(), graph.net_count()),
    )
}

/// The names of some cells, if the netlist is small.
pub fn cell_rows(netlist: &Netlist, is_listed: impl Fn(CellId) -> bool) -> Rows {
    let cells = netlist.graph().cells();
    let is_small = cells.len() <= LISTED_CELLS;
    wrapped("", cells.filter(|&cell| is_small && is_listed(cell)).map(|cell| netlist.cell_name(cell)))
}

pub fn cut_net_rows(netlist: &Netlist, nets: &[NetId]) -> Rows {
    let more = (nets.len() > LISTED_NETS).then(|| format!("and {} more", nets.len() - LISTED_NETS).into());
    wrapped("cut nets", nets.iter().take(LISTED_NETS).map(|&net| netlist.net_name(net)).chain(more))
}

pub fn spreading_row<S>(outcome: &Outcome<S>) -> Option<(&'static str, String)> {
    let time = duration_text(outcome.spreading_time.as_secs_f64());
    Some(("spreading", format!("lower bound {} without branching, in {time}", outcome.spreading_bound?)))
}

pub fn measures_row(net_cut: u64, km1: u64) -> (&'static str, String) {
    ("measures", format!("cut nets {net_cut}, km1 {km1}"))
}

pub fn load_range(loads: &[u64]) -> String {
    let (least, most) = (loads.iter().min().unwrap_or(&0), loads.iter().max().unwrap_or(&0));
    format!("{}, of size {least} to {most}", loads.len())
}

pub fn nodes_text(nodes: u64) -> String {
    format!("{nodes} {}", if nodes == 1 { "node" } else { "nodes" })
}

fn print_table_line(
    [name, cells, nets, cut, bound, status, nodes, time]: [&str; 8],
    width: usize,
) -> anyhow::Result<()> {
    let width = width.max("netlist".len());
    Stream::Out.print(|out| {
        writeln!(
            out,
            "{name:<width$} {cells:>8} {nets:>8} {cut:>7} {bound:>7}  {status:<10} {nodes:>9} {time:>9}"
        )
    })
}

pub fn print_table_head(name_width: usize) -> anyhow::Result<()> {
    print_table_line(["netlist", "cells", "nets", "cut", "bound", "status", "nodes", "time"], name_width)
}

pub fn print_table_row(result: &JsonResult, name_width: usize) -> anyhow::Result<()> {
    let Some(fields) = &result.solve else { return Ok(()) };
    let columns = [
        harmless(&fields.file),
        fields.cells.to_string(),
        fields.nets.to_string(),
        result.cut.map_or("-".into(), |cut| cut.to_string()),
        result.lower_bound.to_string(),
        result.status.name().into(),
        result.nodes.to_string(),
        duration_text(result.seconds),
    ];
    print_table_line(columns.each_ref().map(String::as_str), name_width)
}
