//! Merging each side's cells into a few clusters, in about linear time.

use hypergraph::{Balance, CellId, Netlist, Partition, Problem, Side};

/// Merging ends at this many clusters.
const CLUSTERS: usize = 64;
/// Larger nets say little about which cells belong together.
const RATED_PINS: usize = 16;

/// A cluster for each cell, numbered from 0. No cluster has cells of both sides.
pub(super) fn clusters(netlist: &Netlist, partition: &Partition) -> Vec<usize> {
    let cells = partition.sides().len();
    let mut cluster_of: Vec<usize> = (0..cells).collect();
    let mut members: Vec<(Side, usize)> = partition.sides().iter().map(|&side| (side, 1)).collect();
    let mut level = Problem::new(netlist, &Balance::Capacity(0, 0)).ok();
    // Once ties merge too few, cells also merge with strangers, so that the count always falls.
    let mut with_strangers = false;
    while let Some(problem) = level.filter(|_| members.len() > CLUSTERS) {
        let (merged, map) = merge(&problem, &members, 3 * cells.div_ceil(CLUSTERS), with_strangers);
        with_strangers = merged.len() * 10 > members.len() * 9;
        for cluster in &mut cluster_of {
            *cluster = map[*cluster].index();
        }
        (level, members) = (problem.contract(&map).ok(), merged);
    }
    cluster_of
}

/// Joins each cell to its most closely tied cluster. Returns the clusters, and the one of each cell.
fn merge(
    problem: &Problem,
    members: &[(Side, usize)],
    max_cells: usize,
    with_strangers: bool,
) -> (Vec<(Side, usize)>, Vec<CellId>) {
    let graph = problem.graph();
    let (mut merged, mut map) = (Vec::<(Side, usize)>::new(), vec![None::<usize>; members.len()]);
    let (mut ties, mut tied) = (vec![0.0; members.len()], Vec::new());
    let (mut strangers, mut count) = ([None::<usize>; 2], members.len());
    for cell in 0..members.len() {
        if map[cell].is_some() {
            continue;
        }
        for &net in
            graph.nets_of(CellId::new(cell)).iter().filter(|&&net| graph.pins(net).len() <= RATED_PINS)
        {
            for other in graph.pins(net).iter().map(|other| other.index()).filter(|&other| other != cell) {
                ties[other] += graph.weight(net) as f64 / graph.pins(net).len() as f64;
                tied.push(other);
            }
        }
        let (side, size) = members[cell];
        let size_of = |other: usize| map[other].map_or(members[other].1, |cluster| merged[cluster].1);
        let fits = |&other: &usize| {
            count > CLUSTERS && members[other].0 == side && size + size_of(other) <= max_cells
        };
        let merit = |other: usize| ties[other] / size_of(other) as f64;
        let partner = tied.iter().copied().filter(fits).max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        let partner = partner.or(strangers[side.index()].filter(|other| with_strangers && fits(other)));
        for other in tied.drain(..) {
            ties[other] = 0.0;
        }

        let leader = partner.unwrap_or(cell);
        let cluster = *map[leader].get_or_insert_with(|| {
            merged.push(members[leader]);
            merged.len() - 1
        });
        if partner.is_some() {
            (map[cell], count) = (Some(cluster), count - 1);
            merged[cluster].1 += size;
        } else if strangers[side.index()]
            .is_none_or(|other| map[other].is_some_and(|other| merged[other].1 > size))
        {
            strangers[side.index()] = Some(cell);
        }
    }
    (merged, map.into_iter().flatten().map(CellId::new).collect())
}
