//! Refinement between two parts at a time, by the two-way heuristics.
//!
//! Those swap cells where there is no room to move one, and their flows move whole regions. Pairs with no part in
//! common do not touch each other's gains, so they run side by side and give the same on any number of threads.

use std::cmp::Reverse;

use bound_heuristics::steps;
use engine::pool;
use hypergraph::parts::{Limits, Objective, PartId, Problem};
use hypergraph::{CellId, Partition, Side, Stop};
use rand::RngCore;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::Random;
use crate::piece::{piece, piece_with_resources};
use crate::placement::Placement;

/// This many pairs for each part are refined, those with the most between them first.
const PAIRS_PER_PART: usize = 3;
/// A net in more parts than this says little about any two of them.
const TELLING_SPAN: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Fm,
    Flows,
    /// For a rule that is tight for the cells' sizes.
    Tight,
}

/// Two parts, and the cells of both in order.
struct Pair {
    parts: [PartId; 2],
    cells: Vec<CellId>,
}

impl Pair {
    fn new(parts: [PartId; 2], members: &[Vec<CellId>]) -> Self {
        let mut cells = parts.map(|part| &members[part.index()][..]).concat();
        cells.sort();
        Self { parts, cells }
    }

    fn side_of(&self, part: PartId) -> Side {
        if part == self.parts[0] { Side::Zero } else { Side::One }
    }

    fn sides(&self, placement: &Placement<'_>) -> Partition {
        Partition::new(self.cells.iter().map(|&cell| self.side_of(placement.part(cell))).collect())
    }

    /// The two-way problem that keeps both loads within these limits. A side's least is the other's most.
    fn problem(&self, placement: &Placement<'_>, limits: [Limits; 2]) -> hypergraph::Problem {
        let loads = self.parts.map(|part| placement.load(part));
        let keeps_a_cell = |side: usize| u64::from(placement.spare_parts() < 1).min(loads[side]);
        let capacities = [0, 1].map(|side| {
            let others = limits[1 - side].least.max(keeps_a_cell(1 - side));
            limits[side].most.min((loads[0] + loads[1]).saturating_sub(others))
        });
        piece(placement.problem, &self.cells, capacities, |cell| {
            Some(self.side_of(placement.problem.fixed(cell)?))
        })
    }

    /// A part's limits, made as wide as its load needs.
    fn tolerant_limits(&self, placement: &Placement<'_>) -> [Limits; 2] {
        self.parts.map(|part| {
            let (limits, load) = (placement.limits[part.index()], placement.load(part));
            Limits { least: limits.least.min(load), most: limits.most.max(load) }
        })
    }

    /// The problem of two parts with the pair's own limits on several resources.
    fn problem_with_resources(&self, placement: &Placement<'_>) -> Problem {
        let [first, second] = self.parts.map(|part| placement.fill(part));
        let limits = first.zip(second).map(|(first, second)| [first.1, second.1]);
        piece_with_resources(placement.problem, &self.cells, limits, |cell| {
            Some(self.side_of(placement.problem.fixed(cell)?))
        })
    }

    /// A split with a smaller cut.
    fn refined(
        &self,
        placement: &Placement<'_>,
        method: Method,
        seed: u64,
        stop: &Stop,
    ) -> Option<Partition> {
        if stop.is_due() {
            return None;
        }
        let (problem, start) =
            (self.problem(placement, self.tolerant_limits(placement)), self.sides(placement));
        let before = start.cut(problem.graph()).ok()?;
        let found = match method {
            Method::Fm => bound_heuristics::refine(&problem, &start, seed, stop).ok()??,
            Method::Flows => steps::refine_by_flows(&problem, start, seed, stop).ok()?,
            Method::Tight => steps::refine_under_tight_rule(&problem, start, seed, stop).ok()?,
        };
        (found.cut() < before).then(|| found.into_partition())
    }

    /// Moves the cells, unless that would empty a part that must not be.
    fn apply(&self, sides: &Partition, placement: &mut Placement<'_>, members: &mut [Vec<CellId>]) {
        if sides.counts().contains(&0) && placement.spare_parts() < 1 {
            return;
        }
        for part in self.parts {
            members[part.index()].clear();
        }
        for (&cell, side) in self.cells.iter().zip(sides.sides()) {
            let part = self.parts[side.index()];
            members[part.index()].push(cell);
            if placement.part(cell) != part {
                placement.shift(cell, part);
            }
        }
    }
}

/// The pairs with the most weight that splitting them anew could save, the most first.
fn neighbours(placement: &Placement<'_>) -> Vec<[PartId; 2]> {
    let problem = placement.problem;
    let widest = if problem.objective() == Objective::Km1 { TELLING_SPAN } else { 2 };
    let mut between: FxHashMap<[PartId; 2], u64> = FxHashMap::default();
    for net in problem.graph().nets().filter(|&net| placement.shares(net).len() <= widest) {
        let shares = placement.shares(net);
        for (at, first) in shares.iter().enumerate() {
            for second in &shares[..at] {
                let pair = [first.part.min(second.part), first.part.max(second.part)];
                *between.entry(pair).or_default() += problem.graph().weight(net);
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
pub(crate) fn refine_pairs(placement: &mut Placement<'_>, method: Method, rng: &mut Random, stop: &Stop) {
    if stop.is_due() {
        return;
    }
    let (parts, mut members) = (placement.problem.part_count(), placement.members());
    let mut waiting = neighbours(placement);
    while !waiting.is_empty() && !stop.is_due() {
        let seeded = |parts| (Pair::new(parts, &members), rng.next_u64());
        let pairs: Vec<(Pair, u64)> = take_matching(&mut waiting, parts).into_iter().map(seeded).collect();
        let found = pool::map(&pairs, |(pair, seed)| pair.refined(placement, method, *seed, stop));
        for ((pair, _), sides) in pairs.iter().zip(found) {
            if let Some(sides) = sides {
                pair.apply(&sides, placement, &mut members);
            }
        }
    }
}

/// Splits some neighbouring pairs from scratch, whatever that does to the cut. It leads out of a local optimum.
/// Under several resources, `split_in_two` does that from a seed.
pub(crate) fn split_afresh(
    placement: &mut Placement<'_>,
    split_in_two: fn(&Problem, u64, &Stop) -> Vec<Side>,
    rng: &mut Random,
    stop: &Stop,
) {
    /// One pair for each this many parts.
    const PARTS_PER_PAIR: usize = 8;
    let (pairs, mut members) = (neighbours(placement), placement.members());
    let count = placement.problem.part_count().div_ceil(PARTS_PER_PAIR);
    for &parts in pairs.choose_multiple(rng, count).take_while(|_| !stop.is_due()) {
        let pair = Pair::new(parts, &members);
        if placement.problem.resource_count() > 1 {
            let sides = split_in_two(&pair.problem_with_resources(placement), rng.next_u64(), stop);
            pair.apply(&Partition::new(sides), placement, &mut members);
            continue;
        }
        let problem = pair.problem(placement, pair.tolerant_limits(placement));
        if let Some(found) = steps::quick_split(&problem, rng.next_u64(), stop) {
            pair.apply(found.partition(), placement, &mut members);
        }
    }
}
