//! Seeded random problems and a brute-force solver, to test a solver against.

mod extremes;
mod planted;
mod resources;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use self::extremes::{
    extreme_numbers, extreme_parts_problem, extreme_problem, mixed_parts_problem, mixed_problem,
};
pub use self::planted::{planted_parts_problem, planted_problem};
pub use self::resources::resources_problem;
use crate::parts::{self, Objective, PartId};
use crate::{Balance, CellId, Decimal, Netlist, NetlistBuilder, Partition, Problem, Side, Solution};

/// One seed in this many has weights of every magnitude.
const SKEWED_EVERY: u64 = 7;

/// A problem of up to `max_cells` cells, and its netlist.
///
/// Across seeds there are odd and even sizes, small and huge weights and sizes, zero sizes and weights,
/// weights from 1 to 10¹² in one netlist, per-side sizes, every balance rule, fixed and isolated cells,
/// one-pin and repeated nets, and problems with no solution.
pub fn random_problem(seed: u64, max_cells: usize) -> (Netlist, Problem) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let cells = rng.random_range(0..=max_cells).max(rng.random_range(0..=max_cells));
    let ranges = [1..=1, 1..=1, 1..=1, 0..=2, 1..=9, 0..=1u64 << 36];
    let [sizes, weights] = [(); 2].map(|()| ranges[rng.random_range(0..ranges.len())].clone());
    let [size_factor, weight_factor] = [(); 2].map(|()| if rng.random_bool(0.15) { 6 } else { 1 });
    let per_side = rng.random_bool(0.2);

    let is_skewed = seed % SKEWED_EVERY == SKEWED_EVERY - 1;

    let mut builder = NetlistBuilder::new();
    let mut total = 0;
    for _ in 0..cells {
        let [a, b] = [(); 2].map(|()| rng.random_range(sizes.clone()) * size_factor);
        builder.add_cell("", [a, if per_side { b } else { a }]).expect("the sizes are within the limit");
        total += a;
    }
    let mut pins = Vec::new();
    for _ in 0..rng.random_range(0..=2 * cells) {
        if !rng.random_bool(0.1) {
            let most = if rng.random_bool(0.15) { cells } else { 3 };
            pins =
                (0..=rng.random_range(1..=most)).map(|_| CellId::new(rng.random_range(0..cells))).collect();
        }
        let weight =
            if is_skewed { skewed_weight(rng) } else { rng.random_range(weights.clone()) * weight_factor };
        builder.add_net("", weight, pins.iter().copied()).expect("the pins are cells");
    }
    let netlist = builder.build();

    let balance = match rng.random_range(0..if per_side { 2 } else { 7 }) {
        0 => Balance::Area(Decimal::from(rng.random_range(5..40))),
        1 => Balance::Capacity(
            rng.random_range(total / 3..=total),
            rng.random_range(total / 3..=total * 2 / 3),
        ),
        2 => Balance::UbFactor(Decimal::from(rng.random_range(0..25))),
        3 => Balance::Epsilon("0.15".parse().expect("a decimal")),
        _ => Balance::Exact,
    };
    let fixed_share = if rng.random_bool(0.3) { 0.2 } else { 0.0 };
    let fixed = (0..cells)
        .map(|_| rng.random_bool(fixed_share).then(|| Side::BOTH[rng.random_range(0..2)]))
        .collect();
    let problem = Problem::new(&netlist, &balance).and_then(|problem| problem.with_fixed(fixed));
    (netlist, problem.expect("the rule suits the netlist"))
}

/// Half the nets are light, so that the typical net says little about the cut.
fn skewed_weight(rng: &mut Xoshiro256PlusPlus) -> u64 {
    let digits = if rng.random_bool(0.5) { 0 } else { rng.random_range(1..=12) };
    rng.random_range(1..=10u64.pow(digits))
}

/// A square matrix without zeros, in the fine-grain model: a cell for each entry, and a net for each row and column.
pub fn full_matrix(rows: usize) -> Netlist {
    let line = |first: usize, step: usize| (first..).step_by(step).take(rows).collect::<Vec<_>>();
    let nets = (0..rows).map(|row| line(row * rows, 1)).chain((0..rows).map(|column| line(column, rows)));
    Netlist::from_nets(rows * rows, nets).expect("every pin is one of the cells")
}

/// Every solution of a problem of up to 30 cells, found by trying each partition.
pub fn all_solutions(problem: &Problem) -> impl Iterator<Item = Solution> {
    let cells = problem.graph().cell_count();
    assert!(cells <= 30, "too many cells for brute force");
    (0..1usize << cells).filter_map(move |bits| {
        problem.check(Partition::new((0..cells).map(|cell| Side::BOTH[bits >> cell & 1]).collect())).ok()
    })
}

/// The least cut of a problem of up to 30 cells, or `None` if it has no solution.
pub fn brute_force(problem: &Problem) -> Option<u64> {
    all_solutions(problem).map(|solution| solution.cut()).min()
}

/// A problem of up to `max_cells` cells in two to five parts, and its netlist.
///
/// The netlists are those of [`random_problem`]. Across seeds there are both objectives, every rule, fixed cells,
/// more parts than cells, empty parts allowed, and problems with no solution.
pub fn random_parts_problem(seed: u64, max_cells: usize) -> (Netlist, parts::Problem) {
    let mut netlists = (0..).map(|attempt| random_problem(seed + (attempt << 32), max_cells).0);
    let netlist = netlists.find(|netlist| !netlist.has_per_side_sizes()).expect("there is no last seed");
    let (graph, rng) = (netlist.graph(), &mut Xoshiro256PlusPlus::seed_from_u64(!seed));
    let count = [2, 3, 3, 3, 4, 4, 5][rng.random_range(0..7)];
    let total: u64 = graph.cells().map(|cell| netlist.size(cell, Side::Zero)).sum();
    let rule = match rng.random_range(0..5) {
        0 | 1 => parts::Rule::Even,
        2 => parts::Rule::UbFactor(rng.random_range(0..30).into()),
        3 => parts::Rule::Epsilon(
            ["0", "0.3", "1", "9"][rng.random_range(0..4)].parse().expect("it is a decimal"),
        ),
        _ => {
            let kinds = [(); 2].map(|()| rng.random_range(0..=3 * total / count as u64 + 1));
            parts::Rule::Capacities((0..count).map(|_| kinds[rng.random_range(0..2)]).collect())
        }
    };
    let chance = if rng.random_bool(0.3) { 0.25 } else { 0.0 };
    let fixed =
        graph.cells().map(|_| rng.random_bool(chance).then(|| PartId::new(rng.random_range(0..count))));
    let problem = parts::Problem::new(&netlist, count, &rule)
        .and_then(|problem| problem.with_fixed(fixed.collect()))
        .expect("the numbers are within the limits")
        .with_objective([Objective::Cut, Objective::Km1][rng.random_range(0..2)]);
    let problem = if rng.random_bool(0.2) { problem.with_empty_parts_allowed() } else { problem };
    (netlist, problem)
}

/// Every solution of a problem with a few cells and parts.
pub fn all_parts_solutions(problem: &parts::Problem) -> impl Iterator<Item = parts::Solution> {
    let (cells, count) = (problem.graph().cell_count() as u32, problem.part_count());
    (0..count.pow(cells)).filter_map(move |digits| {
        let partition = (0..cells).map(|cell| PartId::new(digits / count.pow(cell) % count)).collect();
        problem.check(partition).ok()
    })
}
