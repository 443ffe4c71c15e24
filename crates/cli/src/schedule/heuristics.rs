//! When the heuristics run, and which.

use std::time::Instant;

use hypergraph::Solution;

use super::overlay::solve_overlay;
use super::searching::Goal;
use super::{LARGE_SIZE, Run};
use crate::settings::{HeuristicShare, Mode, Start};

/// Up to this many cells, FM alone is start enough.
const TINY_CELLS: usize = 80;
/// The nodes that earn one heuristic run at the steady share. A run costs about ten.
const STEADY_NODES: u64 = 25;

impl Run<'_> {
    pub(super) fn take_initial_partition(&mut self) {
        let (problem, settings) = (self.bracket.problem(), self.settings);
        let Some(initial) = &settings.initial else { return };
        self.timed(|run| match problem.check(initial.clone()) {
            Ok(solution) if settings.start == Start::None => Some(solution),
            _ => bound_heuristics::refine(problem, initial, settings.seed, &run.stop).ok()?,
        });
    }

    pub(super) fn find_first_cut(&mut self) {
        let (problem, settings) = (self.bracket.problem(), self.settings);
        self.timed(|run| {
            let method = match settings.start {
                Start::None => return None,
                Start::Random => bound_heuristics::random,
                Start::Annealing => bound_heuristics::anneal,
                Start::Fm => bound_heuristics::fm,
                Start::Multilevel => bound_heuristics::multilevel,
                Start::Mix if run.starts_with_a_whole_run() => {
                    run.portfolio.run(&run.stop);
                    return None;
                }
                Start::Mix if problem.graph().cell_count() <= TINY_CELLS => bound_heuristics::fm,
                Start::Mix => {
                    run.portfolio.step(1, &run.stop);
                    return None;
                }
            };
            method(problem, settings.seed, &run.stop)
        });
    }

    /// With no time left, the whole run is the one that still returns a partition.
    fn starts_with_a_whole_run(&self) -> bool {
        self.settings.mode == Mode::Heuristic
            || self.settings.heuristic_share == HeuristicShare::Steady
            || self.size > LARGE_SIZE
            || self.stop.is_due()
    }

    /// A better cut shortens a proof, but does nothing for the bound of a hopeless one.
    pub(super) fn owes_heuristic_runs(&self) -> bool {
        let is_in_vain = self.size > LARGE_SIZE && self.is_proof_hopeless();
        matches!(self.goal, Goal::Proof)
            && self.settings.start == Start::Mix
            && self.owed_runs() > 0
            && !is_in_vain
    }

    pub(super) fn make_owed_runs(&mut self) {
        self.timed(|run| {
            run.portfolio.step(run.owed_runs() as usize, &run.stop);
            None
        });
    }

    fn owed_runs(&self) -> u64 {
        let earned = match self.settings.heuristic_share {
            HeuristicShare::Falling => (0.3 * (self.nodes() as f64).powf(0.55)) as u64,
            HeuristicShare::Steady => self.nodes() / STEADY_NODES,
        };
        earned.saturating_sub(self.portfolio.runs())
    }

    pub(super) fn has_time_to_improve(&self) -> bool {
        self.settings.time_limit.is_some() && self.settings.start == Start::Mix
    }

    /// One more step of the population, and the exact search on its overlay if that step gained.
    pub(super) fn improve(&mut self) {
        self.timed(|run| {
            let before = run.bracket.cut();
            run.portfolio.improve(&run.stop);
            if run.bracket.cut() == before {
                return None;
            }
            solve_overlay(run.bracket.problem(), &run.portfolio.elite().collect::<Vec<_>>(), &run.stop)
        });
    }

    /// Times a heuristic, and gives what it returns to the population and so to the bracket.
    fn timed(&mut self, heuristic: impl FnOnce(&mut Self) -> Option<Solution>) {
        let started = Instant::now();
        if let Some(found) = heuristic(self) {
            let offered = self.portfolio.offer(found.into_partition());
            debug_assert!(offered.is_ok(), "the heuristics solve the run's problem");
        }
        self.heuristic_time += started.elapsed();
    }
}
