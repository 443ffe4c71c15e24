//! Several resources on problems that are too large for brute force, and whose answers are known.

use certificate::parts::{check, header};
use certificate::{Claim, SegmentWriter, Writer};
use cutline_multiway::Portfolio;
use hypergraph::parts::{Limits, PartId, Problem, Rule};
use hypergraph::testing::{all_parts_solutions, resources_problem};
use hypergraph::{Netlist, Resources, Stop};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spreading_bound::{Network, Spreading};

/// Two square grids, of which each has one resource alone. One net joins their corners.
fn two_regions(width: usize) -> Netlist {
    let cells = width * width;
    let across = (0..2 * cells).filter(|cell| cell % width > 0).map(|cell| [cell - 1, cell]);
    let down = (0..2 * cells).filter(|cell| cell % cells >= width).map(|cell| [cell - width, cell]);
    let netlist = Netlist::from_nets(2 * cells, across.chain(down).chain([[0, cells]])).unwrap();
    let loads = (0..2 * cells).flat_map(|cell| [cell < cells, cell >= cells].map(u64::from));
    netlist.with_resources(Resources::numbered(2, loads.collect()).unwrap()).unwrap()
}

fn witness(problem: &Problem, steps: u64) -> (u64, Vec<u8>) {
    let mut bound = Spreading::new(Network::for_parts(problem)).record_witness(true);
    bound.advance(steps, &Stop::new());
    let mut segment = SegmentWriter::new(&[]);
    bound.write_witness(&mut segment);
    (bound.lower_bound(), segment.finish())
}

fn proves(problem: &Problem, bound: u64, segment: &[u8]) -> bool {
    let mut writer = Writer::new(Vec::new(), &header(problem, Claim::AtLeast(bound))).unwrap();
    writer.segment(segment).unwrap();
    check(problem, &writer.finish().unwrap()[..]).is_ok()
}

/// Each grid has to be halved. Either resource alone bounds only one of them, and their even mix only the net between.
#[test]
fn the_bounds_of_two_regions_add_up() {
    let problem = Problem::new(&two_regions(10), 2, &Rule::Even).unwrap();
    let mut portfolio = Portfolio::new(&problem, 0);
    portfolio.run(&Stop::new());
    assert_eq!(portfolio.best().unwrap().cut(), 20);
    let (bound, segment) = witness(&problem, 1000);
    assert_eq!(bound, 20);
    assert!(proves(&problem, 20, &segment) && !proves(&problem, 21, &segment));
}

#[test]
fn a_witness_holds_for_its_own_limits_alone() {
    let netlist = two_regions(6);
    let (bound, segment) = witness(&Problem::new(&netlist, 2, &Rule::Even).unwrap(), 300);
    let one_is_free = Rule::ForEach(vec![Rule::Even, Rule::Limits(vec![Limits::NONE; 2])]);
    assert!(bound > 6 && !proves(&Problem::new(&netlist, 2, &one_is_free).unwrap(), 7, &segment));
    let three_parts = Problem::new(&netlist, 3, &Rule::Capacities(vec![18; 3])).unwrap();
    assert!(proves(&three_parts, 7, &witness(&three_parts, 300).1));
}

#[test]
fn no_edit_of_a_witness_shows_more_than_the_optimum() {
    let mut tried = 0;
    for seed in 0..400 {
        let ((_, problem), rng) = (resources_problem(seed, 5), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let Some(optimum) = all_parts_solutions(&problem).map(|solution| solution.cut()).min() else {
            continue;
        };
        let (bound, segment) = witness(&problem, 3);
        tried += usize::from(bound > 0);
        for _ in 0..40 {
            let mut forged = segment.clone();
            // The weights and the divisors are near the start.
            forged[rng.random_range(0..segment.len().min(40))] = [rng.random(), 0, 1][rng.random_range(0..3)];
            assert!(!proves(&problem, optimum + 1, &forged), "seed {seed}");
        }
    }
    assert!(tried > 50, "{tried}");
}

/// The limits are the loads of a random partition, with at most 1 % to spare. The last resource is scarce.
#[test]
fn the_heuristics_fill_devices_that_are_nearly_full() {
    for seed in 0..24 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (parts, count) = ([2, 3, 5, 8][seed as usize % 4], 2 + seed as usize % 3);
        let netlist = two_regions(12);
        let mut load = |resource: usize| match resource + 1 == count {
            true => u64::from(rng.random_bool(0.015)),
            false => [0, 1, 1, 2, 8][rng.random_range(0..5)],
        };
        let loads: Vec<u64> = (0..netlist.graph().cell_count() * count).map(|at| load(at % count)).collect();
        let mut held = vec![vec![0; parts]; count];
        for own in loads.chunks(count) {
            let part = rng.random_range(0..parts).min(rng.random_range(0..parts));
            own.iter().zip(&mut held).for_each(|(load, held)| held[part] += load);
        }
        let spare = |held: &Vec<u64>| Rule::Capacities(held.iter().map(|load| load + load / 100).collect());
        let (resources, rule) =
            (Resources::numbered(count, loads).unwrap(), Rule::ForEach(held.iter().map(spare).collect()));
        let problem = Problem::with_resources(&netlist, &resources, parts, &rule).unwrap();
        let mut portfolio = Portfolio::new(&problem, seed);
        portfolio.quick_run(&Stop::new());
        assert!(portfolio.best().is_some_and(|best| best.cut() < 40 * parts as u64), "seed {seed}");
    }
}

/// Each part can take one of three mixes of cells, all far larger than its room to spare. Single moves do not find them.
#[test]
fn the_heuristics_deal_out_large_cells() {
    const MIXES: [[u64; 4]; 3] = [[70, 70, 30, 30], [70, 50, 50, 30], [90, 50, 30, 30]];
    let netlist = two_regions(10);
    let parts = netlist.graph().cell_count() / 4;
    for seed in 0..4 {
        let mut sizes: Vec<u64> = (0..parts).flat_map(|part| MIXES[part % 3]).collect();
        sizes.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let resources = Resources::numbered(2, sizes.iter().flat_map(|&size| [size, 1]).collect()).unwrap();
        let rule = Rule::Epsilon("0.03".parse().unwrap());
        let problem = Problem::with_resources(&netlist, &resources, parts, &rule).unwrap();
        let mut portfolio = Portfolio::new(&problem, seed);
        portfolio.quick_run(&Stop::new());
        assert!(portfolio.best().is_some(), "seed {seed}");
    }
}

#[test]
fn a_run_with_no_time_or_from_one_part_still_fits() {
    let (problem, stop) = (Problem::new(&two_regions(30), 5, &Rule::Even).unwrap(), Stop::new());
    let [mut repaired, mut hurried] = [(); 2].map(|()| Portfolio::new(&problem, 0));
    repaired.offer(problem.graph().cells().map(|_| PartId::new(0)).collect(), &stop).unwrap();
    stop.cancel();
    hurried.run(&stop);
    assert!(repaired.best().is_some() && hurried.best().is_some());
}

#[test]
fn one_seed_gives_one_partition_on_any_number_of_threads() {
    let problem = Problem::new(&two_regions(20), 6, &Rule::Epsilon("0.03".parse().unwrap())).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let mut portfolio = Portfolio::new(&problem, 5).threads(threads);
        portfolio.run(&Stop::new());
        (0..4).for_each(|_| portfolio.improve(&Stop::new()));
        portfolio.best().unwrap().clone()
    });
    assert!(one == three && one.cut() <= 130, "{}", one.cut());
}
