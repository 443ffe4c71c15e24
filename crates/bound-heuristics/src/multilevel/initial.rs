//! First splits of the coarsest level.

use hypergraph::{CellId, PerCell, PerNet, Problem, Side, Stop};
use rand::Rng;

use super::huge_cells::huge_split;
use crate::Random;
use crate::bisection::Bisection;
use crate::random_split::random_split;
use crate::refinement::{Fm, Reach};

const MAX_TRIES: usize = 16;
/// For each of those, this many more start from a choice of the huge cells, if there are any.
const HUGE_TRIES: usize = 2;

/// Up to `keep` splits, best first and at least one. The tries cover about `budget` pins in all.
pub(super) fn first_splits(
    problem: &Problem,
    capacities: [u64; 2],
    keep: usize,
    budget: usize,
    huge: Option<u64>,
    rng: &mut Random,
    stop: &Stop,
) -> Vec<Vec<Side>> {
    let mut fm = Fm::new(problem);
    let mut found = Vec::new();
    let tries = (budget / (problem.graph().pin_count() + 1)).clamp(2, MAX_TRIES);
    for attempt in 0..if huge.is_some() { (1 + HUGE_TRIES) * tries } else { tries } {
        let sides = match (rng.random_range(0..3), huge.filter(|_| attempt >= tries)) {
            (_, Some(least)) => huge_split(problem, least, rng),
            (0, _) => random_split(problem, rng),
            (1, _) => seed_split(problem, 1, rng),
            _ => seed_split(problem, problem.graph().cell_count().div_ceil(2), rng),
        };
        let mut state = Bisection::new(problem, sides);
        state.capacities = capacities;
        fm.refine(&mut state, Reach::Boundary, rng, stop);
        found.push((state.quality(), state.into_sides()));
        if stop.is_due() {
            break;
        }
    }
    found.sort_by_key(|split| split.0);
    found.dedup_by_key(|split| split.0);
    found.into_iter().take(keep).map(|split| split.1).collect()
}

/// One side holds the `count` cells nearest to a random one, and the other all the rest. From a single
/// cell, FM's rebalancing grows the side greedily.
fn seed_split(problem: &Problem, count: usize, rng: &mut Random) -> Vec<Side> {
    let graph = problem.graph();
    let side = Side::BOTH[rng.random_range(0..2)];
    let mut sides = PerCell::filled(graph, side.other());
    let mut queue: Vec<CellId> =
        graph.cells().nth(rng.random_range(0..graph.cell_count().max(1))).into_iter().collect();
    let mut is_followed = PerNet::filled(graph, false);
    let (mut at, mut taken) = (0, 0);
    while taken < count
        && let Some(&cell) = queue.get(at)
    {
        at += 1;
        if sides[cell] == side {
            continue;
        }
        sides[cell] = side;
        taken += 1;
        for &net in graph.nets_of(cell) {
            if !is_followed[net] {
                is_followed[net] = true;
                queue.extend(graph.pins(net));
            }
        }
    }
    graph.cells().map(|cell| problem.fixed(cell).unwrap_or(sides[cell])).collect()
}
