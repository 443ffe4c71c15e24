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

/// In place of a cell, this plus an index where a step leads to one of a range of ends.
const CHOICE: u32 = 1 << 31;

/// The items from `first` to `first + last`, of which a number of `bits` picks one.
#[derive(Clone, Copy)]
struct Choice {
    first: u32,
    last: u32,
    bits: u32,
}

impl Choice {
    fn of(items: Range<usize>) -> Self {
        let last = items.len().saturating_sub(1);
        Self { first: items.start as u32, last: last as u32, bits: width(last) }
    }

    #[inline(always)]
    fn take(self, bits: &mut Bits<'_>) -> Result<u32> {
        let number = bits.take(self.bits);
        require(number <= self.last, "a step has no such way")?;
        Ok(self.first + number)
    }
}

/// The room to read steps in.
#[derive(Default)]
pub(super) struct Batch {
    choices: Vec<Choice>,
    /// The steps that have yet to choose their end.
    undecided: Vec<usize>,
}

/// A small net has a slot for each pair of pins, and a large one has one for all.
pub(super) struct Ways {
    /// Each cell's ways start with the mark of a terminal, and end with the hop.
    of_cell: Vec<Choice>,
    ways: Vec<Step>,
    /// The ends of a hop, which are all the cells, and then those of each net if it is large.
    choices: Vec<Choice>,
    ends: Vec<u32>,
    first_slots: Vec<u32>,
}

pub(super) fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl Ways {
    pub fn new(graph: &Hypergraph, pair_limit: usize) -> Result<Self> {
        let most_ways =
            (graph.pin_count() + graph.net_count() + 2 * graph.cell_count()).saturating_mul(pair_limit);
        require(most_ways < CHOICE as usize, "the netlist has too many ways")?;
        let mut ends: Vec<u32> = (0..graph.cell_count() as u32).collect();
        let (mut first_slots, mut choices) = (vec![0], vec![Choice::of(0..ends.len())]);
        for net in graph.nets() {
            let (pins, first_end) = (graph.pins(net).len(), ends.len());
            let slots = if pins <= pair_limit { pins * pins.saturating_sub(1) / 2 } else { 1 };
            first_slots.push(first_slots[net.index()] + slots as u32);
            if pins > pair_limit {
                ends.extend(graph.pins(net).iter().map(|cell| cell.index() as u32));
            }
            choices.push(Choice::of(first_end..ends.len()));
        }
        // Hops cross no cut, so their traffic goes to a slot of no net.
        let spare = first_slots[graph.net_count()];
        let (mut of_cell, mut ways) = (Vec::new(), Vec::new());
        for cell in graph.cells() {
            let first_way = ways.len();
            ways.push(Step { to: TERMINAL, slot: spare });
            for &net in graph.nets_of(cell) {
                let (pins, slot) = (graph.pins(net), first_slots[net.index()]);
                if pins.len() > pair_limit {
                    ways.push(Step { to: CHOICE + 1 + net.index() as u32, slot });
                    continue;
                }
                let own = pins.iter().take_while(|&&other| other != cell).count();
                for (at, other) in pins.iter().enumerate().filter(|&(at, _)| at != own) {
                    ways.push(Step { to: other.index() as u32, slot: slot + pair(own, at) as u32 });
                }
            }
            ways.push(Step { to: CHOICE, slot: spare });
            of_cell.push(Choice::of(first_way..ways.len()));
        }
        Ok(Self { of_cell, ways, choices, ends, first_slots })
    }

    /// The slots of all nets, and the spare one.
    pub fn slot_count(&self) -> usize {
        self.first_slots[self.first_slots.len() - 1] as usize + 1
    }

    pub fn slots_of(&self, net: NetId) -> Range<usize> {
        self.first_slots[net.index()] as usize..self.first_slots[net.index() + 1] as usize
    }

    pub fn cell(&self, bits: &mut Bits<'_>) -> Result<u32> {
        let cell = bits.take(self.choices[0].bits);
        require((cell as usize) < self.of_cell.len(), "no such cell or net")?;
        Ok(cell)
    }

    /// Adds a step out of each of `cells` to `steps`. One leads to [`TERMINAL`] if there is none. A hop must
    /// join two cells that `are_on_one_side`.
    ///
    /// The loops are short and apart, so that the processor can wait for the memory of many steps at once.
    pub fn read(
        &self,
        cells: &[u32],
        bits: &mut Streams<'_>,
        are_on_one_side: impl Fn(u32, u32) -> bool,
        batch: &mut Batch,
        steps: &mut Vec<Step>,
    ) -> Result<()> {
        let Batch { choices, undecided } = batch;
        choices.clear();
        choices.extend(cells.iter().map(|&cell| self.of_cell[cell as usize]));
        let mut main = bits.main;
        for choice in choices.iter_mut() {
            choice.first = choice.take(&mut main)?;
        }
        bits.main = main;
        let before = steps.len();
        steps.extend(choices.iter().map(|choice| self.ways[choice.first as usize]));
        let steps = &mut steps[before..];

        undecided.resize(self.of_cell.len() + 1, 0);
        let mut count = 0;
        for (at, step) in steps.iter().enumerate() {
            undecided[count] = at;
            count += usize::from((CHOICE..TERMINAL).contains(&step.to));
        }
        for &at in &undecided[..count] {
            let index = (steps[at].to - CHOICE) as usize;
            steps[at].to = self.ends[self.choices[index].take(&mut bits.ends)? as usize];
            require(index > 0 || are_on_one_side(cells[at], steps[at].to), "a hop may cross the cut")?;
        }
        Ok(())
    }
}
