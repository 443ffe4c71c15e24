//! Refinement under a rule that leaves far less room than a typical cell takes.
//!
//! FM then seldom passes through a partition that fits, and gives up any cut for the sake of one. So it runs with
//! some leeway, and a [subset sum](super::subset_sum) takes that back. Tiny cells and the others then take turns: the
//! balance often fixes the load of each kind, and FM would only put the tiny cells back where their nets want them.

use hypergraph::{CellId, Side, Stop};
use num_integer::gcd;

use super::subset_sum::{Move, cheapest_moves};
use super::{Fm, Reach};
use crate::Random;
use crate::bisection::Bisection;
use crate::instance::Instance;

/// A cell is tiny, and spare room is tight, if the mean cell is this many times as large.
const TINY: u64 = 8;
/// Refining ends after this many tries in a row without a gain.
const TRIES_WITHOUT_GAIN: usize = 2;

/// Whether this much spare room is too little for single moves of cells with these sizes to hit. Room counts up to
/// the sizes' common divisor, so no rule is tight for cells of one size.
pub fn is_tight(spare_room: u64, sizes: impl Iterator<Item = u64> + Clone) -> bool {
    let (count, total) =
        sizes.clone().fold((0, 0), |(count, total): (u64, u64), size| (count + 1, total + size));
    let tiny = total / count.max(1) / TINY;
    spare_room < tiny && spare_room + sizes.fold(0, gcd) <= tiny
}

/// The same for the capacities of a problem. Its spare room is counted in the loads of side 0.
pub(super) fn is_tight_problem(problem: &Instance) -> bool {
    let totals = Side::BOTH.map(|side| u128::from(problem.total_load(side)));
    let room_on_one = u128::from(problem.capacity(Side::One)) * totals[0] / totals[1].max(1);
    let spare_room = (u128::from(problem.capacity(Side::Zero)) + room_on_one).saturating_sub(totals[0]);
    is_tight(spare_room as u64, problem.wiring().cells().map(|cell| problem.load(cell, Side::Zero)))
}

fn mean_load(problem: &Instance, side: Side) -> u64 {
    problem.total_load(side) / problem.wiring().cell_count().max(1) as u64
}

/// Under a tight rule, gives a partition that does not fit the leeway that FM needs.
pub(crate) fn loosen_if_tight(state: &mut Bisection<'_>) {
    if state.overload() > 0 && is_tight_problem(state.problem) {
        state.capacities = with_leeway(state.problem);
    }
}

/// The capacities with room for one more mean cell on each side.
fn with_leeway(problem: &Instance) -> [u64; 2] {
    Side::BOTH.map(|side| problem.capacity(side) + mean_load(problem, side))
}

/// Makes a partition fit if it can, and lowers its cut. One that fits still does, and its cut never rises.
pub(crate) fn refine_tightly(state: &mut Bisection<'_>, rng: &mut Random, stop: &Stop) {
    let (problem, mut fm) = (state.problem, Fm::new(state.problem));
    let capacities = Side::BOTH.map(|side| problem.capacity(side));
    let tiny = mean_load(problem, Side::Zero) / TINY;
    state.capacities = capacities;
    let mut fruitless = 0;
    while fruitless < TRIES_WITHOUT_GAIN {
        let mut trial = state.clone();
        trial.capacities = with_leeway(problem);
        fm.refine(&mut trial, Reach::Boundary, rng, stop);
        trial.capacities = capacities;
        hit_exact_sum(&mut trial, stop);
        while trial.overload() == 0 {
            let before = trial.quality();
            fm.refine_sizes(&mut trial, tiny + 1..=u64::MAX, rng, stop);
            fm.refine_sizes(&mut trial, 0..=tiny, rng, stop);
            if trial.quality() == before {
                break;
            }
        }
        fruitless = if trial.quality() < state.quality() { 0 } else { fruitless + 1 };
        if trial.quality() <= state.quality() {
            *state = trial;
        }
        if state.overload() > 0 || stop.is_due() {
            return;
        }
    }
}

pub(super) fn free_cells(state: &Bisection<'_>) -> Vec<CellId> {
    state.problem.wiring().cells().filter(|&cell| state.problem.fixed(cell).is_none()).collect()
}

/// Makes the cheapest moves that together remove the overload, if it finds any.
pub(super) fn hit_exact_sum(state: &mut Bisection<'_>, stop: &Stop) {
    if state.overload() == 0 {
        return;
    }
    let cells = free_cells(state);
    let move_of = |&cell: &CellId| {
        let sign = |side: Side| if side == state.side(cell) { -1 } else { 1 };
        Move::new(
            Side::BOTH.map(|side| sign(side) * state.problem.load(cell, side) as i64),
            -state.gain(cell),
        )
    };
    let moves: Vec<Move> = cells.iter().map(move_of).collect();
    let room = Side::BOTH.map(|side| -state.excess(side));
    for at in cheapest_moves(&moves, room, stop).unwrap_or_default() {
        state.flip(cells[at]);
    }
}
