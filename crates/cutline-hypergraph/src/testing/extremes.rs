//! Problems with weights and sizes at the edges of the number types, mixed with small ones.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{random_parts_problem, random_problem};
use crate::parts::{self, Rule};
use crate::{Balance, MAX_TOTAL, Netlist, NetlistBuilder, Problem, Side};

/// Where an `f32`, an `i32`, a `u32` and an `f64` stop holding every whole number, and the limit. An `f32` that is
/// just past its edge rounds by 1, and one at twice that by 2.
const EDGES: [u64; 7] = [1 << 24, 1 << 24, 1 << 25, 1 << 31, 1 << 32, 1 << 53, MAX_TOTAL];
/// A large number is within this of its edge.
const SPREAD: u64 = 15;
/// The share of the mixed problems that are extreme.
const EXTREME_SHARE: f64 = 0.3;

/// `count` numbers that add up to at most `total`. Some or all are around one of 2²⁴, 2³¹, 2³² and 2⁵³, or as large
/// as that total allows. The others are from 0 to 9, or around a power of two that is some dozen times smaller than
/// the large ones. So many sums differ only in their last digits, which are the ones that rounding loses.
pub fn extreme_numbers(seed: u64, count: usize, total: u64) -> Vec<u64> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let share = [0.15, 0.4, 0.4, 0.9, 1.0][rng.random_range(0..5)];
    let edge = EDGES[rng.random_range(0..EDGES.len())].min(total / count.max(1) as u64 - SPREAD);
    let small = if rng.random_bool(0.5) { 0 } else { edge >> rng.random_range(5..=7) };
    let number = |_| {
        if rng.random_bool(share) {
            rng.random_range(edge - SPREAD / 4..=edge + SPREAD)
        } else {
            small + rng.random_range(0..=9)
        }
    };
    (0..count).map(number).collect()
}

/// The same connections with [extreme](extreme_numbers) weights, sizes or both.
fn made_extreme(netlist: &Netlist, total_weight: u64, rng: &mut Xoshiro256PlusPlus) -> Netlist {
    let graph = netlist.graph();
    let (has_weights, has_sizes) = [(true, false), (true, true), (false, true)][rng.random_range(0..3)];
    let weights = extreme_numbers(rng.random(), graph.net_count(), total_weight);
    let sizes = [(); 2].map(|()| extreme_numbers(rng.random(), graph.cell_count(), MAX_TOTAL));
    let second = usize::from(netlist.has_per_side_sizes());
    let mut builder = NetlistBuilder::new();
    for cell in graph.cells() {
        let size = if has_sizes {
            [sizes[0][cell.index()], sizes[second][cell.index()]]
        } else {
            Side::BOTH.map(|side| netlist.size(cell, side))
        };
        builder.add_cell("", size).expect("the sizes are within the limit");
    }
    for net in graph.nets() {
        let weight = if has_weights { weights[net.index()] } else { graph.weight(net) };
        builder
            .add_net("", weight, graph.pins(net).iter().copied())
            .expect("the weights are within the limit");
    }
    builder.build()
}

/// A problem like those of [`random_problem`], with [extreme](extreme_numbers) weights, sizes or both.
pub fn extreme_problem(seed: u64, max_cells: usize) -> (Netlist, Problem) {
    let (plain, model) = random_problem(seed, max_cells);
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32));
    let netlist = made_extreme(&plain, MAX_TOTAL, rng);
    // These capacities are the loads of some partition, so that one unit decides what fits.
    let mut loads = [0; 2];
    for cell in netlist.graph().cells() {
        let side = model.fixed(cell).unwrap_or(Side::BOTH[rng.random_range(0..2)]);
        loads[side.index()] += netlist.size(cell, side);
    }
    let exact_fit = Balance::Capacity(loads[0], loads[1]);
    let wanted = match rng.random_range(0..6) {
        0 => exact_fit,
        1 => Balance::Exact,
        2 => Balance::Area(rng.random_range(5..40).into()),
        3 => Balance::Epsilon("0.15".parse().expect("a decimal")),
        _ => Balance::UbFactor(rng.random_range(0..25).into()),
    };
    let problem =
        Problem::new(&netlist, &wanted).or_else(|_| Problem::new(&netlist, &exact_fit)).and_then(|problem| {
            problem.with_fixed(netlist.graph().cells().map(|cell| model.fixed(cell)).collect())
        });
    (netlist, problem.expect("capacities suit any netlist"))
}

/// A problem like those of [`random_parts_problem`], with [extreme](extreme_numbers) weights, sizes or both.
pub fn extreme_parts_problem(seed: u64, max_cells: usize) -> (Netlist, parts::Problem) {
    let (plain, model) = random_parts_problem(seed, max_cells);
    let (count, rng) = (model.part_count(), &mut Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32)));
    let netlist = made_extreme(&plain, MAX_TOTAL / (count as u64 - 1), rng);
    let mut loads = vec![0; count];
    for cell in netlist.graph().cells() {
        let part = model.fixed(cell).map_or(rng.random_range(0..count), |part| part.index());
        loads[part] += netlist.size(cell, Side::Zero);
    }
    let rule = match rng.random_range(0..5) {
        0 | 1 => Rule::Capacities(loads),
        2 => Rule::Even,
        3 => Rule::UbFactor(rng.random_range(0..30).into()),
        _ => Rule::Epsilon(["0.3", "1"][rng.random_range(0..2)].parse().expect("a decimal")),
    };
    let problem = parts::Problem::new(&netlist, count, &rule)
        .and_then(|problem| {
            problem.with_fixed(netlist.graph().cells().map(|cell| model.fixed(cell)).collect())
        })
        .expect("the numbers are within the limits")
        .with_objective(model.objective());
    (netlist, if model.least_occupied() == 0 { problem.with_empty_parts_allowed() } else { problem })
}

/// It is drawn, so that it follows no pattern that a test's own use of the seed may have.
fn is_extreme(seed: u64) -> bool {
    Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(16)).random_bool(EXTREME_SHARE)
}

/// [`extreme_problem`] for three seeds in ten, and [`random_problem`] for the others.
pub fn mixed_problem(seed: u64, max_cells: usize) -> (Netlist, Problem) {
    if is_extreme(seed) { extreme_problem(seed, max_cells) } else { random_problem(seed, max_cells) }
}

/// [`extreme_parts_problem`] for three seeds in ten, and [`random_parts_problem`] for the others.
pub fn mixed_parts_problem(seed: u64, max_cells: usize) -> (Netlist, parts::Problem) {
    if is_extreme(seed) {
        extreme_parts_problem(seed, max_cells)
    } else {
        random_parts_problem(seed, max_cells)
    }
}
