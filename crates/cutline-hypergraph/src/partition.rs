//! An assignment of cells to sides, and its cut.

use crate::{CellId, Error, Hypergraph, NetId, Netlist, Side};

/// A side for each cell, in input order. It may be unbalanced; see [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    sides: Vec<Side>,
}

impl Partition {
    /// The partition with these sides.
    pub fn new(sides: Vec<Side>) -> Self {
        Self { sides }
    }

    /// The side of each cell.
    #[inline]
    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// The side of one cell. Panics, like a slice, on a cell past the end.
    #[inline]
    pub fn side(&self, cell: CellId) -> Side {
        self.sides[cell.index()]
    }

    /// The nets with cells on both sides.
    pub fn cut_nets<'a>(&'a self, graph: &'a Hypergraph) -> Result<impl Iterator<Item = NetId> + 'a, Error> {
        Error::unless_length(self.sides.len(), graph.cell_count())?;
        Ok(graph.nets().filter(|&net| is_split(graph.pins(net), &self.sides)))
    }

    /// The total weight of the cut nets. Each counts once, however many of its cells cross.
    pub fn cut(&self, graph: &Hypergraph) -> Result<u64, Error> {
        let cut_nets = self.cut_nets(graph)?;
        Ok(cut_of_graph(graph, &self.sides).unwrap_or_else(|| cut_nets.map(|net| graph.weight(net)).sum()))
    }

    /// The total size of the cells on each side.
    pub fn sizes(&self, netlist: &Netlist) -> Result<[u64; 2], Error> {
        self.totals(&netlist.sizes)
    }

    /// How many cells each side has.
    pub fn counts(&self) -> [usize; 2] {
        Side::BOTH.map(|side| self.sides.iter().filter(|&&other| other == side).count())
    }

    pub(crate) fn totals(&self, amounts: &[[u64; 2]]) -> Result<[u64; 2], Error> {
        Error::unless_length(self.sides.len(), amounts.len())?;
        let mut totals = [0; 2];
        for (side, amount) in self.sides.iter().zip(amounts) {
            totals[side.index()] += amount[side.index()];
        }
        Ok(totals)
    }
}

/// The weight of the nets whose cells have different places, if every net has two.
pub(crate) fn cut_of_graph<Place: Copy + Eq>(graph: &Hypergraph, places: &[Place]) -> Option<u64> {
    let is_cut = |[first, second]: [CellId; 2]| places[first.index()] != places[second.index()];
    Some(graph.as_edges()?.map(|(ends, weight)| weight * u64::from(is_cut(ends))).sum())
}

/// Whether the cells of a net have different places.
#[inline]
pub(crate) fn is_split<Place: Copy + Eq>(pins: &[CellId], places: &[Place]) -> bool {
    match *pins {
        [] => false,
        [first, second] => places[first.index()] != places[second.index()],
        [first, ref others @ ..] => others.iter().any(|other| places[other.index()] != places[first.index()]),
    }
}

/// A partition that fits its problem, with its recounted cut.
///
/// Only [`Problem::check`](crate::Problem::check) makes one, so no solver can return an unbalanced
/// partition or a wrong cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) partition: Partition,
    pub(crate) cut: u64,
}

impl Solution {
    /// The total weight of the cut nets.
    pub fn cut(&self) -> u64 {
        self.cut
    }

    /// The partition.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The partition, without its cut.
    pub fn into_partition(self) -> Partition {
        self.partition
    }
}
