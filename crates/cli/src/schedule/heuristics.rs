//! When the heuristics run, and which.

use std::time::Instant;

use hypergraph::Solution;

use super::overlay::solve_overlay;
use super::searching::Goal;
use super::{LARGE_SIZE, OPENING_NODES, Run};
use crate::settings::{HeuristicShare, Mode, Start};

/// Up to this many cells, FM alone is start enough.
const TINY_CELLS: usize = 80;
/// The nodes that earn one heuristic run at the steady share. A run costs about ten.
const STEADY_NODES: u64 = 25;
/// At the falling share, the runs are this many times this power of the nodes.
const FALLING_RUNS: (f64, f64) = (0.3, 0.55);
/// Before a long proof, heuristics that still gain get a run for each this many nodes so far, and at most
/// one for each this many that are to come. A cut above the optimum multiplies the proof.
const EAGER_NODES: (f64, f64) = (12.0, 400.0);
/// Those runs take at most this share of a time limit, which might otherwise cut a round short.
const EAGER_SHARE: f64 = 0.25;
/// The heuristics have stalled after this many runs without a gain, or as many as came before it.
const STALLED_RUNS: u64 = 400;
/// Their share of a time limit in which no proof will end, by whether they still gain, and the bound does.
const SHARE_BOTH_GAIN: f64 = 0.55;
const SHARE_CUT_GAINS: f64 = 0.9;
const SHARE_BOUND_GAINS: f64 = 0.2;

/// When the heuristics last bettered the cut.
#[derive(Default)]
pub(super) struct Gains {
    runs_at_last: u64,
}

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
                Start::Mix if settings.mode == Mode::Quick => bound_heuristics::quick,
                Start::Mix if run.starts_with_a_whole_run() => {
                    run.portfolio.run(&run.stop_before_the_bound());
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

    /// A better cut shortens a proof. Where that is hopeless, a time limit has its own share for the heuristics.
    pub(super) fn owes_heuristic_runs(&self) -> bool {
        let has_own_share = self.settings.has_time_to_improve() && self.is_proof_hopeless();
        matches!(self.goal, Goal::Proof)
            && self.settings.start == Start::Mix
            && self.owed_runs() > 0
            && !has_own_share
    }

    pub(super) fn make_owed_runs(&mut self) {
        self.timed(|run| {
            run.portfolio.step(run.owed_runs() as usize, &run.stop);
            None
        });
    }

    fn owed_runs(&self) -> u64 {
        let earned = match self.settings.heuristic_share {
            HeuristicShare::Falling => self.eager_runs().max(self.falling_runs()),
            HeuristicShare::Steady => self.effort() / STEADY_NODES,
        };
        earned.saturating_sub(self.portfolio.runs())
    }

    fn falling_runs(&self) -> u64 {
        let nodes = match self.nodes() {
            // A process's first power loads the maths library, which takes a fifth as long as a tiny proof.
            0 => return 0,
            nodes if nodes < OPENING_NODES => nodes,
            _ => self.effort().max(OPENING_NODES),
        };
        (FALLING_RUNS.0 * (nodes as f64).powf(FALLING_RUNS.1)) as u64
    }

    fn eager_runs(&self) -> u64 {
        let has_had_share =
            self.settings.time_limit.is_some_and(|limit| self.heuristic_time > limit.mul_f64(EAGER_SHARE));
        if has_had_share || self.have_heuristics_stalled() {
            return 0;
        }
        // A search that cannot tell yet is either just starting, or has been left behind by the spreading bound.
        let is_far = self.is_gap_vast() || self.root_bound.is_some();
        let to_come = self.effort_left().unwrap_or(if is_far { f64::MAX } else { 0.0 });
        (self.bounding_effort() / EAGER_NODES.0).min(to_come / EAGER_NODES.1) as u64
    }

    fn have_heuristics_stalled(&self) -> bool {
        let before = self.gains.runs_at_last;
        self.portfolio.runs() - before > STALLED_RUNS.max(before)
    }

    /// Whether a time limit that no proof will fit in has given the heuristics less than their share so far.
    pub(super) fn owes_the_cut_time(&self) -> bool {
        let is_sharing = self.settings.mode == Mode::Auto
            && matches!(self.goal, Goal::Proof)
            && self.settings.has_time_to_improve();
        is_sharing
            && self.is_proof_hopeless()
            && self.heuristic_time < self.started.elapsed().mul_f64(self.share_of_time())
    }

    fn share_of_time(&self) -> f64 {
        let bound_gains = self.likely_gain(self.stop.remaining().unwrap_or_default() / 2) >= 1.0;
        match (self.have_heuristics_stalled(), bound_gains) {
            (false, false) => SHARE_CUT_GAINS,
            (true, true) => SHARE_BOUND_GAINS,
            _ => SHARE_BOTH_GAIN,
        }
    }

    /// One more step of the population, and the exact search on its overlay if that step gained.
    pub(super) fn improve(&mut self) {
        // A slow cooling takes all the time that it is given.
        let stop = match self.settings.time_limit.filter(|_| self.is_searching()) {
            Some(limit) => {
                let share = self.share_of_time();
                self.stop.within(
                    limit.mul_f64(share).saturating_sub(self.heuristic_time).max(limit.mul_f64(share / 4.0)),
                )
            }
            None => self.stop.clone(),
        };
        self.timed(|run| {
            let before = run.bracket.cut();
            run.portfolio.improve(&stop);
            if run.bracket.cut() == before {
                return None;
            }
            solve_overlay(run.bracket.problem(), &run.portfolio.elite().collect::<Vec<_>>(), &run.stop)
        });
    }

    /// Times a heuristic, and gives what it returns to the population and so to the bracket.
    fn timed(&mut self, heuristic: impl FnOnce(&mut Self) -> Option<Solution>) {
        self.make_room_for_heuristics();
        let (started, before) = (Instant::now(), self.bracket.cut());
        if let Some(found) = heuristic(self) {
            let offered = self.portfolio.offer(found.into_partition());
            debug_assert!(offered.is_ok(), "the heuristics solve the run's problem");
        }
        if self.bracket.cut() != before {
            self.gains.runs_at_last = self.portfolio.runs();
        }
        self.heuristic_time += started.elapsed();
    }
}
