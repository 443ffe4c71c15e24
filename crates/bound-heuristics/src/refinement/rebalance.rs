//! Getting under the capacities where single moves by gain cannot.

use hypergraph::{CellId, Side, Stop};

use super::tight::{free_cells, hit_exact_sum, is_tight_problem, loosen_if_tight, refine_tightly};
use super::{Fm, Reach};
use crate::Random;
use crate::bisection::Bisection;
use crate::instance::Split;

/// Makes a partition fit its problem's capacities if it can, and checks it.
pub(crate) fn settle(mut state: Bisection<'_>, rng: &mut Random, stop: &Stop) -> Option<Split> {
    state.capacities = Side::BOTH.map(|side| state.problem.capacity(side));
    if state.overload() > 0 && is_tight_problem(state.problem) {
        refine_tightly(&mut state, rng, stop);
        if state.overload() > 0 && sort_by_size_ratio(&mut state) {
            refine_tightly(&mut state, rng, stop);
        }
    } else if state.overload() > 0 {
        let mut fm = Fm::new(state.problem);
        fm.refine(&mut state, Reach::Boundary, rng, stop);
        if state.overload() > 0 {
            sort_by_size_ratio(&mut state);
            hit_exact_sum(&mut state, stop);
            fm.refine(&mut state, Reach::Boundary, rng, stop);
        }
    }
    state.into_split()
}

/// The same for a random partition. Under a tight rule, refining that would take longer than a multilevel run.
pub(crate) fn settle_roughly(mut state: Bisection<'_>, rng: &mut Random, stop: &Stop) -> Option<Split> {
    if is_tight_problem(state.problem) {
        hit_exact_sum(&mut state, stop);
    }
    settle(state, rng, stop)
}

/// Refines a partition by FM, and [settles](settle) it.
pub(crate) fn refine_and_settle(
    mut state: Bisection<'_>,
    fm: &mut Fm,
    reach: Reach,
    rng: &mut Random,
    stop: &Stop,
) -> Option<Split> {
    loosen_if_tight(&mut state);
    fm.refine(&mut state, reach, rng, stop);
    settle(state, rng, stop)
}

/// With per-side loads, both sides can be full because cells sit where they are large. Moves those
/// first that free the most for what they add. Says whether it moved any.
fn sort_by_size_ratio(state: &mut Bisection<'_>) -> bool {
    let (problem, mut has_moved) = (state.problem, false);
    let mut cells = free_cells(state);
    let ratio = |cell: CellId| {
        (problem.load(cell, Side::Zero) as f64 + 0.5) / (problem.load(cell, Side::One) as f64 + 0.5)
    };
    cells.sort_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
    let mut rest = &cells[..];
    while let [cheap_on_zero, .., cheap_on_one] = *rest
        && state.overload() > 0
        && ratio(cheap_on_zero) < ratio(cheap_on_one)
    {
        let (cell, side);
        (cell, side, rest) = match state.fuller_side() {
            Side::Zero => (cheap_on_one, Side::One, &rest[..rest.len() - 1]),
            Side::One => (cheap_on_zero, Side::Zero, &rest[1..]),
        };
        if state.side(cell) != side {
            state.flip(cell);
            has_moved = true;
        }
    }
    has_moved
}
