//! First splits of the coarsest level.

use hypergraph::{CellId, Problem, Side, Stop};
use rand::Rng;

use crate::Random;
use crate::bisection::Bisection;
use crate::random_split::random_split;
use crate::refinement::{Fm, Reach};

const MAX_TRIES: usize = 16;

/// Up to `keep` splits, best first and at least one. The tries cover about `budget` pins in all.
pub(super) fn first_splits(
    problem: &Problem,
    capacities: [u64; 2],
    keep: usize,
    budget: usize,
    rng: &mut Random,
    stop: &Stop,
) -> Vec<Vec<Side>> {
    let mut fm = Fm::new(problem);
    let mut found = Vec::new();
    for _ in 0..(budget / (problem.graph().pin_count() + 1)).clamp(2, MAX_TRIES) {
        let sides = match rng.random_range(0..3) {
            0 => random_split(problem, rng),
            kind => seed_split(problem, kind == 2, rng),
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

/// One side holds a random cell, and the other all the rest, so that FM's rebalancing grows the side
/// greedily. With `breadth_first`, the side starts with the half of the cells nearest to that cell.
fn seed_split(problem: &Problem, breadth_first: bool, rng: &mut Random) -> Vec<Side> {
    let graph = problem.graph();
    let side = Side::BOTH[rng.random_range(0..2)];
    let mut sides = vec![side.other(); graph.cell_count()];
    let mut queue: Vec<CellId> =
        graph.cells().nth(rng.random_range(0..graph.cell_count().max(1))).into_iter().collect();
    let mut seen = vec![false; graph.net_count()];
    let (mut at, mut taken) = (0, 0);
    while let Some(&cell) = queue.get(at).filter(|_| at == 0 || breadth_first && 2 * taken < sides.len()) {
        at += 1;
        if std::mem::replace(&mut sides[cell.index()], side) != side {
            taken += 1;
            let fresh =
                graph.nets_of(cell).iter().filter(|net| !std::mem::replace(&mut seen[net.index()], true));
            queue.extend(fresh.flat_map(|&net| graph.pins(net)));
        }
    }
    graph.cells().map(|cell| problem.fixed(cell).unwrap_or(sides[cell.index()])).collect()
}
