//! The exact search on what several good partitions disagree about.

use bnb_core::{Options, Search};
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
    let mut clusters = vec![CellId::new(0); problem.graph().cell_count()];
    let mut count = 1;
    for solution in elite.iter().take(MAX_PARTITIONS) {
        let (mut numbers, mut finer) = (vec![None; 2 * count], 0);
        let split = |(cluster, side): (&CellId, &Side)| {
            *numbers[2 * cluster.index() + side.index()].get_or_insert_with(|| {
                finer += 1;
                CellId::new(finer - 1)
            })
        };
        let refined = clusters.iter().zip(solution.partition().sides()).map(split).collect();
        if finer <= MAX_CLUSTERS {
            (clusters, count) = (refined, finer);
        }
    }
    let (pieces, piece_count) = connected_pieces(problem, &clusters);
    if piece_count <= MAX_PIECES {
        (clusters, count) = (pieces, piece_count);
    }
    let coarse = problem.contract(&clusters).ok()?;
    let mut start = vec![Side::Zero; count];
    clusters.iter().zip(best.partition().sides()).for_each(|(cluster, &side)| start[cluster.index()] = side);
    let mut search = Search::new(&coarse, &Options::new().rising_target(false));
    search.offer(Partition::new(start)).ok()?;
    search.advance(MAX_NODES, stop);
    let found = search.best().filter(|found| found.cut() < best.cut())?;
    tracing::debug!(from = best.cut(), to = found.cut(), clusters = count, "overlay");
    problem.check(found.partition().project(&clusters).ok()?).ok()
}

/// The parts of the clusters that nets inside one cluster hold together, and their number.
fn connected_pieces(problem: &Problem, clusters: &[CellId]) -> (Vec<CellId>, usize) {
    let graph = problem.graph();
    let mut joins: Vec<bool> = graph
        .nets()
        .map(|net| {
            graph.pins(net).windows(2).all(|pair| clusters[pair[0].index()] == clusters[pair[1].index()])
        })
        .collect();
    let (mut pieces, mut count, mut stack) = (vec![None; clusters.len()], 0, Vec::new());
    for start in graph.cells() {
        count += usize::from(pieces[start.index()].is_none());
        stack.push(start);
        while let Some(cell) = stack.pop() {
            if pieces[cell.index()].is_none() {
                pieces[cell.index()] = Some(CellId::new(count - 1));
                let nets = graph.nets_of(cell).iter().filter(|net| std::mem::take(&mut joins[net.index()]));
                stack.extend(nets.flat_map(|&net| graph.pins(net)));
            }
        }
    }
    (pieces.into_iter().flatten().collect(), count)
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
