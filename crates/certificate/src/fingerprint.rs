//! The hash that ties a file to its problem.

use hypergraph::{Hypergraph, Problem, Side};
use sha2::{Digest, Sha256};

/// The SHA-256 of a problem's counts, capacities, loads, fixed cells, weights and pins. Names and the
/// file format play no part.
pub fn fingerprint(problem: &Problem) -> [u8; 32] {
    let graph = problem.graph();
    let mut hash = Sha256::new();
    let mut add = |value: u64| hash.update(value.to_le_bytes());
    add(graph.cell_count() as u64);
    add(graph.net_count() as u64);
    for side in Side::BOTH {
        add(problem.capacity(side));
    }
    for cell in graph.cells() {
        for side in Side::BOTH {
            add(problem.load(cell, side));
        }
        add(problem.fixed(cell).map_or(2, |side| side.index() as u64));
    }
    finish_with_nets(hash, graph)
}

/// Ends a hash with each net's weight and pins.
pub(crate) fn finish_with_nets(mut hash: Sha256, graph: &Hypergraph) -> [u8; 32] {
    let mut add = |value: u64| hash.update(value.to_le_bytes());
    for net in graph.nets() {
        add(graph.weight(net));
        add(graph.pins(net).len() as u64);
        for cell in graph.pins(net) {
            add(cell.index() as u64);
        }
    }
    hash.finalize().into()
}
