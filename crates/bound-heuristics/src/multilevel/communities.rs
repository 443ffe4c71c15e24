//! Communities by modularity, found with the Louvain method.
//!
//! Coarsening sees only a cell's neighbours. Keeping it inside communities stops it from merging
//! across the sparse places where a good cut runs.

use hypergraph::{CellId, Hypergraph, Problem, Stop};

use super::ratings::{Ratings, renumber, visiting_order};
use crate::Random;

/// Sweeps per level. Later ones move few cells.
const SWEEPS: usize = 3;
const CLOCK_INTERVAL: usize = 4096;

/// A community for each cell, or `None` if stopped.
pub(crate) fn communities(problem: &Problem, rng: &mut Random, stop: &Stop) -> Option<Vec<u32>> {
    let graph = problem.graph();
    let volume = |cell| graph.nets_of(cell).iter().map(|&net| graph.weight(net) as f32).sum::<f32>();
    let mut volumes: Vec<f32> = graph.cells().map(volume).collect();
    let mut found: Vec<u32> = (0..graph.cell_count() as u32).collect();
    let mut level = problem.clone().with_fixed(vec![None; found.len()]).ok()?;
    loop {
        let (clusters, count) = renumber(&move_cells(level.graph(), &volumes, rng, stop)?);
        for community in &mut found {
            *community = clusters[*community as usize].index() as u32;
        }
        if count * 10 >= clusters.len() * 9 {
            return Some(found);
        }
        let mut merged = vec![0.0; count];
        for (cluster, volume) in clusters.iter().zip(&volumes) {
            merged[cluster.index()] += volume;
        }
        volumes = merged;
        level = level.contract(&clusters).ok()?;
    }
}

fn move_cells(graph: &Hypergraph, volumes: &[f32], rng: &mut Random, stop: &Stop) -> Option<Vec<u32>> {
    let total = volumes.iter().map(|&volume| f64::from(volume)).sum::<f64>() as f32;
    let mut labels: Vec<u32> = (0..volumes.len() as u32).collect();
    let mut community_volumes = volumes.to_vec();
    let mut ratings = Ratings::new(labels.len());
    let order: Vec<CellId> = visiting_order(graph, rng);
    for (visited, &cell) in order.iter().cycle().take(SWEEPS * order.len()).enumerate() {
        if visited % CLOCK_INTERVAL == 0 && stop.is_due() {
            return None;
        }
        let (volume, own) = (volumes[cell.index()], labels[cell.index()]);
        community_volumes[own as usize] -= volume;
        // The gain in modularity: the ties to a community, less those that chance would give.
        let gain = |label: u32, ties: f32| ties - volume / total * community_volumes[label as usize];
        let mut best = (gain(own, 0.0), own);
        for (label, ties) in ratings.around(graph, cell, &labels) {
            if gain(label, ties) > best.0 {
                best = (gain(label, ties), label);
            }
        }
        labels[cell.index()] = best.1;
        community_volumes[best.1 as usize] += volume;
    }
    Some(labels)
}
