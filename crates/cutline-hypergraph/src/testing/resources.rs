//! Seeded problems with several resources.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::extremes::{extreme_numbers, mixed_parts_problem};
use crate::parts::{Limits, Problem, Rule};
use crate::{MAX_TOTAL, Netlist, Resources};

/// A problem of up to `max_cells` cells with two to four resources, and its netlist.
///
/// It has the nets, parts and fixed cells of a [`mixed_parts_problem`]. Across seeds there are scarce, unused and huge
/// resources, parts with a least load or no limit at all, and problems with no solution.
pub fn resources_problem(seed: u64, max_cells: usize) -> (Netlist, Problem) {
    let (netlist, plain) = mixed_parts_problem(seed, max_cells);
    let (graph, rng) = (plain.graph(), &mut Random::seed_from_u64(seed ^ 0x5eed));
    let (count, parts) = (rng.random_range(2..=4), plain.part_count());
    let columns: Vec<Vec<u64>> = (0..count).map(|_| column(graph.cell_count(), count, rng)).collect();
    // Limits that lie around the loads of one partition can mostly be met, and seldom by many others.
    let known: Vec<usize> = graph
        .cells()
        .map(|cell| plain.fixed(cell).map_or(rng.random_range(0..parts), |part| part.index()))
        .collect();
    let rule = match rng.random_range(0..5) {
        0 => Rule::Epsilon(["0.3", "1"][rng.random_range(0..2)].parse().expect("it is a decimal")),
        1 => Rule::UbFactor(rng.random_range(10..40).into()),
        _ => Rule::ForEach(columns.iter().map(|loads| limits_around(loads, &known, parts, rng)).collect()),
    };
    let loads = graph.cells().flat_map(|cell| columns.iter().map(move |column| column[cell.index()]));
    let netlist = Resources::numbered(count, loads.collect())
        .and_then(|resources| netlist.with_resources(resources))
        .expect("the loads are within the limit");
    let problem = Problem::new(&netlist, parts, &rule)
        .and_then(|problem| problem.with_fixed(graph.cells().map(|cell| plain.fixed(cell)).collect()))
        .expect("the rule suits the netlist")
        .with_objective(plain.objective());
    (netlist, if plain.least_occupied() == 0 { problem.with_empty_parts_allowed() } else { problem })
}

/// Each cell's load of one of `count` resources.
fn column(cells: usize, count: usize, rng: &mut Random) -> Vec<u64> {
    match rng.random_range(0..8) {
        0 => extreme_numbers(rng.random(), cells, MAX_TOTAL / count as u64),
        1 => vec![rng.random_range(0..=1); cells],
        2 | 3 => (0..cells).map(|_| rng.random_range(0..=9)).collect(),
        _ => {
            let share = [0.15, 0.5][rng.random_range(0..2)];
            (0..cells).map(|_| rng.random_bool(share).into()).collect()
        }
    }
}

fn limits_around(loads: &[u64], known: &[usize], parts: usize, rng: &mut Random) -> Rule {
    let mut held = vec![0; parts];
    for (&part, load) in known.iter().zip(loads) {
        held[part] += load;
    }
    let around = |&load: &u64| match rng.random_range(0..20) {
        0 => Limits { least: 0, most: load.saturating_sub(1) },
        1 => Limits { least: load + 1, most: u64::MAX },
        2..=4 => Limits::NONE,
        5..=9 => Limits { least: load - load / 3, most: load + load / 2 },
        _ => Limits { least: 0, most: load + rng.random_range(0..=1 + load / 2) },
    };
    Rule::Limits(held.iter().map(around).collect())
}
