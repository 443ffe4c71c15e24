//! Meeting the limits where single moves cannot: exact sums between two parts, or else packing afresh.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hypergraph::parts::{PartId, Problem, Solution};
use hypergraph::{CellId, Stop};
use rand::RngCore;

use super::pairs::Pair;
use super::rebalance::fill_empty_parts;
use super::{rebalance, refine_by_fm};
use crate::Random;
use crate::placement::Placement;

/// A part that is outside its limits tries to trade with this many others, in up to this many rounds.
const PARTNERS: usize = 6;
const TRADING_ROUNDS: usize = 4;

/// Makes a partition fit its problem if it can, and checks it.
pub(crate) fn settle(mut placement: Placement<'_>, rng: &mut Random, stop: &Stop) -> Option<Solution> {
    fill_empty_parts(&mut placement);
    rebalance(&mut placement);
    if placement.violation() > 0 || placement.spare_parts() < 0 {
        trade(&mut placement, rng, stop);
        if placement.violation() > 0 || placement.spare_parts() < 0 {
            placement = Placement::new(placement.problem, placement.limits, largest_first(placement.problem));
            fill_empty_parts(&mut placement);
            rebalance(&mut placement);
            trade(&mut placement, rng, stop);
        }
        refine_by_fm(&mut placement, rng, stop);
    }
    placement.into_solution()
}

/// Has each part that is outside its limits split its cells anew with one that has room, or load to spare.
fn trade(placement: &mut Placement<'_>, rng: &mut Random, stop: &Stop) {
    let (problem, mut members) = (placement.problem, placement.members());
    let mut partners: Vec<PartId> = problem.parts().collect();
    for part in (0..TRADING_ROUNDS).flat_map(|_| problem.parts()) {
        if placement.violation_of(part) == 0 || stop.is_due() {
            continue;
        }
        let is_overfull = !placement.has_room(part, 0);
        partners.sort_by_key(|&other| {
            let (limits, load) = (placement.limits[other.index()], placement.load(other) as i64);
            if is_overfull { load - limits.most as i64 } else { limits.least as i64 - load }
        });
        for &other in partners.iter().filter(|&&other| other != part).take(PARTNERS) {
            let pair = Pair::new([part, other], &members);
            if let Some(sides) = pair.rebalanced(placement, rng.next_u64(), stop) {
                pair.apply(&sides, placement, &mut members);
            }
            if placement.violation_of(part) == 0 {
                break;
            }
        }
    }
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
