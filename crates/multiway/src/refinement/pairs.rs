//! Refinement between two parts at a time, by the two-way heuristics.
//!
//! Those swap cells where there is no room to move one, and their flows move whole regions. Pairs with no part in
//! common do not touch each other's gains, so they run side by side and give the same on any number of threads.

use std::cmp::Reverse;

use bound_heuristics::steps::{self, Effort, Refinement};
use engine::pool;
use hypergraph::parts::{Limits, Objective, PartId};
use hypergraph::{CellId, Side, Stop};
use rand::RngCore;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::Random;
use crate::instance::Instance;
use crate::piece::Piece;
use crate::placement::Placement;

/// This many pairs for each part are refined, those with the most between them first.
const PAIRS_PER_PART: usize = 3;
/// A net in more parts than this says little about any two of them.
const TELLING_SPAN: usize = 6;

/// The cells of each part, and where each cell is among those.
struct Members {
    of: Vec<Vec<CellId>>,
    ranks: Vec<u32>,
}

impl Members {
    fn new(placement: &Placement<'_>) -> Self {
        let mut members =
            Self { of: placement.members(), ranks: vec![0; placement.problem.wiring().cell_count()] };
        for (rank, cell) in members.of.iter().flat_map(|cells| (0..).zip(cells)) {
            members.ranks[cell.index()] = rank;
        }
        members
    }
}

/// Two parts, and a side for each of their cells.
struct NewSplit {
    parts: [PartId; 2],
    cells: Vec<CellId>,
    sides: Vec<Side>,
}

impl NewSplit {
    /// Moves the cells, unless that would empty a part that must not be.
    fn apply(&self, placement: &mut Placement<'_>, members: &mut Members) {
        if Side::BOTH.iter().any(|side| !self.sides.contains(side)) && placement.spare_parts() < 1 {
            return;
        }
        for part in self.parts {
            members.of[part.index()].clear();
        }
        for (&cell, side) in self.cells.iter().zip(&self.sides) {
            let part = self.parts[side.index()];
            members.ranks[cell.index()] = members.of[part.index()].len() as u32;
            members.of[part.index()].push(cell);
            if placement.part(cell) != part {
                placement.shift(cell, part);
            }
        }
    }
}

/// Two parts, with the cells of the first and then those of the second.
struct Pair<'a> {
    placement: &'a Placement<'a>,
    parts: [PartId; 2],
    piece: Piece<'a>,
}

impl<'a> Pair<'a> {
    fn new(placement: &'a Placement<'a>, parts: [PartId; 2], members: &Members) -> Self {
        let cells = parts.map(|part| &members.of[part.index()][..]);
        let place_of = |cell: CellId| {
            let side = parts.iter().position(|&part| part == placement.part(cell))?;
            Some(CellId::new(side * cells[0].len() + members.ranks[cell.index()] as usize))
        };
        Self { placement, parts, piece: Piece::new(placement.problem, cells.concat(), place_of) }
    }

    fn side_of(&self, part: PartId) -> Side {
        if part == self.parts[0] { Side::Zero } else { Side::One }
    }

    /// The two-way problem that keeps both loads within their limits, or as near as they are. A side's least is the
    /// other's most.
    fn two_way(&self) -> steps::Instance {
        let placement = self.placement;
        let loads = self.parts.map(|part| placement.load(part));
        let limits = self.parts.map(|part| {
            let (limits, load) = (placement.limits[part.index()], placement.load(part));
            Limits { least: limits.least.min(load), most: limits.most.max(load) }
        });
        let keeps_a_cell = |side: usize| u64::from(placement.spare_parts() < 1).min(loads[side]);
        let capacities = [0, 1].map(|side| {
            let others = limits[1 - side].least.max(keeps_a_cell(1 - side));
            limits[side].most.min((loads[0] + loads[1]).saturating_sub(others))
        });
        self.piece.with_capacities(capacities, |part| self.side_of(part))
    }

    /// The problem of two parts with the pair's own limits on several resources.
    fn with_resources(&self) -> Instance {
        let [first, second] = self.parts.map(|part| self.placement.fill(part));
        let limits = first.zip(second).map(|(first, second)| [first.1, second.1]);
        self.piece.with_limits(limits, |part| self.side_of(part))
    }

    /// A split with a smaller cut.
    fn refined(self, method: Refinement, seed: u64, stop: &Stop) -> Option<NewSplit> {
        let start = self.piece.cells.iter().map(|&cell| self.side_of(self.placement.part(cell))).collect();
        let sides = self.two_way().improved(start, method, seed, stop)?;
        Some(self.with_sides(sides))
    }

    fn with_sides(self, sides: Vec<Side>) -> NewSplit {
        NewSplit { parts: self.parts, cells: self.piece.cells, sides }
    }
}

/// The pairs with the most weight that splitting them anew could save, the most first.
fn neighbours(placement: &Placement<'_>) -> Vec<[PartId; 2]> {
    let problem = placement.problem;
    let widest = if problem.objective() == Objective::Km1 { TELLING_SPAN } else { 2 };
    let mut between: FxHashMap<[PartId; 2], u64> = FxHashMap::default();
    for (cell, edge) in placement.cut_edges().filter(|&(cell, edge)| cell < edge.to) {
        let [first, second] = [cell, edge.to].map(|cell| placement.part(cell));
        *between.entry([first.min(second), first.max(second)]).or_default() += u64::from(edge.weight);
    }
    for net in problem.wiring().nets().filter(|&net| placement.shares(net).len() <= widest) {
        let shares = placement.shares(net);
        for (at, first) in shares.iter().enumerate() {
            for second in &shares[..at] {
                let pair = [first.part.min(second.part), first.part.max(second.part)];
                *between.entry(pair).or_default() += problem.wiring().weight(net);
            }
        }
    }
    let mut pairs: Vec<([PartId; 2], u64)> = between.into_iter().collect();
    pairs.sort_unstable_by_key(|&(pair, weight)| (Reverse(weight), pair));
    pairs.truncate(PAIRS_PER_PART * problem.part_count());
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// Takes pairs with no part in common out of the list, the earliest first.
fn take_matching(waiting: &mut Vec<[PartId; 2]>, parts: usize) -> Vec<[PartId; 2]> {
    let mut is_busy = vec![false; parts];
    let is_taken = |pair: &mut [PartId; 2]| {
        let is_free = pair.iter().all(|part| !is_busy[part.index()]);
        for part in pair {
            is_busy[part.index()] |= is_free;
        }
        is_free
    };
    waiting.extract_if(.., is_taken).collect()
}

/// The cut never rises, and no load gets further outside its limits.
pub(crate) fn refine_pairs(placement: &mut Placement<'_>, method: Refinement, rng: &mut Random, stop: &Stop) {
    if stop.is_due() {
        return;
    }
    let (parts, mut members) = (placement.problem.part_count(), Members::new(placement));
    let mut waiting = neighbours(placement);
    while !waiting.is_empty() && !stop.is_due() {
        let pairs: Vec<([PartId; 2], u64)> =
            take_matching(&mut waiting, parts).into_iter().map(|pair| (pair, rng.next_u64())).collect();
        let refine = |&(pair, seed): &([PartId; 2], u64)| {
            if stop.is_due() {
                None
            } else {
                Pair::new(placement, pair, &members).refined(method, seed, stop)
            }
        };
        for split in pool::map(&pairs, refine).into_iter().flatten() {
            split.apply(placement, &mut members);
        }
    }
}

/// Splits some neighbouring pairs from scratch, whatever that does to the cut. It leads out of a local optimum.
/// Under several resources, `split_in_two` does that from a seed.
pub(crate) fn split_afresh(
    placement: &mut Placement<'_>,
    split_in_two: fn(&Instance, u64, &Stop) -> Vec<Side>,
    rng: &mut Random,
    stop: &Stop,
) {
    /// One pair for each this many parts.
    const PARTS_PER_PAIR: usize = 8;
    let (pairs, mut members) = (neighbours(placement), Members::new(placement));
    let count = placement.problem.part_count().div_ceil(PARTS_PER_PAIR);
    for &parts in pairs.choose_multiple(rng, count).take_while(|_| !stop.is_due()) {
        let (pair, seed) = (Pair::new(placement, parts, &members), rng.next_u64());
        let sides = match placement.problem.resource_count() {
            1 => pair.two_way().split(Effort::FULL, seed, stop),
            _ => Some(split_in_two(&pair.with_resources(), seed, stop)),
        };
        if let Some(sides) = sides {
            pair.with_sides(sides).apply(placement, &mut members);
        }
    }
}
