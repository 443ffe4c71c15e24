//! The connections among some of the cells.

use hypergraph::{CellId, NetId};

use super::rows::Rows;
use super::{Link, Nets, Wiring, edges_by_cell, fits_edges};

/// What becomes of a net that has cells outside a piece too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaving {
    /// It is left out, as it is cut anyway.
    Dropped,
    /// It keeps its cells in the piece.
    Trimmed,
}

impl Wiring {
    /// The wiring of these `cells`, in their order. `place_of` gives a cell's position among them, if it is one.
    pub fn piece(
        &self,
        cells: &[CellId],
        place_of: impl Fn(CellId) -> Option<CellId>,
        leaving: Leaving,
    ) -> Self {
        let (nets, links) = self.nets_within(cells, leaving);
        let from_nets = edges_by_cell(cells.len(), links.into_iter());
        let mut edges = Rows { spans: Vec::with_capacity(cells.len()), items: Vec::new() };
        edges.items.reserve(cells.iter().map(|&cell| self.degree(cell)).sum());
        for (place, &cell) in cells.iter().enumerate() {
            let start = edges.items.len() as u32;
            for edge in self.edges(cell) {
                if let Some(to) = place_of(edge.to) {
                    edges.items.push([to.index() as u32, edge.weight]);
                }
            }
            edges.items.extend_from_slice(from_nets.row(place));
            edges.spans.push([start, edges.items.len() as u32]);
        }
        Self {
            cells: cells.len(),
            edge_ends: edges.items.len(),
            edges,
            nets_of: nets.by_cell(cells.len()),
            nets,
            total_weight: self.total_weight,
        }
    }

    /// What is left of the nets: nets, and edges. It takes no time for the pins outside, of which there may be many.
    fn nets_within(&self, cells: &[CellId], leaving: Leaving) -> (Nets, Vec<Link>) {
        // Each pin as its net and then its cell in the piece, so that sorting gathers the nets.
        let mut pins: Vec<u64> = Vec::new();
        for (place, &cell) in (0..).zip(cells) {
            pins.extend(self.nets_of(cell).iter().map(|net| (net.index() as u64) << 32 | place));
        }
        pins.sort_unstable();
        let (mut nets, mut links, mut own) = (Nets::default(), Vec::new(), Vec::new());
        for pins in pins.chunk_by(|a, b| a >> 32 == b >> 32).filter(|pins| pins.len() > 1) {
            let net = NetId::new((pins[0] >> 32) as usize);
            if leaving == Leaving::Dropped && pins.len() < self.pins(net).len() {
                continue;
            }
            own.clear();
            own.extend(pins.iter().map(|&pin| CellId::new(pin as u32 as usize)));
            match own[..] {
                [first, second] if fits_edges(self.total_weight) => {
                    links.push(Link { ends: [first, second], weight: self.weight(net) as u32 });
                }
                _ => nets.push(&own, self.weight(net)),
            }
        }
        (nets, links)
    }
}
