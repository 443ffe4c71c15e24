//! Coarsening: each cell joins the neighbouring cluster that it is most tied to, level after level.

use hypergraph::{CellId, Problem, Side, Stop};
use rand::Rng;

use super::huge_cells::bulk;
use super::ratings::{Ratings, renumber, visiting_order};
use crate::Random;

/// The coarsest level has about this many cells, or a sixth of a small netlist's.
const COARSEST_CELLS: usize = 160;
/// Each level has at least this share of the cells of the one before. Slower is better, and dearer.
const SHRINK: f64 = 0.4;
/// Without structure the pins hardly shrink. Coarsening ends when the levels hold this many times the
/// input's pins, plus a floor, which bounds time and memory.
const PIN_BUDGET: usize = 3;
const PIN_BUDGET_FLOOR: usize = 100_000;
const CLOCK_INTERVAL: usize = 4096;

pub(super) struct Level {
    pub problem: Problem,
    /// For each cell of the level before, its cell here.
    clusters: Vec<CellId>,
}

impl Level {
    /// Gives each cluster the value of one of its members.
    pub fn restrict<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let mut coarse = values[..self.problem.graph().cell_count()].to_vec();
        for (cluster, &value) in self.clusters.iter().zip(values) {
            coarse[cluster.index()] = value;
        }
        coarse
    }

    pub fn project(&self, sides: &[Side]) -> Vec<Side> {
        self.clusters.iter().map(|cluster| sides[cluster.index()]).collect()
    }
}

/// The levels from fine to coarse, or `None` if stopped. Clusters are sized without the `huge` cells.
pub(super) fn coarsen(
    problem: &Problem,
    zones: Option<&[u32]>,
    huge: Option<u64>,
    rng: &mut Random,
    stop: &Stop,
) -> Option<Vec<Level>> {
    let goal = (problem.graph().cell_count() / 6).clamp(12, COARSEST_CELLS);
    let goal = rng.random_range(goal * 2 / 3..=goal * 3 / 2);
    let shared_out: u64 =
        problem.graph().cells().map(|cell| bulk(problem, cell).min(huge.unwrap_or(u64::MAX))).sum();
    let max_load = shared_out.div_ceil(goal as u64) * 2;
    let mut zones = zones.map_or_else(|| vec![0; problem.graph().cell_count()], <[u32]>::to_vec);
    let mut pins_left = PIN_BUDGET * problem.graph().pin_count() + PIN_BUDGET_FLOOR;
    let mut levels: Vec<Level> = Vec::new();
    loop {
        let fine = levels.last().map_or(problem, |level| &level.problem);
        let cells = fine.graph().cell_count();
        if cells <= goal || fine.graph().pin_count() > pins_left {
            return Some(levels);
        }
        let labels = cluster(fine, &zones, goal.max((cells as f64 * SHRINK) as usize), max_load, rng, stop)?;
        let (clusters, count) = renumber(&labels);
        if count * 20 > cells * 19 {
            return Some(levels);
        }
        let level = Level { problem: fine.contract(&clusters).ok()?, clusters };
        pins_left -= level.problem.graph().pin_count();
        zones = level.restrict(&zones);
        levels.push(level);
    }
}

/// A cluster, stored at the cell that started it.
#[derive(Clone, Copy)]
struct Cluster {
    load: u64,
    zone: u32,
    fixed: Option<Side>,
    is_alone: bool,
}

/// A label for each cell. `max_load` is on both sides together.
pub(crate) fn cluster(
    problem: &Problem,
    zones: &[u32],
    goal: usize,
    max_load: u64,
    rng: &mut Random,
    stop: &Stop,
) -> Option<Vec<u32>> {
    let graph = problem.graph();
    let single = |cell: CellId| Cluster {
        load: bulk(problem, cell),
        zone: zones[cell.index()],
        fixed: problem.fixed(cell),
        is_alone: true,
    };
    let mut clusters: Vec<Cluster> = graph.cells().map(single).collect();
    let mut labels: Vec<u32> = (0..graph.cell_count() as u32).collect();
    let mut ratings = Ratings::new(labels.len());
    let mean_load = clusters.iter().map(|cluster| cluster.load as f32).sum::<f32>() / labels.len() as f32
        + f32::MIN_POSITIVE;
    let mut count = labels.len();
    // The last cell that had no neighbour: such cells cluster with each other.
    let mut loner: Option<u32> = None;
    for (visited, cell) in visiting_order(graph, rng).into_iter().enumerate() {
        if visited % CLOCK_INTERVAL == 0 && stop.is_due() {
            return None;
        }
        let own = clusters[cell.index()];
        if !own.is_alone {
            continue;
        }
        let may_join = |other: &Cluster| {
            other.zone == own.zone && other.fixed == own.fixed && other.load + own.load <= max_load
        };
        let mut best = (0.0, None);
        for (label, rating) in ratings.around(graph, cell, &labels) {
            let other = &clusters[label as usize];
            let score = rating / (other.load as f32 + mean_load);
            if score > best.0 && may_join(other) {
                best = (score, Some(label));
            }
        }
        if graph.nets_of(cell).is_empty() {
            best.1 = loner.filter(|&label| may_join(&clusters[label as usize]));
            loner = best.1.is_none().then_some(cell.index() as u32);
        }
        if let Some(label) = best.1 {
            labels[cell.index()] = label;
            clusters[label as usize].load += own.load;
            clusters[label as usize].is_alone = false;
            count -= 1;
            if count <= goal {
                break;
            }
        }
    }
    Some(labels)
}
