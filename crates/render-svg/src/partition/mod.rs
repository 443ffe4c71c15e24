//! The picture of a partition: choose what to show, place it, wire it, draw it.

mod clusters;
mod draw;
mod placement;
mod routing;
mod scene;

use hypergraph::{Error, Netlist, Partition, Side};

pub(crate) use self::scene::Scene;
use crate::text::{counted, grouped, verdict};

/// Past either of these, cells become clusters and nets become bundles.
const MAX_CELLS: usize = 700;
const MAX_CUT_NETS: usize = 128;
const MAX_PINS: usize = 6_000;

/// The two sides of a netlist, with every cut net crossing the line once, in its own lane and colour.
#[derive(Clone, Debug)]
pub struct PartitionPicture<'a> {
    pub(crate) netlist: &'a Netlist,
    pub(crate) partition: &'a Partition,
    pub(crate) name: String,
    pub(crate) cut_nets: Vec<hypergraph::NetId>,
    lower_bound: Option<u64>,
    fixed: Vec<bool>,
    sizes: [u64; 2],
}

impl<'a> PartitionPicture<'a> {
    /// Fails if the partition is not of this netlist's cells.
    pub fn new(netlist: &'a Netlist, partition: &'a Partition) -> Result<Self, Error> {
        Ok(Self {
            netlist,
            partition,
            name: "Partition".into(),
            cut_nets: partition.cut_nets(netlist.graph())?.collect(),
            lower_bound: None,
            fixed: vec![false; partition.sides().len()],
            sizes: partition.sizes(netlist)?,
        })
    }

    /// Sets the heading.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Shows a proven lower bound. If it equals the cut, the picture says that the cut is optimal.
    pub fn lower_bound(self, bound: u64) -> Self {
        Self { lower_bound: Some(bound), ..self }
    }

    /// Marks the cells for which this gives true as fixed.
    pub fn fixed(self, is_fixed: impl Fn(hypergraph::CellId) -> bool) -> Self {
        Self { fixed: self.netlist.graph().cells().map(is_fixed).collect(), ..self }
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        self.draw(&self.scene())
    }

    pub(crate) fn scene(&self) -> Scene {
        let graph = self.netlist.graph();
        let is_small = graph.cell_count() <= MAX_CELLS
            && self.cut_nets.len() <= MAX_CUT_NETS
            && graph.pin_count() <= MAX_PINS;
        if is_small { Scene::of_cells(self) } else { Scene::of_clusters(self) }
    }

    pub(crate) fn draw(&self, scene: &Scene) -> String {
        draw::draw(self, scene, &placement::place(scene))
    }

    /// The cut, and what is proven about it.
    pub(crate) fn verdict(&self) -> String {
        let cut = self.cut_nets.iter().map(|&net| self.netlist.graph().weight(net)).sum();
        verdict("cut", cut, self.lower_bound)
    }

    pub(crate) fn counts(&self) -> String {
        let graph = self.netlist.graph();
        let (cells, nets) =
            (counted(graph.cell_count() as u64, "cell"), counted(graph.net_count() as u64, "net"));
        format!("{cells}, {nets}, {} cut", grouped(self.cut_nets.len() as u64))
    }

    pub(crate) fn side_summary(&self, side: Side) -> String {
        let cells = counted(self.partition.counts()[side.index()] as u64, "cell");
        let size = if self.netlist.has_sizes() {
            format!(", size {}", grouped(self.sizes[side.index()]))
        } else {
            String::new()
        };
        format!("side {}: {cells}{size}", side.index())
    }
}
