//! What every page has: the frame, the table of cut nets, and the names for the search.

use hypergraph::{CellId, NetId, Netlist};

use crate::text::{counted, escape_html};
use crate::{Chart, TreePicture};

/// The table lists this many cut nets.
pub(super) const MAX_ROWS: usize = 2_000;
/// The search knows this many cells, and as many nets. More would make the page slow to open.
const MAX_NAMES: usize = 200_000;

/// The name and the facts are plain text, and the other strings are markup.
pub(super) struct Sheet<'a> {
    pub name: &'a str,
    pub facts: &'a [(String, String)],
    pub picture: String,
    /// The table's headings after the net and its weight.
    pub columns: &'a str,
    pub rows: String,
    pub names: String,
    pub tree: Option<&'a TreePicture>,
    pub chart: Option<&'a Chart>,
}

impl Sheet<'_> {
    pub fn html(&self) -> String {
        let fact = |(name, value): &(String, String)| {
            format!("<dt>{}</dt><dd>{}</dd>", escape_html(name), escape_html(value))
        };
        let tree = self
            .tree
            .map(|tree| format!(include_str!("steps.html"), viewer("tree", "Decision tree", &tree.svg())));
        let chart = self.chart.map(|chart| {
            format!("<section><h2>Convergence</h2>{}</section>", viewer("chart", "Convergence", &chart.svg()))
        });
        format!(
            include_str!("page.html"),
            name = escape_html(self.name),
            style = include_str!("page.css"),
            facts = self.facts.iter().map(fact).collect::<String>(),
            partition = viewer("partition", "Partition", &self.picture),
            columns = self.columns,
            rows = self.rows,
            tree = tree.unwrap_or_default(),
            chart = chart.unwrap_or_default(),
            names = self.names,
            script = include_str!("page.js"),
        )
    }
}

/// `describe` gives a net's wire in the picture, and its further columns.
pub(super) fn rows(
    netlist: &Netlist,
    cut_nets: &[NetId],
    describe: impl Fn(NetId) -> (usize, String),
) -> String {
    let row = |&net: &NetId| {
        let (name, weight) = (escape_html(&netlist.net_name(net)), netlist.graph().weight(net));
        let (wire, columns) = describe(net);
        format!("<tr><td><button data-wire=\"{wire}\">{name}</button><td>{weight}{columns}\n")
    };
    let mut rows: String = cut_nets.iter().take(MAX_ROWS).map(row).collect();
    if cut_nets.len() > MAX_ROWS {
        rows +=
            &format!("<tr><td colspan=\"4\">and {} more", counted((cut_nets.len() - MAX_ROWS) as u64, "net"));
    }
    rows
}

/// A line for each name: `c` and its block, or `n` and its wire, then a space and the name.
pub(super) fn names(
    netlist: &Netlist,
    block_of: impl Fn(CellId) -> usize,
    wire_of: impl Fn(NetId) -> Option<usize>,
) -> String {
    let graph = netlist.graph();
    let cells =
        graph.cells().map(|cell| format!("c{} {}\n", block_of(cell), escape_html(&netlist.cell_name(cell))));
    let nets = graph
        .nets()
        .filter_map(|net| Some(format!("n{} {}\n", wire_of(net)?, escape_html(&netlist.net_name(net)))));
    cells.take(MAX_NAMES).chain(nets.take(MAX_NAMES)).collect()
}

fn viewer(id: &str, name: &str, svg: &str) -> String {
    format!(include_str!("viewer.html"), id = id, name = name, svg = svg)
}
