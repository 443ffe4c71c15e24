//! Dealing a round's terminals to its bundles.

use std::collections::BinaryHeap;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{REGIONS, Wish};
use crate::forest::Forest;

/// The lanes of a bundle that take pieces. The others find cheap roots for lone trees.
const PIECES_PER_BUNDLE: usize = 26;
/// A round has this many pieces for each terminal, so that heavy ones can be split, and at least this many bundles.
const PIECES_PER_TERMINAL: f32 = 1.1;
const FEWEST_BUNDLES: usize = 12;
/// Cells that are far from all others are terminals too. If there are more than this many times those wanted, the
/// lightest send nothing.
const MOST_TERMINALS_PER_WANTED: f32 = 3.0;
/// A round keeps the lengths of about this many trees.
const SURVEYED_TREES: usize = 200;

/// Some of a terminal's load.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub root: u32,
    pub load: u32,
    pub(super) terminal: usize,
    pub(super) region: u8,
    pub(super) is_surveyed: bool,
}

/// The pieces of each bundle, so that all send about as much. A unit of load sends `per_load` in each region.
pub(super) fn deal(
    forest: &Forest,
    regions: &[u8],
    per_load: [f64; REGIONS],
    wish: &Wish,
    rng: &mut impl Rng,
) -> Vec<Vec<Piece>> {
    let flow = |terminal: usize| per_load[usize::from(regions[terminal])] * f64::from(forest.loads[terminal]);
    // The bits of a float above 0 are in its order.
    let entry =
        |terminal: usize, parts: u32| ((flow(terminal) / f64::from(parts)).to_bits(), terminal, parts);
    let senders = (0..regions.len()).filter(|&terminal| flow(terminal) > 0.0);
    let mut splits: BinaryHeap<(u64, usize, u32)> = senders.map(|terminal| entry(terminal, 1)).collect();

    let wanted = PIECES_PER_TERMINAL * (splits.len() as f32).min(MOST_TERMINALS_PER_WANTED * wish.terminals);
    let count =
        (wanted as usize).div_ceil(PIECES_PER_BUNDLE).max(FEWEST_BUNDLES).next_multiple_of(wish.threads);
    let room = count * PIECES_PER_BUNDLE;
    for _ in splits.len()..room {
        let Some(mut largest) = splits.peek_mut() else { break };
        *largest = entry(largest.1, largest.2 + 1);
    }

    let mut pieces = Vec::new();
    for (_, terminal, parts) in splits.into_sorted_vec().into_iter().rev().take(room) {
        let (root, whole, region) = (forest.terminals[terminal], forest.loads[terminal], regions[terminal]);
        for part in 0..parts.min(whole) {
            let load = whole / parts + u32::from(part < whole % parts);
            pieces.push(Piece {
                root,
                load,
                terminal,
                region,
                is_surveyed: rng.random_range(0..room) < SURVEYED_TREES,
            });
        }
    }
    // In this order, each bundle gets its share of each region's large and small pieces.
    pieces.sort_by_key(|piece| piece.region);
    let mut bundles = vec![Vec::new(); count];
    for (at, piece) in pieces.into_iter().enumerate() {
        bundles[at % count].push(piece);
    }
    bundles.shuffle(rng);
    bundles
}
