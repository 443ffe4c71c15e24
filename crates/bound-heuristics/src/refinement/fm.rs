//! Fiduccia–Mattheyses passes: move each cell at most once, then roll back to the best prefix.

use std::ops::RangeInclusive;

use hypergraph::{CellId, Problem, Side, Stop};
use rand::seq::SliceRandom;

use super::buckets::GainQueue;
use crate::Random;
use crate::bisection::Bisection;

/// Moves between looks at the clock.
const CLOCK_INTERVAL: usize = 1024;
/// A boundary pass ends after this many moves without a new best, plus one per `CELLS_PER_FURTHER_MOVE` cells.
const MOVES_WITHOUT_GAIN: usize = 100;
const CELLS_PER_FURTHER_MOVE: usize = 100;
const CORNER_PATIENCE: usize = 10;
/// Passes gain less and less. The limit keeps the time linear where they go on gaining a little.
const MAX_PASSES: usize = 12;

/// How much of the netlist a pass works on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Every cell is queued and moved: the classic pass.
    AllCells,
    /// Only cells near the cut are queued, and a pass ends when it stops paying.
    Boundary,
    /// The same, but a pass soon gives up. It is for a small side.
    Corner,
}

pub(crate) struct Fm {
    queue: GainQueue,
    /// Fixed, or already taken in this pass.
    locked: Vec<bool>,
    moves: Vec<CellId>,
    seeds: Vec<CellId>,
    /// The overload that a move may cause. A pass gets back under the capacities by the next moves,
    /// which is how it swaps cells when there is no room at all.
    overshoot: u64,
    /// The loads on side 0 of the cells that may move, if not all may.
    sizes: Option<RangeInclusive<u64>>,
}

impl Fm {
    pub fn new(problem: &Problem) -> Self {
        let cells = problem.graph().cell_count();
        let total = problem.total_load(Side::Zero).max(problem.total_load(Side::One));
        Self {
            queue: GainQueue::new(problem.graph()),
            locked: vec![false; cells],
            moves: Vec::new(),
            seeds: Vec::new(),
            overshoot: total / 100 + 4 * total.div_ceil(cells.max(1) as u64),
            sizes: None,
        }
    }

    /// Refines from the boundary, and moves only the cells with such a load on side 0.
    pub fn refine_sizes(
        &mut self,
        state: &mut Bisection<'_>,
        sizes: RangeInclusive<u64>,
        rng: &mut Random,
        stop: &Stop,
    ) {
        self.sizes = Some(sizes);
        self.refine(state, Reach::Boundary, rng, stop);
        self.sizes = None;
    }

    /// Runs passes while they lower the overload, or else the cut.
    pub fn refine(&mut self, state: &mut Bisection<'_>, reach: Reach, rng: &mut Random, stop: &Stop) {
        for _ in 0..MAX_PASSES {
            let before = state.quality();
            if before.0 == 0 && stop.is_due() {
                return;
            }
            self.pass(state, reach, rng, stop);
            if state.quality() == before || stop.is_due() {
                return;
            }
        }
    }

    fn pass(&mut self, state: &mut Bisection<'_>, reach: Reach, rng: &mut Random, stop: &Stop) {
        let graph = state.problem.graph();
        self.queue.clear();
        self.moves.clear();
        for (locked, cell) in self.locked.iter_mut().zip(graph.cells()) {
            *locked = state.problem.fixed(cell).is_some();
        }
        if let Some(sizes) = &self.sizes {
            for (locked, cell) in self.locked.iter_mut().zip(graph.cells()) {
                *locked |= !sizes.contains(&state.problem.load(cell, Side::Zero));
            }
        }
        let mut is_whole = [reach == Reach::AllCells; 2];
        if reach == Reach::AllCells {
            self.seeds.extend(graph.cells());
        } else {
            self.seeds.extend(graph.nets().filter(|&net| state.is_cut(net)).flat_map(|net| graph.pins(net)));
            self.seeds.extend(graph.cells().filter(|&cell| graph.nets_of(cell).is_empty()));
        }
        self.enqueue_seeds(state, rng);

        let most_moves_without_gain = match reach {
            Reach::AllCells => usize::MAX,
            Reach::Boundary => {
                MOVES_WITHOUT_GAIN.min(graph.cell_count() / 3 + 4)
                    + graph.cell_count() / CELLS_PER_FURTHER_MOVE
            }
            Reach::Corner => CORNER_PATIENCE,
        };
        let (mut best, mut best_length) = (state.quality(), 0);
        while self.moves.len() - best_length < most_moves_without_gain {
            let fuller = state.fuller_side();
            let cell = if state.overload() > 0 {
                if self.queue.best(fuller).is_none() && !is_whole[fuller.index()] {
                    is_whole[fuller.index()] = true;
                    self.seeds.extend(graph.cells().filter(|&cell| state.side(cell) == fuller));
                    self.enqueue_seeds(state, rng);
                }
                self.queue.best(fuller)
            } else {
                // On a tie the last wins, which moves towards balance.
                [fuller.other(), fuller]
                    .into_iter()
                    .filter_map(|side| self.queue.best(side))
                    .max_by_key(|&cell| state.gain(cell))
            };
            let Some(cell) = cell else { break };
            self.queue.remove(cell);
            self.locked[cell.index()] = true;
            if state.overload_after(cell) > state.overload().max(self.overshoot) {
                continue;
            }
            state.flip_and_tell(cell, |other, side, gain| {
                if !self.locked[other.index()] {
                    self.queue.set(other, side, gain);
                }
            });
            self.moves.push(cell);
            // Taking ties lets the next pass start further along a plateau.
            if state.quality() <= best {
                (best, best_length) = (state.quality(), self.moves.len());
            }
            if self.moves.len().is_multiple_of(CLOCK_INTERVAL) && stop.is_due() {
                break;
            }
        }
        for &cell in self.moves[best_length..].iter().rev() {
            state.flip(cell);
        }
        debug_assert_eq!(state.quality(), best);
    }

    fn enqueue_seeds(&mut self, state: &Bisection<'_>, rng: &mut Random) {
        self.seeds.shuffle(rng);
        for cell in self.seeds.drain(..) {
            if !self.locked[cell.index()] && !self.queue.contains(cell) {
                self.queue.set(cell, state.side(cell), state.gain(cell));
            }
        }
    }
}
