//! A result in words.

use crate::command::fill_table::{between_rows, fill_rows};
use crate::command::input::Input;
use crate::command::terminal::{Stream, harmless};
use crate::command::times;
use crate::render_svg::duration_text;
use crate::request::{Answer, Found, Request};
use crate::{CellId, Counted, Ending, JsonResult, NetId, Netlist, Outcome, Status};

/// The cells of each side are listed up to this many cells, and the cut nets up to this many.
const LISTED_CELLS: usize = 100;
const LISTED_NETS: usize = 100;
/// Up to this many parts have a row each.
const LISTED_PARTS: usize = 16;
const LINE_WIDTH: usize = 86;

/// Lines, each with its label.
pub type Rows = Vec<(&'static str, String)>;

/// All that `solve` says of one netlist.
pub fn of(input: &Input, request: &Request<'_>, answer: &Answer<'_>, result: &JsonResult) -> Rows {
    let (netlist, graph) = (&input.netlist, input.netlist.graph());
    let heading =
        format!("{}: {} cells, {} nets; {request}", input.name, graph.cell_count(), graph.net_count());
    let (verdict, spreading) = match &answer.found {
        Found::Sides(outcome) => (verdict(outcome), spreading_row(outcome)),
        Found::Parts(outcome, _) => (verdict(outcome), spreading_row(outcome)),
    };
    let mut rows = vec![("netlist", heading)];
    rows.extend(verdict);
    let Some(fields) = &result.solve else { return rows };
    rows.extend(fields.reason.clone().map(|reason| ("why", reason)));
    if let (Some(parts), Some(loads)) = (&result.sides, &fields.side_sizes) {
        if request.sides().is_some() {
            rows.extend(side_rows(netlist, parts, loads));
        } else {
            rows.extend(fields.net_cut.zip(fields.km1).map(|(net_cut, km1)| measures_row(net_cut, km1)));
            match request.resource_problem().zip(fields.resources.as_ref()) {
                Some((problem, resources)) => {
                    rows.extend(fill_rows(problem, resources, parts));
                    rows.extend(between_rows(problem, fields.nets_between.as_deref().unwrap_or_default()));
                }
                None => rows.extend(part_rows(netlist, parts, loads)),
            }
        }
        let is_cut = |&net: &NetId| {
            graph.pins(net).windows(2).any(|pair| parts[pair[0].index()] != parts[pair[1].index()])
        };
        rows.extend(cut_net_rows(netlist, &graph.nets().filter(is_cut).collect::<Vec<_>>()));
    }
    rows.extend(spreading);
    rows.push(("search", answer.search_text()));
    rows.push(("time", times::text(result)));
    rows
}

fn side_rows(netlist: &Netlist, sides: &[u32], loads: &[u64]) -> Rows {
    let mut rows = Rows::new();
    for ((side, label), &load) in (0..).zip(["side 0", "side 1"]).zip(loads) {
        let cells = sides.iter().filter(|&&own| own == side).count();
        rows.push((label, format!("{cells} cells{}", size_text(netlist, load))));
        rows.extend(cell_rows(netlist, |cell| sides[cell.index()] == side));
    }
    rows
}

fn part_rows(netlist: &Netlist, parts: &[u32], loads: &[u64]) -> Rows {
    if loads.len() > LISTED_PARTS {
        return vec![("parts", load_range(loads))];
    }
    let mut rows = Rows::new();
    for (part, &load) in (0..).zip(loads) {
        let cells = parts.iter().filter(|&&own| own == part).count();
        let (label, noun) = (if part == 0 { "parts" } else { "" }, if cells == 1 { "cell" } else { "cells" });
        rows.push((label, format!("part {part}: {cells} {noun}{}", size_text(netlist, load))));
        let names = cell_rows(netlist, |cell| parts[cell.index()] == part);
        rows.extend(names.into_iter().map(|(label, names)| (label, format!("  {names}"))));
    }
    rows
}

fn size_text(netlist: &Netlist, load: u64) -> String {
    if netlist.has_sizes() { format!(", size {load}") } else { String::new() }
}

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
        Ending::ProofLimit => {
            Some("the proof has no more room; raise `--proof-limit`, or free some space on its disk")
        }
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

/// The names of some cells, if the netlist is small.
fn cell_rows(netlist: &Netlist, is_listed: impl Fn(CellId) -> bool) -> Rows {
    let cells = netlist.graph().cells();
    let is_small = cells.len() <= LISTED_CELLS;
    wrapped("", cells.filter(|&cell| is_small && is_listed(cell)).map(|cell| netlist.cell_name(cell)))
}

fn cut_net_rows(netlist: &Netlist, nets: &[NetId]) -> Rows {
    let more = (nets.len() > LISTED_NETS).then(|| format!("and {} more", nets.len() - LISTED_NETS).into());
    wrapped("cut nets", nets.iter().take(LISTED_NETS).map(|&net| netlist.net_name(net)).chain(more))
}

fn spreading_row<S>(outcome: &Outcome<S>) -> Option<(&'static str, String)> {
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
