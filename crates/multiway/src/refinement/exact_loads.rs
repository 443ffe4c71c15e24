//! Bringing parts within their limits one by one, each by a subset sum of moves.
//!
//! A part that is done passes its error on to those that are still open, and the last is right by itself. That
//! fails where the earlier ones have used up some size, mostly the tiny one. Then the parts that are left over try
//! again with a few others, by moves or by packing their cells afresh.

use std::ops::RangeInclusive;

use bound_heuristics::steps::{Move, cheapest_moves};
use hypergraph::packing::{Packing, pack};
use hypergraph::parts::{Limits, PartId};
use hypergraph::{CellId, Stop};
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashMap;

use super::gains::Gains;
use crate::Random;
use crate::placement::Placement;

/// A part trades with up to this many others. More find cheaper moves, and each costs a look at its cells.
const PARTNERS: usize = 12;
/// Each further try also opens this many parts that are within their limits. Packing afresh spoils the cut, so the
/// first few tries only trade.
const HELPERS: [usize; 14] = [1, 2, 3, 4, 6, 8, 2, 4, 8, 12, 16, 32, 64, 128];
const TRADES_ONLY: usize = 6;
/// A cell is tiny below this many times the smallest size.
const TINY: u64 = 4;
/// The steps for packing the open parts afresh, about ten milliseconds'.
const PACKING_STEPS: u64 = 2_000_000;
/// In a hurry, a part offers only this many of its tiny cells for a trade, and as many others.
const HASTY_OFFERS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    Careful,
    Hasty,
}

/// A move to or from one part, with what it adds to that part's load and to the cut.
struct Shift {
    cell: CellId,
    to: PartId,
    added: i64,
    cost: i64,
}

struct Trader<'a, 'p> {
    placement: &'a mut Placement<'p>,
    members: Vec<Vec<CellId>>,
    gains: Gains,
    smallest_size: u64,
    /// The parts that may still give and take cells, and whether each part is one of them.
    open: Vec<PartId>,
    is_open: Vec<bool>,
    pace: Pace,
    rng: &'a mut Random,
    stop: &'a Stop,
}

/// Brings every load within its limits if it can. Otherwise some stay outside.
pub(super) fn meet_limits(placement: &mut Placement<'_>, pace: Pace, rng: &mut Random, stop: &Stop) {
    if placement.violation() == 0 || stop.is_due() {
        return;
    }
    let parts: Vec<PartId> = placement.problem.parts().collect();
    let (members, gains) = (placement.members(), Gains::new(parts.len()));
    let sizes = placement.problem.wiring().cells().map(|cell| placement.problem.size(cell));
    let smallest_size = sizes.filter(|&size| size > 0).min().unwrap_or(0);
    let mut trader = Trader {
        placement,
        members,
        gains,
        smallest_size,
        open: Vec::new(),
        is_open: vec![false; parts.len()],
        pace,
        rng,
        stop,
    };
    trader.trade_among(&parts);
    for (retry, helpers) in HELPERS.into_iter().enumerate() {
        if trader.placement.violation() == 0 || stop.is_due() {
            return;
        }
        let chosen = trader.misfits_with(helpers);
        trader.trade_among(&chosen);
        let is_whole = chosen.len() == parts.len();
        if trader.placement.violation() > 0 && (is_whole || retry >= TRADES_ONLY) {
            trader.pack_afresh(&chosen);
            if is_whole {
                return;
            }
        }
    }
}

/// Shifts that add up to a `change`, chosen as coins are. That is far quicker than a table of sums, but may fail.
fn largest_first(shifts: &[Shift], change: &RangeInclusive<i64>) -> Option<Vec<usize>> {
    let (sign, farthest) = if *change.start() > 0 { (1, *change.end()) } else { (-1, -change.start()) };
    let mut order: Vec<usize> = (0..shifts.len()).filter(|&at| sign * shifts[at].added > 0).collect();
    order.sort_unstable_by_key(|&at| (-shifts[at].added.abs(), shifts[at].cost));
    let (mut chosen, mut total) = (Vec::new(), 0);
    for at in order {
        if !change.contains(&total) && (total + shifts[at].added).abs() <= farthest {
            total += shifts[at].added;
            chosen.push(at);
        }
    }
    change.contains(&total).then_some(chosen)
}

impl Trader<'_, '_> {
    /// The parts that are outside their limits, and some others: half with the most tiny cells, and half at random.
    fn misfits_with(&mut self, helpers: usize) -> Vec<PartId> {
        let placement = &*self.placement;
        let (mut chosen, mut others): (Vec<PartId>, Vec<PartId>) =
            placement.problem.parts().partition(|&part| placement.violation_of(part) > 0);
        others.sort_by_cached_key(|&part| self.tiny_load(part));
        chosen.extend(others.drain(others.len().saturating_sub(helpers.div_ceil(2))..));
        chosen.extend(others.choose_multiple(self.rng, helpers / 2));
        chosen
    }

    fn tiny_load(&self, part: PartId) -> u64 {
        let problem = self.placement.problem;
        let free = self.members[part.index()].iter().filter(|&&cell| problem.fixed(cell).is_none());
        free.filter(|&&cell| self.is_tiny(cell)).map(|&cell| problem.size(cell)).sum()
    }

    fn is_tiny(&self, cell: CellId) -> bool {
        self.placement.problem.size(cell) / TINY < self.smallest_size
    }

    /// The cells of a part that a trade may move.
    fn offers(&self, part: PartId) -> Vec<CellId> {
        let movable =
            self.members[part.index()].iter().copied().filter(|&cell| self.placement.is_movable(cell));
        if self.pace == Pace::Careful {
            return movable.collect();
        }
        let tiny = movable.clone().filter(|&cell| self.is_tiny(cell)).take(HASTY_OFFERS);
        tiny.chain(movable.filter(|&cell| !self.is_tiny(cell)).take(HASTY_OFFERS)).collect()
    }

    fn trade_among(&mut self, parts: &[PartId]) {
        self.open = parts.to_vec();
        self.open.shuffle(self.rng);
        self.is_open.fill(false);
        let (mut load, mut least, mut most) = (0, 0, 0);
        for &part in parts {
            self.is_open[part.index()] = true;
            load += i128::from(self.placement.load(part));
            least += i128::from(self.placement.limits[part.index()].least);
            most += i128::from(self.placement.limits[part.index()].most);
        }
        while let Some(at) = self.open.iter().rposition(|&part| self.placement.violation_of(part) > 0)
            && !self.stop.is_due()
        {
            let part = self.open.swap_remove(at);
            self.is_open[part.index()] = false;
            let own = self.placement.limits[part.index()];
            (least, most) = (least - i128::from(own.least), most - i128::from(own.most));
            // It must leave the other open parts a load that they can share, as far as its own limits allow.
            let within_own = |load: i128| load.min(own.most.into()).max(own.least.into()) as u64;
            self.trade(part, Limits { least: within_own(load - most), most: within_own(load - least) });
            load -= i128::from(self.placement.load(part));
        }
    }

    /// Moves cells between a part and its partners, so that its load is within `wanted`.
    fn trade(&mut self, part: PartId, wanted: Limits) {
        let shifts = self.possible_shifts(part);
        let load = self.placement.load(part) as i64;
        let change = wanted.least as i64 - load..=wanted.most as i64 - load;
        let hasty = if self.pace == Pace::Hasty { largest_first(&shifts, &change) } else { None };
        let chosen = hasty.or_else(|| {
            let moves: Vec<Move> =
                shifts.iter().map(|shift| Move::new([shift.added, -shift.added], shift.cost)).collect();
            cheapest_moves(&moves, [*change.end(), -change.start()], self.stop)
        });
        self.shift_all(chosen.into_iter().flatten().map(|at| (shifts[at].cell, shifts[at].to)));
    }

    /// Each cell that a part offers goes to its best partner, and each that they offer comes to it.
    fn possible_shifts(&mut self, part: PartId) -> Vec<Shift> {
        let (partners, placement) = (self.partners(part), &*self.placement);
        let mut shifts = Vec::new();
        for &from in partners.iter().chain([&part]) {
            for cell in self.offers(from) {
                let size = placement.problem.size(cell);
                self.gains.look_at(placement, cell);
                let best = if from == part {
                    let away = partners.iter().map(|&to| self.gains.to(to));
                    away.max_by_key(|away| (away.gain, placement.has_room(away.to, cell)))
                } else {
                    Some(self.gains.to(part))
                };
                let added = if from == part { -(size as i64) } else { size as i64 };
                shifts.extend(best.map(|best| Shift { cell, to: best.to, added, cost: -best.gain }));
            }
        }
        shifts
    }

    /// Open parts: those that share the most nets with this one, and then any.
    fn partners(&self, part: PartId) -> Vec<PartId> {
        let wiring = self.placement.problem.wiring();
        let mut shared: FxHashMap<PartId, usize> = FxHashMap::default();
        for edge in self.members[part.index()].iter().flat_map(|&cell| wiring.edges(cell)) {
            *shared.entry(self.placement.part(edge.to)).or_default() += 1;
        }
        for &net in self.members[part.index()].iter().flat_map(|&cell| wiring.nets_of(cell)) {
            for share in self.placement.shares(net).iter().take(PARTNERS) {
                *shared.entry(share.part).or_default() += 1;
            }
        }
        let mut near: Vec<PartId> =
            shared.keys().copied().filter(|other| self.is_open[other.index()]).collect();
        near.sort_unstable_by_key(|other| (std::cmp::Reverse(shared[other]), *other));
        let far = self.open.iter().rev().copied().filter(|other| !shared.contains_key(other));
        near.into_iter().chain(far).take(PARTNERS).collect()
    }

    /// Deals the free cells of these parts out by their sizes alone. As many as can stay where they are.
    fn pack_afresh(&mut self, parts: &[PartId]) {
        let (placement, problem) = (&*self.placement, self.placement.problem);
        let (mut cells, mut rooms) = (Vec::new(), Vec::new());
        for &part in parts {
            let (free, fixed): (Vec<CellId>, Vec<CellId>) =
                self.members[part.index()].iter().partition(|&&cell| problem.fixed(cell).is_none());
            let (limits, load) =
                (placement.limits[part.index()], fixed.iter().map(|&cell| problem.size(cell)).sum());
            let keeps_a_cell = fixed.is_empty() && placement.load(part) > 0 && placement.spare_parts() < 1;
            let least = limits.least.saturating_sub(load).max(keeps_a_cell.into());
            rooms.push(Limits { least, most: limits.most.saturating_sub(load) });
            cells.extend(free.into_iter().filter(|&cell| problem.size(cell) > 0));
        }
        let sizes: Vec<u64> = cells.iter().map(|&cell| problem.size(cell)).collect();
        let Packing::Fits(packed) = pack(&sizes, &rooms, PACKING_STEPS) else { return };
        let mut places: Vec<(u64, PartId)> =
            sizes.into_iter().zip(packed.iter().map(|at| parts[at.index()])).collect();
        let mut vacancies: FxHashMap<(u64, PartId), usize> = FxHashMap::default();
        for &place in &places {
            *vacancies.entry(place).or_default() += 1;
        }
        let mut take = |place: (u64, PartId)| match vacancies.get_mut(&place) {
            Some(count) if *count > 0 => {
                *count -= 1;
                true
            }
            _ => false,
        };
        cells.retain(|&cell| !take((problem.size(cell), placement.part(cell))));
        places.retain(|&place| take(place));
        // The cells that have to move, and the places that are left, have the same sizes.
        cells.sort_by_key(|&cell| problem.size(cell));
        places.sort_unstable();
        self.shift_all(cells.into_iter().zip(places.into_iter().map(|place| place.1)));
    }

    fn shift_all(&mut self, shifts: impl Iterator<Item = (CellId, PartId)>) {
        let mut sources = Vec::new();
        for (cell, to) in shifts {
            sources.push(self.placement.part(cell));
            self.placement.shift(cell, to);
            self.members[to.index()].push(cell);
        }
        sources.sort_unstable();
        sources.dedup();
        for part in sources {
            self.members[part.index()].retain(|&cell| self.placement.part(cell) == part);
        }
    }
}
