//! Bringing loads within their limits, by the moves that cost least.
//!
//! With several resources, the only cells that relieve one limit may break another. Each limit therefore has a price,
//! which rises while it stays broken. In the end such a move pays, and the next one mends what it broke. Where
//! cells are larger than the room to spare, a swap of two often mends what no move can.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use hypergraph::parts::{Limits, PartId};
use hypergraph::{CellId, Stop};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::gains::Gains;
use super::ranking::Ranking;
use crate::Random;
use crate::placement::Placement;

/// A move that is not possible at first may become so. The cells are gone through up to this many times.
const MAX_PASSES: usize = 6;
/// The passes with rising prices, and the price at which all are halved.
const PRICED_PASSES: usize = 400;
const HIGHEST_PRICE: u32 = 1 << 24;
/// With several resources, the part with the most room for one may have none for another. Up to this many are all tried.
const TRIED_PARTS: usize = 64;
/// A swap is chosen among this many cells of a part that breaks a limit, and this many of all parts.
const SWAP_CANDIDATES: (usize, usize) = (16, 256);
/// Cells to look at between looks at the clock.
const CLOCK_INTERVAL: usize = 1024;

/// A move that brings the loads nearer their limits.
#[derive(Clone, Copy, PartialEq)]
struct Repair {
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
    /// For each resource, the parts by how far they are below their least load, and by their room.
    rankings: Vec<[Ranking; 2]>,
    /// For each part and resource.
    prices: Vec<u32>,
}

/// With cells of one size it always succeeds, if the limits can be met. Once `stop` is due, it pays no heed to the cut.
pub(crate) fn rebalance(placement: &mut Placement<'_>, stop: &Stop) {
    if placement.violation() == 0 {
        return;
    }
    let mut rebalancer = Rebalancer::new(placement);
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

/// The same with rising prices, and with swaps. Unless it succeeds, the loads may end further from their limits.
pub(super) fn rebalance_at_any_price(placement: &mut Placement<'_>, rng: &mut Random, stop: &Stop) {
    let mut rebalancer = Rebalancer::new(placement);
    for _ in 0..PRICED_PASSES {
        if rebalancer.placement.violation() == 0 || stop.is_due() {
            return;
        }
        rebalancer.raise_prices(rng);
        rebalancer.swap_cells(rng, stop);
        rebalancer.repair(rebalancer.placement.violation(), stop);
    }
}

/// A loss over the amount that it repairs, or a gain times that.
fn merit(gain: i64, relief: i128) -> f64 {
    if gain < 0 { gain as f64 / relief as f64 } else { gain as f64 * relief as f64 }
}

/// How far a part's load is below its least, and below its most.
fn shortfalls((load, limits): (u64, Limits)) -> [i64; 2] {
    [limits.least, limits.most].map(|limit| limit as i64 - load as i64)
}

impl<'a, 'p> Rebalancer<'a, 'p> {
    fn new(placement: &'a mut Placement<'p>) -> Self {
        let problem = placement.problem;
        let rankings = |resource: usize| {
            let fills =
                problem.parts().map(|part| placement.fill(part).nth(resource).map_or([0; 2], shortfalls));
            [0, 1].map(|which| Ranking::new(fills.clone().map(|shortfalls| shortfalls[which])))
        };
        Self {
            gains: Gains::new(problem.part_count()),
            rankings: (0..problem.resource_count()).map(rankings).collect(),
            prices: vec![1; placement.limits.len()],
            placement,
        }
    }

    /// They rise at random, so that the same moves do not come round again.
    fn raise_prices(&mut self, rng: &mut Random) {
        let fills = self.placement.problem.parts().flat_map(|part| self.placement.fill(part));
        for (price, (load, limits)) in self.prices.iter_mut().zip(fills) {
            if limits.violation(load) > 0 {
                *price += rng.random_range(1..=*price);
            }
        }
        if self.prices.iter().any(|&price| price > HIGHEST_PRICE) {
            self.prices.iter_mut().for_each(|price| *price = price.div_ceil(2));
        }
    }

    fn repair(&mut self, mut violation: u128, stop: &Stop) {
        let mut repairs = Vec::new();
        for cell in self.placement.problem.wiring().cells() {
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
            let pair = [self.placement.part(repair.cell), repair.to];
            violation -= self.placement.violation_of_pair(pair);
            self.shift(repair.cell, repair.to, &mut woken);
            violation += self.placement.violation_of_pair(pair);
            queue.extend(woken.drain(..).filter_map(|cell| self.best_repair(cell)));
        }
    }

    /// Moves each cell to a refuge if that is a relief.
    fn repair_in_order(&mut self) {
        let mut woken = Vec::new();
        for cell in self.placement.problem.wiring().cells() {
            let best = self.refuges().map(|to| (self.relief(cell, to), to)).max();
            if let Some((1.., to)) = best.filter(|_| self.placement.is_movable(cell)) {
                self.shift(cell, to, &mut woken);
                woken.clear();
            }
        }
    }

    /// Moves a cell, and adds those to `woken` that may now gain more from a move.
    fn shift(&mut self, cell: CellId, to: PartId, woken: &mut Vec<CellId>) {
        let from = self.placement.part(cell);
        self.placement.shift_and_tell(cell, to, |raised, _| woken.push(raised));
        for part in [from, to] {
            for (rankings, fill) in self.rankings.iter_mut().zip(self.placement.fill(part)) {
                for (ranking, shortfall) in rankings.iter_mut().zip(shortfalls(fill)) {
                    ranking.set(part, shortfall);
                }
            }
        }
    }

    /// The parts that a cell may move to without having a net there.
    fn refuges(&self) -> impl Iterator<Item = PartId> {
        let problem = self.placement.problem;
        let tries_all = problem.resource_count() > 1 && problem.part_count() <= TRIED_PARTS;
        let firsts = self.rankings.iter().flatten().map(Ranking::first);
        problem
            .parts()
            .take(if tries_all { TRIED_PARTS } else { 0 })
            .chain(firsts.filter(move |_| !tries_all))
    }

    /// By how much a part's violation falls, at the limits' prices, if each of its loads changes by this much.
    fn relief_in(&self, part: PartId, changes: impl Iterator<Item = i64>) -> i128 {
        let placement = &*self.placement;
        let prices = self.prices[placement.entries_of(part)].iter().zip(placement.problem.resource_weights());
        let mut relief = 0;
        for (((load, limits), change), (&price, &weight)) in placement.fill(part).zip(changes).zip(prices) {
            let after = load.wrapping_add_signed(change);
            let less = limits.violation(load) as i64 - limits.violation(after) as i64;
            relief += i128::from(price) * i128::from(weight as i64 * less);
        }
        relief
    }

    /// The same for two parts, if the first hands these loads to the second.
    fn relief_between(&self, from: PartId, to: PartId, loads: impl Iterator<Item = i64> + Clone) -> i128 {
        if from == to {
            return 0;
        }
        self.relief_in(from, loads.clone().map(|load| -load)) + self.relief_in(to, loads)
    }

    fn relief(&self, cell: CellId, to: PartId) -> i128 {
        let loads = self.placement.problem.loads_of(cell).iter().map(|&load| load as i64);
        self.relief_between(self.placement.part(cell), to, loads)
    }

    /// Whether the cell has a resource that its part has too much of, or another too little.
    fn may_relieve(&self, cell: CellId) -> bool {
        let placement = &*self.placement;
        let entries = placement.fill(placement.part(cell)).zip(placement.problem.loads_of(cell));
        entries.zip(&self.rankings).any(|(((load, limits), &own), [by_need, _])| {
            own > 0 && (load > limits.most || by_need.highest() > 0)
        })
    }

    fn best_repair(&mut self, cell: CellId) -> Option<Repair> {
        if !self.placement.is_movable(cell) || !self.may_relieve(cell) {
            return None;
        }
        self.gains.look_at(self.placement, cell);
        let moves = self.gains.near().chain(self.refuges().map(|part| self.gains.to(part)));
        let repairs = moves.filter_map(|next| {
            let relief = self.relief(cell, next.to);
            (relief > 0).then(|| Repair { merit: merit(next.gain, relief), cell, to: next.to })
        });
        repairs.max()
    }

    /// Makes one swap for each part that breaks a limit, if it finds one that is a relief.
    fn swap_cells(&mut self, rng: &mut Random, stop: &Stop) {
        let problem = self.placement.problem;
        let mut members = self.placement.members();
        for cells in &mut members {
            cells.retain(|&cell| problem.fixed(cell).is_none());
        }
        let free = members.concat();
        for part in problem.parts() {
            if self.placement.violation_of(part) == 0 || stop.is_due() {
                continue;
            }
            let mut own: Vec<CellId> =
                members[part.index()].choose_multiple(rng, SWAP_CANDIDATES.0).copied().collect();
            own.retain(|&cell| self.placement.part(cell) == part);
            let partners: Vec<CellId> = free.choose_multiple(rng, SWAP_CANDIDATES.1).copied().collect();
            if let Some((cell, partner)) = self.best_swap(part, &own, &partners) {
                self.shift(cell, self.placement.part(partner), &mut Vec::new());
                self.shift(partner, part, &mut Vec::new());
            }
        }
    }

    /// One of a part's cells, and its partner. Their gains are added, as if they shared no net.
    fn best_swap(&mut self, part: PartId, own: &[CellId], partners: &[CellId]) -> Option<(CellId, CellId)> {
        let (problem, mut partner_gains) = (self.placement.problem, Vec::new());
        for &partner in partners.iter().filter(|&&partner| self.placement.part(partner) != part) {
            self.gains.look_at(self.placement, partner);
            partner_gains.push((partner, self.gains.to(part).gain));
        }
        let (mut best, mut best_merit) = (None, f64::NEG_INFINITY);
        for &cell in own {
            self.gains.look_at(self.placement, cell);
            for &(partner, gain) in &partner_gains {
                let (to, pairs) = (
                    self.placement.part(partner),
                    problem.loads_of(cell).iter().zip(problem.loads_of(partner)),
                );
                let relief =
                    self.relief_between(part, to, pairs.map(|(&out, &back)| out as i64 - back as i64));
                let merit = merit(gain + self.gains.to(to).gain, relief);
                if relief > 0 && merit > best_merit {
                    (best, best_merit) = (Some((cell, partner)), merit);
                }
            }
        }
        best
    }
}
