//! Each heuristic on its own, with an effort that scales with the problem.

use hypergraph::{Error, Partition, Problem, Solution, Stop};
use rand::SeedableRng;

use crate::Random;
use crate::annealing::{self, Length};
use crate::bisection::Bisection;
use crate::corners::best_corner;
use crate::multilevel::{Cycle, Purpose, communities};
use crate::random_split::random_split;
use crate::refinement::{Fm, Reach, refine_and_settle, settle_roughly};

/// One try for every `cells_per_try` cells, but no more than cover `max_pins` pins and cells.
fn tries(problem: &Problem, cells_per_try: usize, max_pins: usize) -> usize {
    let graph = problem.graph();
    (graph.cell_count() / cells_per_try).min(max_pins / (graph.pin_count() + graph.cell_count() + 1)).max(1)
}

fn best_of(tries: usize, stop: &Stop, mut attempt: impl FnMut() -> Option<Solution>) -> Option<Solution> {
    (0..tries)
        .take_while(|&tried| tried == 0 || !stop.is_due())
        .filter_map(|_| attempt())
        .min_by_key(Solution::cut)
}

/// The best of N random balanced partitions. N is the number of cells, or less on a large netlist.
pub fn random(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    let rng = &mut Random::seed_from_u64(seed);
    best_of(tries(problem, 1, 5_000_000), stop, || random_solution(problem, rng, stop))
}

pub(crate) fn random_solution(problem: &Problem, rng: &mut Random, stop: &Stop) -> Option<Solution> {
    let sides = random_split(problem, rng);
    problem
        .check(Partition::new(sides.clone()))
        .ok()
        .or_else(|| settle_roughly(Bisection::new(problem, sides), rng, stop))
}

/// Simulated annealing from a random partition. It is the method for netlists without structure.
pub fn anneal(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    annealing::anneal(problem, Length::Sweeps(usual_sweeps(problem)), &mut Random::seed_from_u64(seed), stop)
}

/// Twice the number of cells, up to a peak. On large netlists it falls again, since a sweep that
/// outgrows the caches costs several times more per cell, and twice the sweeps gain under 1 %.
pub(crate) fn usual_sweeps(problem: &Problem) -> usize {
    let cells = problem.graph().cell_count() as f64;
    (2.0 * cells).min((190.0 * (1e5 / cells).sqrt()).clamp(50.0, 450.0)) as usize
}

/// The best of a few Fiduccia–Mattheyses runs from random partitions.
pub fn fm(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    best_of_fm(tries(problem, 12, 200_000), problem, seed, stop)
}

/// One such run. On a few dozen cells, a search mends its cut sooner than more runs would.
pub fn single_fm(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    best_of_fm(1, problem, seed, stop)
}

fn best_of_fm(runs: usize, problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    let (rng, mut fm) = (&mut Random::seed_from_u64(seed), Fm::new(problem));
    best_of(runs, stop, || {
        let state = Bisection::new(problem, random_split(problem, rng));
        refine_and_settle(state, &mut fm, Reach::AllCells, rng, stop)
    })
}

/// One multilevel run, with communities and with refinement by FM and flows.
pub fn multilevel(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    let rng = &mut Random::seed_from_u64(seed);
    let zones = communities(problem, rng, stop);
    Cycle { zones: zones.as_deref(), purpose: Purpose::Thorough, ..Cycle::default() }
        .run(problem, rng, stop)
        .or_else(|| random_solution(problem, rng, stop))
}

/// The best of a few multilevel runs that refine by FM alone, or one on a large netlist. Under a loose rule it also
/// tries to cut off a few cells. It is for callers that have many small problems.
pub fn quick(problem: &Problem, seed: u64, stop: &Stop) -> Option<Solution> {
    const MOST_RUNS: usize = 5;
    const PINS: usize = 20_000;
    let rng = &mut Random::seed_from_u64(seed);
    let mut best = best_corner(problem, rng, stop);
    let corner_cut = best.as_ref().map(Solution::cut);
    for _ in 0..tries(problem, 1, PINS).min(MOST_RUNS) {
        let found = Cycle::default().run(problem, rng, stop);
        best = best.into_iter().chain(found).min_by_key(Solution::cut);
        // Where one run cannot beat a corner, more seldom do.
        if corner_cut.is_some() && best.as_ref().map(Solution::cut) == corner_cut || stop.is_due() {
            break;
        }
    }
    best.or_else(|| random_solution(problem, rng, stop))
}

/// Improves `start` by FM, after moving fixed cells to their sides and rebalancing it. The cut of a
/// start that fits never rises. Fails if `start` has the wrong length.
pub fn refine(
    problem: &Problem,
    start: &Partition,
    seed: u64,
    stop: &Stop,
) -> Result<Option<Solution>, Error> {
    problem.side_loads(start)?;
    let rng = &mut Random::seed_from_u64(seed);
    let sides = problem.graph().cells().map(|cell| problem.fixed(cell).unwrap_or(start.side(cell))).collect();
    Ok(refine_and_settle(Bisection::new(problem, sides), &mut Fm::new(problem), Reach::Boundary, rng, stop))
}
