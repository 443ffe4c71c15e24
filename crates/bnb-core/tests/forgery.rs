//! The checker against brute force: no forged proof shows more than the optimum.

use bnb_core::{Options, ProofPart, Search, Targets};
use certificate::{Checker, Claim, Decision, Group, SegmentWriter, Tie, Transfer, group_cases};
use hypergraph::testing::{all_solutions, brute_force, mixed_problem};
use hypergraph::{CellId, NetId, Problem, Side, Stop};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spreading_bound::{Network, Spreading};

fn proves(problem: &Problem, bound: u64, segment: &[u8]) -> bool {
    let mut checker = Checker::new(problem, Claim::AtLeast(bound));
    checker.segment(segment).is_ok() && checker.unproven().next().is_none()
}

fn by_spreading(problem: &Problem) -> Vec<u8> {
    let mut bound = Spreading::new(Network::new(problem)).record_witness(true);
    bound.advance(2, &Stop::new());
    let mut segment = SegmentWriter::new(&[]);
    bound.write_witness(&mut segment);
    segment.finish()
}

fn by_search(problem: &Problem) -> Option<Vec<u8>> {
    let mut search = Search::new(problem, &Options::new().record_proof(true).targets(Targets::BestKnown));
    search.run(&Stop::new());
    let ProofPart::Segment(segment) = search.take_proof().into_iter().next()? else { return None };
    Some(segment)
}

#[test]
fn no_edit_of_a_proof_shows_more_than_the_optimum() {
    let mut survivors = 0;
    for seed in 0..600 {
        let ((_, problem), rng) = (mixed_problem(seed, 9), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let Some(optimum) = brute_force(&problem) else { continue };
        for proof in by_search(&problem).into_iter().chain([by_spreading(&problem)]) {
            for _ in 0..40 {
                let mut forged = proof.clone();
                for _ in 0..rng.random_range(1..3) {
                    // The factors are near the start.
                    let within = if rng.random_bool(0.3) { forged.len().min(20) } else { forged.len() };
                    forged[rng.random_range(0..within)] ^= 1 << rng.random_range(0..8);
                }
                assert!(!proves(&problem, optimum + 1, &forged), "seed {seed}");
                survivors += usize::from(optimum > 0 && proves(&problem, optimum, &forged));
            }
        }
    }
    assert!(survivors > 500, "only {survivors} edits were harmless, so few reach the sums");
}

/// Random groups, each case closed by the plainest leaf. Whatever the checker accepts has to be true.
#[test]
fn no_groups_show_more_than_the_optimum() {
    let mut accepted = 0;
    for seed in 0..3000 {
        let ((_, problem), rng) = (mixed_problem(seed, 6), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let Some(optimum) = brute_force(&problem) else { continue };
        for _ in 0..20 {
            let mut groups: Vec<Group> =
                vec![vec![Vec::new(); rng.random_range(1..3)]; rng.random_range(1..4)];
            for net in problem.graph().nets() {
                for _ in 0..[1, 1, 1, 1, 0, 2][rng.random_range(0..6)] {
                    let group = rng.random_range(0..groups.len());
                    let clump = rng.random_range(0..groups[group].len());
                    groups[group][clump].push(net);
                }
            }
            let mut segment = SegmentWriter::new(&[]);
            segment.groups(&groups);
            for _ in groups.iter().flat_map(group_cases) {
                segment.plain_leaf();
            }
            let segment = segment.finish();
            assert!(!proves(&problem, optimum + 1, &segment), "seed {seed}");
            accepted += usize::from(optimum > 0 && proves(&problem, optimum, &segment));
        }
    }
    assert!(accepted > 100, "{accepted}");
}

/// The same where a group costs only what a flow leaves of its nets.
#[test]
fn no_groups_on_a_flow_show_more_than_the_optimum() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..3000 {
        let ((_, problem), rng) = (mixed_problem(seed, 7), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut bound = Spreading::new(Network::new(&problem)).record_witness(true);
        bound.advance(1 + seed % 4, &Stop::new());
        let (Some(optimum), Some(slack)) = (brute_force(&problem), bound.slack()) else { continue };
        for _ in 0..20 {
            let nets = problem.graph().nets().filter(|_| rng.random_bool(0.3));
            let groups: Vec<Group> = nets.map(|net| vec![vec![net]]).collect();
            let mut segment = SegmentWriter::new(&[]);
            slack.write_groups(&mut segment, &groups);
            for _ in 0..groups.len() * if problem.is_symmetric() { 1 } else { 2 } {
                segment.elsewhere();
            }
            let mut checker = Checker::new(&problem, Claim::AtLeast(optimum + 1));
            if checker.segment(&segment.finish()).is_err() {
                refused += 1;
                continue;
            }
            for best in all_solutions(&problem).filter(|solution| solution.cut() == optimum) {
                let cut: Vec<NetId> = best.partition().cut_nets(problem.graph()).unwrap().collect();
                assert!(groups.iter().any(|group| !cut.contains(&group[0][0])), "seed {seed}");
            }
            accepted += 1;
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}

/// Transfers through random nets, most of them from `first`, and many with all of the net's room or a little more.
fn random_flow(
    problem: &Problem,
    rooms: &[(NetId, u32)],
    first: CellId,
    rng: &mut impl Rng,
) -> Vec<Transfer> {
    let mut transfers = Vec::new();
    for &(net, room) in rooms {
        let pins = problem.graph().pins(net);
        let from = pins.iter().position(|&cell| cell == first);
        if rng.random_bool(if from.is_some() { 0.8 } else { 0.1 }) {
            let from = from.unwrap_or(rng.random_range(0..pins.len()));
            let amount = *[room, room, room / 2, room + room / 4].choose(rng).unwrap();
            transfers.push(Transfer {
                net,
                pins: [from as u32, rng.random_range(0..pins.len() as u32)],
                amount,
            });
        }
    }
    transfers
}

/// The node has some cells where an optimum has them. No tie may part from that optimum, and no crossing close the node.
#[test]
fn no_flow_within_the_slack_rules_out_an_optimum() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..3000 {
        let ((_, problem), rng) = (mixed_problem(seed, 7), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut bound = Spreading::new(Network::new(&problem)).record_witness(true);
        bound.advance(1 + seed % 4, &Stop::new());
        let best = all_solutions(&problem).min_by_key(|solution| solution.cut());
        let (Some(best), Some(slack)) = (best, bound.slack()) else { continue };
        let (mut checker, mut root) =
            (Checker::new(&problem, Claim::AtLeast(best.cut() + 1)), SegmentWriter::new(&[]));
        slack.write(&mut root);
        root.branch(&Side::BOTH.map(|side| Decision::Cell(CellId::new(0), side)));
        root.elsewhere();
        root.elsewhere();
        if checker.segment(&root.finish()).is_err() {
            assert!(problem.fixed(CellId::new(0)).is_some(), "seed {seed}");
            continue;
        }
        let (rooms, cells): (Vec<_>, Vec<_>) =
            (slack.rooms(best.cut()).collect(), problem.graph().cells().collect());
        for _ in 0..60 {
            let (cell, side) = (*cells.choose(rng).unwrap(), *Side::BOTH.choose(rng).unwrap());
            let placed = cells.iter().filter(|&&other| other != cell && rng.random_bool(0.8));
            let node: Vec<Decision> =
                placed.map(|&other| Decision::Cell(other, best.partition().side(other))).collect();
            let mut crossing = random_flow(&problem, &rooms, *cells.choose(rng).unwrap(), rng);
            let mut closed = SegmentWriter::new(&node);
            closed.crossing_leaf(&crossing);
            assert!(checker.segment(&closed.finish()).is_err(), "seed {seed}");

            crossing.truncate(rng.random_range(0..3));
            let mut tied = SegmentWriter::new(&node);
            tied.ties(&crossing, &[Tie { cell, side, transfers: random_flow(&problem, &rooms, cell, rng) }]);
            tied.elsewhere();
            let is_accepted = checker.segment(&tied.finish()).is_ok();
            assert!(!is_accepted || best.partition().side(cell) == side, "seed {seed}");
            *(if is_accepted { &mut accepted } else { &mut refused }) += 1;
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}

#[test]
fn no_grains_show_a_misfit_where_a_partition_fits() {
    let mut accepted = 0;
    for seed in 0..3000 {
        let ((_, problem), rng) = (mixed_problem(seed, 7), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let is_feasible = brute_force(&problem).is_some();
        let loads: Vec<u64> = problem
            .graph()
            .cells()
            .flat_map(|cell| Side::BOTH.map(|side| problem.load(cell, side)))
            .collect();
        for _ in 0..20 {
            let grains = [(); 2].map(|()| *loads.choose(rng).unwrap_or(&1) / rng.random_range(1..=2));
            let grains = if rng.random_bool(0.5) { [grains[0]; 2] } else { grains };
            let mut proof = SegmentWriter::new(&[]);
            proof.coarse_overload_leaf(grains, [(); 2].map(|()| rng.random_range(0..4)));
            let mut checker = Checker::new(&problem, Claim::Infeasible);
            let is_accepted = checker.segment(&proof.finish()).is_ok();
            assert!(!(is_accepted && is_feasible), "seed {seed}");
            accepted += usize::from(is_accepted);
        }
    }
    assert!(accepted > 1000, "{accepted}");
}
