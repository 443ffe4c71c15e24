//! Every way to search agrees with brute force, with no heuristic to hide a bound that prunes too much.

use bnb_core::{Bound, BranchOn, Options, ProofPart, Prune, Search, Strategy, Targets};
use certificate::{Claim, Header, Writer};
use hypergraph::testing::{all_solutions, brute_force, mixed_problem};
use hypergraph::{Balance, Bracket, CellId, Netlist, NetlistBuilder, Problem, Stop};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use spreading_bound::{Network, Spreading};

fn every_method() -> Vec<Options> {
    let mut all = Vec::new();
    for strategy in [Strategy::DepthFirst, Strategy::BestFirst, Strategy::CyclicBestFirst] {
        for branch_on in [BranchOn::Nets, BranchOn::Cells] {
            for bound in [Bound::Cut, Bound::Flow, Bound::Packing] {
                all.push(Options::new().strategy(strategy).branch_on(branch_on).bound(bound));
            }
        }
    }
    all
}

fn solve<'p>(problem: &'p Problem, options: &Options) -> Search<'p> {
    let mut search = Search::new(problem, options);
    search.run(&Stop::new());
    assert!(search.is_finished());
    search
}

fn cut(search: &Search<'_>) -> Option<u64> {
    search.best().map(|best| best.cut())
}

/// Checks the last finished round among `parts`, and returns its claim.
fn certify(problem: &Problem, parts: Vec<ProofPart>) -> Claim {
    let (mut running, mut proven) = (Vec::new(), (Claim::AtLeast(0), Vec::new()));
    for part in parts {
        match part {
            ProofPart::Segment(segment) => running.push(segment),
            ProofPart::Proven(claim) => proven = (claim, std::mem::take(&mut running)),
            _ => running.clear(),
        }
    }
    let mut writer = Writer::new(Vec::new(), &Header::new(problem, proven.0)).unwrap();
    for segment in &proven.1 {
        writer.segment(segment).unwrap();
    }
    certificate::check(problem, &writer.finish().unwrap()[..]).unwrap()
}

/// A random netlist of small nets, with every weight and size multiplied by `factor`.
fn sparse(seed: u64, cells: usize, nets: usize, heaviest: u64, factor: u64) -> Problem {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut builder = NetlistBuilder::new();
    for _ in 0..cells {
        builder.add_cell("", [rng.random_range(1..=heaviest) * factor; 2]).unwrap();
    }
    for _ in 0..nets {
        let pins: Vec<_> =
            (0..2 + rng.random_range(0..5) / 4).map(|_| CellId::new(rng.random_range(0..cells))).collect();
        builder.add_net("", rng.random_range(1..=heaviest) * factor, pins).unwrap();
    }
    Problem::new(&builder.build(), &Balance::UbFactor((heaviest as u32 - 1).into())).unwrap()
}

#[test]
fn every_method_finds_the_optimum_and_its_proof_checks() {
    let mut infeasible = 0;
    for seed in 0..3000 {
        let (_, problem) = mixed_problem(seed, 11);
        let optimum = brute_force(&problem);
        infeasible += usize::from(optimum.is_none());
        for (at, options) in every_method().into_iter().enumerate() {
            let mix = seed as usize + at;
            let options = options
                .targets(if mix.is_multiple_of(3) { Targets::BestKnown } else { Targets::Rising })
                .queue_bytes([0, 600, 1 << 20, 1 << 20, 1 << 20][mix % 5]);
            let mut search = solve(&problem, &options.record_proof(mix.is_multiple_of(2)));
            assert_eq!(cut(&search), optimum, "seed {seed}, method {at}");
            assert!(optimum.is_none_or(|optimum| search.lower_bound() == optimum));
            if mix.is_multiple_of(2) && optimum != Some(0) {
                assert_eq!(
                    certify(&problem, search.take_proof()),
                    optimum.map_or(Claim::Infeasible, Claim::AtLeast)
                );
            }
        }
    }
    assert!(infeasible > 200);
}

#[test]
fn a_start_just_above_the_optimum_is_beaten() {
    for seed in 0..1500 {
        let (_, problem) = mixed_problem(seed, 13);
        let Some(optimum) = brute_force(&problem) else { continue };
        let Some(start) =
            all_solutions(&problem).filter(|other| other.cut() > optimum).min_by_key(|other| other.cut())
        else {
            continue;
        };
        let mut search = Search::new(&problem, &Options::new());
        search.offer(start.into_partition()).unwrap();
        search.run(&Stop::new());
        assert_eq!((cut(&search), search.lower_bound()), (Some(optimum), optimum), "seed {seed}");
    }
}

#[test]
fn a_search_resumed_after_every_few_nodes_keeps_honest_bounds() {
    let methods = every_method();
    for seed in 0..1000 {
        let (_, problem) = mixed_problem(seed, 12);
        let (optimum, certified) = (brute_force(&problem), seed % 2 == 0);
        let options = |turn: usize| methods[turn % methods.len()].clone().record_proof(certified);
        let (mut search, mut proof) = (Search::new(&problem, &options(seed as usize)), Vec::new());
        for turn in (0..).take_while(|&turn| turn < 1_000_000) {
            search.advance(3, &Stop::new());
            assert!(search.lower_bound() <= optimum.unwrap_or(u64::MAX), "seed {seed}");
            let (snapshot, best) = (search.snapshot(), search.best().cloned());
            proof.extend(search.take_proof());
            if search.is_finished() {
                break;
            }
            search = Search::resume(&problem, &options(turn), &snapshot).unwrap();
            if let Some(best) = best {
                search.offer(best.into_partition()).unwrap();
            }
        }
        assert_eq!((search.is_finished(), cut(&search)), (true, optimum), "seed {seed}");
        if certified && optimum != Some(0) {
            assert_eq!(certify(&problem, proof), optimum.map_or(Claim::Infeasible, Claim::AtLeast));
        }
    }
}

#[test]
fn threads_agree_and_their_proofs_check() {
    for seed in 0..12 {
        let problem = sparse(seed, 70, 130, 1 + seed % 3, 1);
        let optimum = cut(&solve(&problem, &Options::new())).unwrap();
        let strategy =
            [Strategy::DepthFirst, Strategy::BestFirst, Strategy::CyclicBestFirst][seed as usize / 3 % 3];
        let mut search = solve(
            &problem,
            &Options::new().threads(2 + seed as usize % 4).strategy(strategy).record_proof(true),
        );
        assert_eq!(cut(&search), Some(optimum));
        assert_eq!(certify(&problem, search.take_proof()), Claim::AtLeast(optimum));
    }
}

#[test]
fn decomposition_keeps_the_optimum() {
    let mut decomposed = 0;
    for seed in 0..40 {
        let problem = sparse(seed, 18, 70, 1 + seed % 2, 1);
        let Some(optimum) = brute_force(&problem) else { continue };
        // A history of steeply growing rounds makes the search decompose at once.
        let mut snapshot = bnb_core::Snapshot::default();
        (snapshot.rounds, snapshot.target, snapshot.open) =
            (vec![(1, 1), (2, 1000)], Some(optimum + 1), vec![Vec::new()]);
        let mut search =
            Search::resume(&problem, &Options::new().record_proof(true).record_tree(true), &snapshot)
                .unwrap();
        search.run(&Stop::new());
        assert_eq!(cut(&search), Some(optimum), "seed {seed}");
        assert_eq!(certify(&problem, search.take_proof()), Claim::AtLeast(optimum));
        decomposed += usize::from(search.tree().unwrap().nodes.iter().any(|node| node.decisions.len() > 1));
    }
    assert!(decomposed >= 10, "{decomposed}");
}

#[test]
fn the_parts_of_a_split_cover_the_problem() {
    let mut splits = 0;
    for seed in 0..20 {
        let problem = sparse(seed, 50, 110, 1 + seed % 2, 1);
        let options = Options::new().record_proof(true);
        let optimum = cut(&solve(&problem, &options)).unwrap();
        let mut top = Search::new(&problem, &options);
        let parts = top.split(3, &Stop::new());
        splits += usize::from(parts.len() == 3);
        let (mut proof, mut best) = (top.take_proof(), top.best().cloned());
        for part in parts {
            let mut search = Search::resume(&problem, &options, &part).unwrap();
            if let Some(best) = best {
                search.offer(best.into_partition()).unwrap();
            }
            search.run(&Stop::new());
            best = search.best().cloned();
            proof.extend(search.take_proof());
        }
        proof.retain(|part| matches!(part, ProofPart::Segment(_)));
        proof.push(ProofPart::Proven(Claim::AtLeast(optimum)));
        assert_eq!(
            (best.map(|best| best.cut()), certify(&problem, proof)),
            (Some(optimum), Claim::AtLeast(optimum))
        );
    }
    assert!(splits > 10);
}

#[test]
fn scaling_weights_and_sizes_changes_no_node() {
    for seed in 0..5 {
        let [plain, scaled] = [1, 1000].map(|factor| sparse(seed, 40, 70, 5, factor));
        let [plain, scaled] = [&plain, &scaled].map(|problem| solve(problem, &Options::new()));
        assert_eq!(cut(&plain).map(|cut| cut * 1000), cut(&scaled));
        assert_eq!(plain.statistics().nodes, scaled.statistics().nodes);
    }
}

#[test]
fn an_unreachable_sum_is_infeasible_at_the_root() {
    // Sizes of 1 modulo 1,000, and one of 501: no subset ends in the right three digits.
    let mut builder = NetlistBuilder::new();
    for cell in 0..200 {
        builder.add_cell("", [cell % 7 * 1000 + if cell == 0 { 501 } else { 1 }; 2]).unwrap();
    }
    for cell in 1..200 {
        builder.add_net("", 1, [cell - 1, cell].map(CellId::new)).unwrap();
    }
    let problem = Problem::new(&builder.build(), &Balance::Exact).unwrap();
    let mut search = solve(&problem, &Options::new().record_proof(true));
    assert_eq!((cut(&search), search.statistics().nodes), (None, 1));
    assert_eq!(certify(&problem, search.take_proof()), Claim::Infeasible);
}

#[test]
fn a_deep_tree_needs_no_call_stack() {
    let cells = 50_000;
    let chain = Netlist::from_nets(cells, (1..cells).map(|cell| [cell - 1, cell])).unwrap();
    let problem = Problem::new(&chain, &Balance::Exact).unwrap();
    for options in every_method().into_iter().step_by(6) {
        let mut search = Search::new(&problem, &options.branch_on(BranchOn::Cells).queue_bytes(1 << 20));
        search.advance(3 * cells as u64, &Stop::new());
        assert!(cut(&search).is_some_and(|cut| cut <= 3), "{:?}", cut(&search));
    }
}

#[test]
fn the_tree_accounts_for_every_node_in_bounded_memory() {
    let problem = sparse(1, 30, 70, 1, 1);
    let textbook = Options::new().branch_on(BranchOn::Cells).bound(Bound::Cut);
    let search = solve(&problem, &textbook.clone().record_tree(true));
    let (tree, statistics) = (search.tree().unwrap(), search.statistics());
    assert_eq!(statistics, solve(&problem, &textbook).statistics());
    assert!(statistics.nodes > 50_000 && tree.nodes.len() < 21_000);
    assert_eq!(tree.nodes.iter().map(|node| 1 + node.folded).sum::<u64>(), statistics.nodes);
    assert_eq!(tree.nodes.iter().filter_map(|node| node.improved).min(), cut(&search));
    let path = tree.path_to(problem.graph(), search.best().unwrap().partition());
    assert_eq!(tree.nodes[*path.last().unwrap()].improved, cut(&search));
}

#[test]
fn rounds_are_logarithmic_in_the_weights() {
    let mut skewed = 0;
    for seed in 0..6000 {
        let (_, problem) = mixed_problem(seed, 12);
        let mut search = Search::new(&problem, &Options::new());
        search.advance(200_000, &Stop::new());
        let bits = u64::from((problem.graph().total_weight() + 1).ilog2());
        let rounds = search.statistics().rounds;
        assert!(search.is_finished() && rounds <= 4 + 2 * bits, "seed {seed}: {rounds} rounds");
        skewed += usize::from(rounds > 3 && cut(&search) > Some(1 << 20));
    }
    assert!(skewed > 100, "{skewed}");
}

#[test]
fn a_bound_from_outside_saves_nodes_and_keeps_the_optimum() {
    let (mut alone, mut helped) = (0, 0);
    for seed in 0..1500 {
        let (_, problem) = mixed_problem(seed, 13);
        let Some(optimum) = brute_force(&problem) else { continue };
        let mut search = Search::new(&problem, &Options::new());
        search.advance(seed % 4, &Stop::new());
        let bound = optimum - optimum.min(seed % 3);
        search.offer_bound(bound);
        assert!((bound..=optimum).contains(&search.lower_bound()), "seed {seed}");
        search.run(&Stop::new());
        assert_eq!((cut(&search), search.lower_bound()), (Some(optimum), optimum), "seed {seed}");
        helped += search.statistics().nodes;
        alone += solve(&problem, &Options::new()).statistics().nodes;
    }
    assert!(helped < alone, "{helped} nodes against {alone}");
}

#[test]
fn a_search_sees_and_fills_a_shared_bracket() {
    let mut improved_by_folding = 0;
    for seed in 0..3000 {
        let (_, problem) = mixed_problem(seed, 10);
        let bracket = Bracket::new(&problem);
        let mut search = Search::with_bracket(&bracket, &Options::new());
        if let Some(worst) = all_solutions(&problem).max_by_key(|solution| solution.cut()) {
            bracket.offer(&worst).unwrap();
            search.refresh();
            assert_eq!(cut(&search), bracket.cut(), "seed {seed}");
            improved_by_folding += usize::from(bracket.cut() < Some(worst.cut()));
        }
        search.run(&Stop::new());
        assert!(bracket.is_closed(), "seed {seed}");
        assert_eq!(bracket.cut(), brute_force(&problem), "seed {seed}");
    }
    assert!(improved_by_folding > 10, "{improved_by_folding}");
}

#[test]
fn snapshots_do_not_grow_a_full_queue() {
    let problem = sparse(1, 60, 140, 1, 1);
    let options = Options::new().strategy(Strategy::BestFirst).bound(Bound::Flow).queue_bytes(20_000);
    let mut search = Search::new(&problem, &options.targets(Targets::BestKnown));
    let mut most = 0;
    for _ in 0..1000 {
        search.advance(10, &Stop::new());
        most = most.max(search.snapshot().open.len());
    }
    assert!((50..300).contains(&most), "{most} open subproblems");
}

#[test]
fn a_search_on_the_spreading_bound_finds_the_optimum_and_its_proof_checks() {
    let mut prunes = 0;
    for seed in 0..1200 {
        let problem =
            if seed % 10 == 0 { sparse(seed, 14, 45, 1 + seed % 3, 1) } else { mixed_problem(seed, 11).1 };
        let (optimum, certified) = (brute_force(&problem), seed % 3 > 0);
        let options = Options::new()
            .bound(Bound::Spreading)
            .branch_on([BranchOn::Nets, BranchOn::Cells][seed as usize / 10 % 2])
            .strategy([Strategy::DepthFirst, Strategy::BestFirst][seed as usize / 20 % 2])
            .targets([Targets::Rising, Targets::BestKnown][seed as usize / 40 % 2]);
        let mut search = solve(&problem, &options.record_proof(certified));
        assert_eq!(cut(&search), optimum, "seed {seed}");
        if certified && optimum != Some(0) {
            assert_eq!(
                certify(&problem, search.take_proof()),
                optimum.map_or(Claim::Infeasible, Claim::AtLeast)
            );
        }
        prunes += search.statistics().prunes(Prune::Spreading);
    }
    assert!(prunes > 200, "{prunes}");
}

#[test]
fn spreading_survives_threads_and_resuming() {
    let mut prunes = 0;
    for seed in 0..6 {
        let problem = sparse(seed, 40, 130, 1 + seed % 2, 1);
        let optimum = cut(&solve(&problem, &Options::new().bound(Bound::Packing)));
        let options = |turn: usize| {
            let bound = [Bound::Spreading, Bound::Auto, Bound::Spreading, Bound::Packing][turn % 4];
            Options::new().bound(bound).threads(1 + turn % 3).record_proof(true)
        };
        let (mut search, mut proof) = (Search::new(&problem, &options(0)), Vec::new());
        for turn in 1.. {
            search.advance(300, &Stop::new());
            let (snapshot, best) = (search.snapshot(), search.best().cloned());
            proof.extend(search.take_proof());
            prunes += search.statistics().prunes(Prune::Spreading);
            if search.is_finished() {
                break;
            }
            search = Search::resume(&problem, &options(turn), &snapshot).unwrap();
            if let Some(best) = best {
                search.offer(best.into_partition()).unwrap();
            }
        }
        assert_eq!(cut(&search), optimum, "seed {seed}");
        assert_eq!(Some(certify(&problem, proof)), optimum.map(Claim::AtLeast));
    }
    assert!(prunes > 5, "{prunes}");
}

/// An offered root brings trials, of shortcuts and of rounds by spreading.
#[test]
fn trials_keep_the_optimum_and_the_proof() {
    let mut spreading_prunes = 0;
    for seed in 0..600 {
        let is_small = seed % 20 > 0;
        let problem =
            if is_small { mixed_problem(seed, 12).1 } else { sparse(seed, 44, 120, 1 + seed / 20 % 2, 1) };
        let optimum = if is_small {
            brute_force(&problem)
        } else {
            cut(&solve(&problem, &Options::new().bound(Bound::Packing)))
        };
        let certified = seed % 3 > 0;
        let mut root = Spreading::new(Network::new(&problem)).record_witness(seed % 7 > 0);
        let mut search = Search::new(
            &problem,
            &Options::new().threads(1 + seed as usize / 40 % 2).record_proof(certified),
        );
        while !search.is_finished() {
            root.advance(root.steps().clamp(10, 100), &Stop::new());
            search.offer_spreading(&root);
            search.work_on(root.work().max(1000), &Stop::new());
            assert!(search.lower_bound() <= optimum.unwrap_or(u64::MAX), "seed {seed}");
        }
        assert_eq!(cut(&search), optimum, "seed {seed}");
        if certified && optimum != Some(0) {
            assert_eq!(
                certify(&problem, search.take_proof()),
                optimum.map_or(Claim::Infeasible, Claim::AtLeast),
                "seed {seed}"
            );
        }
        spreading_prunes += search.statistics().prunes(Prune::Spreading);
    }
    assert!(spreading_prunes > 10, "{spreading_prunes}");
}
