//! An assignment of cells to parts, and what it costs.

use std::collections::BTreeMap;

use super::PartId;
use crate::partition::{cut_of_graph, is_split};
use crate::{CellId, Error, Hypergraph, NetId, Netlist};

/// What a net adds to the cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Its weight once, if it spans several parts.
    #[default]
    Cut,
    /// Its weight for each part after the first.
    Km1,
}

impl Objective {
    /// The objective as flags and JSON results spell it.
    pub fn name(self) -> &'static str {
        match self {
            Objective::Cut => "cut",
            Objective::Km1 => "km1",
        }
    }

    /// How many times a net that spans this many parts counts.
    #[inline]
    pub fn times(self, span: usize) -> u64 {
        match self {
            Objective::Cut => u64::from(span > 1),
            Objective::Km1 => span.saturating_sub(1) as u64,
        }
    }
}

/// A part for each cell, in input order. It may be unbalanced; see [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    parts: Vec<PartId>,
}

impl Partition {
    /// The partition with these parts.
    pub fn new(parts: Vec<PartId>) -> Self {
        Self { parts }
    }

    /// The part of each cell.
    #[inline]
    pub fn parts(&self) -> &[PartId] {
        &self.parts
    }

    /// The part of one cell. Panics, like a slice, on a cell past the end.
    #[inline]
    pub fn part(&self, cell: CellId) -> PartId {
        self.parts[cell.index()]
    }

    /// The total size of the cells in each of this many parts. Fails if it is not of those cells and parts.
    pub fn sizes(&self, netlist: &Netlist, parts: usize) -> Result<Vec<u64>, Error> {
        Error::unless_length(self.parts.len(), netlist.sizes.len())?;
        let mut sizes = vec![0; parts];
        for (part, size) in self.parts.iter().zip(&netlist.sizes) {
            let unknown = || Error::NoSuchPart { index: part.index(), parts };
            *sizes.get_mut(part.index()).ok_or_else(unknown)? += size[part.index().min(1)];
        }
        Ok(sizes)
    }

    /// Whether a net spans several parts. Panics, like a slice, on a cell past the end.
    #[inline]
    pub fn cuts(&self, graph: &Hypergraph, net: NetId) -> bool {
        is_split(graph.pins(net), &self.parts)
    }

    /// Puts the parts that a net spans into `span`, in order. Panics, like a slice, on a cell past the end.
    pub fn span(&self, graph: &Hypergraph, net: NetId, span: &mut Vec<PartId>) {
        span.clear();
        span.extend(graph.pins(net).iter().map(|&cell| self.part(cell)));
        span.sort_unstable();
        span.dedup();
    }

    /// Each two parts that some net has cells in, in order, with the weight of all such nets. A net in three parts
    /// counts for three pairs. Panics, like a slice, on a cell past the end.
    pub fn weights_between(&self, graph: &Hypergraph) -> BTreeMap<[PartId; 2], u64> {
        let (mut span, mut between) = (Vec::new(), BTreeMap::new());
        for net in graph.nets().filter(|&net| graph.weight(net) > 0 && self.cuts(graph, net)) {
            self.span(graph, net, &mut span);
            for (at, &second) in span.iter().enumerate() {
                for &first in &span[..at] {
                    *between.entry([first, second]).or_default() += graph.weight(net);
                }
            }
        }
        between
    }

    /// The value of an objective, or `u64::MAX` if it is more.
    pub fn cut(&self, graph: &Hypergraph, objective: Objective) -> Result<u64, Error> {
        Error::unless_length(self.parts.len(), graph.cell_count())?;
        if let Some(cut) = cut_of_graph(graph, &self.parts) {
            return Ok(cut);
        }
        let (mut span, mut cut) = (Vec::new(), 0u64);
        for net in graph.nets().filter(|&net| self.cuts(graph, net)) {
            let mut times = 1;
            if objective != Objective::Cut {
                self.span(graph, net, &mut span);
                times = objective.times(span.len());
            }
            cut = cut.saturating_add(graph.weight(net).saturating_mul(times));
        }
        Ok(cut)
    }
}

impl FromIterator<PartId> for Partition {
    fn from_iter<I: IntoIterator<Item = PartId>>(parts: I) -> Self {
        Self::new(parts.into_iter().collect())
    }
}

/// A partition that fits its problem, with its recounted cut. Only [`check`](super::Problem::check) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(super) partition: Partition,
    pub(super) cut: u64,
}

impl Solution {
    /// The value of the problem's objective.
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
