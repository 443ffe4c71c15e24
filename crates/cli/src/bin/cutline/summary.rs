//! A result in words.

use cutline::bnb_core::Prune;
use cutline::{Balance, Ending, Obstacle, Outcome, Side, Status};

use crate::solve::Solved;
use crate::terminal::{self, harmless};

/// The cells of each side are listed up to this many cells, and the cut nets up to this many.
const LISTED_CELLS: usize = 100;
const LISTED_NETS: usize = 100;
const LINE_WIDTH: usize = 86;

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} h", seconds / 3600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}

/// The lines about the cut and its proof.
pub fn verdict(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let bound = outcome.lower_bound;
    let cut = match (outcome.status, outcome.cut()) {
        (Status::Optimal, Some(cut)) => format!("{cut}, proven optimal"),
        (_, Some(cut)) => format!(
            "{cut}, not proven: lower bound {bound}, gap {:.1} %",
            100.0 * (cut - bound) as f64 / cut.max(1) as f64
        ),
        (Status::Infeasible, None) => "none: no partition fits, which is proven".into(),
        (_, None) => format!("none found, though one may exist; lower bound {bound}"),
    };
    let ending = match outcome.ending {
        Ending::OutOfReach => {
            Some("a proof is out of reach; `--time-limit` improves the cut, `--mode exact` the bound")
        }
        Ending::TimeLimit => Some("the time is up; `--time-limit` allows more"),
        Ending::Interrupted => Some("interrupted"),
        _ => None,
    };
    [("cut", cut)].into_iter().chain(ending.map(|ending| ("stopped", ending.into()))).collect()
}

pub fn search(outcome: &Outcome) -> String {
    let statistics = &outcome.statistics;
    let prunes: Vec<String> =
        Prune::ALL.iter().map(|&reason| format!("{} {}", reason.name(), statistics.prunes(reason))).collect();
    // Rounding must not claim the whole space for an unfinished proof.
    let share = if outcome.ending == Ending::Proven {
        "100".into()
    } else {
        format!("{:.2}", (100.0 * statistics.ruled_out).min(99.99))
    };
    let noun = if statistics.nodes == 1 { "node" } else { "nodes" };
    format!("{} {noun}, {share} % ruled out; pruned by {}", statistics.nodes, prunes.join(", "))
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

pub fn print(solved: &Solved) -> anyhow::Result<()> {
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
    rows.push(("search", search(outcome)));
    rows.push((
        "time",
        solved.times().map(|(name, seconds)| format!("{name} {}", duration(seconds))).join(", "),
    ));
    terminal::print_rows(&rows)
}

fn print_table_line(
    [name, cells, nets, cut, bound, status, nodes, time]: [&str; 8],
    width: usize,
) -> anyhow::Result<()> {
    let width = width.max("netlist".len());
    terminal::print(|out| {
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
        duration(outcome.seconds()),
    ];
    print_table_line(columns.each_ref().map(String::as_str), name_width)
}

impl Solved {
    /// Why no partition fits, if none does, and the flag that would loosen the request.
    pub fn obstacle(&self) -> Option<String> {
        let problem = Some(&self.problem).filter(|_| self.outcome.status == Status::Infeasible)?;
        // The area rule's loads and capacities are scaled, and would only confuse.
        let figures = |text: String| {
            if matches!(self.balance, Balance::Area(_)) { String::new() } else { format!(" ({text})") }
        };
        let capacities = format!(
            "the sides hold at most {} and {}",
            problem.capacity(Side::Zero),
            problem.capacity(Side::One)
        );
        let (cause, otherwise) = match Obstacle::of(problem) {
            Obstacle::FixedCells(side, load) => {
                let figures = figures(format!("{load}, where it holds at most {}", problem.capacity(side)));
                (
                    format!("the cells fixed to side {} overfill it{figures}", side.index()),
                    ", or fix fewer cells in `--fixed`",
                )
            }
            Obstacle::LargeCell(cell) => {
                let figures = figures(format!(
                    "size {}, where {capacities}",
                    self.input.netlist.size(cell, Side::Zero)
                ));
                (format!("cell {} is larger than a side{figures}", self.input.netlist.cell_name(cell)), "")
            }
            Obstacle::TotalLoad => {
                (format!("the cells are more than both sides together can hold{}", figures(capacities)), "")
            }
            _ => (
                format!("no subset of the cells has a size that balances the sides{}", figures(capacities)),
                "",
            ),
        };
        let flag = match self.balance {
            Balance::UbFactor(_) => "a larger `--ub-factor`",
            Balance::Epsilon(_) => "a larger `--epsilon`",
            Balance::Capacity(..) => "a larger `--capacity`",
            Balance::Area(_) => "a larger `--area`",
            _ => "`--ub-factor`, `--epsilon` or `--capacity`",
        };
        Some(format!("{cause}; loosen the balance with {flag}{otherwise}"))
    }
}
