//! Fiduccia–Mattheyses between all parts at once, as many searches that each start from some cells of the boundary.
//!
//! A queued cell's key is only a limit on its gain: it is raised with the gain, and never lowered. The true gain
//! is worked out when the cell comes to the top.

use std::collections::BinaryHeap;

use hypergraph::parts::PartId;
use hypergraph::{CellId, PerCell, Stop};
use rand::seq::SliceRandom;

use super::gains::{Gains, Move};
use crate::Random;
use crate::placement::Placement;

/// The cells that a search starts from. Fewer find a little more, at several times the cost.
const SEEDS: usize = 100;
/// A search makes from the first to the second number of moves without a new best.
const MOVES_WITHOUT_GAIN: (usize, usize) = (8, 200);
/// In between, it ends once its losses are this many times their noise: moves × mean² over the variance.
const HOPELESS: f64 = 1.0;
/// Rounds end when one gains less than this share of the cut, or after this many.
const LEAST_GAIN: f64 = 0.001;
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Mark {
    key: i64,
    /// The last search that it was queued in, and that moved it.
    queued: u32,
    moved: u32,
    /// The last round in which it moved, and in which it moved for good.
    tried: u8,
    kept: u8,
}

/// The gains since a search's best point.
#[derive(Default)]
struct Drift {
    moves: usize,
    sum: f64,
    squares: f64,
}

impl Drift {
    fn add(&mut self, gain: i64) {
        self.moves += 1;
        self.sum += gain as f64;
        self.squares += (gain as f64).powi(2);
    }

    /// Whether a random walk of such steps is unlikely to get back up.
    fn is_hopeless(&self) -> bool {
        let mean = self.sum / self.moves as f64;
        let variance = self.squares / self.moves as f64 - mean * mean;
        self.moves >= MOVES_WITHOUT_GAIN.1
            || self.moves >= MOVES_WITHOUT_GAIN.0 && self.sum * mean > HOPELESS * variance
    }
}

struct Fm<'a, 'p> {
    placement: &'a mut Placement<'p>,
    gains: Gains,
    marks: PerCell<Mark>,
    /// By key, and the latest first.
    queue: BinaryHeap<(i64, u32, CellId)>,
    pushes: u32,
    search: u32,
    round: u8,
    /// The search's moves, each with the part that it left.
    moves: Vec<(CellId, PartId)>,
    /// The cells that the last move has woken, and all that the search has queued.
    woken: Vec<CellId>,
    seen: Vec<CellId>,
}

/// The cut never rises, and no load gets further outside its limits.
pub(crate) fn refine_by_fm(placement: &mut Placement<'_>, rng: &mut Random, stop: &Stop) {
    if stop.is_due() {
        return;
    }
    let graph = placement.problem.graph();
    let is_on_boundary =
        |&cell: &CellId| graph.nets_of(cell).iter().any(|&net| placement.shares(net).len() > 1);
    let mut seeds: Vec<CellId> = graph.cells().filter(is_on_boundary).collect();
    let mut fm = Fm {
        gains: Gains::new(placement.problem.part_count()),
        marks: PerCell::filled(graph, Mark::default()),
        placement,
        queue: BinaryHeap::new(),
        pushes: 0,
        search: 0,
        round: 0,
        moves: Vec::new(),
        woken: Vec::new(),
        seen: Vec::new(),
    };
    for _ in 0..MAX_ROUNDS {
        let before = fm.placement.cut();
        seeds.shuffle(rng);
        seeds = fm.make_round(&seeds, stop);
        if (before - fm.placement.cut()) as f64 <= LEAST_GAIN * before as f64 {
            return;
        }
    }
}

impl Fm<'_, '_> {
    /// Returns the cells around the moves that it kept.
    fn make_round(&mut self, seeds: &[CellId], stop: &Stop) -> Vec<CellId> {
        self.round += 1;
        let mut next_seeds = Vec::new();
        for seeds in seeds.chunks(SEEDS) {
            if stop.is_due() {
                break;
            }
            self.search += 1;
            for &cell in seeds {
                if self.marks[cell].tried != self.round {
                    self.wake(cell);
                }
            }
            if self.search_on() {
                next_seeds.extend(&self.seen);
            }
            self.seen.clear();
        }
        next_seeds.sort_unstable();
        next_seeds.dedup();
        next_seeds
    }

    /// Says whether it kept a move.
    fn search_on(&mut self) -> bool {
        let (mut least_cut, mut kept, mut drift) = (self.placement.cut(), 0, Drift::default());
        while let Some((cell, best)) = self.next_move() {
            self.make_move(cell, best.to);
            drift.add(best.gain);
            if self.placement.cut() < least_cut {
                (least_cut, drift) = (self.placement.cut(), Drift::default());
            }
            // Taking ties lets the next search start further along a plateau.
            if self.placement.cut() == least_cut {
                kept = self.moves.len();
            }
            if drift.is_hopeless() {
                break;
            }
        }
        for (cell, from) in self.moves.drain(kept..).rev() {
            self.placement.shift(cell, from);
        }
        for (cell, _) in self.moves.drain(..) {
            self.marks[cell].kept = self.round;
        }
        self.queue.clear();
        self.pushes = 0;
        kept > 0
    }

    fn next_move(&mut self) -> Option<(CellId, Move)> {
        loop {
            let (key, _, cell) = self.queue.pop()?;
            let mark = self.marks[cell];
            if mark.key != key || mark.queued != self.search || mark.moved == self.search {
                continue;
            }
            match self.best_move(cell) {
                Some(best) if best.gain >= key => return Some((cell, best)),
                Some(best) => self.push(cell, best.gain),
                None => self.marks[cell].queued = 0,
            }
        }
    }

    fn best_move(&mut self, cell: CellId) -> Option<Move> {
        if !self.placement.may_leave(cell) {
            return None;
        }
        self.gains.look_at(self.placement, cell);
        self.gains.near().filter(|near| self.placement.has_room(near.to, cell)).max()
    }

    fn make_move(&mut self, cell: CellId, to: PartId) {
        let Self { placement, marks, woken, .. } = self;
        let (graph, search, round) = (placement.problem.graph(), self.search, self.round);
        self.moves.push((cell, placement.part(cell)));
        (marks[cell].moved, marks[cell].tried) = (search, round);
        placement.shift_and_tell(cell, to, |net, raised| {
            for &other in raised {
                let mark = &mut marks[other];
                if mark.moved != search && mark.kept != round {
                    mark.key = mark.key.saturating_add(graph.weight(net) as i64);
                    woken.push(other);
                }
            }
        });
        let mut woken = std::mem::take(&mut self.woken);
        woken.sort_unstable();
        woken.dedup();
        for other in woken.drain(..) {
            self.wake(other);
        }
        self.woken = woken;
    }

    fn wake(&mut self, cell: CellId) {
        if self.marks[cell].queued == self.search {
            self.push(cell, self.marks[cell].key);
        } else if let Some(best) = self.best_move(cell) {
            self.marks[cell].queued = self.search;
            self.seen.push(cell);
            self.push(cell, best.gain);
        }
    }

    fn push(&mut self, cell: CellId, key: i64) {
        self.marks[cell].key = key;
        self.pushes = self.pushes.wrapping_add(1);
        self.queue.push((key, self.pushes, cell));
    }
}
