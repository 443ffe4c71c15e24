//! Problems with the sizes of a real design, in which the parts have no room to spare and yet a partition fits.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::parts::{self, Objective, PartId, Rule};
use crate::{Balance, CellId, Netlist, NetlistBuilder, Problem, Side};

/// A few large sizes, with or without a common divisor, and tiny ones for the pads.
fn sizes(cells: usize, rng: &mut Xoshiro256PlusPlus) -> Vec<u64> {
    let grain = [1, 10, 32, 32, 100, 1000, 1 << 20][rng.random_range(0..7)];
    let range = if grain == 1 { 50..=5000 } else { 1..=22 };
    let large: Vec<u64> =
        (0..rng.random_range(1..=8)).map(|_| grain * rng.random_range(range.clone())).collect();
    let (tiny_share, largest_tiny) =
        ([0.02, 0.1, 0.3, 0.6][rng.random_range(0..4)], [1, 1, 3][rng.random_range(0..3)]);
    let size = |_| {
        if rng.random_bool(tiny_share) {
            rng.random_range(1..=largest_tiny)
        } else {
            *large.choose(rng).unwrap_or(&1)
        }
    };
    (0..cells).map(size).collect()
}

/// Each cell drives a net to a few that are near it in order.
fn netlist(sizes: impl ExactSizeIterator<Item = [u64; 2]>, rng: &mut Xoshiro256PlusPlus) -> Netlist {
    let (cells, mut builder) = (sizes.len(), NetlistBuilder::new());
    for size in sizes {
        builder.add_cell("", size).expect("the sizes are within the limit");
    }
    for driver in 0..cells {
        let mut pins = vec![CellId::new(driver)];
        for _ in 0..rng.random_range(1..=3) {
            pins.push(CellId::new((driver + rng.random_range(1..=8)) % cells));
        }
        builder.add_net("", 1, pins).expect("the pins are cells");
    }
    builder.build()
}

/// A part for each cell, whatever the nets. Each part has one of the first cells.
fn plant(cells: usize, parts: usize, rng: &mut Xoshiro256PlusPlus) -> Vec<usize> {
    (0..cells).map(|cell| if cell < parts { cell } else { rng.random_range(0..parts) }).collect()
}

/// The planted part of some cells, or of none.
fn fix(planted: &[usize], rng: &mut Xoshiro256PlusPlus) -> Vec<Option<usize>> {
    let share = [0.0, 0.0, 0.05, 0.3][rng.random_range(0..4)];
    planted.iter().map(|&part| rng.random_bool(share).then_some(part)).collect()
}

/// A problem whose capacities are just the loads of some partition. Its cells have a few large sizes and many tiny
/// ones. Across seeds there are fixed cells, and sizes for each side.
pub fn planted_problem(seed: u64, cells: usize) -> (Netlist, Problem) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let first = sizes(cells, rng);
    let second = match rng.random_range(0..6) {
        0 => sizes(cells, rng),
        1 => first.iter().map(|&size| if size > 3 { size * 3 / 2 } else { size }).collect(),
        2 => first.iter().map(|size| 2 * size).collect(),
        _ => first.clone(),
    };
    let netlist = netlist(first.into_iter().zip(second).map(<[u64; 2]>::from), rng);
    let (planted, mut loads) = (plant(cells, 2, rng), [0; 2]);
    for (cell, &side) in netlist.graph().cells().zip(&planted) {
        loads[side] += netlist.size(cell, Side::BOTH[side]);
    }
    let fixed = fix(&planted, rng).into_iter().map(|side| Side::from_index(side?)).collect();
    let problem = Problem::new(&netlist, &Balance::Capacity(loads[0], loads[1]))
        .and_then(|problem| problem.with_fixed(fixed));
    (netlist, problem.expect("capacities suit any netlist"))
}

/// The same for any number of parts from 2 up, with one size for each cell.
pub fn planted_parts_problem(seed: u64, cells: usize, parts: usize) -> (Netlist, parts::Problem) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let netlist = netlist(sizes(cells, rng).into_iter().map(|size| [size; 2]), rng);
    let (planted, mut loads) = (plant(cells, parts, rng), vec![0; parts]);
    for (cell, &part) in netlist.graph().cells().zip(&planted) {
        loads[part] += netlist.size(cell, Side::Zero);
    }
    let fixed = fix(&planted, rng).into_iter().map(|part| part.map(PartId::new)).collect();
    let problem = parts::Problem::new(&netlist, parts, &Rule::Capacities(loads))
        .and_then(|problem| problem.with_fixed(fixed))
        .expect("the numbers are within the limits");
    (netlist, problem.with_objective([Objective::Cut, Objective::Km1][rng.random_range(0..2)]))
}
