//! The bound never exceeds brute force, comes close to it, and its witness proves it.

use std::time::Duration;

use certificate::{Checker, Claim, Decision, SegmentWriter, Transfer};
use hypergraph::testing::{all_solutions, brute_force, mixed_problem};
use hypergraph::{Balance, CellId, NetId, Netlist, NetlistBuilder, Problem, Side, Stop};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spreading_bound::{Network, Spreading};

fn raised(problem: &Problem, steps: u64) -> Spreading {
    let mut bound = Spreading::new(Network::new(problem)).record_witness(true);
    bound.advance(steps, &Stop::new());
    bound
}

fn proves(problem: &Problem, bound: &Spreading, subproblem: &[Decision], claim: Claim) -> bool {
    let mut segment = SegmentWriter::new(subproblem);
    bound.write_witness(&mut segment);
    Checker::new(problem, claim).segment(&segment.finish()).is_ok()
}

/// The bound of a whole problem, once its witness is checked.
#[track_caller]
fn certified(problem: &Problem, steps: u64) -> u64 {
    let bound = raised(problem, steps);
    assert!(proves(problem, &bound, &[], Claim::AtLeast(bound.lower_bound())));
    bound.lower_bound()
}

/// Square grids of these sides. Cell `i` has the sizes `sizes(i)`, and every net has this weight.
fn grids(sides: &[usize], weight: u64, sizes: impl Fn(usize) -> [u64; 2]) -> Netlist {
    let (mut builder, mut first) = (NetlistBuilder::new(), 0);
    for &side in sides {
        for cell in first..first + side * side {
            builder.add_cell("", sizes(cell)).unwrap();
        }
        let across = (0..side * side).filter(|cell| cell % side > 0).map(|cell| [cell - 1, cell]);
        for pair in across.chain((side..side * side).map(|cell| [cell - side, cell])) {
            builder.add_net("", weight, pair.map(|cell| CellId::new(first + cell))).unwrap();
        }
        first += side * side;
    }
    builder.build()
}

fn halves(netlist: &Netlist) -> Problem {
    Problem::new(netlist, &Balance::Exact).unwrap()
}

#[test]
fn it_never_exceeds_brute_force() {
    let (mut with_a_cut, mut tight, mut infeasible) = (0, 0, 0);
    for seed in 0..5000 {
        let (_, problem) = mixed_problem(seed, 12);
        let bound = raised(&problem, [1, 5, 30][seed as usize % 3]);
        let claim =
            if bound.is_infeasible() { Claim::Infeasible } else { Claim::AtLeast(bound.lower_bound()) };
        assert!(proves(&problem, &bound, &[], claim), "seed {seed}");
        infeasible += usize::from(bound.is_infeasible());
        let Some(optimum) = brute_force(&problem) else { continue };
        assert!(bound.lower_bound() <= optimum && !bound.is_infeasible(), "seed {seed}");
        assert!(!proves(&problem, &bound, &[], Claim::AtLeast(optimum + 1)), "seed {seed}");
        with_a_cut += usize::from(optimum > 0);
        tight += usize::from(optimum > 0 && bound.lower_bound() == optimum);
    }
    assert!(
        4 * tight > with_a_cut && infeasible > 20,
        "{tight} of {with_a_cut} tight, {infeasible} infeasible"
    );
}

#[test]
fn it_never_exceeds_the_best_completion() {
    let mut tight = 0;
    for seed in 0..2000 {
        let (_, problem) = mixed_problem(seed, 11);
        let (graph, rng) = (problem.graph(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let solutions: Vec<_> = all_solutions(&problem).collect();
        let Some(model) = solutions.get(rng.random_range(0..solutions.len().max(1))) else { continue };
        let is_cut = |sides: &[Side], net: NetId| {
            graph.pins(net).windows(2).any(|pair| sides[pair[0].index()] != sides[pair[1].index()])
        };
        let sides = model.partition().sides();
        let placed: Vec<CellId> =
            graph.cells().filter(|&cell| problem.fixed(cell).is_some() || rng.random_bool(0.25)).collect();
        let paid: Vec<NetId> =
            graph.nets().filter(|&net| is_cut(sides, net) && rng.random_bool(0.2)).collect();
        let completions = solutions.iter().filter(|other| {
            let own = other.partition().sides();
            placed.iter().all(|cell| own[cell.index()] == sides[cell.index()])
                && paid.iter().all(|&net| is_cut(own, net))
        });
        let best = completions.map(|other| other.cut()).min().unwrap();

        let mut bound = raised(&problem, 3);
        bound.confine(|cell| placed.contains(&cell).then(|| sides[cell.index()]), |net| paid.contains(&net));
        bound.advance(20, &Stop::new());
        assert!(bound.lower_bound() <= best, "seed {seed}");
        tight += usize::from(best > 0 && bound.lower_bound() == best);

        let free = placed.iter().filter(|&&cell| problem.fixed(cell).is_none());
        let placements = free.map(|&cell| Decision::Cell(cell, sides[cell.index()]));
        let decisions: Vec<_> = paid.iter().map(|&net| Decision::Cut(net)).chain(placements).collect();
        assert!(proves(&problem, &bound, &decisions, Claim::AtLeast(bound.lower_bound())), "seed {seed}");
    }
    assert!(tight > 500, "{tight}");
}

#[test]
fn weights_and_sizes_of_any_magnitude_cost_no_strength() {
    assert_eq!(certified(&halves(&grids(&[8], 1 << 40, |_| [1 << 45; 2])), 200), 8 << 40);
    let nearly_equal = grids(&[8], 1, |cell| [(1 << 45) + cell as u64 % 2; 2]);
    assert_eq!(certified(&halves(&nearly_equal), 200), 8);
    // Only the corners count, so two of them are cut off.
    let corners = grids(&[8], 1, |cell| [[0, 7, 56, 63].contains(&cell).into(); 2]);
    assert_eq!(certified(&halves(&corners), 200), 4);
}

#[test]
fn imbalance_sides_and_fixed_cells_count() {
    let with = |netlist: &Netlist, balance: Balance| Problem::new(netlist, &balance).unwrap();
    let grid = grids(&[8], 1, |_| [1; 2]);
    assert!((6..=8).contains(&certified(&with(&grid, Balance::Capacity(40, 40)), 200)));
    // Cells are three times as large on side 1, and each side has room for half of them.
    assert_eq!(certified(&with(&grids(&[8], 1, |_| [1, 3]), Balance::Capacity(32, 96)), 200), 8);
    let edges = (0..64).map(|cell| Side::BOTH.into_iter().find(|side| cell % 8 == 7 * side.index()));
    assert_eq!(
        certified(&with(&grid, Balance::Capacity(64, 64)).with_fixed(edges.collect()).unwrap(), 200),
        8
    );
}

#[test]
fn components_that_each_fit_a_side_still_give_a_bound() {
    // One of three equal grids has to be halved, or else lose as many cells between them.
    assert!((5..=6).contains(&certified(&halves(&grids(&[6; 3], 1, |_| [1; 2])), 300)));
    assert_eq!(certified(&halves(&grids(&[6; 4], 1, |_| [1; 2])), 300), 0);
}

#[test]
fn threads_give_a_repeatable_and_certified_bound() {
    let problem = halves(&grids(&[24], 1, |_| [1; 2]));
    let run = || {
        let mut bound = Spreading::new(Network::new(&problem)).threads(3).seed(7).record_witness(true);
        bound.advance(60, &Stop::new());
        bound
    };
    let bound = run();
    assert!((20..=24).contains(&bound.lower_bound()), "{}", bound.lower_bound());
    assert_eq!(bound.fractional_bound(), run().fractional_bound());
    assert!(proves(&problem, &bound, &[], Claim::AtLeast(bound.lower_bound())));
    assert!(!proves(&problem, &bound, &[], Claim::AtLeast(bound.lower_bound() + 1)));
}

#[test]
fn a_cancelled_run_keeps_its_bound() {
    let (mut bound, stop) = (raised(&halves(&grids(&[12], 1, |_| [1; 2])), 10), Stop::new());
    let before = bound.lower_bound();
    stop.cancel();
    bound.run(&stop);
    assert!(before > 0 && bound.lower_bound() == before && bound.steps() == 10);
}

#[test]
fn a_witness_keeps_to_its_limit_and_still_proves_the_bound() {
    let problem = halves(&grids(&[30], 1, |_| [1, 1]));
    let witness_bytes = |limit: usize| {
        let mut bound = Spreading::new(Network::new(&problem)).record_witness(true).witness_limit(limit);
        bound.advance(200, &Stop::new());
        assert!(bound.lower_bound() > 0);
        assert!(proves(&problem, &bound, &[], Claim::AtLeast(bound.lower_bound())));
        let mut segment = SegmentWriter::new(&[]);
        bound.write_witness(&mut segment);
        segment.finish().len()
    };
    let whole = witness_bytes(usize::MAX);
    assert!(witness_bytes(whole / 10) < whole / 8);
}

#[test]
fn the_nets_that_a_solution_cuts_never_have_too_much_room() {
    let mut tight = 0;
    for seed in 0..2000 {
        let (_, problem) = mixed_problem(seed, 9);
        let Some(slack) = raised(&problem, 1 + seed % 20).slack() else { continue };
        for solution in all_solutions(&problem) {
            let cut: Vec<NetId> = solution.partition().cut_nets(problem.graph()).unwrap().collect();
            let room: u32 =
                slack.rooms(solution.cut()).filter(|room| cut.contains(&room.0)).map(|room| room.1).sum();
            assert!(room < Transfer::TOO_MUCH, "seed {seed}");
            tight += usize::from(room > Transfer::TOO_MUCH / 100 * 99);
        }
    }
    assert!(tight > 1000, "{tight}");
}

#[test]
fn no_solution_cuts_as_many_seldom_cut_nets_as_are_ruled_out() {
    let mut tight = 0;
    for seed in 0..2000 {
        let (_, problem) = mixed_problem(seed, 9);
        let mut bound = raised(&problem, 1 + seed % 20);
        let Some(slack) = bound.slack() else { continue };
        let is_fixed =
            |net: NetId| problem.graph().pins(net).iter().any(|&cell| problem.fixed(cell).is_some());
        for solution in all_solutions(&problem) {
            let cut: Vec<NetId> = solution
                .partition()
                .cut_nets(problem.graph())
                .unwrap()
                .filter(|&net| !is_fixed(net))
                .collect();
            for count in 1..4 {
                let nets = slack.seldom_cut(solution.cut(), count).filter(|net| cut.contains(net)).count();
                assert!(nets < count, "seed {seed}");
                tight += usize::from(nets > 0 && nets + 1 == count);
            }
        }
        bound.confine(|_| None, |_| false);
        bound.advance(2, &Stop::new());
        assert!(bound.slack().is_none(), "a confined bound says nothing about the whole");
    }
    assert!(tight > 1000, "{tight}");
}

#[test]
fn laying_out_ends_at_a_stop() {
    let (_, problem) = mixed_problem(0, 10);
    let stop = Stop::new();
    assert!(Network::new_until(&problem, &stop).is_some_and(|network| network.is_of(&problem)));
    stop.cancel();
    assert!(Network::new_until(&problem, &stop).is_none());
}

/// Three grids of this side in a ring, each joined to the next by one net.
fn three_islands(side: usize) -> Problem {
    let (cells, mut nets) = (side * side, Vec::new());
    for first in [0, cells, 2 * cells] {
        nets.extend((0..cells).filter(|cell| cell % side > 0).map(|cell| [first + cell - 1, first + cell]));
        nets.extend((side..cells).map(|cell| [first + cell - side, first + cell]));
        nets.push([first + cells - 1, (first + cells) % (3 * cells)]);
    }
    halves(&Netlist::from_nets(3 * cells, nets).unwrap())
}

/// Lone trees stop at 2.25: cutting all three joins with a chance of 3 in 4 separates each cell from half of the others.
#[test]
fn regions_see_that_one_of_three_islands_must_be_split() {
    assert!((10..=12).contains(&certified(&three_islands(10), 600)));
}

#[test]
fn a_round_goes_on_past_stops_and_changes_of_threads() {
    let (problem, stopped) = (three_islands(12), Stop::new());
    stopped.cancel();
    let mut bound = Spreading::new(Network::new(&problem)).threads(3).record_witness(true);
    for turn in 0..60 {
        bound.set_threads(1 + turn % 3);
        bound.advance(7, &Stop::new());
        bound.advance(1, &stopped);
        bound.advance(3, &Stop::new().within(Duration::from_micros(40 * turn as u64)));
        if turn % 10 == 0 {
            bound.shrink();
        }
    }
    assert!((10..=14).contains(&bound.lower_bound()), "{}", bound.lower_bound());
    assert!(proves(&problem, &bound, &[], Claim::AtLeast(bound.lower_bound())));
}

#[test]
fn saved_prices_give_a_head_start() {
    let problem = halves(&grids(&[30], 1, |_| [1; 2]));
    let earlier = raised(&problem, 400);
    let mut resumed = Spreading::new(Network::new(&problem)).record_witness(true);
    assert!(resumed.resume(&earlier.save_prices()));
    resumed.advance(300, &Stop::new());
    let (warm, cold) = (resumed.fractional_bound(), earlier.fractional_bound());
    assert!(warm > cold, "{warm} in fewer steps than {cold}");
    assert!(proves(&problem, &resumed, &[], Claim::AtLeast(resumed.lower_bound())));
}

#[test]
fn damaged_prices_are_passed_over_or_do_no_harm() {
    let problem = halves(&grids(&[4], 1, |_| [1; 2]));
    let (saved, fresh) = (raised(&problem, 50).save_prices(), || raised(&problem, 0));
    assert!(!raised(&halves(&grids(&[5], 1, |_| [1; 2])), 0).resume(&saved), "those of another netlist");
    assert!((0..saved.len()).all(|length| !fresh().resume(&saved[..length])), "cut short");
    assert!(!fresh().resume(&[&saved[..], &[1]].concat()), "too long");
    for (at, byte) in (0..saved.len()).flat_map(|at| [0, 0x7e, 0xfe].map(|byte| (at, byte))) {
        let (mut damaged, mut bound) = (saved.clone(), fresh());
        damaged[at] = byte;
        bound.resume(&damaged);
        bound.advance(60, &Stop::new());
        assert!(
            bound.lower_bound() <= 4 && proves(&problem, &bound, &[], Claim::AtLeast(bound.lower_bound()))
        );
    }
}

#[test]
fn a_witness_with_little_room_wants_one_thread() {
    let problem = halves(&grids(&[10], 1, |_| [1; 2]));
    let mut bound = Spreading::new(Network::new(&problem)).record_witness(true).witness_limit(1_000_000);
    assert_eq!(bound.useful_threads(1e6), usize::MAX, "a young flow needs all the roots that it can get");
    bound.advance(30, &Stop::new());
    assert!(bound.useful_threads(1e6) == 1 && bound.useful_threads(10.0) > 8);
}
