//! The ways out of each cell, which a witness names by number.

use std::ops::Range;

use hypergraph::{Hypergraph, NetId};

use super::bits::{Bits, Streams, width};
use crate::error::{Result, require};

/// One step: the cell that it leads to, and the slot whose traffic it adds to.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub to: u32,
    pub slot: u32,
}

/// In place of a cell, where a step leads nowhere.
pub(super) const TERMINAL: u32 = u32::MAX;

/// A way leads to one of the ends from `first` to `first + last`.
#[derive(Clone, Copy)]
struct Way {
    first: u32,
    last: u32,
    slot: u32,
}

/// The steps that were last read, and the room to read them in.
#[derive(Default)]
pub(super) struct Batch {
    /// Each cell's chosen way and its last.
    choices: Vec<[u32; 2]>,
    ways: Vec<Way>,
    pub steps: Vec<Step>,
}

/// A small net has a slot for each pair of pins, and a large one has one for all.
pub(super) struct Ways {
    cells: usize,
    /// Each cell's ways start with the mark of a terminal, and end with the hop.
    starts: Vec<u32>,
    ways: Vec<Way>,
    /// The pins of each net, then every cell for the hops, and then `TERMINAL`.
    ends: Vec<u32>,
    first_slots: Vec<u32>,
    /// Hops cross no cut, so their traffic goes to this slot of no net.
    spare_slot: u32,
}

pub(super) fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl Ways {
    pub fn new(graph: &Hypergraph, pair_limit: usize) -> Result<Self> {
        let most_ways = (graph.pin_count() + 2 * graph.cell_count()).saturating_mul(pair_limit);
        require(most_ways < u32::MAX as usize, "the netlist has too many ways")?;
        let (mut first_slots, mut first_ends, mut ends) = (vec![0], Vec::new(), Vec::new());
        for net in graph.nets() {
            let pins = graph.pins(net).len();
            let slots = if pins <= pair_limit { pins * pins.saturating_sub(1) / 2 } else { 1 };
            first_slots.push(first_slots[net.index()] + slots as u32);
            first_ends.push(ends.len() as u32);
            ends.extend(graph.pins(net).iter().map(|cell| cell.index() as u32));
        }
        let (cells, spare_slot) = (graph.cell_count(), first_slots[graph.net_count()]);
        let hop = Way { first: ends.len() as u32, last: cells.saturating_sub(1) as u32, slot: spare_slot };
        ends.extend(0..cells as u32);
        let terminal = Way { first: ends.len() as u32, last: 0, slot: spare_slot };
        ends.push(TERMINAL);

        let (mut starts, mut ways) = (vec![0], Vec::new());
        for cell in graph.cells() {
            ways.push(terminal);
            for &net in graph.nets_of(cell) {
                let (pins, first, slot) =
                    (graph.pins(net), first_ends[net.index()], first_slots[net.index()]);
                if pins.len() > pair_limit {
                    ways.push(Way { first, last: pins.len() as u32 - 1, slot });
                    continue;
                }
                let own = pins.iter().take_while(|&&other| other != cell).count();
                for at in (0..pins.len()).filter(|&at| at != own) {
                    ways.push(Way { first: first + at as u32, last: 0, slot: slot + pair(own, at) as u32 });
                }
            }
            ways.push(hop);
            starts.push(ways.len() as u32);
        }
        Ok(Self { cells, starts, ways, ends, first_slots, spare_slot })
    }

    /// The slots of all nets, and the spare one.
    pub fn slot_count(&self) -> usize {
        self.spare_slot as usize + 1
    }

    pub fn slots_of(&self, net: NetId) -> Range<usize> {
        self.first_slots[net.index()] as usize..self.first_slots[net.index() + 1] as usize
    }

    pub fn cell(&self, bits: &mut Bits<'_>) -> Result<u32> {
        let cell = bits.take(width(self.cells.saturating_sub(1)));
        require((cell as usize) < self.cells, "no such cell or net")?;
        Ok(cell)
    }

    /// Reads a step out of each of `cells`. One leads to [`TERMINAL`] if there is none. A hop must join two
    /// cells that `are_on_one_side`.
    ///
    /// The loops are short and apart, so that the processor can wait for the memory of many steps at once.
    pub fn read(
        &self,
        cells: &[u32],
        bits: &mut Streams<'_>,
        are_on_one_side: impl Fn(u32, u32) -> bool,
        batch: &mut Batch,
    ) -> Result<()> {
        let Batch { choices, ways, steps } = batch;
        choices.clear();
        choices.extend(
            cells.iter().map(|&cell| [self.starts[cell as usize], self.starts[cell as usize + 1] - 1]),
        );
        for [chosen, last] in choices.iter_mut() {
            let number = bits.main.take(width((*last - *chosen) as usize));
            require(number <= *last - *chosen, "a cell has no such way")?;
            *chosen += number;
        }
        ways.clear();
        ways.extend(choices.iter().map(|&[chosen, _]| self.ways[chosen as usize]));
        for way in ways.iter_mut() {
            let end = bits.ends.take(width(way.last as usize));
            require(end <= way.last, "a way has no such end")?;
            way.first += end;
        }
        steps.clear();
        steps.extend(ways.iter().map(|way| Step { to: self.ends[way.first as usize], slot: way.slot }));
        for ((&cell, &[chosen, hop]), step) in cells.iter().zip(&*choices).zip(&*steps) {
            require(chosen != hop || are_on_one_side(cell, step.to), "a hop may cross the cut")?;
        }
        Ok(())
    }
}
