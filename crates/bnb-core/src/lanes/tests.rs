//! The lanes against brute force. Problems this small would never reach them by their own work.

use certificate::{Checker, Claim, Decision, SegmentWriter};
use hypergraph::testing::{all_solutions, mixed_problem};
use hypergraph::{Balance, CellId, Netlist, Problem, Side, Solution};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::model::presolve::Folding;

/// Most are of every kind. The rest have nets of every size, which those seldom do.
pub(crate) fn problem(seed: u64) -> Problem {
    if !seed.is_multiple_of(8) {
        return mixed_problem(seed, 11).1;
    }
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let nets: Vec<Vec<usize>> =
        (2..=13).chain([2; 12]).map(|size| sample(rng, 13, size).into_vec()).collect();
    Problem::new(&Netlist::from_nets(13, nets).unwrap(), &Balance::Exact).unwrap()
}

/// A state with a few cells placed as in one of the solutions, and the least cut that agrees with it.
fn random_node(instance: &Instance<'_>, solutions: &[Solution], rng: &mut impl Rng) -> (State, Weight) {
    let (mut state, model) = (State::new(instance), &solutions[rng.random_range(0..solutions.len())]);
    let cells: Vec<CellId> = state.free_cells().filter(|_| rng.random_bool(0.4)).collect();
    for &cell in &cells {
        state.apply(instance, &[Decision::Cell(cell, model.partition().side(cell))]);
    }
    let agrees = |other: &&Solution| {
        cells.iter().all(|&cell| other.partition().side(cell) == model.partition().side(cell))
    };
    (state, instance.rounded_up(solutions.iter().filter(agrees).map(Solution::cut).min().unwrap()))
}

/// Every other lane has the best completion as its budget, and must stay open. The others have one less.
#[test]
fn no_lane_closes_its_best_completion_and_every_witness_checks() {
    let (mut closed, mut on_side_one) = (0, 0);
    for seed in 0..1500 {
        let (problem, rng) = (problem(seed), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let (instance, solutions) =
            (Instance::new(&problem, Folding::Off), all_solutions(&problem).collect::<Vec<_>>());
        let Some(layout) = Layout::new(&instance).filter(|_| !solutions.is_empty()) else { continue };
        let mut lanes = Lanes::new(&instance, &layout);
        for step in 0..6 {
            let nodes: Vec<_> = (0..LANES).map(|_| random_node(&instance, &solutions, rng)).collect();
            for (lane, (state, best)) in nodes.iter().enumerate() {
                let budget = (*best - state.totals.cost).0.saturating_sub(lane as u64 % 2);
                lanes.load(&instance, &layout, lane, state, Weight(budget));
            }
            // No float may be trusted.
            if step >= 4 && !layout.pins.is_empty() {
                let nonsense = [f32::NAN, f32::INFINITY, -1e30, 3e6][rng.random_range(0..4)];
                lanes.flows.shares[rng.random_range(0..layout.pins.len())] = Floats([nonsense; LANES]);
            }
            lanes.step(&layout);
            for (lane, (state, best)) in nodes.iter().enumerate() {
                if let Verdict::Closed(_) = lanes.verdict(&instance, &layout, lane, state) {
                    assert!(state.totals.cost + lanes.lanes[lane].budget < *best, "seed {seed}");
                    let mut proof = SegmentWriter::new(&state.path);
                    lanes.write_witness(&layout, lane, state, &mut proof);
                    let checked = Checker::new(&problem, Claim::AtLeast(instance.plain(*best)))
                        .segment(&proof.finish());
                    assert!(checked.is_ok(), "seed {seed}: {checked:?}");
                    closed += 1;
                    on_side_one +=
                        usize::from(lanes.tally.home(lane) == Side::One && lanes.tally.price(lane) > 0);
                }
            }
        }
    }
    assert!(closed > 5000 && on_side_one > 500, "{closed} closed, {on_side_one} of them from side 1");
}
