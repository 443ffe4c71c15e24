//! Multilevel partitioning: coarsen, split, and refine on the way back up.

mod coarsening;
mod communities;
mod huge_cells;
mod initial;
mod ratings;

use hypergraph::{Problem, Side, Solution, Stop};
use rand::Rng;

pub(crate) use self::coarsening::cluster;
use self::coarsening::{Level, coarsen};
pub(crate) use self::communities::communities;
use self::huge_cells::huge_bulk;
use self::initial::first_splits;
pub(crate) use self::ratings::renumber;
use crate::Random;
use crate::bisection::{Bisection, Quality};
use crate::refinement::{Fm, Reach, loosen_if_tight, refine_by_flow, settle};

/// How many first splits go up from the coarsest level. Each level drops the worse half.
const CANDIDATES: usize = 4;
/// Coarsening has found no structure if it ends with more cells than this, and most pins still there.
const UNSTRUCTURED_CELLS: usize = 10_000;
/// Flow refinement is repeated at most this often on a level.
const FLOW_ROUNDS: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Refine by FM alone.
    #[default]
    Quick,
    /// The same, but give up where coarsening finds no structure, as the rest would be slow and poor.
    Trial,
    /// Refine by flows too.
    Thorough,
}

/// One trip down and up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cycle<'a> {
    /// A zone for each cell. Cells are merged only within a zone.
    pub zones: Option<&'a [u32]>,
    /// The split to start from at the coarsest level. Each zone must lie on one side of it.
    pub start: Option<&'a [Side]>,
    pub purpose: Purpose,
}

impl Cycle<'_> {
    pub fn run(&self, problem: &Problem, rng: &mut Random, stop: &Stop) -> Option<Solution> {
        let huge = huge_bulk(problem);
        let mut levels = coarsen(problem, self.zones, huge, rng, stop)?;
        let leeway = rng.random_range(0.0..2.0);
        let capacities = |level: &Problem| relaxed_capacities(problem, level, leeway);
        let coarsest = levels.last().map_or(problem, |level| &level.problem);
        let is_unstructured = coarsest.graph().cell_count() > UNSTRUCTURED_CELLS
            && coarsest.graph().pin_count() > problem.graph().pin_count() / 4;
        if self.purpose == Purpose::Trial && is_unstructured {
            return None;
        }
        let mut candidates = match self.start {
            Some(start) => vec![levels.iter().fold(start.to_vec(), |sides, level| level.restrict(&sides))],
            None => first_splits(
                coarsest,
                capacities(coarsest),
                CANDIDATES,
                problem.graph().pin_count(),
                huge,
                rng,
                stop,
            ),
        };
        while let Some(level) = levels.pop() {
            if !stop.is_due() {
                let mut fm = Fm::new(&level.problem);
                let refine = |sides| {
                    let mut state = Bisection::new(&level.problem, sides);
                    state.capacities = capacities(&level.problem);
                    self.refine(&mut state, &mut fm, rng, stop);
                    (state.quality(), state.into_sides())
                };
                candidates = better_half(candidates.into_iter().map(refine).collect());
            }
            candidates = candidates.iter().map(|sides| Level::project(&level, sides)).collect();
        }
        let mut state = Bisection::new(problem, candidates.swap_remove(0));
        loosen_if_tight(&mut state);
        if !stop.is_due() {
            self.refine(&mut state, &mut Fm::new(problem), rng, stop);
        }
        settle(state, rng, stop)
    }

    pub fn refine(&self, state: &mut Bisection<'_>, fm: &mut Fm, rng: &mut Random, stop: &Stop) {
        fm.refine(state, Reach::Boundary, rng, stop);
        for _ in 0..FLOW_ROUNDS {
            if self.purpose != Purpose::Thorough || !refine_by_flow(state, rng, stop) {
                break;
            }
            fm.refine(state, Reach::Boundary, rng, stop);
        }
    }
}

/// Coarse cells cannot meet a tight capacity, and would give up a good cut in trying. So each side has
/// room for at least `leeway` of the level's mean cells.
fn relaxed_capacities(problem: &Problem, level: &Problem, leeway: f64) -> [u64; 2] {
    let mean_cell = |problem: &Problem| 1.0 / problem.graph().cell_count() as f64;
    let wanted = leeway * (mean_cell(level) - mean_cell(problem));
    let totals = Side::BOTH.map(|side| problem.total_load(side) as f64);
    let shares = Side::BOTH.map(|side| problem.capacity(side) as f64 / totals[side.index()]);
    let slack = shares[0] + shares[1] - 1.0;
    Side::BOTH
        .map(|side| problem.capacity(side) + (totals[side.index()] * (wanted - slack / 2.0)).max(0.0) as u64)
}

fn better_half(mut candidates: Vec<(Quality, Vec<Side>)>) -> Vec<Vec<Side>> {
    candidates.sort_by_key(|candidate| candidate.0);
    candidates.truncate(candidates.len().div_ceil(2));
    candidates.into_iter().map(|candidate| candidate.1).collect()
}
