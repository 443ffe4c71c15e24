//! Meeting the limits where single moves cannot: by exact sums, or else from a fresh deal.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

use hypergraph::parts::{PartId, Problem, Solution};
use hypergraph::{CellId, Stop};

use super::exact_loads::{Pace, meet_limits};
use super::rebalance::fill_empty_parts;
use super::{Method, rebalance, refine_by_fm, refine_pairs};
use crate::Random;
use crate::placement::Placement;
use crate::tightness::is_tight;

/// A run whose time is up has this much more for making its partition fit, as it has nothing else to show.
const GRACE: Duration = Duration::from_millis(300);

/// Makes a partition fit its problem if it can, and checks it.
pub(crate) fn settle(mut placement: Placement<'_>, rng: &mut Random, stop: &Stop) -> Option<Solution> {
    let is_tight = is_tight(placement.problem);
    let grace = LazyCell::new(|| Stop::new().within(GRACE));
    let make_fit = |placement: &mut Placement<'_>, rng: &mut Random| {
        meet_limits(placement, Pace::Careful, rng, stop);
        if stop.is_due() {
            meet_limits(placement, Pace::Hasty, rng, &grace);
        }
        fill_empty_parts(placement);
    };
    fill_empty_parts(&mut placement);
    // Under a tight rule, single moves would only trade the cut for a smaller error.
    if !is_tight {
        rebalance(&mut placement, stop);
    }
    if !placement.fits() {
        make_fit(&mut placement, rng);
        if !placement.fits() {
            placement = Placement::new(placement.problem, placement.limits, largest_first(placement.problem));
            fill_empty_parts(&mut placement);
            rebalance(&mut placement, stop);
            make_fit(&mut placement, rng);
        }
        if is_tight && placement.fits() {
            refine_pairs(&mut placement, Method::Tight, rng, stop);
        }
        refine_by_fm(&mut placement, rng, stop);
    }
    placement.into_solution()
}

/// Each cell in order of size goes to the part with the most room.
fn largest_first(problem: &Problem) -> Vec<PartId> {
    let mut parts: Vec<PartId> =
        problem.graph().cells().map(|cell| problem.fixed(cell).unwrap_or_default()).collect();
    let mut rooms: Vec<i64> = problem.limits().iter().map(|limits| limits.most as i64).collect();
    let mut free: Vec<CellId> = Vec::new();
    for cell in problem.graph().cells() {
        match problem.fixed(cell) {
            Some(part) => rooms[part.index()] -= problem.size(cell) as i64,
            None => free.push(cell),
        }
    }
    free.sort_by_key(|&cell| Reverse(problem.size(cell)));
    let mut roomiest: BinaryHeap<(i64, PartId)> = rooms.into_iter().zip(problem.parts()).collect();
    for cell in free {
        if let Some(mut top) = roomiest.peek_mut() {
            parts[cell.index()] = top.1;
            top.0 -= problem.size(cell) as i64;
        }
    }
    parts
}
