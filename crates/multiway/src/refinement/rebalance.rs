//! Filling empty parts and bringing loads within their limits, by the moves that cost least.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use hypergraph::CellId;
use hypergraph::parts::PartId;

use super::gains::Gains;
use crate::placement::Placement;

/// A move that is not possible at first may become so. The cells are gone through up to this many times.
const MAX_PASSES: usize = 6;

/// A move that brings the loads nearer their limits.
#[derive(Clone, Copy, PartialEq)]
struct Repair {
    /// A loss over the amount that it repairs, or a gain times that.
    merit: f64,
    cell: CellId,
    to: PartId,
}

impl Eq for Repair {}

impl Ord for Repair {
    fn cmp(&self, other: &Self) -> Ordering {
        self.merit.total_cmp(&other.merit).then((self.cell, self.to).cmp(&(other.cell, other.to)))
    }
}

impl PartialOrd for Repair {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

struct Rebalancer<'a, 'p> {
    placement: &'a mut Placement<'p>,
    gains: Gains,
    /// The part that is furthest below its least load, and the one with the most room.
    refuges: [PartId; 2],
}

/// With cells of one size it always succeeds, if the limits can be met.
pub(crate) fn rebalance(placement: &mut Placement<'_>) {
    if placement.violation() == 0 {
        return;
    }
    let gains = Gains::new(placement.problem.part_count());
    let mut rebalancer = Rebalancer { placement, gains, refuges: [PartId::default(); 2] };
    for _ in 0..MAX_PASSES {
        let before = rebalancer.placement.violation();
        rebalancer.repair(before);
        if [0, before].contains(&rebalancer.placement.violation()) {
            return;
        }
    }
}

/// Each part that must not be empty takes the loosest cell that fits it, the smallest part first.
pub(super) fn fill_empty_parts(placement: &mut Placement<'_>) {
    let problem = placement.problem;
    let mut empty: Vec<PartId> = problem.parts().filter(|&part| placement.is_empty(part)).collect();
    let Some(&any) = empty.first().filter(|_| placement.spare_parts() < 0) else { return };
    empty.sort_by_key(|part| std::cmp::Reverse(placement.limits[part.index()].most));
    let mut gains = Gains::new(problem.part_count());
    let mut cells: Vec<CellId> = problem.graph().cells().collect();
    cells.sort_by_cached_key(|&cell| {
        gains.look_at(placement, cell);
        -gains.to(any).gain
    });
    for cell in cells {
        let with_room = empty.partition_point(|&part| placement.has_room(part, problem.size(cell)));
        if placement.spare_parts() < 0 && with_room > 0 && placement.is_movable(cell) {
            placement.shift(cell, empty.remove(with_room - 1));
        }
    }
}

impl Rebalancer<'_, '_> {
    fn repair(&mut self, mut violation: u128) {
        let graph = self.placement.problem.graph();
        self.find_refuges();
        let mut queue: BinaryHeap<Repair> = graph.cells().filter_map(|cell| self.best_repair(cell)).collect();
        let mut woken = Vec::new();
        while violation > 0
            && let Some(queued) = queue.pop()
        {
            let Some(repair) = self.best_repair(queued.cell) else { continue };
            if repair.merit < queued.merit {
                queue.push(repair);
                continue;
            }
            violation -= u128::from(self.relief(repair.cell, repair.to));
            self.placement
                .shift_and_tell(repair.cell, repair.to, |_, raised| woken.extend_from_slice(raised));
            self.find_refuges();
            queue.extend(woken.drain(..).filter_map(|cell| self.best_repair(cell)));
        }
    }

    fn find_refuges(&mut self) {
        let placement = &*self.placement;
        let furthest_below = |limit: &dyn Fn(PartId) -> u64| {
            placement.problem.parts().max_by_key(|&part| limit(part) as i64 - placement.load(part) as i64)
        };
        self.refuges = [
            furthest_below(&|part| placement.limits[part.index()].least).unwrap_or_default(),
            furthest_below(&|part| placement.limits[part.index()].most).unwrap_or_default(),
        ];
    }

    /// By how much a move lowers the violation, or 0.
    fn relief(&self, cell: CellId, to: PartId) -> u64 {
        let placement = &*self.placement;
        let (from, size) = (placement.part(cell), placement.problem.size(cell));
        let after = placement.limits[from.index()].violation(placement.load(from) - size)
            + placement.limits[to.index()].violation(placement.load(to) + size);
        if from == to {
            0
        } else {
            (placement.violation_of(from) + placement.violation_of(to)).saturating_sub(after)
        }
    }

    fn best_repair(&mut self, cell: CellId) -> Option<Repair> {
        let placement = &*self.placement;
        let is_overfull = !placement.has_room(placement.part(cell), 0);
        if !placement.is_movable(cell) || !is_overfull && placement.violation_of(self.refuges[0]) == 0 {
            return None;
        }
        self.gains.look_at(placement, cell);
        let moves = self.gains.near().chain(self.refuges.map(|part| self.gains.to(part)));
        let repairs = moves.filter_map(|next| {
            let (gain, relief) = (next.gain as f64, self.relief(cell, next.to) as f64);
            (relief > 0.0).then(|| Repair {
                merit: if gain < 0.0 { gain / relief } else { gain * relief },
                cell,
                to: next.to,
            })
        });
        repairs.max()
    }
}
