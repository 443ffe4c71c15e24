//! A quick multilevel split in two under several resources, which the two-way heuristics do not know.

use hypergraph::parts::PartId;
use hypergraph::{Side, Stop};
use rand::{Rng, SeedableRng};

use super::coarsening::coarsen;
use super::leeway::Leeway;
use crate::Random;
use crate::instance::Instance;
use crate::placement::Placement;
use crate::refinement::{exchange, exchange_any};

/// The cells of the coarsest level for each resource, and the splits that are tried there.
const COARSEST_CELLS: usize = 20;
const TRIES: usize = 8;

/// The side of each cell of a problem with two parts. The loads may be outside their limits where the cells are large.
pub(crate) fn split_in_two(problem: &Instance, seed: u64, stop: &Stop) -> Vec<Side> {
    let (rng, leeway) = (&mut Random::seed_from_u64(seed), Leeway::new(problem));
    let mut levels = coarsen(problem, None, COARSEST_CELLS * problem.resource_count(), rng, stop);
    let coarsest = levels.last().map_or(problem, |coarse| &coarse.level);
    let attempt = |attempt: usize| {
        let mut placement =
            Placement::new(coarsest, leeway.limits_on(coarsest), start(coarsest, attempt, rng));
        exchange_any(&mut placement, rng, stop);
        placement
    };
    let tries = if stop.is_due() { 1 } else { TRIES };
    let best = (0..tries).map(attempt).min_by_key(Placement::quality);
    let mut parts = best.map(Placement::into_parts).unwrap_or_default();
    while let Some(coarse) = levels.pop() {
        let finer = levels.last().map_or(problem, |coarse| &coarse.level);
        let mut placement = Placement::new(finer, leeway.limits_on(finer), coarse.clusters.project(&parts));
        if placement.violation() > 0 {
            exchange_any(&mut placement, rng, stop);
        } else {
            exchange(&mut placement, rng, stop);
        }
        parts = placement.into_parts();
    }
    parts.into_iter().map(|part| Side::BOTH[part.index()]).collect()
}

/// In turn: either part has one free cell to grow from, or each cell is in a part by chance.
fn start(problem: &Instance, attempt: usize, rng: &mut Random) -> Vec<PartId> {
    let first_cell = rng.random_range(0..problem.wiring().cell_count().max(1));
    let mut side_of = |cell: usize| match attempt % 3 {
        2 => usize::from(rng.random_bool(0.5)),
        growing => growing ^ usize::from(cell != first_cell),
    };
    problem
        .wiring()
        .cells()
        .map(|cell| problem.fixed(cell).unwrap_or(PartId::new(side_of(cell.index()))))
        .collect()
}
