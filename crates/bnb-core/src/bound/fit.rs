//! Whether the free cells can be fitted into the sides at all: connected components and subset-sum.
//!
//! A live net that weighs more than the budget stays whole, so such nets join cells into blocks that
//! move as one. If no way to deal the blocks fits, the node has no solution. If every live net is that
//! heavy, any way that fits is a solution within the budget.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use std::cmp::Reverse;
use std::ops::Range;

use certificate::SegmentWriter;
use hypergraph::{CellId, PerCell, PerNet, Side, Stop, packing};
use num_integer::gcd;

use super::subset_sum::{Loads, TooMuchWork, deal_exactly, deal_greedily};
use crate::model::instance::Instance;
use crate::model::state::State;
use crate::model::weight::Weight;

pub(crate) enum Fit {
    Fits(Vec<Side>),
    /// Not even fractions of cells fit.
    Overloaded(Overload),
    Impossible,
    Unknown,
}

/// The prices on the two loads that show an overload, once loads and room are counted in a grain for each side.
pub(crate) struct Overload {
    grains: [u64; 2],
    prices: [u64; 2],
}

impl Overload {
    pub fn write(&self, proof: &mut SegmentWriter) {
        if self.grains == [1, 1] {
            proof.overload_leaf(self.prices);
        } else {
            proof.coarse_overload_leaf(self.grains, self.prices);
        }
    }
}

struct Block {
    /// Its cells, as a part of the finder's list.
    members: Range<usize>,
    loads: Loads,
    /// Whether one of its nets touches each side.
    touches: [bool; 2],
}

struct BlockFinder {
    /// The heavy nets that have not been followed yet.
    joins: PerNet<bool>,
    is_seen: PerCell<bool>,
    members: Vec<CellId>,
}

impl BlockFinder {
    fn new(instance: &Instance<'_>, state: &State, budget: Weight) -> Self {
        Self {
            joins: state
                .nets
                .entries()
                .map(|(net, is)| is.is_live() && instance.weights[net] > budget)
                .collect(),
            is_seen: state.sides.iter().map(Option::is_some).collect(),
            members: Vec::new(),
        }
    }

    fn add(&mut self, cell: CellId) {
        if !self.is_seen[cell] {
            self.is_seen[cell] = true;
            self.members.push(cell);
        }
    }

    /// The block of a cell, which is empty if it has been found before.
    fn block_of(&mut self, instance: &Instance<'_>, state: &State, first: CellId) -> Block {
        let start = self.members.len();
        let mut block = Block { members: start..start, loads: [0; 2], touches: [false; 2] };
        self.add(first);
        while let Some(&cell) = self.members.get(block.members.end) {
            block.members.end += 1;
            for side in Side::BOTH {
                block.loads[side.index()] += instance.load(cell, side);
            }
            for &net in instance.nets_of(cell) {
                if !std::mem::take(&mut self.joins[net]) {
                    continue;
                }
                if let Some(side) = state.nets[net].side() {
                    block.touches[side.index()] = true;
                }
                for &other in instance.cells_of(net) {
                    self.add(other);
                }
            }
        }
        block
    }

    fn put(&self, block: &Block, side: Side, sides: &mut PerCell<Side>) {
        for &cell in &self.members[block.members.clone()] {
            sides[cell] = side;
        }
    }
}

pub(crate) fn fit(instance: &Instance<'_>, state: &State, budget: Weight, stop: &Stop) -> Fit {
    debug_assert!(!state.is_overfull(instance));
    let mut room = Side::BOTH.map(|side| state.room(instance, side));
    let mut sides: PerCell<Side> = state.sides.iter().map(|side| side.unwrap_or(Side::Zero)).collect();
    let mut finder = BlockFinder::new(instance, state, budget);
    let mut loose = Vec::new();
    for first in state.free_cells() {
        let block = finder.block_of(instance, state, first);
        match Side::BOTH.into_iter().find(|side| block.touches[side.index()]) {
            Some(side) if block.touches == [true; 2] || block.loads[side.index()] > room[side.index()] => {
                return Fit::Impossible;
            }
            Some(side) => {
                room[side.index()] -= block.loads[side.index()];
                finder.put(&block, side, &mut sides);
            }
            None if block.loads != [0; 2] => loose.push(block),
            None => {}
        }
    }
    loose.sort_unstable_by_key(|block| Reverse(block.loads));
    let loads: Vec<Loads> = loose.iter().map(|block| block.loads).collect();
    let dealt = if let Some(dealt) = deal_greedily(&loads, room) {
        dealt
    } else if let Some(overload) = find_overload(instance, state) {
        return Fit::Overloaded(overload);
    } else {
        match deal_exactly(&loads, room, stop) {
            Ok(Some(dealt)) => dealt,
            Ok(None) => return Fit::Impossible,
            Err(TooMuchWork) => return Fit::Unknown,
        }
    };
    for (block, side) in loose.iter().zip(dealt) {
        finder.put(block, side, &mut sides);
    }
    Fit::Fits(sides.into_vec())
}

/// At the root it also tries the grains of the loads. Below that they would seldom show more, at a cost for each node.
fn find_overload(instance: &Instance<'_>, state: &State) -> Option<Overload> {
    let mut tried = vec![[1, 1]];
    if state.path.is_empty() {
        let loads = |side: Side| state.free_cells().map(move |cell| instance.load(cell, side));
        let [on_zero, on_one] = Side::BOTH.map(|side| packing::grains(loads(side)));
        // Loads that are alike on both sides, or in proportion, have their grains in the same order.
        tried.extend(on_zero.into_iter().zip(on_one).map(<[u64; 2]>::from));
    }
    tried.into_iter().find_map(|grains| Some(Overload { grains, prices: overload(instance, state, grains)? }))
}

/// Fills side 0 with the cells that relieve side 1 most for their load. The first that does not fit
/// sets the rate of exchange at which an overload shows, if there is one.
fn overload(instance: &Instance<'_>, state: &State, grains: [u64; 2]) -> Option<[u64; 2]> {
    let mut cells: Vec<[u128; 2]> = state
        .free_cells()
        .map(|cell| Side::BOTH.map(|side| (instance.load(cell, side) / grains[side.index()]).into()))
        .filter(|&loads| loads != [0; 2])
        .collect();
    cells.sort_unstable_by(|a, b| (a[0] * b[1]).cmp(&(b[0] * a[1])));
    // Loads with a common divisor can use the room only up to a multiple of it.
    let room = Side::BOTH.map(|side| {
        let step = cells.iter().fold(0, |step, loads| gcd(step, loads[side.index()] as u64)).max(1);
        u128::from(state.room(instance, side) / grains[side.index()] / step * step)
    });
    let mut filled = 0;
    let critical = cells.iter().find(|loads| {
        filled += loads[0];
        filled > room[0]
    })?;
    let prices = [critical[1], critical[0]];
    let least: u128 = cells.iter().map(|loads| (prices[0] * loads[0]).min(prices[1] * loads[1])).sum();
    (least > prices[0] * room[0] + prices[1] * room[1]).then(|| prices.map(|price| price as u64))
}
