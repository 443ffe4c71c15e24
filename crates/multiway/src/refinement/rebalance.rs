//! Filling empty parts and bringing loads within their limits, by the moves that cost least.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use hypergraph::parts::PartId;
use hypergraph::{CellId, Stop};

use super::gains::Gains;
use super::ranking::Ranking;
use crate::placement::Placement;

/// A move that is not possible at first may become so. The cells are gone through up to this many times.
const MAX_PASSES: usize = 6;
/// Cells to look at between looks at the clock.
const CLOCK_INTERVAL: usize = 1024;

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
    /// The parts by how far they are below their least load, and by their room. The first of each is a refuge.
    rankings: [Ranking; 2],
}

/// With cells of one size it always succeeds, if the limits can be met. Once `stop` is due, it pays no heed to the cut.
pub(crate) fn rebalance(placement: &mut Placement<'_>, stop: &Stop) {
    if placement.violation() == 0 {
        return;
    }
    let gains = Gains::new(placement.problem.part_count());
    let ranking =
        |which: usize| Ranking::new(placement.problem.parts().map(|part| shortfalls(placement, part)[which]));
    let mut rebalancer = Rebalancer { rankings: [0, 1].map(ranking), placement, gains };
    for _ in 0..MAX_PASSES {
        let before = rebalancer.placement.violation();
        rebalancer.repair(before, stop);
        if stop.is_due() {
            rebalancer.repair_in_order();
        }
        if [0, before].contains(&rebalancer.placement.violation()) {
            return;
        }
    }
}

/// How far a part's load is below its least, and below its most.
fn shortfalls(placement: &Placement<'_>, part: PartId) -> [i64; 2] {
    let limits = placement.limits[part.index()];
    [limits.least, limits.most].map(|limit| limit as i64 - placement.load(part) as i64)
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
    fn repair(&mut self, mut violation: u128, stop: &Stop) {
        let mut repairs = Vec::new();
        for cell in self.placement.problem.graph().cells() {
            if cell.index().is_multiple_of(CLOCK_INTERVAL) && stop.is_due() {
                return;
            }
            repairs.extend(self.best_repair(cell));
        }
        let (mut queue, mut woken, mut looks) = (BinaryHeap::from(repairs), Vec::new(), 0usize);
        while violation > 0
            && let Some(queued) = queue.pop()
        {
            looks += 1;
            if looks.is_multiple_of(CLOCK_INTERVAL) && stop.is_due() {
                return;
            }
            let Some(repair) = self.best_repair(queued.cell) else { continue };
            if repair.merit < queued.merit {
                queue.push(repair);
                continue;
            }
            violation -= u128::from(self.relief(repair.cell, repair.to));
            self.shift(repair.cell, repair.to, &mut woken);
            queue.extend(woken.drain(..).filter_map(|cell| self.best_repair(cell)));
        }
    }

    /// Moves each cell to a refuge if that is a relief.
    fn repair_in_order(&mut self) {
        let mut woken = Vec::new();
        for cell in self.placement.problem.graph().cells() {
            let best = self.refuges().into_iter().map(|to| (self.relief(cell, to), to)).max();
            if let Some((1.., to)) = best.filter(|_| self.placement.is_movable(cell)) {
                self.shift(cell, to, &mut woken);
                woken.clear();
            }
        }
    }

    /// Moves a cell, and adds those to `woken` that may now gain more from a move.
    fn shift(&mut self, cell: CellId, to: PartId, woken: &mut Vec<CellId>) {
        let from = self.placement.part(cell);
        self.placement.shift_and_tell(cell, to, |_, raised| woken.extend_from_slice(raised));
        for part in [from, to] {
            for (ranking, shortfall) in self.rankings.iter_mut().zip(shortfalls(self.placement, part)) {
                ranking.set(part, shortfall);
            }
        }
    }

    fn refuges(&self) -> [PartId; 2] {
        self.rankings.each_ref().map(Ranking::first)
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
        if !placement.is_movable(cell) || !is_overfull && placement.violation_of(self.refuges()[0]) == 0 {
            return None;
        }
        self.gains.look_at(placement, cell);
        let moves = self.gains.near().chain(self.refuges().map(|part| self.gains.to(part)));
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
