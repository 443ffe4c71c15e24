//! One self-contained HTML page with the pictures, a summary and a table of the cut nets.

use hypergraph::{NetId, Side};

use crate::partition::Scene;
use crate::text::{counted, escape_html};
use crate::{Chart, PartitionPicture, TreePicture};

/// The table lists this many cut nets.
const MAX_ROWS: usize = 2_000;
/// The search knows this many cells, and as many nets. More would make the page slow to open.
const MAX_NAMES: usize = 200_000;

/// An interactive page. It loads nothing from anywhere, and its content policy forbids it to.
#[derive(Clone, Debug)]
pub struct Page<'a> {
    picture: PartitionPicture<'a>,
    facts: Vec<(String, String)>,
    tree: Option<TreePicture>,
    chart: Option<Chart>,
}

impl<'a> Page<'a> {
    /// A page with this picture and its figures.
    pub fn new(picture: PartitionPicture<'a>) -> Self {
        let sides = Side::BOTH.map(|side| picture.side_summary(side)).join("; ");
        let facts = [("Result", picture.verdict()), ("Netlist", picture.counts()), ("Sides", sides)];
        Self {
            facts: facts.map(|(name, value)| (name.into(), value)).into(),
            picture,
            tree: None,
            chart: None,
        }
    }

    /// Adds a line to the summary.
    pub fn fact(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.facts.push((name.into(), value.into()));
        self
    }

    /// Adds the decision tree, with a control that steps through it.
    pub fn tree(self, tree: TreePicture) -> Self {
        Self { tree: Some(tree), ..self }
    }

    /// Adds a chart.
    pub fn chart(self, chart: Chart) -> Self {
        Self { chart: Some(chart), ..self }
    }

    /// The page as an HTML document.
    pub fn html(&self) -> String {
        let scene = self.picture.scene();
        // A wire goes by its first net.
        let mut wire_of = vec![None; self.picture.netlist.graph().net_count()];
        for wire in &scene.wires {
            for net in &wire.nets {
                wire_of[net.index()] = Some(wire.nets[0].index());
            }
        }
        let fact = |(name, value): &(String, String)| {
            format!("<dt>{}</dt><dd>{}</dd>", escape_html(name), escape_html(value))
        };
        let tree = self
            .tree
            .as_ref()
            .map(|tree| format!(include_str!("steps.html"), viewer("tree", "Decision tree", &tree.svg())));
        let chart = self.chart.as_ref().map(|chart| {
            format!("<section><h2>Convergence</h2>{}</section>", viewer("chart", "Convergence", &chart.svg()))
        });
        format!(
            include_str!("page.html"),
            name = escape_html(&self.picture.name),
            style = include_str!("page.css"),
            facts = self.facts.iter().map(fact).collect::<String>(),
            partition = viewer("partition", "Partition", &self.picture.draw(&scene)),
            rows = self.rows(&wire_of),
            tree = tree.unwrap_or_default(),
            chart = chart.unwrap_or_default(),
            names = self.names(&scene, &wire_of),
            script = include_str!("page.js"),
        )
    }

    fn rows(&self, wire_of: &[Option<usize>]) -> String {
        let (netlist, cut_nets) = (self.picture.netlist, &self.picture.cut_nets);
        let row = |&net: &NetId| {
            let pins = netlist.graph().pins(net);
            let on_one = pins.iter().filter(|&&cell| self.picture.partition.side(cell) == Side::One).count();
            let (name, wire, weight) = (
                escape_html(&netlist.net_name(net)),
                wire_of[net.index()].unwrap_or(0),
                netlist.graph().weight(net),
            );
            format!(
                "<tr><td><button data-wire=\"{wire}\">{name}</button><td>{weight}<td>{}<td>{on_one}\n",
                pins.len() - on_one
            )
        };
        let mut rows: String = cut_nets.iter().take(MAX_ROWS).map(row).collect();
        if cut_nets.len() > MAX_ROWS {
            rows += &format!(
                "<tr><td colspan=\"4\">and {} more",
                counted((cut_nets.len() - MAX_ROWS) as u64, "net")
            );
        }
        rows
    }

    /// A line for each name: `c` and its block, or `n` and its wire, then a space and the name.
    fn names(&self, scene: &Scene, wire_of: &[Option<usize>]) -> String {
        let (netlist, graph) = (self.picture.netlist, self.picture.netlist.graph());
        let cells = graph.cells().map(|cell| {
            format!("c{} {}\n", scene.block_of[cell.index()], escape_html(&netlist.cell_name(cell)))
        });
        let nets = graph.nets().filter_map(|net| {
            Some(format!("n{} {}\n", wire_of[net.index()]?, escape_html(&netlist.net_name(net))))
        });
        cells.take(MAX_NAMES).chain(nets.take(MAX_NAMES)).collect()
    }
}

fn viewer(id: &str, name: &str, svg: &str) -> String {
    format!(include_str!("viewer.html"), id = id, name = name, svg = svg)
}
