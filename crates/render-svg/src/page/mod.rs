//! One self-contained HTML page with the pictures, a summary and a table of the cut nets.

mod parts;
mod sheet;

use hypergraph::Side;

pub use self::parts::PartsPage;
use self::sheet::{Sheet, names, rows};
use crate::{Chart, PartitionPicture, TreePicture};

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
        Sheet {
            name: &self.picture.name,
            facts: &self.facts,
            picture: self.picture.draw(&scene),
            columns: "<th>Side 0<th>Side 1",
            rows: self.rows(&wire_of),
            names: names(
                self.picture.netlist,
                |cell| scene.block_of[cell.index()],
                |net| wire_of[net.index()],
            ),
            tree: self.tree.as_ref(),
            chart: self.chart.as_ref(),
        }
        .html()
    }

    fn rows(&self, wire_of: &[Option<usize>]) -> String {
        let (netlist, cut_nets) = (self.picture.netlist, &self.picture.cut_nets);
        rows(netlist, cut_nets, |net| {
            let pins = netlist.graph().pins(net);
            let on_one = pins.iter().filter(|&&cell| self.picture.partition.side(cell) == Side::One).count();
            (wire_of[net.index()].unwrap_or(0), format!("<td>{}<td>{on_one}", pins.len() - on_one))
        })
    }
}
