//! States of the search that problems this small would not reach by their own work.

use certificate::{Checker, Claim};
use engine::Effort;
use hypergraph::testing::{brute_force, full_matrix};
use hypergraph::{Balance, Side};
use spreading_bound::{Network, Spreading};

use super::method::Purpose;
use super::*;
use crate::interface::Targets;
use crate::lanes::tests::problem;
use crate::node::Subproblem;
use crate::workers::Batching;

pub(super) fn segment_of(part: &ProofPart) -> Option<&[u8]> {
    match part {
        ProofPart::Segment(segment) => Some(segment),
        _ => None,
    }
}

/// Whether the segments prove the whole claim, or what is wrong with one of them.
pub(super) fn is_proven<'a>(
    problem: &Problem,
    claim: Claim,
    segments: impl Iterator<Item = &'a [u8]>,
) -> Result<bool, certificate::Error> {
    let mut checker = Checker::new(problem, claim);
    for segment in segments {
        checker.segment(segment)?;
    }
    Ok(checker.unproven().next().is_none())
}

#[test]
fn a_batched_search_finds_the_optimum_and_its_proof_checks() {
    let mut batched = 0;
    for seed in 0..3000 {
        let (problem, certified) = (problem(seed), seed % 3 > 0);
        let options = Options::new()
            .strategy(
                [Strategy::DepthFirst, Strategy::DepthFirst, Strategy::BestFirst][seed as usize / 3 % 3],
            )
            .targets([Targets::Rising, Targets::BestKnown][seed as usize / 9 % 2]);
        let mut search = Search::new(&problem, &options.record_proof(certified));
        search.by_mut(Method::Packing).team.batching = Batching::always_batched();
        let optimum = brute_force(&problem);
        while !search.is_finished() {
            search.advance(1 + seed % 40, &Stop::new());
            assert!(search.lower_bound() <= optimum.unwrap_or(u64::MAX), "seed {seed}");
            if seed % 5 == 0 {
                search.snapshot();
            }
        }
        assert_eq!(search.best().map(Solution::cut), optimum, "seed {seed}");
        batched += usize::from(search.by(Method::Packing).team.shared.layout.is_some());
        if certified && optimum != Some(0) {
            let parts = search.take_proof();
            let last_round = parts.iter().rev().skip(1).map_while(segment_of);
            let claim = optimum.map_or(Claim::Infeasible, Claim::AtLeast);
            let is_whole = is_proven(&problem, claim, last_round).unwrap();
            assert!(!matches!(parts.last(), Some(ProofPart::Proven(_))) || is_whole, "seed {seed}");
        }
    }
    assert!(batched > 1500, "{batched}");
}

#[test]
fn the_parts_of_a_split_by_spreading_keep_to_their_own_subproblems() {
    let (stop, mut resumed) = (Stop::new(), 0);
    for seed in 0..60 {
        let problem = problem(seed);
        let Some(optimum) = brute_force(&problem) else { continue };
        let options = Options::new().threads(1).record_proof(true);
        let mut top = Search::new(&problem, &options.clone().bound(Bound::Spreading));
        let (cut_short, mut nodes) = (Stop::new(), 0);
        let parts = top.split_observed(2, &cut_short, |_| {
            nodes += 1;
            if nodes == 2 {
                cut_short.cancel();
            }
        });
        let (mut proof, bracket) = (top.take_proof(), top.bracket.clone());
        for part in parts {
            let own = Bracket::new(&problem);
            let mut search = Search::resume_with_bracket(&own, &options, part).unwrap();
            if let Some(best) = bracket.best() {
                search.offer(best.partition().clone()).unwrap();
            }
            search.run(&stop);
            assert_eq!(
                (search.by(Method::Packing).clock.work(), search.shortcuts.work),
                (0, 0),
                "seed {seed}"
            );
            if let Some(best) = search.best() {
                bracket.offer(best).unwrap();
            }
            proof.extend(search.take_proof());
            resumed += 1;
        }
        assert_eq!(bracket.cut(), Some(optimum), "seed {seed}");
        let segments = proof.iter().filter_map(segment_of);
        let is_whole = is_proven(&problem, Claim::AtLeast(optimum), segments).unwrap();
        assert!(optimum == 0 || is_whole, "seed {seed}");
    }
    assert!(resumed > 30, "{resumed}");
}

/// Above the optimum, a full matrix has too few nets for strong groups.
#[test]
fn a_better_cut_brings_new_groups() {
    const ROWS: usize = 56;
    let problem = Problem::new(&full_matrix(ROWS), &Balance::Exact).unwrap();
    let mut search = Search::new(&problem, &Options::new().threads(1));
    while search.by(Method::Packing).team.context().growth_rate.is_none() {
        search.advance(10, &Stop::new());
    }
    search.drop_round(Method::Packing);
    search.open_round(Method::Packing, Weight(ROWS as u64 + 6), Purpose::Planned, vec![Subproblem::root()]);
    search.advance(1, &Stop::new());
    let halves = (0..ROWS * ROWS).map(|cell| Side::BOTH[2 * cell / (ROWS * ROWS)]);
    assert!(search.offer(Partition::new(halves.collect())).unwrap());
    search.advance(10_000, &Stop::new());
    assert_eq!(search.lower_bound(), ROWS as u64);
}

#[test]
fn a_round_past_its_plan_starts_again_only_if_its_trees_prove_far_steeper() {
    let problem = Problem::new(&full_matrix(8), &Balance::Exact).unwrap();
    let starts_again = |earlier_size: u64| {
        let mut search = Search::new(&problem, &Options::new().threads(1));
        let packing = search.by_mut(Method::Packing);
        packing.rounds.record(Effort { target: 38, size: earlier_size });
        packing.rounds.record(Effort { target: 46, size: 2_800 });
        packing.open_round(Weight(57), Purpose::Planned, [Subproblem::root()].into_iter());
        packing.round.as_mut().unwrap().spent.nodes = 150_000;
        packing.should_restart(Weight(46), Weight(57), &Stop::new())
    };
    // The running round has grown by 44 % for each net, and the one before by 11 % or by 1 %.
    assert!(!starts_again(1_200));
    assert!(starts_again(2_600));
}

/// Rounds of two nodes predict a quick proof, however far it is.
#[test]
fn packing_takes_the_lead_only_on_rounds_near_the_bound() {
    const ROWS: usize = 24;
    let problem = Problem::new(&full_matrix(ROWS), &Balance::Exact).unwrap();
    let mut search = Search::new(&problem, &Options::new().threads(1));
    let halves = (0..ROWS * ROWS).map(|cell| Side::BOTH[2 * cell / (ROWS * ROWS)]);
    assert!(search.offer(Partition::new(halves.collect())).unwrap());
    let mut root = Spreading::new(Network::new(&problem));
    root.advance(40, &Stop::new());
    search.offer_spreading(&root);
    search.offer_bound(20);
    let mut leader_after = |targets: [u64; 2]| {
        for target in targets {
            search.by_mut(Method::Packing).rounds.record(Effort { target, size: 2 });
        }
        assert!(search.may_packing_finish());
        search.quickest()
    };
    assert_eq!(leader_after([2, 4]), Method::Spreading);
    assert_eq!(leader_after([16, 19]), Method::Packing);
}
