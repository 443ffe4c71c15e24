//! Fiduccia–Mattheyses between all parts at once, as many searches that each start from some cells of the boundary.
//!
//! Moves within one group of parts do not change the gains within another. So on a long boundary, groups are refined side
//! by side, each on a copy of the partition. Only the cells between groups are then left. Recursive bisection has given
//! near parts near numbers, so those are few.

mod search;

use std::ops::Range;

use engine::pool;
use hypergraph::parts::PartId;
use hypergraph::{CellId, Stop};
use rand::{RngCore, SeedableRng};

use self::search::Searcher;
use super::gains::Gains;
use crate::Random;
use crate::placement::Placement;

/// A group has at least this many parts, and this many cells on their boundary.
const GROUP_PARTS: usize = 4;
const GROUP_BOUNDARY: usize = 5_000;
/// Its copy is worth making if that boundary has one in this many of all cells.
const CELLS_PER_SEED: usize = 60;
/// With more, too much of the boundary lies between groups.
const MAX_GROUPS: usize = 4;

/// The cut never rises, and no load gets further outside its limits.
pub(crate) fn refine_by_fm(placement: &mut Placement<'_>, rng: &mut Random, stop: &Stop) {
    if stop.is_due() {
        return;
    }
    let (parts, cells) = (placement.problem.part_count(), placement.problem.wiring().cell_count());
    let mut seeds: Vec<CellId> = placement.boundary().collect();
    let worthwhile = seeds.len() / GROUP_BOUNDARY.max(cells / CELLS_PER_SEED);
    let most = worthwhile.min(parts / GROUP_PARTS).min(MAX_GROUPS);
    if most >= 2 {
        seeds = refine_groups(placement, &seeds, 1 << most.ilog2(), rng, stop);
    }
    Searcher::new(placement, 0..parts).make_rounds(seeds, rng, stop);
}

/// Returns the cells that are near a part of another group.
fn refine_groups(
    placement: &mut Placement<'_>,
    boundary: &[CellId],
    count: usize,
    rng: &mut Random,
    stop: &Stop,
) -> Vec<CellId> {
    let parts = placement.problem.part_count();
    let group = |number: usize| (parts * number / count..parts * (number + 1) / count, rng.next_u64());
    let groups: Vec<(Range<usize>, u64)> = (0..count).map(group).collect();
    let found = pool::map(&groups, |(own, seed)| {
        let mut copy = placement.clone();
        let is_own = |&cell: &CellId| own.contains(&placement.part(cell).index());
        let seeds = boundary.iter().copied().filter(is_own).collect();
        Searcher::new(&mut copy, own.clone()).make_rounds(seeds, &mut Random::seed_from_u64(*seed), stop);
        let cells = placement.problem.wiring().cells();
        let moved = cells.filter(|&cell| copy.part(cell) != placement.part(cell));
        let moves: Vec<(CellId, PartId)> = moved.map(|cell| (cell, copy.part(cell))).collect();
        let mut gains = Gains::new(parts);
        let is_near_others = |&cell: &CellId| {
            gains.look_at(&copy, cell);
            gains.near().any(|near| !own.contains(&near.to.index()))
        };
        (moves, copy.boundary().filter(is_own).filter(is_near_others).collect::<Vec<CellId>>())
    });
    let mut between = Vec::new();
    for (moves, near_others) in found {
        for (cell, to) in moves {
            placement.shift(cell, to);
        }
        between.extend(near_others);
    }
    between
}

#[cfg(test)]
mod tests {
    use hypergraph::parts::Partition;
    use hypergraph::testing::mixed_parts_problem;
    use rand::Rng;

    use super::*;
    use crate::instance::Instance;

    #[test]
    fn groups_together_break_no_more_limits_and_never_raise_the_cut() {
        let mut gains = 0;
        for seed in 0..3000 {
            let ((_, problem), rng) = (mixed_parts_problem(seed, 30), &mut Random::seed_from_u64(seed));
            let instance = Instance::of(&problem);
            let any_part = |_| PartId::new(rng.random_range(0..problem.part_count()));
            let parts = problem.graph().cells().map(any_part).collect();
            let mut placement = Placement::new(&instance, problem.tight_limits(), parts);
            let (before, spare_parts) = (placement.quality(), placement.spare_parts());
            let boundary: Vec<CellId> = placement.boundary().collect();
            refine_groups(&mut placement, &boundary, 2, rng, &Stop::new());
            let (violation, cut) = placement.quality();
            assert!(
                violation <= before.0 && cut <= before.1 && placement.spare_parts() >= spare_parts,
                "seed {seed}"
            );
            assert_eq!(
                Partition::new(placement.into_parts()).cut(problem.graph(), problem.objective()),
                Ok(cut)
            );
            gains += usize::from(cut < before.1);
        }
        assert!(gains > 300, "{gains}");
    }
}
