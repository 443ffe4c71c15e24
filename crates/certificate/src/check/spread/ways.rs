//! The ways out of each cell, which a witness names by number.

use std::ops::Range;

use hypergraph::{CellId, Hypergraph, NetId};

use super::bits::{Bits, width};
use crate::error::{Error, Result, require};

/// One step: the cell that it leads to, and the slot whose traffic it adds to.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub to: u32,
    pub slot: u32,
}

/// In place of a cell: the way into a large net, whose pin follows, and the two marks.
const LARGE: u32 = 1 << 31;
pub(super) const TERMINAL: u32 = u32::MAX;
const HOP: u32 = u32::MAX - 1;

/// A small net has a slot for each pair of pins, and a large one has one for all.
pub(super) struct Ways<'a> {
    graph: &'a Hypergraph,
    /// Each cell's ways start with the mark of a terminal, and end with the hop.
    starts: Vec<u32>,
    ways: Vec<Step>,
    first_slots: Vec<u32>,
}

pub(super) fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl<'a> Ways<'a> {
    pub fn new(graph: &'a Hypergraph, pair_limit: usize) -> Result<Self> {
        let mut first_slots = vec![0];
        for net in graph.nets() {
            let pins = graph.pins(net).len();
            let slots = if pins <= pair_limit { pins * pins.saturating_sub(1) / 2 } else { 1 };
            first_slots.push(first_slots[net.index()] + slots as u32);
        }
        // Hops cross no cut, so their traffic goes to a slot of no net.
        let spare = first_slots[graph.net_count()];
        let (mut starts, mut ways) = (vec![0], Vec::new());
        for cell in graph.cells() {
            ways.push(Step { to: TERMINAL, slot: spare });
            for &net in graph.nets_of(cell) {
                let (pins, first) = (graph.pins(net), first_slots[net.index()]);
                if pins.len() > pair_limit {
                    ways.push(Step { to: LARGE | net.index() as u32, slot: first });
                    continue;
                }
                let own = pins.iter().take_while(|&&other| other != cell).count();
                for (at, other) in pins.iter().enumerate().filter(|&(at, _)| at != own) {
                    ways.push(Step { to: other.index() as u32, slot: first + pair(own, at) as u32 });
                }
            }
            ways.push(Step { to: HOP, slot: spare });
            starts.push(u32::try_from(ways.len()).map_err(|_| Error::Invalid("the netlist has too many ways"))?);
        }
        Ok(Self { graph, starts, ways, first_slots })
    }

    /// The slots of all nets, and the spare one.
    pub fn slot_count(&self) -> usize {
        self.first_slots[self.graph.net_count()] as usize + 1
    }

    pub fn slots_of(&self, net: NetId) -> Range<usize> {
        self.first_slots[net.index()] as usize..self.first_slots[net.index() + 1] as usize
    }

    pub fn cell(&self, bits: &mut Bits<'_>) -> Result<u32> {
        let cell = bits.take(width(self.graph.cell_count()));
        require((cell as usize) < self.graph.cell_count(), "no such cell or net")?;
        Ok(cell)
    }

    /// Reads a step out of `cell`. It leads to [`TERMINAL`] if there is none. A hop leads to a cell for
    /// which `is_beside` holds.
    #[inline(always)]
    pub fn step(&self, cell: u32, bits: &mut Bits<'_>, is_beside: impl Fn(u32) -> bool) -> Result<Step> {
        let ways = &self.ways[self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize];
        let way = *ways.get(bits.take(width(ways.len() - 1)) as usize).ok_or(Error::Invalid("a cell has no such way"))?;
        let to = match way.to {
            ..LARGE | TERMINAL => return Ok(way),
            HOP => Some(self.cell(bits)?).filter(|&other| is_beside(other)).ok_or(Error::Invalid("a hop may cross the cut"))?,
            net => {
                let pins: &[CellId] = self.graph.pins(NetId::new((net & !LARGE) as usize));
                let pin = pins.get(bits.take(width(pins.len() - 1)) as usize);
                pin.ok_or(Error::Invalid("a net has no such pin"))?.index() as u32
            }
        };
        Ok(Step { to, ..way })
    }
}
