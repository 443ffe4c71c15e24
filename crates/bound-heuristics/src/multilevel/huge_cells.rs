//! Cells that are too large for refinement to move.
//!
//! The best cut often has a few of them and little else on one side. No split that is grown by gains finds that,
//! and the first split decides their sides for good.

use hypergraph::{CellId, Side};
use levels::Level;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::Random;
use crate::instance::Instance;

/// A cell is huge if it has this share of all the load, and this many times the mean.
const HUGE_SHARE: f64 = 0.008;
const HUGE_MEANS: f64 = 20.0;

/// The chance that a split takes each huge cell is drawn from this range. Above 1 it takes all that fit.
const TAKEN: std::ops::Range<f64> = 0.5..1.2;

/// The load on both sides together from which a cell is huge, if any is.
pub(super) fn huge_bulk(problem: &Instance) -> Option<u64> {
    let total = (problem.total_load(Side::Zero) + problem.total_load(Side::One)) as f64;
    let least = (total * HUGE_SHARE.max(HUGE_MEANS / problem.wiring().cell_count() as f64)) as u64;
    let least = least.saturating_add(1);
    problem.wiring().cells().any(|cell| problem.size(cell) >= least).then_some(least)
}

/// One side holds a random choice of the cells of at least this bulk, and the other all the rest.
pub(super) fn huge_split(problem: &Instance, least: u64, rng: &mut Random) -> Vec<Side> {
    let (wiring, side) = (problem.wiring(), Side::BOTH[rng.random_range(0..2)]);
    let mut sides: Vec<Side> =
        wiring.cells().map(|cell| problem.fixed(cell).unwrap_or(side.other())).collect();
    let mut huge: Vec<CellId> =
        wiring.cells().filter(|&cell| problem.fixed(cell).is_none() && problem.size(cell) >= least).collect();
    huge.shuffle(rng);
    let (mut room, chance) = (problem.capacity(side), rng.random_range(TAKEN).min(1.0));
    for cell in huge {
        if problem.load(cell, side) <= room && rng.random_bool(chance) {
            room -= problem.load(cell, side);
            sides[cell.index()] = side;
        }
    }
    sides
}
