//! Seeded weights for the vertices of a graph that has none.

use cutline::hypergraph::Hypergraph;
use cutline::{CellId, Netlist, Resources};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

#[derive(Clone, Copy)]
pub enum Spread {
    /// Every vertex has from 0 to 9 of each resource.
    Evenly,
    /// Every vertex has 1 of the first. Each other is in a region of its own, a third of the graph, with 1 to 3 a vertex.
    InRegions,
}

pub fn with_weights(netlist: &Netlist, count: usize, spread: Spread, seed: u64) -> anyhow::Result<Netlist> {
    let (graph, rng) = (netlist.graph(), &mut Random::seed_from_u64(seed));
    let mut loads = vec![0; graph.cell_count() * count];
    for resource in 0..count {
        let (cells, range) = match spread {
            Spread::Evenly => (graph.cells().collect(), 0..=9),
            Spread::InRegions if resource == 0 => (graph.cells().collect(), 1..=1),
            Spread::InRegions => (region(graph, graph.cell_count() / 3, rng), 1..=3),
        };
        for cell in cells {
            loads[cell.index() * count + resource] = rng.random_range(range.clone());
        }
    }
    Ok(netlist.clone().with_resources(Resources::numbered(count, loads)?)?)
}

/// The cells that are nearest to a random one.
fn region(graph: &Hypergraph, size: usize, rng: &mut Random) -> Vec<CellId> {
    let (mut cells, mut is_seen, mut next) = (Vec::new(), vec![false; graph.cell_count()], 0);
    while cells.len() < size {
        let around: Vec<CellId> = match cells.get(next) {
            Some(&cell) => graph.nets_of(cell).iter().flat_map(|&net| graph.pins(net)).copied().collect(),
            None => vec![CellId::new(rng.random_range(0..graph.cell_count()))],
        };
        next += usize::from(next < cells.len());
        cells.extend(around.into_iter().filter(|cell| !std::mem::replace(&mut is_seen[cell.index()], true)));
    }
    cells.truncate(size);
    cells
}
