//! Getting under the capacities where single moves by gain cannot.

use hypergraph::{CellId, Side, Solution, Stop};
use rand::seq::SliceRandom;

use super::{Fm, Reach};
use crate::Random;
use crate::bisection::Bisection;

/// How many cells each attempt tries every subset of. k cells cost 2^(k/2) steps, and can hit an
/// exact sum among sizes of almost k bits.
const SUBSET_SIZES: [usize; 5] = [8, 14, 20, 28, 36];

/// Makes a partition fit its problem's capacities if it can, and checks it.
pub(crate) fn settle(mut state: Bisection<'_>, rng: &mut Random, stop: &Stop) -> Option<Solution> {
    state.capacities = Side::BOTH.map(|side| state.problem.capacity(side));
    if state.overload() > 0 {
        let mut fm = Fm::new(state.problem);
        fm.refine(&mut state, Reach::Boundary, rng, stop);
        if state.overload() > 0 {
            sort_by_size_ratio(&mut state);
            hit_exact_sum(&mut state, rng, stop);
            fm.refine(&mut state, Reach::Boundary, rng, stop);
        }
    }
    state.into_solution()
}

fn free_cells(state: &Bisection<'_>) -> Vec<CellId> {
    state.problem.graph().cells().filter(|&cell| state.problem.fixed(cell).is_none()).collect()
}

/// With per-side loads, both sides can be full because cells sit where they are large. Moves those
/// first that free the most for what they add.
fn sort_by_size_ratio(state: &mut Bisection<'_>) {
    let problem = state.problem;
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
        }
    }
}

/// Looks for a subset of cheap cells whose moves together remove the overload.
fn hit_exact_sum(state: &mut Bisection<'_>, rng: &mut Random, stop: &Stop) {
    let mut cells = free_cells(state);
    cells.retain(|&cell| Side::BOTH.iter().any(|&side| state.problem.load(cell, side) > 0));
    cells.shuffle(rng);
    cells.sort_by_key(|&cell| -state.gain(cell));
    // Cells of one load from one side reach few sums, so each attempt takes only a few alike.
    for size in SUBSET_SIZES {
        let bits = state.capacities[0].max(1).ilog2() as usize;
        if state.overload() == 0 || stop.is_due() || size > bits + SUBSET_SIZES[1] {
            return;
        }
        let mut chosen: Vec<CellId> = Vec::new();
        for side in Side::BOTH {
            let start = chosen.len();
            for &cell in cells.iter().filter(|&&cell| state.side(cell) == side) {
                let is_alike =
                    |other: &&CellId| state.problem.load(**other, side) == state.problem.load(cell, side);
                if chosen.len() - start == size / 2 {
                    break;
                } else if chosen[start..].iter().filter(is_alike).count() <= size / 8 {
                    chosen.push(cell);
                }
            }
        }
        let subset = fitting_subset(state, &chosen).unwrap_or(0);
        for (at, &cell) in chosen.iter().enumerate() {
            if subset >> at & 1 == 1 {
                state.flip(cell);
            }
        }
        if chosen.len() == cells.len() {
            return;
        }
    }
}

/// Meets in the middle: pairs each subset of one half with the best partner from the other half.
fn fitting_subset(state: &Bisection<'_>, cells: &[CellId]) -> Option<u64> {
    let subsets = |from: usize, to: usize| {
        let mut all = vec![([0i64; 2], 0i64, 0u64)];
        for (at, &cell) in cells.iter().enumerate().take(to).skip(from) {
            let change = Side::BOTH.map(|side| {
                state.problem.load(cell, side) as i64 * if side == state.side(cell) { -1 } else { 1 }
            });
            for index in 0..all.len() {
                let (loads, cost, members) = all[index];
                all.push((
                    [loads[0] + change[0], loads[1] + change[1]],
                    cost - state.gain(cell),
                    members | 1 << at,
                ));
            }
        }
        all
    };
    let mut partners = subsets(0, cells.len() / 2);
    partners.sort_unstable();
    // Keep those that no other beats on both sides: then more on side 0 means less on side 1.
    partners.dedup_by(|later, kept| later.0[1] >= kept.0[1]);
    let fitting = subsets(cells.len() / 2, cells.len()).into_iter().filter_map(|(loads, cost, members)| {
        let room = Side::BOTH.map(|side| -state.excess(side) - loads[side.index()]);
        let partner = partners.get(partners.partition_point(|partner| partner.0[1] > room[1]))?;
        (partner.0[0] <= room[0]).then_some((cost + partner.1, members | partner.2))
    });
    fitting.min().map(|(_, members)| members)
}
