//! The pieces of a multilevel run, one by one. Those that may give `None` do so if their `stop` comes first.

use hypergraph::{CellId, Error, Partition, Problem, Solution, Stop};
use rand::SeedableRng;

use crate::Random;
use crate::bisection::Bisection;
use crate::corners::best_corner;
pub use crate::methods::single_fm;
use crate::multilevel::{self, Cycle, Purpose, cluster, renumber};
pub use crate::population::{Descent, Population};
use crate::refinement::{Fm, refine_tightly};
pub use crate::refinement::{Move, cheapest_moves, is_tight};

/// A community for each cell, by modularity. Good cuts seldom run through one.
pub fn communities(problem: &Problem, seed: u64, stop: &Stop) -> Option<Vec<u32>> {
    multilevel::communities(problem, &mut Random::seed_from_u64(seed), stop)
}

/// One level of coarsening, as [`Problem::contract`] takes it. It aims at `goal` clusters, each within one of the
/// `zones` and with a mean load on the two sides of at most `max_load`. `None` also if a cell has no zone.
pub fn clusters(
    problem: &Problem,
    zones: &[u32],
    goal: usize,
    max_load: u64,
    seed: u64,
    stop: &Stop,
) -> Option<Vec<CellId>> {
    let zones = zones.get(..problem.graph().cell_count())?;
    let labels =
        cluster(problem, zones, goal, max_load.saturating_mul(2), &mut Random::seed_from_u64(seed), stop)?;
    Some(renumber(&labels).0)
}

/// One multilevel run that refines by FM alone, and under a loose rule a look at the corners. `None` also if it found no split that fits.
pub fn quick_split(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    let rng = &mut Random::seed_from_u64(seed);
    let found = [Cycle::default().run(problem, rng, stop), best_corner(problem, rng, stop)];
    found.into_iter().flatten().min_by_key(Solution::cut)
}

/// Improves a partition by FM and by flows. The cut never rises. Fails if `start` does not fit the problem.
pub fn refine_by_flows(
    problem: &Problem,
    start: Partition,
    seed: u64,
    stop: &Stop,
) -> Result<Solution, Error> {
    let mut state = Bisection::new(problem, problem.check(start)?.partition().sides().to_vec());
    let cycle = Cycle { purpose: Purpose::Thorough, ..Cycle::default() };
    cycle.refine(&mut state, &mut Fm::new(problem), &mut Random::seed_from_u64(seed), stop);
    problem.check(Partition::new(state.into_sides()))
}

/// Improves a partition under a [tight](is_tight) rule. The cut never rises. Fails if `start` does not fit the problem.
pub fn refine_under_tight_rule(
    problem: &Problem,
    start: Partition,
    seed: u64,
    stop: &Stop,
) -> Result<Solution, Error> {
    let mut state = Bisection::new(problem, problem.check(start)?.partition().sides().to_vec());
    refine_tightly(&mut state, &mut Random::seed_from_u64(seed), stop);
    problem.check(Partition::new(state.into_sides()))
}
