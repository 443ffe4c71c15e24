//! The search, the bounds, the checker and the heuristics against brute force.

use certificate::parts::{Decision, Node, Reduced, SegmentWriter, Subject, Witness, check, header};
use certificate::{Claim, Writer};
use cutline_multiway::{Portfolio, ProofPart, Search};
use hypergraph::parts::{Objective, PartId, Problem, Rule, Solution};
use hypergraph::testing::{
    all_parts_solutions, mixed_parts_problem, planted_parts_problem, resources_problem,
};
use hypergraph::{CellId, NetId, Netlist, Stop};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spreading_bound::{Network, Spreading};

const SEVERAL: u64 = 1 << 20;

/// This many seeds with one resource, and half as many with several.
fn seeds(count: u64) -> impl Iterator<Item = u64> {
    (0..count).chain(SEVERAL..SEVERAL + count / 2)
}

/// As many cells as keep brute force quick. The seeds from 0 have one resource, and those from `SEVERAL` more.
fn problem(seed: u64) -> Problem {
    let generate = if seed < SEVERAL { mixed_parts_problem } else { resources_problem };
    let mut problems = (5..=9).rev().map(|cells| generate(seed, cells).1);
    problems.find(|problem| problem.part_count().pow(problem.graph().cell_count() as u32) <= 7_000).unwrap()
}

fn brute_force(problem: &Problem) -> Option<u64> {
    all_parts_solutions(problem).map(|solution| solution.cut()).min()
}

fn proves(problem: &Problem, claim: Claim, segments: &[Vec<u8>]) -> bool {
    let mut writer = Writer::new(Vec::new(), &header(problem, claim)).unwrap();
    for segment in segments {
        writer.segment(segment).unwrap();
    }
    check(problem, &writer.finish().unwrap()[..]).is_ok()
}

/// The claim and the segments of the last round that was proven.
fn last_round(parts: Vec<ProofPart>) -> (Claim, Vec<Vec<u8>>) {
    let (mut proven, mut running) = ((Claim::AtLeast(0), Vec::new()), Vec::new());
    for part in parts {
        match part {
            ProofPart::Segment(segment) => running.push(segment),
            ProofPart::Proven(claim) => proven = (claim, std::mem::take(&mut running)),
            _ => running.clear(),
        }
    }
    proven
}

/// A third start from the worst solution, so that the targets rise. The others have no cut to beat.
#[test]
fn the_search_finds_the_optimum_and_its_proof_shows_no_more() {
    let mut infeasible = 0;
    for seed in seeds(4000) {
        let problem = problem(seed);
        let optimum = brute_force(&problem);
        assert!(problem.obstacle().is_none() || optimum.is_none(), "seed {seed}");
        let mut search = Search::new(&problem).unwrap().record_proof(true);
        if seed % 3 == 0
            && let Some(worst) = all_parts_solutions(&problem).max_by_key(Solution::cut)
        {
            search.offer(worst.into_partition()).unwrap();
        }
        while !search.is_finished() {
            search.work_on([1, 50_000, u64::MAX][seed as usize / 3 % 3], &Stop::new());
            assert!(search.lower_bound() <= optimum.unwrap_or(u64::MAX), "seed {seed}");
        }
        assert_eq!(search.best().map(Solution::cut), optimum, "seed {seed}");
        let (claim, segments) = last_round(search.take_proof());
        assert_eq!(claim, optimum.map_or(Claim::Infeasible, Claim::AtLeast), "seed {seed}");
        assert!(proves(&problem, claim, &segments), "seed {seed}");
        assert!(
            optimum.is_none_or(|cut| !proves(&problem, Claim::AtLeast(cut + 1), &segments)),
            "seed {seed}"
        );
        infeasible += usize::from(optimum.is_none());
    }
    assert!((300..3700).contains(&infeasible), "{infeasible}");
}

fn grid(width: usize, parts: usize, objective: Objective) -> Problem {
    let cells = width * width;
    let across = (0..cells).filter(|cell| cell % width > 0).map(|cell| [cell - 1, cell]);
    let netlist =
        Netlist::from_nets(cells, across.chain((width..cells).map(|cell| [cell - width, cell]))).unwrap();
    Problem::new(&netlist, parts, &Rule::Even).unwrap().with_objective(objective)
}

/// Each quarter has at least twelve edges round it, and the four share the outer twenty-four.
#[test]
fn threads_prove_the_quarters_of_a_grid() {
    for objective in [Objective::Cut, Objective::Km1] {
        let problem = grid(6, 4, objective);
        let mut search = Search::new(&problem).unwrap().threads(3).record_proof(true);
        search.work_on(u64::MAX, &Stop::new());
        let (claim, segments) = last_round(search.take_proof());
        assert_eq!((search.best().map(Solution::cut), claim), (Some(12), Claim::AtLeast(12)));
        assert!(segments.len() > 2 && proves(&problem, claim, &segments));
        assert!(!proves(&problem, claim, &segments[..segments.len() - 1]));
    }
}

/// Whether a solution agrees with a decision at a node. A no is about all the parts that are alike there.
fn agrees(solution: &Solution, node: &Node<'_>, decision: Decision) -> bool {
    let (problem, partition) = (node.reduced().problem(), solution.partition());
    let is_yes = |part: PartId| match decision.subject {
        Subject::Cell(cell) => partition.part(cell) == part,
        Subject::Net(net) => {
            let mut inside = problem.graph().pins(net).iter().map(|&cell| partition.part(cell) == part);
            if problem.objective() == Objective::Km1 { inside.any(|is| is) } else { inside.all(|is| is) }
        }
    };
    let mut alike = problem.parts().filter(|&part| node.are_alike(part, decision.part));
    if decision.holds { is_yes(decision.part) } else { !alike.any(is_yes) }
}

/// The solver's nodes and witnesses are held against brute force with any numbers.
#[test]
fn no_node_or_witness_loses_a_solution() {
    let mut tight = 0;
    for seed in seeds(1500) {
        let (problem, rng) = (problem(seed), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let (graph, reduced) = (problem.graph(), Reduced::new(&problem));
        let root = Node::root(&reduced).unwrap();
        let (mut solutions, mut path): (Vec<Solution>, _) =
            (all_parts_solutions(&problem).collect(), Vec::new());
        while let Some(best) = solutions.iter().min_by_key(|solution| solution.cut()).cloned()
            && !reduced.nets().is_empty()
            && path.len() < 6
        {
            let (mut node, target) = (root.clone(), best.cut() / reduced.unit() + 1);
            node.apply(&path);
            assert!(!node.is_closed(target), "seed {seed}");
            let mut witness = Witness { scale: 1 + seed % 3, ..Witness::default() };
            witness.prices =
                problem.limits().iter().map(|_| rng.random_range(-300..300) * (seed as i64 % 2)).collect();
            for (net, part) in
                reduced.nets().iter().flat_map(|&net| problem.parts().map(move |part| (net, part)))
            {
                let pins = node.open_pins(net, part).count() as u16;
                if node.answer(net, part).is_none() {
                    witness.shares.extend((1..pins).map(|_| Witness::WHOLE / pins - rng.random_range(0..2)));
                }
            }
            let bound = witness.bound(&node).unwrap();
            assert!(
                graph.cells().all(|cell| !bound.rules_out(cell, best.partition().part(cell), target)),
                "seed {seed}"
            );
            assert!(
                graph.cells().all(|cell| !node.has_no_room(cell, best.partition().part(cell))),
                "seed {seed}"
            );
            tight += usize::from(target > 1 && bound.reaches(target - 1));

            let subjects = [
                Subject::Cell(CellId::new(rng.random_range(0..graph.cell_count()))),
                Subject::Net(NetId::new(rng.random_range(0..graph.net_count()))),
            ];
            let part = PartId::new(rng.random_range(0..problem.part_count()));
            let decision =
                Decision { subject: subjects[rng.random_range(0..2)], part, holds: rng.random_bool(0.5) };
            let [own, other] = [decision, decision.opposite()].map(|next| {
                let child = solutions.iter().filter(|solution| agrees(solution, &node, next));
                child.cloned().collect::<Vec<Solution>>()
            });
            assert_eq!(own.iter().chain(&other).map(Solution::cut).min(), Some(best.cut()), "seed {seed}");
            path.push(decision);
            solutions = own;
        }
    }
    assert!(tight > 120, "{tight}");
}

#[test]
fn no_edit_of_a_proof_shows_more_than_the_optimum() {
    for seed in seeds(600) {
        let (problem, rng) = (problem(seed), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut search = Search::new(&problem).unwrap().record_proof(true);
        search.work_on(u64::MAX, &Stop::new());
        let (Claim::AtLeast(optimum), segments) = last_round(search.take_proof()) else { continue };
        let mut obstacle = SegmentWriter::new(&[]);
        obstacle.obstacle_leaf();
        assert!(!proves(&problem, Claim::Infeasible, &[obstacle.finish()]), "seed {seed}");
        let mut misfit = SegmentWriter::new(&[]);
        misfit.no_packing_leaf(seed as usize % (problem.resource_count() + 1));
        assert!(!proves(&problem, Claim::Infeasible, &[misfit.finish()]), "seed {seed}");
        for _ in 0..30 {
            let mut forged = segments.clone();
            for segment in &mut forged {
                let at = rng.random_range(0..segment.len());
                segment[at] = [rng.random(), rng.random_range(0..12)][rng.random_range(0..2)];
            }
            assert!(!proves(&problem, Claim::AtLeast(optimum + 1), &forged), "seed {seed}");
        }
    }
}

fn witness_of(network: Network, steps: u64) -> (Spreading, Vec<u8>) {
    let mut bound = Spreading::new(network).record_witness(true);
    bound.advance(steps, &Stop::new());
    let mut segment = certificate::SegmentWriter::new(&[]);
    bound.write_witness(&mut segment);
    (bound, segment.finish())
}

#[test]
fn the_spreading_bound_holds_and_checks() {
    let mut tight = 0;
    for seed in seeds(2000) {
        let problem = problem(seed);
        let (optimum, (bound, segment)) =
            (brute_force(&problem), witness_of(Network::for_parts(&problem), 1 + seed % 30));
        assert!(optimum.is_none_or(|cut| bound.lower_bound() <= cut), "seed {seed}");
        let segments = [segment];
        assert!(proves(&problem, Claim::AtLeast(bound.lower_bound()), &segments), "seed {seed}");
        assert!(
            optimum.is_none_or(|cut| !proves(&problem, Claim::AtLeast(cut + 1), &segments)),
            "seed {seed}"
        );
        tight += usize::from(bound.lower_bound() > 0 && optimum == Some(bound.lower_bound()));
    }
    assert!(tight > 200, "{tight}");
}

#[test]
fn sides_do_not_confine_the_bound_for_more_parts() {
    let problem =
        Problem::new(&Netlist::from_nets(6, [[0, 1], [2, 3], [4, 5]]).unwrap(), 3, &Rule::Even).unwrap();
    let mut bound = Spreading::new(Network::for_parts(&problem));
    bound.confine(|_| Some(hypergraph::Side::Zero), |_| true);
    bound.advance(10, &Stop::new());
    assert_eq!((bound.lower_bound(), bound.is_infeasible()), (0, false));
}

/// Two sides cannot hold three whole pairs, or split a net three ways. Three parts can.
#[test]
fn a_witness_that_counts_on_two_sides_is_refused() {
    for (cells, nets, optimum) in
        [(6, vec![vec![0, 1], vec![2, 3], vec![4, 5]], 0), (3, vec![vec![0, 1, 2]], 1)]
    {
        let problem = Problem::new(&Netlist::from_nets(cells, nets).unwrap(), 3, &Rule::Even).unwrap();
        let (bound, segment) = witness_of(Network::new(problem.two_way()), 50);
        assert!(bound.lower_bound() > optimum);
        assert!(!proves(&problem, Claim::AtLeast(optimum + 1), &[segment]));
    }
}

#[test]
fn the_heuristics_nearly_always_find_a_partition_and_mostly_the_best() {
    let (mut feasible, mut found, mut optimal) = (0, 0, 0);
    for seed in seeds(1500) {
        let problem = problem(seed);
        let mut portfolio = Portfolio::new(&problem, seed);
        portfolio.run(&Stop::new());
        let optimum = brute_force(&problem);
        feasible += usize::from(optimum.is_some());
        found += usize::from(portfolio.best().is_some());
        optimal += usize::from(optimum.is_some() && portfolio.best().map(Solution::cut) == optimum);
    }
    assert!(100 * found >= 98 * feasible && 100 * optimal >= 85 * feasible, "{feasible} {found} {optimal}");
}

#[test]
fn one_seed_gives_one_partition_on_any_number_of_threads() {
    for (parts, most) in [(3, 70), (16, 260), (100, 850)] {
        let problem = grid(36, parts, Objective::Km1);
        let [one, three] = [1, 3].map(|threads| {
            let mut portfolio = Portfolio::new(&problem, 5).threads(threads);
            portfolio.run(&Stop::new());
            for _ in 0..3 {
                portfolio.improve(&Stop::new());
            }
            portfolio.best().unwrap().clone()
        });
        assert!(one == three && one.cut() <= most, "{parts} parts: {}", one.cut());
    }
}

#[test]
fn a_run_with_no_time_still_gives_a_partition() {
    let (problem, stop) = (grid(50, 7, Objective::Cut), Stop::new());
    stop.cancel();
    let mut portfolio = Portfolio::new(&problem, 0);
    portfolio.run(&stop);
    assert!(portfolio.best().is_some());
}

#[test]
fn a_hasty_run_cuts_far_less_than_one_with_no_time() {
    let problem = grid(48, 64, Objective::Cut);
    let [mut hasty, mut stopped] = [(); 2].map(|()| Portfolio::new(&problem, 0));
    hasty.hasty_run(&Stop::new());
    stopped.run(&Stop::new().within(std::time::Duration::ZERO));
    assert!(2 * hasty.best().unwrap().cut() < stopped.best().unwrap().cut());
}

/// A corner costs two nets, and the two halves of the rest thirty.
#[test]
fn a_loose_rule_leaves_the_spare_parts_a_corner_each() {
    let across = (0..900).filter(|cell| cell % 30 > 0).map(|cell| [cell - 1, cell]);
    let netlist = Netlist::from_nets(900, across.chain((30..900).map(|cell| [cell - 30, cell]))).unwrap();
    for (epsilon, most) in [("9", 8), ("2", 36)] {
        let problem = Problem::new(&netlist, 5, &Rule::Epsilon(epsilon.parse().unwrap())).unwrap();
        let mut portfolio = Portfolio::new(&problem, 0);
        portfolio.run(&Stop::new());
        assert!(portfolio.best().unwrap().cut() <= most, "{epsilon}: {}", portfolio.best().unwrap().cut());
    }
}

#[test]
fn the_heuristics_meet_the_loads_of_a_planted_partition() {
    for seed in 0..60 {
        let parts = [3, 4, 8][seed as usize % 3];
        let (_, problem) = planted_parts_problem(seed, 5 * parts + 3 * seed as usize, parts);
        let mut portfolio = Portfolio::new(&problem, seed);
        portfolio.run(&Stop::new());
        assert!(portfolio.best().is_some(), "seed {seed}");
    }
}
