//! Where the blocks and the lanes go. The line is at x = 0, and the top of the sides at y = 0.

use hypergraph::Side;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Scene;
use crate::canvas::Point;
use crate::text::width;

pub(super) const LANE_PITCH: f64 = 22.0;
/// Slots per block. Empty ones let connected blocks gather.
const ROOM: f64 = 1.3;
/// A cut net's pull towards the line, shared among its blocks, against any net's pull of 1.
const LINE_PULL: f64 = 5.0;
const MOVES_PER_BLOCK: usize = 3_000;
/// Annealing looks at no more pins than this, which bounds its time.
const MAX_PIN_VISITS: usize = 40_000_000;

pub(super) struct Layout {
    pub centres: Vec<Point>,
    pub block_size: Point,
    /// The cut wires from top to bottom, each with the height of its lane.
    pub lanes: Vec<(usize, f64)>,
    /// Lanes run straight from minus this to plus this.
    pub lane_end: f64,
    pub half_width: f64,
    pub height: f64,
}

pub(super) fn place(scene: &Scene) -> Layout {
    let labels = scene.blocks.iter().flat_map(|block| [Some(&block.label), block.detail.as_ref()]).flatten();
    let has_details = scene.blocks.iter().any(|block| block.detail.is_some());
    let block_size =
        [labels.map(|label| width(label)).fold(12.0, f64::max) + 12.0, if has_details { 32.0 } else { 22.0 }];
    let cut: Vec<usize> = (0..scene.wires.len()).filter(|&wire| scene.wires[wire].is_cut).collect();
    let lane_end = cut.iter().map(|&wire| width(&scene.wires[wire].label)).fold(0.0, f64::max) / 2.0 + 14.0;

    let fullest = Side::BOTH
        .map(|side| scene.blocks.iter().filter(|block| block.side == side).count())
        .into_iter()
        .max()
        .unwrap_or(0)
        .max(1);
    let slots = fullest as f64 * ROOM;
    let mut pitch = [block_size[0] + 40.0, block_size[1] + 34.0];
    let rows = (slots * pitch[0] * 1.35 / pitch[1]).sqrt().ceil();
    let height = ((rows + 0.5) * pitch[1]).max((cut.len() + 1) as f64 * LANE_PITCH);
    pitch[1] = height / (rows + 0.5);
    let (rows, columns) = (rows as usize, (slots / rows).ceil() as usize);
    let first_column = lane_end + 44.0 + (cut.len() as f64).min(30.0) * 1.5 + block_size[0] / 2.0;
    // Every other column is half a row lower, so that fewer blocks stand in a wire's way.
    let point = |side: Side, slot: usize| {
        let (column, row) = (slot / rows, slot % rows);
        let x = first_column + column as f64 * pitch[0];
        [if side == Side::Zero { -x } else { x }, (row as f64 + 0.5 + 0.5 * (column % 2) as f64) * pitch[1]]
    };
    let centres = anneal(scene, [columns, rows], pitch[0], point);

    let mean_height = |wire: usize| {
        scene.wires[wire].blocks.iter().map(|&block| centres[block][1]).sum::<f64>()
            / scene.wires[wire].blocks.len() as f64
    };
    let mut lanes: Vec<(usize, f64)> = cut.into_iter().map(|wire| (wire, mean_height(wire))).collect();
    lanes.sort_by(|a, b| a.1.total_cmp(&b.1));
    spread(&mut lanes, height);
    let half_width = centres.iter().map(|centre| centre[0].abs()).fold(first_column, f64::max)
        + block_size[0] / 2.0
        + 26.0;
    Layout { centres, block_size, lanes, lane_end, half_width, height }
}

/// Moves the lanes as little as possible so that they are a pitch apart: runs that collide share a mean.
fn spread(lanes: &mut [(usize, f64)], height: f64) {
    let mut runs: Vec<(f64, usize)> = Vec::new();
    for (at, lane) in lanes.iter().enumerate() {
        let mut run = (lane.1 - at as f64 * LANE_PITCH, 1);
        while let Some(last) = runs.pop_if(|last| last.0 / last.1 as f64 > run.0 / run.1 as f64) {
            run = (run.0 + last.0, run.1 + last.1);
        }
        runs.push(run);
    }
    let lowest = height - lanes.len() as f64 * LANE_PITCH;
    let offsets = runs.into_iter().flat_map(|(sum, count)| {
        std::iter::repeat_n((sum / count as f64).min(lowest).max(LANE_PITCH), count)
    });
    for (at, (lane, offset)) in lanes.iter_mut().zip(offsets).enumerate() {
        lane.1 = offset + at as f64 * LANE_PITCH;
    }
}

/// Swaps blocks between the slots of their side, to shorten the wires' bounding boxes.
fn anneal(
    scene: &Scene,
    [columns, rows]: [usize; 2],
    unit: f64,
    point: impl Fn(Side, usize) -> Point,
) -> Vec<Point> {
    let mut holders = [(); 2].map(|()| Vec::new());
    let mut slot_of = Vec::new();
    for (index, block) in scene.blocks.iter().enumerate() {
        slot_of.push(holders[block.side.index()].len());
        holders[block.side.index()].push(Some(index));
    }
    for holders in &mut holders {
        holders.resize(columns * rows, None);
    }
    let mut centres: Vec<Point> =
        scene.blocks.iter().zip(&slot_of).map(|(block, &slot)| point(block.side, slot)).collect();
    let mut wires_of = vec![Vec::new(); centres.len()];
    for wire in &scene.wires {
        for &block in &wire.blocks {
            wires_of[block].push(wire);
        }
    }

    let cost = |block: usize, centres: &[Point]| -> f64 {
        let length = |wire: &&super::scene::Wire| {
            let (mut low, mut high) = (centres[block], centres[block]);
            for other in wire.blocks.iter().map(|&other| centres[other]) {
                (low, high) = (
                    [low[0].min(other[0]), low[1].min(other[1])],
                    [high[0].max(other[0]), high[1].max(other[1])],
                );
            }
            high[0] - low[0] + high[1] - low[1]
                + if wire.is_cut {
                    LINE_PULL * centres[block][0].abs() / wire.blocks.len() as f64
                } else {
                    0.0
                }
        };
        // The slight pull on every block keeps unconnected ones from drifting off.
        wires_of[block].iter().map(length).sum::<f64>() + 0.02 * centres[block][0].abs()
    };
    let visits: usize = scene.wires.iter().map(|wire| wire.blocks.len().pow(2)).sum();
    let moves = centres.len() * MOVES_PER_BLOCK.min(MAX_PIN_VISITS / (4 * visits + 1));
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for step in 0..moves {
        let heat = 0.02f64.powf(step as f64 / moves as f64);
        let block = rng.random_range(0..centres.len());
        let (side, from) = (scene.blocks[block].side, slot_of[block]);
        let reach = 2 + (heat * rows as f64) as usize;
        let mut near =
            |at: usize, count: usize| rng.random_range(at.saturating_sub(reach)..count.min(at + reach + 1));
        let to = near(from / rows, columns) * rows + near(from % rows, rows);
        let other = holders[side.index()][to];
        let mut cost_at = |slot: usize, others_slot: usize| {
            centres[block] = point(side, slot);
            if let Some(other) = other {
                centres[other] = point(side, others_slot);
            }
            cost(block, &centres) + other.map_or(0.0, |other| cost(other, &centres))
        };
        if -cost_at(from, to) + cost_at(to, from) < -3.0 * unit * heat * rng.random::<f64>().ln() {
            holders[side.index()].swap(from, to);
            slot_of[block] = to;
            if let Some(other) = other {
                slot_of[other] = from;
            }
        } else {
            centres[block] = point(side, from);
            if let Some(other) = other {
                centres[other] = point(side, to);
            }
        }
    }
    centres
}
