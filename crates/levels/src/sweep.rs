//! Visiting every cell in random order, on all threads, with a result that does not depend on their number.
//!
//! On a large level the cells come in batches. All of a batch choose a label side by side, from the labels as they were
//! before it. Then they take them one after the other. A batch has one cell in four of a stretch of the netlist, so few
//! of its cells are neighbours.
//!
//! Each thread has a copy of the labels, and makes all changes to it. That is quicker than to share one, whose cache
//! lines would go from core to core with every batch.

use std::ops::Range;

use engine::pool;
use hypergraph::{CellId, Stop};
use rand::Rng;

use crate::Wiring;
use crate::ratings::Ratings;
use crate::threads::{PINS_PER_THREAD, threads_for};

/// A stretch has this many batches, which is a power of two.
const BATCHES: usize = 4;
/// The most cells of a stretch. Fewer stay in the cache, and more keep the threads busy for longer.
const STRETCH_CELLS: usize = 32_768;

/// Labels that cells take from their neighbours.
pub(crate) trait Labelling: Send {
    /// The label that a cell wants, if any.
    fn choose(&self, cell: CellId, ratings: &mut Ratings) -> Option<u32>;

    /// Gives it that label, unless others have since made that wrong.
    fn take(&mut self, cell: CellId, label: u32);

    /// Whether nothing more is wanted from the cells before this one.
    fn is_done_before(&self, end: usize) -> bool;
}

/// Some consecutive cells. They come in runs, each of which gives one cell to each batch.
struct Stretch {
    cells: Range<usize>,
    /// For each run, what shuffles its cells among the batches.
    shuffles: Vec<u8>,
}

impl Stretch {
    fn new(cells: Range<usize>, rng: &mut impl Rng) -> Self {
        let mut shuffles = vec![0; cells.len().div_ceil(BATCHES)];
        rng.fill(&mut shuffles[..]);
        Self { cells, shuffles }
    }

    /// One thread's share of a batch.
    fn cells_of(&self, batch: usize, thread: usize, threads: usize) -> impl Iterator<Item = CellId> {
        let runs = self.shuffles.len() * thread / threads..self.shuffles.len() * (thread + 1) / threads;
        let cell = move |run: usize| {
            self.cells.start + run * BATCHES + (usize::from(self.shuffles[run]) ^ batch) % BATCHES
        };
        runs.map(cell).filter(|&cell| cell < self.cells.end).map(CellId::new)
    }
}

/// The labels that the cells of a batch want, and the end of its stretch.
#[derive(Default)]
struct Choices {
    by_thread: Vec<Vec<(CellId, u32)>>,
    end: usize,
}

/// What one thread works on. It has cache lines of its own.
#[repr(align(128))]
struct Worker<L> {
    thread: usize,
    labelling: L,
    ratings: Ratings,
}

impl<L: Labelling> Worker<L> {
    fn visit_in_turn(&mut self, stretch: &Stretch, batch: usize) {
        for cell in stretch.cells_of(batch, 0, 1) {
            if self.labelling.is_done_before(stretch.cells.end) {
                return;
            } else if let Some(label) = self.labelling.choose(cell, &mut self.ratings) {
                self.labelling.take(cell, label);
            }
        }
    }

    fn choose_all(&mut self, stretch: &Stretch, batch: usize, threads: usize) -> Vec<(CellId, u32)> {
        let mut choices = Vec::with_capacity(stretch.shuffles.len().div_ceil(threads));
        if !self.labelling.is_done_before(stretch.cells.end) {
            for cell in stretch.cells_of(batch, self.thread, threads) {
                choices.extend(self.labelling.choose(cell, &mut self.ratings).map(|label| (cell, label)));
            }
        }
        choices
    }

    fn take_all(&mut self, choices: &Choices) {
        for &(cell, label) in choices.by_thread.iter().flatten() {
            if self.labelling.is_done_before(choices.end) {
                return;
            }
            self.labelling.take(cell, label);
        }
    }
}

/// The labelling after this many visits to each cell, or `None` if it is stopped.
pub(crate) fn sweep<L: Labelling>(
    wiring: &Wiring,
    start: impl Fn() -> L + Sync,
    visits: usize,
    rng: &mut impl Rng,
    stop: &Stop,
) -> Option<L> {
    let (cells, threads) = (wiring.cell_count(), threads_for(wiring.pin_count()));
    let is_batched = wiring.pin_count() >= 2 * PINS_PER_THREAD;
    let worker = |&thread: &usize| Worker { thread, labelling: start(), ratings: Ratings::new(cells) };
    let (mut workers, mut choices) = (pool::map(&Vec::from_iter(0..threads), worker), Choices::default());
    let stretches = cells.div_ceil(STRETCH_CELLS);
    for number in (0..stretches).cycle().take(visits * stretches) {
        if stop.is_due() {
            return None;
        }
        let stretch = Stretch::new(cells * number / stretches..cells * (number + 1) / stretches, rng);
        for batch in 0..BATCHES {
            if is_batched {
                let by_thread = pool::map_mut(&mut workers, |worker| {
                    worker.take_all(&choices);
                    worker.choose_all(&stretch, batch, threads)
                });
                choices = Choices { by_thread, end: stretch.cells.end };
            } else {
                workers[0].visit_in_turn(&stretch, batch);
            }
        }
    }
    workers[0].take_all(&choices);
    Some(workers.swap_remove(0).labelling)
}
