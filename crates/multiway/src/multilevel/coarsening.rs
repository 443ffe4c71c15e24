//! Coarsening: cells join into clusters, level after level, until each part would have a few dozen.

use bound_heuristics::steps;
use hypergraph::parts::Problem;
use hypergraph::{CellId, Stop};
use rand::RngCore;
use rustc_hash::FxHashMap;

use crate::Random;

/// Each level has at least this share of the cells of the one before. Slower is better, and dearer.
const SHRINK: f64 = 0.4;
/// A level that keeps more than this share is the last.
const STUCK: f64 = 0.95;
/// A cluster may have this many times the mean load of the coarsest level.
const LARGEST_CLUSTER: u64 = 2;
/// The levels together hold at most this many times the input's pins, plus a floor. That bounds time and memory.
const PIN_BUDGET: (usize, usize) = (3, 100_000);

pub(super) struct Level {
    pub problem: Problem,
    /// For each cell of the level before, its cell here.
    clusters: Vec<CellId>,
}

impl Level {
    /// Gives each cluster the value of one of its members.
    pub fn restrict<T: Copy + Default>(&self, values: &[T]) -> Vec<T> {
        let mut coarse = vec![T::default(); self.problem.graph().cell_count()];
        for (cluster, &value) in self.clusters.iter().zip(values) {
            coarse[cluster.index()] = value;
        }
        coarse
    }

    /// Gives each cell the value of its cluster.
    pub fn project<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.clusters.iter().map(|cluster| values[cluster.index()]).collect()
    }
}

/// The levels from fine to coarse, down to about `goal` cells, or fewer levels if stopped. Cells merge only with
/// those of the same zone that are fixed alike.
pub(super) fn coarsen(
    problem: &Problem,
    zone_of: impl Fn(CellId) -> u64,
    goal: usize,
    rng: &mut Random,
    stop: &Stop,
) -> Vec<Level> {
    let mut numbers = FxHashMap::default();
    let number = |cell: CellId| {
        let next = numbers.len() as u32;
        *numbers.entry((zone_of(cell), problem.fixed(cell))).or_insert(next)
    };
    let mut zones: Vec<u32> = problem.graph().cells().map(number).collect();
    let max_load = LARGEST_CLUSTER * problem.total_size().div_ceil(goal as u64);
    let mut pins_left = PIN_BUDGET.0 * problem.graph().pin_count() + PIN_BUDGET.1;
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let fine = levels.last().map_or(problem, |level| &level.problem);
        let cells = fine.graph().cell_count();
        if cells <= goal || fine.graph().pin_count() > pins_left {
            return levels;
        }
        let aim = goal.max((cells as f64 * SHRINK) as usize);
        let clusters = steps::clusters(fine.two_way(), &zones, aim, max_load, rng.next_u64(), stop);
        let level =
            clusters.and_then(|clusters| Some(Level { problem: fine.contract(&clusters).ok()?, clusters }));
        let Some(level) =
            level.filter(|level| level.problem.graph().cell_count() as f64 <= STUCK * cells as f64)
        else {
            return levels;
        };
        pins_left -= level.problem.graph().pin_count();
        zones = level.restrict(&zones);
        levels.push(level);
    }
}
