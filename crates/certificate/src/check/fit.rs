//! Leaves at which the cells cannot be fitted into the sides.

use std::collections::BTreeMap;

use hypergraph::Side;
use num_integer::gcd;

use super::node::Node;
use crate::error::{Result, require};

/// Keeps the table of sums in memory.
const MAX_SUMS: usize = 1 << 22;

/// Every solution has priced loads within the priced room, even with each cell on its cheaper side. That holds
/// too once a side's loads and room are divided by its grain, which is not 0, and rounded down.
pub(super) fn is_overloaded(node: &Node<'_>, grains: [u64; 2], prices: [u64; 2]) -> bool {
    let load = |cell, side: Side| node.problem.load(cell, side) / grains[side.index()];
    let priced = |side: Side, load: i128| i128::from(prices[side.index()]) * load;
    let cheaper = |cell| Side::BOTH.map(|side| priced(side, load(cell, side).into())).into_iter().min();
    let free = node.problem.graph().cells().filter(|cell| node.sides[cell.index()].is_none());
    // Loads with a common divisor can use the room only up to a multiple of it.
    let usable = |side: Side| {
        let step = free.clone().fold(0, |step, cell| gcd(step, load(cell, side))).max(1);
        let room = node.room(side).div_euclid(grains[side.index()].into());
        priced(side, room - room.rem_euclid(step.into()))
    };
    free.clone().filter_map(cheaper).sum::<i128>() > usable(Side::Zero) + usable(Side::One)
}

/// An unpaid net that weighs more than the budget is whole, so such nets join the cells into blocks.
/// Tells whether the blocks can be dealt to the sides within the capacities.
pub(super) fn blocks_fit(node: &Node<'_>) -> Result<bool> {
    let graph = node.problem.graph();
    let mut joins: Vec<bool> = graph
        .nets()
        .map(|net| !node.paid[net.index()] && i128::from(node.weights[net.index()]) > node.budget())
        .collect();
    let mut seen = vec![false; graph.cell_count()];
    let mut room = Side::BOTH.map(|side| i128::from(node.problem.capacity(side)));
    let mut free = Vec::new();
    for start in graph.cells() {
        let (mut stack, mut loads, mut held) = (vec![start], [0; 2], [false; 2]);
        while let Some(cell) = stack.pop() {
            if !std::mem::replace(&mut seen[cell.index()], true) {
                for side in Side::BOTH {
                    loads[side.index()] += i128::from(node.problem.load(cell, side));
                    held[side.index()] |= node.sides[cell.index()] == Some(side);
                }
                let nets = graph.nets_of(cell).iter().filter(|net| std::mem::take(&mut joins[net.index()]));
                stack.extend(nets.flat_map(|&net| graph.pins(net)));
            }
        }
        match held {
            [true, true] => return Ok(false),
            [true, false] => room[0] -= loads[0],
            [false, true] => room[1] -= loads[1],
            [false, false] => free.extend((loads != [0, 0]).then_some(loads)),
        }
    }
    // Largest first, dealt alternately into two tables that meet in the middle.
    free.sort_unstable_by(|a, b| b.cmp(a));
    let (left, right) = (sums(free.iter().step_by(2), room)?, sums(free.iter().skip(1).step_by(2), room)?);
    Ok(left.iter().any(|a| {
        let fitting = right.partition_point(|b| a[0] + b[0] <= room[0]);
        right[..fitting].last().is_some_and(|b| a[1] + b[1] <= room[1])
    }))
}

/// The pairs of loads that the blocks can make, less those that another beats on both sides. They
/// rise on side 0 and fall on side 1.
fn sums<'a>(blocks: impl Iterator<Item = &'a [i128; 2]>, room: [i128; 2]) -> Result<Vec<[i128; 2]>> {
    let mut sums = vec![[0, 0]];
    for block in joined(blocks) {
        let on_zero = sums.iter().map(|sum| [sum[0] + block[0], sum[1]]);
        let on_one = sums.iter().map(|sum| [sum[0], sum[1] + block[1]]);
        sums = on_zero.chain(on_one).filter(|sum| sum[0] <= room[0] && sum[1] <= room[1]).collect();
        sums.sort();
        sums.dedup_by(|later, kept| later[1] >= kept[1]);
        require(sums.len() <= MAX_SUMS, "a table of sums is too large")?;
    }
    Ok(sums)
}

/// Of three equal blocks two may be joined, and the three still make each of their four sums. That leaves at most
/// two of each kind.
fn joined<'a>(blocks: impl Iterator<Item = &'a [i128; 2]>) -> Vec<[i128; 2]> {
    let mut counts: BTreeMap<[i128; 2], usize> = BTreeMap::new();
    for &block in blocks {
        *counts.entry(block).or_default() += 1;
    }
    let mut kept = Vec::new();
    while let Some((block, count)) = counts.pop_first() {
        let pairs = (count - 1) / 2;
        kept.extend(std::iter::repeat_n(block, count - 2 * pairs));
        if pairs > 0 {
            *counts.entry(block.map(|load| 2 * load)).or_default() += pairs;
        }
    }
    kept.reverse();
    kept
}
