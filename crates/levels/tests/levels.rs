//! Every form of a netlist has the cuts of the netlist, on any number of threads.

use cutline_levels::{Clusters, GainQueue, Goal, Leaving, Wiring, cluster, communities};
use engine::Pool;
use hypergraph::parts::{Objective, PartId, Partition};
use hypergraph::testing::mixed_problem;
use hypergraph::{CellId, Netlist, Stop};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const OBJECTIVES: [Objective; 2] = [Objective::Cut, Objective::Km1];

/// The cut, counted once from the nets and once from the cells.
fn cut(wiring: &Wiring, parts: &[usize], objective: Objective) -> u64 {
    let (mut edge_ends, mut nets, mut pins) = (0, 0, 0);
    for cell in wiring.cells() {
        let cut_edges = wiring.edges(cell).filter(|edge| parts[edge.to.index()] != parts[cell.index()]);
        edge_ends += cut_edges.map(|edge| u64::from(edge.weight)).sum::<u64>();
        assert!(wiring.edges(cell).all(|edge| edge.to != cell && edge.weight > 0));
        assert!(wiring.nets_of(cell).iter().all(|&net| wiring.pins(net).contains(&cell)));
        pins += wiring.degree(cell);
    }
    assert_eq!(pins, wiring.pin_count());
    for net in wiring.nets() {
        let mut span: Vec<usize> = wiring.pins(net).iter().map(|pin| parts[pin.index()]).collect();
        span.sort_unstable();
        span.dedup();
        nets += wiring.weight(net) * objective.times(span.len());
    }
    edge_ends / 2 + nets
}

fn random_parts(cells: usize, rng: &mut Random) -> Vec<usize> {
    (0..cells).map(|_| rng.random_range(0..3)).collect()
}

#[test]
fn a_wiring_and_its_contractions_have_the_cuts_of_the_netlist() {
    for seed in 0..1000 {
        let ((_, problem), rng) = (mixed_problem(seed, 30), &mut Random::seed_from_u64(seed));
        let (mut wiring, mut steps) = (Wiring::new(problem.graph()), Vec::<Clusters>::new());
        for _ in 0..3 {
            let cells = wiring.cell_count();
            let coarse = random_parts(cells, rng);
            let fine = steps.iter().rfold(coarse.clone(), |parts, clusters| clusters.project(&parts));
            let partition: Partition = fine.into_iter().map(PartId::new).collect();
            for objective in OBJECTIVES {
                assert_eq!(
                    Ok(cut(&wiring, &coarse, objective)),
                    partition.cut(problem.graph(), objective),
                    "seed {seed}"
                );
            }
            let labels: Vec<u32> = (0..cells).map(|_| rng.random_range(0..cells as u32)).collect();
            steps.push(Clusters::from_labels(&labels));
            wiring = wiring.contract(&steps[steps.len() - 1]);
        }
    }
}

#[test]
fn the_cut_of_a_piece_is_what_splitting_it_adds() {
    for seed in 0..1000 {
        let ((_, problem), rng) = (mixed_problem(seed, 30), &mut Random::seed_from_u64(seed));
        let wiring = Wiring::new(problem.graph());
        let parts = random_parts(wiring.cell_count(), rng);
        let cells: Vec<CellId> = wiring.cells().filter(|cell| parts[cell.index()] > 0).collect();
        let sides: Vec<usize> = cells.iter().map(|cell| parts[cell.index()]).collect();
        let joined: Vec<usize> = parts.iter().map(|&part| part.min(1)).collect();
        for (objective, leaving) in OBJECTIVES.into_iter().zip([Leaving::Dropped, Leaving::Trimmed]) {
            let piece =
                wiring.piece(&cells, |cell| cells.binary_search(&cell).ok().map(CellId::new), leaving);
            let added = cut(&wiring, &parts, objective) - cut(&wiring, &joined, objective);
            assert_eq!(cut(&piece, &sides, objective), added, "seed {seed}");
        }
    }
}

/// Large enough for threads, and for several stretches of cells.
fn band() -> Netlist {
    let (cells, rng) = (40_000, &mut Random::seed_from_u64(0));
    let net = |cell: usize| {
        let others: Vec<usize> =
            (0..rng.random_range(1..4)).map(|_| (cell + rng.random_range(1..50)) % cells).collect();
        [vec![cell], others].concat()
    };
    Netlist::from_nets(cells, (0..cells).map(net)).unwrap()
}

#[test]
fn clusters_keep_to_their_zones_and_sizes_on_any_threads() {
    let netlist = band();
    let zones: Vec<u32> = (0..netlist.graph().cell_count() as u32).map(|cell| cell / 100).collect();
    let [one, two] = [1, 2].map(|threads| {
        Pool::new(threads).run(|| {
            let (wiring, rng, stop) =
                (Wiring::new(netlist.graph()), &mut Random::seed_from_u64(1), Stop::new());
            let goal = Goal { cells: 20_000, max_size: 3 };
            let clusters = cluster(&wiring, |_| 1, Some(&zones), goal, rng, &stop).unwrap();
            let coarse = wiring.contract(&clusters);
            let parts = random_parts(coarse.cell_count(), rng);
            assert_eq!(
                cut(&coarse, &parts, Objective::Km1),
                cut(&wiring, &clusters.project(&parts), Objective::Km1)
            );
            let lists = |cell| (coarse.edges(cell).collect::<Vec<_>>(), coarse.nets_of(cell).to_vec());
            (
                clusters,
                coarse.cells().map(lists).collect::<Vec<_>>(),
                communities(&coarse, rng, &stop).unwrap(),
            )
        })
    });
    assert!(one == two);
    let (clusters, mut sizes) = (one.0, vec![0; 20_000]);
    assert_eq!(clusters.count(), 20_000);
    assert_eq!(clusters.project(&clusters.restrict(&zones)), zones);
    for cluster in clusters.all() {
        sizes[cluster.index()] += 1;
    }
    assert_eq!(sizes.into_iter().max(), Some(3));
}

#[test]
fn the_leaves_of_a_full_hub_pair_up() {
    let star = Netlist::from_nets(1001, (1..=1000).map(|leaf| [0, leaf])).unwrap();
    let (goal, rng) = (Goal { cells: 1, max_size: 3 }, &mut Random::seed_from_u64(0));
    assert_eq!(
        cluster(&Wiring::new(star.graph()), |_| 1, None, goal, rng, &Stop::new()).unwrap().count(),
        500
    );
}

#[test]
fn cliques_in_a_ring_are_the_communities() {
    let inside = (0..80usize).flat_map(|cell| (cell / 10 * 10..cell).map(move |other| [cell, other]));
    let ring =
        Netlist::from_nets(80, inside.chain((0..8).map(|clique| [10 * clique, (10 * clique + 15) % 80])))
            .unwrap();
    let found = communities(&Wiring::new(ring.graph()), &mut Random::seed_from_u64(0), &Stop::new()).unwrap();
    assert_eq!(found.chunk_by(|a, b| a == b).map(<[u32]>::len).collect::<Vec<_>>(), [10; 8]);
}

#[test]
fn a_queue_gives_small_gains_in_order_and_large_ones_nearly() {
    let rng = &mut Random::seed_from_u64(0);
    for bits in 0..60 {
        let most = 1i64 << bits;
        let (mut queue, mut queued) = (GainQueue::<2>::new(50, most), [None; 50]);
        for _ in 0..200 {
            let (cell, entry) =
                (rng.random_range(0..50), (rng.random_range(0..2), rng.random_range(-most..=most)));
            queued[cell] = rng.random_bool(0.8).then_some(entry);
            match queued[cell] {
                Some((side, gain)) => queue.set(CellId::new(cell), side, gain),
                None => queue.remove(CellId::new(cell)),
            }
        }
        for side in 0..2 {
            while let Some(best) =
                queued.iter().flatten().filter(|entry| entry.0 == side).map(|entry| entry.1).max()
            {
                let (own_side, gain) = queued[queue.pop(side).unwrap().index()].take().unwrap();
                let slack = if most <= 32 { 0 } else { best.abs() / 16 };
                assert!(own_side == side && best - gain <= slack, "{gain} before {best}");
            }
            assert_eq!(queue.pop(side), None);
        }
    }
}
