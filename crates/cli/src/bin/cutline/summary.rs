//! A result in words.

use cutline::bnb_core::Prune;
use cutline::render_svg::duration_text;
use cutline::{Ending, Outcome, Side, Status};

use crate::solved::Solved;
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
pub fn verdict(outcome: &Outcome) -> Vec<(&'static str, String)> {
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

pub fn search(solved: &Solved) -> String {
    let statistics = &solved.outcome.statistics;
    let is_shown = |&&reason: &&Prune| reason != Prune::Spreading || statistics.prunes(reason) > 0;
    let prunes: Vec<String> = Prune::ALL
        .iter()
        .filter(is_shown)
        .map(|&reason| format!("{} {}", reason.name(), statistics.prunes(reason)))
        .collect();
    // The share is of one round's tree. It tracks the work only in the textbook search, which has one
    // round, and even there the last percent can take for ever.
    let share = if solved.outcome.ending == Ending::Proven {
        ", 100 % ruled out".into()
    } else if solved.is_textbook && statistics.ruled_out < 0.99 {
        format!(", {:.2} % ruled out", 100.0 * statistics.ruled_out)
    } else {
        String::new()
    };
    let noun = if statistics.nodes == 1 { "node" } else { "nodes" };
    format!("{} {noun}{share}; pruned by {}", statistics.nodes, prunes.join(", "))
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

pub fn print(solved: &Solved, stream: Stream) -> anyhow::Result<()> {
    let (netlist, outcome) = (&solved.input.netlist, &solved.outcome);
    let graph = netlist.graph();
    let mut rows = vec![(
        "netlist",
        format!(
            "{}: {} cells, {} nets; {}",
            solved.input.name,
            graph.cell_count(),
            graph.net_count(),
            solved.balance
        ),
    )];
    rows.extend(verdict(outcome));
    rows.extend(solved.obstacle().map(|reason| ("why", reason)));
    if let Some(partition) = outcome.solution.as_ref().map(|best| best.partition()) {
        let (counts, sizes) = (partition.counts(), partition.sizes(netlist)?);
        for (side, label) in Side::BOTH.into_iter().zip(["side 0", "side 1"]) {
            let size =
                if netlist.has_sizes() { format!(", size {}", sizes[side.index()]) } else { String::new() };
            rows.push((label, format!("{} cells{size}", counts[side.index()])));
            let listed = graph
                .cells()
                .filter(|&cell| graph.cell_count() <= LISTED_CELLS && partition.side(cell) == side);
            rows.extend(wrapped("", listed.map(|cell| netlist.cell_name(cell))));
        }
        let nets: Vec<_> = partition.cut_nets(graph)?.collect();
        let more = nets
            .len()
            .checked_sub(LISTED_NETS)
            .filter(|&more| more > 0)
            .map(|more| format!("and {more} more").into());
        rows.extend(wrapped(
            "cut nets",
            nets.iter().take(LISTED_NETS).map(|&net| netlist.net_name(net)).chain(more),
        ));
    }
    if let Some(bound) = outcome.spreading_bound {
        rows.push((
            "spreading",
            format!(
                "lower bound {bound} without branching, in {}",
                duration_text(outcome.spreading_time.as_secs_f64())
            ),
        ));
    }
    rows.push(("search", search(solved)));
    rows.push((
        "time",
        solved.times().map(|(name, seconds)| format!("{name} {}", duration_text(seconds))).join(", "),
    ));
    stream.print_rows(&rows)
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

pub fn print_table_row(solved: &Solved, name_width: usize) -> anyhow::Result<()> {
    let (graph, outcome) = (solved.problem.graph(), &solved.outcome);
    let columns = [
        harmless(&solved.input.name),
        graph.cell_count().to_string(),
        graph.net_count().to_string(),
        outcome.cut().map_or("-".into(), |cut| cut.to_string()),
        outcome.lower_bound.to_string(),
        outcome.status.name().into(),
        outcome.statistics.nodes.to_string(),
        duration_text(outcome.seconds()),
    ];
    print_table_line(columns.each_ref().map(String::as_str), name_width)
}
