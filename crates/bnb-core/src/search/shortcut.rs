//! Shortcuts: rounds that tie cells together with the weight that a spreading bound leaves to spare.
//!
//! Near the bound such a round is tiny, and each net further off makes it a few times as large. No round of another kind
//! tells how large, so it is tried, each time that the work has grown by some factor.

use std::sync::Arc;

use engine::tuning::{LEAST_SEARCH_GAIN, SHORTCUT_GAP, SHORTCUT_REACH, SHORTCUT_REST};
use hypergraph::Stop;
use spreading_bound::Slack;

use super::Search;
use super::method::Method;
use crate::bound::Rooms;
use crate::interface::{Spent, Statistics};
use crate::model::weight::Weight;
use crate::node::Subproblem;
use crate::workers::Team;

#[derive(Default)]
pub(super) struct Shortcuts<'p> {
    /// The slack of the last spreading bound that was offered, and that bound's work.
    pub slack: Option<Slack>,
    pub root_work: u64,
    /// Their own work.
    pub work: u64,
    /// The search's work, with the bound's, at which the next is due.
    due: f64,
    /// The highest target that one has proven.
    reached: Option<Weight>,
    trial: Option<Trial<'p>>,
    /// The last that has run out of work.
    paused: Option<Trial<'p>>,
    /// The farthest that has succeeded since the last failure, while it waits to be recorded.
    unrecorded: Option<Trial<'p>>,
}

/// A shortcut that is searched without a proof.
struct Trial<'p> {
    team: Team<'p>,
    slack: Slack,
    /// The spreading bound's work for that slack.
    root_work: u64,
    work: u64,
    most_work: f64,
}

impl Trial<'_> {
    fn target(&self) -> Weight {
        self.team.context().target()
    }

    /// Whether no solution is below its target.
    fn is_done(&self) -> bool {
        self.team.holds_nothing()
    }

    fn work_left(&self) -> u64 {
        (self.most_work as u64).saturating_sub(self.work)
    }

    fn run_slice(&mut self, allowed: Spent, stop: &Stop) -> Statistics {
        let statistics = self.team.run_slice(allowed, stop).statistics;
        self.work += statistics.work;
        Statistics { ruled_out: 0.0, ..statistics }
    }
}

impl<'p> Search<'p> {
    pub(super) fn work_with_root(&self) -> f64 {
        self.work() as f64 + self.shortcuts.root_work as f64
    }

    pub(super) fn is_shortcut_due(&self) -> bool {
        let Shortcuts { slack, due, trial, .. } = &*self.shortcuts;
        !self.keeps_to_main_round() && (trial.is_some() || slack.is_some() && self.work_with_root() >= *due)
    }

    /// Whether the gap is so narrow that the next shortcut may close it, whatever the rounds predict.
    pub(super) fn may_end_by_a_shortcut(&self) -> bool {
        let gap = self.goal().as_f64() - self.lower().as_f64();
        self.shortcuts.slack.is_some() && gap <= SHORTCUT_GAP * self.net()
    }

    /// What shortcuts are likely to add to the bound. It is little once another method has left them behind, and while
    /// packing may finish without them.
    pub(super) fn shortcut_gain(&self) -> f64 {
        let is_near = |slack: &Slack| self.gap_to(self.lower(), slack) <= SHORTCUT_REACH * self.net();
        let may_lead = self.shortcuts.slack.as_ref().is_some_and(is_near) && !self.may_packing_finish();
        self.net() * if may_lead || self.are_shortcuts_ahead() { SHORTCUT_REACH } else { LEAST_SEARCH_GAIN }
    }

    fn are_shortcuts_ahead(&self) -> bool {
        self.shortcuts.reached >= Some(self.lower())
    }

    /// How far a cut is above the bound of a slack.
    fn gap_to(&self, cut: Weight, slack: &Slack) -> f64 {
        slack.gap(self.instance.plain(cut)) / self.instance.plain(Weight::ONE) as f64
    }

    /// Starts a trial if there is none, and works on it for a slice.
    pub(super) fn work_on_shortcut(&mut self, allowed: Spent, stop: &Stop) {
        if self
            .shortcuts
            .unrecorded
            .as_ref()
            .is_some_and(|done| !self.has_time_for(done.work.saturating_mul(2), stop))
        {
            self.shortcuts.paused = self.shortcuts.trial.take();
            return self.rest_from_shortcuts(stop);
        }
        let Some(mut trial) = self
            .shortcuts
            .trial
            .take()
            .filter(|trial| trial.target() > self.lower())
            .or_else(|| self.next_trial())
        else {
            return self.rest_from_shortcuts(stop);
        };
        trial.team.context().aim_below(self.instance.plain(self.upper()));
        let statistics =
            trial.run_slice(Spent { work: allowed.work.min(trial.work_left()), ..allowed }, stop);
        self.shortcuts.work += statistics.work;
        self.statistics.absorb(statistics);
        self.read_bracket();
        if !trial.is_done() && trial.work_left() > 0 {
            self.shortcuts.trial = Some(trial);
            return;
        }
        let target = trial.target();
        tracing::debug!(is_done = trial.is_done(), target = target.0, trial.work, "shortcut tried");
        self.shortcuts.reached = self.shortcuts.reached.max(trial.is_done().then_some(target));
        if !trial.is_done() {
            self.shortcuts.paused = Some(trial);
            self.rest_from_shortcuts(stop);
        } else if self.options.record_proof {
            if self.has_time_for(trial.work, stop) || self.shortcuts.unrecorded.is_none() {
                self.shortcuts.unrecorded = Some(trial);
            } else {
                self.rest_from_shortcuts(stop);
            }
        } else {
            self.bracket.raise(self.instance.plain(target));
        }
    }

    /// Ends a row of shortcuts, and records the last that has succeeded. While no other method has caught up, they stay due.
    fn rest_from_shortcuts(&mut self, stop: &Stop) {
        let is_ahead = self.are_shortcuts_ahead() && self.shortcuts.paused.is_some();
        self.shortcuts.due = if is_ahead { 0.0 } else { (1.0 + SHORTCUT_REST) * self.work_with_root() + 1.0 };
        if let Some(trial) = self.shortcuts.unrecorded.take() {
            self.record_shortcut(trial, stop);
        }
    }

    fn record_shortcut(&mut self, trial: Trial<'_>, stop: &Stop) {
        if self.repeat(Method::Packing, trial.target(), trial.work, Vec::new()) {
            self.statistics.ruled_out = 0.0;
            let team = &mut self.by_mut(Method::Packing).team;
            team.shared.context.rooms.clone_from(&trial.team.context().rooms);
            team.expand_root(|proof| trial.slack.write(proof), stop);
            // The slack has to come before every other segment.
            self.gather_open();
        }
    }

    fn next_trial(&mut self) -> Option<Trial<'p>> {
        let proven = self.shortcuts.unrecorded.as_ref().map_or(self.lower(), Trial::target).max(self.lower());
        let slack = self.shortcuts.slack.clone().filter(|_| proven < self.goal())?;
        // The new slack would be much the same, unless the bound has had far more work since.
        let is_current =
            |trial: &Trial<'_>| trial.target() > proven && self.shortcuts.root_work < 2 * trial.root_work;
        if self.shortcuts.paused.as_ref().is_some_and(is_current) {
            let more_work = self.work_for_a_try();
            return self
                .shortcuts
                .paused
                .take()
                .map(|trial| Trial { most_work: trial.most_work + more_work, ..trial });
        }
        self.shortcuts.paused = None;
        let gap = self.gap_to(proven, &slack);
        let rise = Weight(1 + (SHORTCUT_REACH * self.net() - gap) as u64).max(self.instance.profile.typical);
        let is_nearly_there = proven + rise + Weight(rise.0.div_ceil(2)) >= self.goal();
        (gap <= SHORTCUT_GAP * self.net())
            .then(|| self.trial_to(if is_nearly_there { self.goal() } else { proven + rise }, slack))
    }

    fn trial_to(&self, target: Weight, slack: Slack) -> Trial<'p> {
        let mut team = self.team_for_trials();
        team.start_round(target);
        team.shared.context.rooms = Some(Arc::new(Rooms::new(&self.instance, &slack, target)));
        team.shared.queues.give(0, [Subproblem::root()].into_iter());
        Trial { team, slack, root_work: self.shortcuts.root_work, work: 0, most_work: self.work_for_a_try() }
    }

    /// A try may double the work so far. But a proof that the rounds will soon end is not worth much.
    fn work_for_a_try(&self) -> f64 {
        self.work_with_root().min(self.work_left().unwrap_or(f64::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use certificate::Claim;
    use hypergraph::testing::{brute_force, mixed_problem};
    use hypergraph::{Balance, Netlist, Problem, Side, Solution};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use spreading_bound::{Network, Spreading};

    use super::*;
    use crate::interface::{Bound, Options, Prune};
    use crate::search::tests::{is_proven, segment_of};

    /// Most are of every kind. The rest are two dense clusters with few nets between, so that flow leaves room.
    fn problem(seed: u64) -> Problem {
        if !seed.is_multiple_of(3) {
            return mixed_problem(seed, 12).1;
        }
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut net = |cells: std::ops::Range<usize>| [(); 2].map(|()| rng.random_range(cells.clone()));
        let nets: Vec<[usize; 2]> =
            (0..48).map(|at| net([0..6, 6..13, 0..6, 6..13, 0..13][at % 5].clone())).collect();
        let problem = Problem::new(&Netlist::from_nets(13, nets).unwrap(), &Balance::Exact).unwrap();
        let fixed =
            (0..13).map(|cell| (seed.is_multiple_of(2) && cell == seed % 13).then_some(Side::One)).collect();
        problem.with_fixed(fixed).unwrap()
    }

    /// No solution is known, and the target is above the optimum, so no tie may lose it. With the plain bound, the ties do
    /// all the pruning.
    #[test]
    fn a_shortcut_finds_the_optimum_and_its_proof_checks() {
        let (stop, mut closed, mut tied) = (Stop::new(), [0; 2], [0; 2]);
        for seed in 0..3000 {
            let problem = problem(seed);
            let mut root = Spreading::new(Network::new(&problem)).record_witness(true);
            root.advance(1 + seed % 30, &stop);
            let (Some(optimum), Some(slack)) = (brute_force(&problem), root.slack()) else { continue };
            let bound = if seed % 7 < 4 { Bound::Cut } else { Bound::Auto };
            let search = Search::new(&problem, &Options::new().bound(bound).record_proof(seed % 4 > 0));
            let target = search.instance.rounded_up(optimum) + Weight(1 + seed % 5 / 4);
            let (mut trial, mut statistics) = (search.trial_to(target, slack), Statistics::default());
            while !trial.is_done() {
                statistics.absorb(trial.run_slice(Spent { nodes: 1 + seed % 9, ..Spent::UNLIMITED }, &stop));
                // This makes the next nodes start from the queue, as those of other threads do.
                if seed % 11 < 5 {
                    trial.team.gather_open();
                }
            }
            assert_eq!(search.bracket.cut(), Some(optimum), "seed {seed}");
            if bound == Bound::Cut {
                closed[usize::from(problem.is_symmetric())] += statistics.prunes(Prune::Spreading);
                tied[usize::from(problem.is_symmetric())] += statistics.forced;
            }

            let mut search = Search::new(&problem, &Options::new().bound(bound).record_proof(true));
            if seed % 4 == 0 || optimum == 0 {
                continue;
            }
            if seed % 4 == 1 {
                search.offer_spreading(&root);
                trial.work = 1 << 40;
            }
            trial.team.shared.context.set_target(target);
            search.record_shortcut(trial, &stop);
            if search.is_repeating() {
                assert!(search.report().is_none_or(|report| report.promise > 0.99), "seed {seed}");
            }
            search.run(&stop);
            assert_eq!(search.best().map(Solution::cut), Some(optimum), "seed {seed}");
            let proof = search.take_proof();
            let holds = [optimum, optimum + 1].map(|bound| {
                let segments = proof.iter().map_while(segment_of);
                is_proven(&problem, Claim::AtLeast(bound), segments).unwrap_or(false)
            });
            assert_eq!(holds, [true, false], "seed {seed}");
        }
        assert!([closed, tied].as_flattened().iter().all(|&count| count > 30), "{closed:?} {tied:?}");
    }
}
