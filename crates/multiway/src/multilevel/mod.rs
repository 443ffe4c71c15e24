//! Multilevel partitioning: coarsen, split, and refine on the way back up.

mod bisection;
mod coarsening;
mod leeway;
mod two_parts;

use engine::pool;
use hypergraph::parts::{PartId, Partition, Problem, Solution};
use hypergraph::{CellId, Stop};
use rand::{Rng, RngCore};

use self::bisection::bisect_recursively;
use self::coarsening::coarsen;
use self::leeway::{Leeway, needs_swaps};
pub(crate) use self::two_parts::split_in_two;
use crate::Random;
use crate::placement::Placement;
use crate::refinement::{Method, exchange, rebalance, refine_by_fm, refine_pairs, settle};

/// From this many parts, no start does better without communities, and more recombining and refining of pairs pays.
pub(crate) const MANY_PARTS: usize = 16;
/// The coarsest level has from the first to the second number of cells for each part. Few parts gain more from
/// many tries at the first partition, and many parts from a finer one.
const COARSEST_CELLS: (usize, usize) = (25, 80);
const FEWEST_CELLS: usize = 160;
/// The cells for each part in a hurry.
const HASTY_CELLS: usize = 4;
/// The cells for each part where the coarsest level only has to hold a partition that is given.
const RECOMBINED_CELLS: usize = 6;
/// The most first partitions to choose from. They cover about as many pins as the input has.
const MAX_TRIES: usize = 8;

/// Where a cycle starts from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// From recursive bisection. Cells merge only within their communities, if those are given.
    Scratch(Option<&'a [u32]>),
    /// From recursive bisection of very few cells.
    Hasty,
    /// From the first partition. Cells merge only where both keep them together.
    Parents(&'a Partition, &'a Partition),
}

/// One trip down and up. From parents, the finest level is refined by flows between pairs of parts too. On the
/// coarse ones, flows gain less than another cycle does in their time.
pub(crate) fn cycle(
    problem: &Problem,
    origin: Origin<'_>,
    rng: &mut Random,
    stop: &Stop,
) -> Option<Solution> {
    let zone_of = |cell: CellId| match origin {
        Origin::Scratch(communities) => communities.map_or(0, |communities| communities[cell.index()].into()),
        Origin::Hasty => 0,
        Origin::Parents(first, second) => {
            (first.part(cell).index() as u64) << 32 | second.part(cell).index() as u64
        }
    };
    let count = problem.part_count();
    let goal = match origin {
        Origin::Scratch(_) => {
            (count * (3 * count).clamp(COARSEST_CELLS.0, COARSEST_CELLS.1)).max(FEWEST_CELLS)
        }
        Origin::Hasty => (count * HASTY_CELLS).max(FEWEST_CELLS),
        Origin::Parents(..) => count * RECOMBINED_CELLS,
    };
    let mut levels = coarsen(problem, zone_of, rng.random_range(goal * 2 / 3..=goal * 3 / 2), rng, stop);
    let is_recombining = matches!(origin, Origin::Parents(..));
    let climb = Climb { problem, leeway: Leeway::new(problem), is_recombining, stop };
    let mut parts = match origin {
        Origin::Scratch(_) | Origin::Hasty => {
            climb.first_partition(levels.last().map_or(problem, |level| &level.problem), rng)
        }
        Origin::Parents(first, _) => {
            levels.iter().fold(first.parts().to_vec(), |parts, level| level.restrict(&parts))
        }
    };
    while let Some(level) = levels.pop() {
        if !stop.is_due() {
            parts = climb.refined(&level.problem, parts, rng).into_parts();
        }
        parts = level.project(&parts);
    }
    let mut placement = climb.refined(problem, parts, rng);
    placement.limits = climb.leeway.limits;
    settle(placement, rng, stop)
}

/// What is the same on every level.
struct Climb<'a> {
    problem: &'a Problem,
    leeway: Leeway<'a>,
    is_recombining: bool,
    stop: &'a Stop,
}

impl Climb<'_> {
    fn first_partition(&self, coarsest: &Problem, rng: &mut Random) -> Vec<PartId> {
        let depth = coarsest.part_count().next_power_of_two().ilog2() as usize;
        let tries = self.problem.graph().pin_count() / (depth * coarsest.graph().pin_count() + 1);
        let limits = self.leeway.limits_on(coarsest);
        let attempt = |seed: u64| bisect_recursively(coarsest, &limits, seed, self.stop);
        if tries <= 1 {
            return attempt(rng.next_u64());
        }
        let seeds: Vec<u64> = (0..tries.min(MAX_TRIES)).map(|_| rng.next_u64()).collect();
        let placements = pool::map(&seeds, |&seed| {
            let mut placement = Placement::new(coarsest, limits.clone(), attempt(seed));
            rebalance(&mut placement, self.stop);
            placement
        });
        placements.into_iter().min_by_key(Placement::quality).map(Placement::into_parts).unwrap_or_default()
    }

    fn refined<'l>(&self, level: &'l Problem, parts: Vec<PartId>, rng: &mut Random) -> Placement<'l> {
        let mut placement = Placement::new(level, self.leeway.limits_on(level), parts);
        rebalance(&mut placement, self.stop);
        refine_by_fm(&mut placement, rng, self.stop);
        if level.resource_count() > 1 {
            exchange(&mut placement, rng, self.stop);
        } else if let Some(method) = self.method_for_pairs(&placement) {
            let before = placement.cut();
            refine_pairs(&mut placement, method, rng, self.stop);
            if placement.cut() < before {
                refine_by_fm(&mut placement, rng, self.stop);
            }
        }
        placement
    }

    fn method_for_pairs(&self, placement: &Placement<'_>) -> Option<Method> {
        let is_finest = placement.problem.graph().cell_count() == self.problem.graph().cell_count();
        if self.is_recombining && is_finest {
            return Some(Method::Flows);
        }
        let is_worth_it = self.is_recombining && self.problem.part_count() >= MANY_PARTS;
        (is_worth_it || needs_swaps(placement.problem, &placement.limits)).then_some(Method::Fm)
    }
}
