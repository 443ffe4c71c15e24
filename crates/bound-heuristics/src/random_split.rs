//! A random split that comes close to the capacities.

use hypergraph::Side;
use rand::seq::SliceRandom;

use crate::Random;
use crate::instance::Instance;

/// Deals the free cells in random order, each to the side that it leaves with more room.
pub(crate) fn random_split(problem: &Instance, rng: &mut Random) -> Vec<Side> {
    let mut order: Vec<_> = problem.wiring().cells().collect();
    order.shuffle(rng);
    // A cell much larger than the rest might fit nowhere if it came late.
    let large = problem.total_load(Side::Zero) / (order.len() as u64 + 1) * 8;
    let is_early = |&cell: &_| problem.fixed(cell).is_some() || problem.load(cell, Side::Zero) > large;
    let (mut early, late): (Vec<_>, Vec<_>) = order.into_iter().partition(is_early);
    early.sort_by_key(|&cell| {
        (problem.fixed(cell).is_none(), std::cmp::Reverse(problem.load(cell, Side::Zero)))
    });

    let mut room = Side::BOTH.map(|side| problem.capacity(side) as i64);
    let mut sides = vec![Side::Zero; problem.wiring().cell_count()];
    for cell in early.into_iter().chain(late) {
        let left = Side::BOTH.map(|side| room[side.index()] - problem.load(cell, side) as i64);
        let side = problem.fixed(cell).unwrap_or(Side::BOTH[usize::from(left[1] > left[0])]);
        room[side.index()] = left[side.index()];
        sides[cell.index()] = side;
    }
    sides
}
