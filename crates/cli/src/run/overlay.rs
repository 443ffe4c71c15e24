//! The exact search on what several good partitions disagree about.

use bnb_core::{Options, Search, Targets};
use hypergraph::{CellId, Partition, Problem, Side, Solution, Stop};

/// Partitions are overlaid while they make at most this many clusters.
const MAX_CLUSTERS: usize = 60;
/// Clusters are split into their connected pieces if there are at most this many.
const MAX_PIECES: usize = 200;
const MAX_PARTITIONS: usize = 10;
/// The search is given up after this many nodes, with the best that it has found.
const MAX_NODES: u64 = 500;

/// Merges the cells that all of `elite` keep together, and looks for a better cut than the first's
/// among the partitions of those clusters.
pub(crate) fn solve_overlay(problem: &Problem, elite: &[&Solution], stop: &Stop) -> Option<Solution> {
    let best = elite.first().filter(|_| elite.len() > 1 && !stop.is_due())?;
    let graph = problem.graph();
    let mut clusters = vec![CellId::new(0); graph.cell_count()];
    let mut count = 1;
    for solution in elite.iter().take(MAX_PARTITIONS) {
        let (finer, finer_count) = split_by_side(&clusters, count, solution.partition());
        if finer_count <= MAX_CLUSTERS {
            (clusters, count) = (finer, finer_count);
        }
    }
    let pieces = graph.components(|net| {
        graph.pins(net).windows(2).all(|pair| clusters[pair[0].index()] == clusters[pair[1].index()])
    });
    if pieces.count <= MAX_PIECES {
        (clusters, count) = (pieces.of_cell, pieces.count);
    }
    let coarse = problem.contract(&clusters).ok()?;
    let mut start = vec![Side::Zero; count];
    for (cluster, &side) in clusters.iter().zip(best.partition().sides()) {
        start[cluster.index()] = side;
    }
    let mut search = Search::new(&coarse, &Options::new().targets(Targets::BestKnown));
    search.offer(Partition::new(start)).ok()?;
    search.advance(MAX_NODES, stop);
    let found = search.best().filter(|found| found.cut() < best.cut())?;
    tracing::debug!(from = best.cut(), to = found.cut(), clusters = count, "overlay");
    problem.check(found.partition().project(&clusters).ok()?).ok()
}

/// Each of `count` clusters split along a partition, and the number of clusters that makes.
fn split_by_side(clusters: &[CellId], count: usize, partition: &Partition) -> (Vec<CellId>, usize) {
    let mut numbers = vec![None; 2 * count];
    let mut finer = Vec::with_capacity(clusters.len());
    let mut finer_count = 0;
    for (cluster, side) in clusters.iter().zip(partition.sides()) {
        let number = &mut numbers[2 * cluster.index() + side.index()];
        if number.is_none() {
            *number = Some(CellId::new(finer_count));
            finer_count += 1;
        }
        finer.extend(*number);
    }
    (finer, finer_count)
}

#[cfg(test)]
mod tests {
    use hypergraph::{Balance, Netlist};

    use super::*;

    #[test]
    fn the_overlay_joins_the_good_halves_of_two_partitions() {
        // Two pairs of pairs: each partition keeps one's nets whole and cuts the other's.
        let netlist = Netlist::from_nets(8, [[0, 1], [2, 3], [4, 5], [6, 7]]).unwrap();
        let problem = Problem::new(&netlist, &Balance::Exact).unwrap();
        let solution = |sides: [usize; 8]| {
            problem.check(Partition::new(sides.map(|side| Side::BOTH[side]).into())).unwrap()
        };
        let (a, b) = (solution([0, 0, 1, 1, 0, 1, 0, 1]), solution([0, 1, 0, 1, 0, 0, 1, 1]));
        assert_eq!((a.cut(), b.cut()), (2, 2));
        assert_eq!(solve_overlay(&problem, &[&a, &b], &Stop::new()).unwrap().cut(), 0);
    }
}
