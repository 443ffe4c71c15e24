//! Under a loose rule the least cut is often around a few cells, which coarsening would hide in a cluster.

use hypergraph::{CellId, Side, Stop};
use rand::Rng;

use crate::Random;
use crate::bisection::Bisection;
use crate::instance::{Instance, Split};
use crate::refinement::{Fm, Reach};

/// A rule is loose if a side may hold this share of the load.
const LOOSE_SHARE: f64 = 0.75;
/// The cells that a corner is grown from.
const SEEDS: usize = 4;

/// The best of the splits that FM grows from the cells with the lightest nets, or `None` unless the rule is loose.
pub(crate) fn best_corner(problem: &Instance, rng: &mut Random, stop: &Stop) -> Option<Split> {
    let share = |side: Side| problem.capacity(side) as f64 / problem.total_load(side).max(1) as f64;
    let large = if share(Side::Zero) >= share(Side::One) { Side::Zero } else { Side::One };
    if share(large) < LOOSE_SHARE {
        return None;
    }
    let wiring = problem.wiring();
    let free = wiring.cells().filter(|&cell| problem.fixed(cell).is_none());
    let mut seeds: Vec<(u64, u32, CellId)> =
        free.map(|cell| (wiring.weighted_degree(cell), rng.random(), cell)).collect();
    seeds.sort_unstable();
    let mut fm = Fm::new(problem);
    let grow = |&(_, _, seed): &(u64, u32, CellId)| {
        let side_of = |cell| problem.fixed(cell).unwrap_or(if cell == seed { large.other() } else { large });
        let mut state = Bisection::new(problem, wiring.cells().map(side_of).collect());
        fm.refine(&mut state, Reach::Corner, rng, stop);
        state
    };
    seeds.iter().take(SEEDS).map(grow).min_by_key(Bisection::quality)?.into_split()
}
