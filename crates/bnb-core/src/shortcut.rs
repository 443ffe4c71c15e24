//! Shortcuts: rounds that start from the groups that a spreading bound's slack allows.
//!
//! Near the bound such a round is tiny, and a little further off it is hopeless, and no earlier round tells
//! which. So it is tried, by a search of its own that records nothing and disturbs nothing. A proof that is
//! being recorded then makes the same round again.

use certificate::Group;
use hypergraph::{Bracket, Stop};
use spreading_bound::{Slack, Spreading};

use crate::frontier::{Frontier, Prospect, Subproblem};
use crate::method::Method;
use crate::node::{Fate, Visit};
use crate::round::Round;
use crate::weight::Weight;
use crate::work::Spent;
use crate::worker::Worker;
use crate::{Bound, Search, Strategy};

/// A group's nets have this share of a typical weight to spare. More makes fewer groups, of fewer nets.
const SPARE: f64 = 0.6;
const MAX_GROUPS: usize = 40;
/// The first try goes up to this many typical nets above the bound, and each after it this many times as far.
const FIRST_REACH: f64 = 2.5;
const STRETCH: f64 = 1.7;

/// A round that is known to end.
struct Shortcut {
    target: Weight,
    groups: Vec<Group>,
    work: u64,
}

impl Search<'_> {
    /// Tries to prove more than `root` does, a spreading bound of the whole problem, from the nets that its flow
    /// leaves room on. That ends most proofs once it is within a few nets. It takes up to about this much
    /// [`work`](Self::work), and far less where it fails.
    ///
    /// If a proof is recorded, `root` has to record its witness, and the bound rises only as the search goes on.
    pub fn try_shortcut(&mut self, root: &Spreading, work: u64, stop: &Stop) {
        self.refresh();
        let (options, problem) = (&self.shared.options, self.shared.instance.problem);
        let is_usable =
            |slack: &Slack| root.network().is_of(problem) && (slack.has_witness() || !options.record_proof);
        let is_busy = self.round.as_ref().is_some_and(|round| round.is_given);
        let Some(slack) = root.slack().filter(|slack| is_usable(slack) && !is_busy) else { return };
        let trial_options = options
            .clone()
            .bound(Bound::Packing)
            .strategy(Strategy::DepthFirst)
            .record_proof(false)
            .record_tree(false);
        let mut trial =
            Search::with_folding(&Bracket::new(problem), &trial_options, self.shared.instance.folding);

        let (mut best, mut proven) = (None, self.lower());
        while proven < self.goal() {
            let shortcut = trial.walk(&slack, self.shortcut_target(&slack, proven), work, stop);
            if let Some(solution) = trial.shared.bracket.best() {
                self.shared.offer(&solution);
                self.refresh();
            }
            let Some(shortcut) = shortcut else { break };
            (proven, best) = (shortcut.target, Some(shortcut));
        }
        self.statistics.absorb(crate::Statistics { ruled_out: 0.0, ..trial.statistics });
        match best {
            Some(shortcut) if self.shared.options.record_proof => self.open_shortcut(&slack, shortcut, stop),
            Some(shortcut) => self.offer_bound(self.shared.instance.plain(shortcut.target)),
            None => {}
        }
    }

    fn shortcut_target(&self, slack: &Slack, proven: Weight) -> Weight {
        let instance = &self.shared.instance;
        let gap = slack.gap(instance.plain(proven)) / instance.plain(Weight::ONE) as f64;
        let reach = (FIRST_REACH * instance.profile.typical.as_f64()).max(STRETCH * gap);
        let rise = Weight(1 + (reach - gap) as u64);
        let is_nearly_there = proven + rise + Weight(rise.0 / 2) >= self.goal();
        if is_nearly_there { self.goal() } else { proven + rise }
    }

    /// Searches the groups for a target in turn. It gives up when they take more than their share of the
    /// `work` that this search may do in all.
    fn walk(&mut self, slack: &Slack, target: Weight, work: u64, stop: &Stop) -> Option<Shortcut> {
        let groups = self.groups_for(slack, target)?;
        let before = self.work();
        self.shared.start_round(target);
        for (done, group) in groups.iter().enumerate() {
            let (instance, state) = (&self.shared.instance, &mut self.workers[0].dives[0].state);
            state.go_to(instance, &[]);
            for decisions in state.cases_of(instance, group) {
                self.shared.frontier_mut().push(Subproblem { decisions, prospect: Prospect::default() });
            }
            let share = (done + 2) as f64 / (groups.len() + 1) as f64;
            let limit = before + (work.saturating_sub(before) as f64 * share) as u64;
            while !self.workers.iter().all(Worker::is_idle) || self.shared.read_frontier(Frontier::len) > 0 {
                if self.work() >= limit || stop.is_due() {
                    tracing::debug!(target = target.0, groups = groups.len(), done, "shortcut given up");
                    return None;
                }
                self.run_slice(Spent { work: limit - self.work(), ..Spent::UNLIMITED }, stop);
            }
        }
        tracing::debug!(
            target = target.0,
            groups = groups.len(),
            work = self.work() - before,
            "shortcut found"
        );
        Some(Shortcut { target: self.shared.target(), groups, work: self.work() - before })
    }

    /// Groups of which every solution below `target` leaves one uncut.
    fn groups_for(&mut self, slack: &Slack, target: Weight) -> Option<Vec<Group>> {
        let (instance, worker) = (&self.shared.instance, &mut self.workers[0]);
        let cut = instance.plain(target - Weight::ONE);
        let count = (slack.gap(cut) / (SPARE * instance.plain(instance.profile.typical) as f64)) as usize;
        if count >= MAX_GROUPS {
            return None;
        }
        let (state, brancher) = (&mut worker.dives[0].state, &mut worker.visitor.brancher);
        state.go_to(instance, &[]);
        let groups = brancher.groups_of(instance, state, slack.seldom_cut(cut, count + 1), count + 1);
        self.statistics.work += brancher.take_work();
        groups
    }

    /// Puts the shortcut in place of the round under way.
    fn open_shortcut(&mut self, slack: &Slack, shortcut: Shortcut, stop: &Stop) {
        if self.lower() >= shortcut.target {
            return;
        }
        self.drop_round();
        let round = Round { is_given: true, known_work: Some(shortcut.work), ..Round::default() };
        self.open_round(Method::Packing, shortcut.target, round, []);
        self.statistics.ruled_out = 0.0;
        let (shared, worker) = (&self.shared, &mut self.workers[0]);
        let root = worker.start(shared, Subproblem::root());
        if let Some(proof) = &mut worker.dives[0].proof {
            slack.write_groups(proof, &shortcut.groups);
        }
        worker.follow_up(shared, 0, &root, &Visit::new(Fate::Groups(shortcut.groups), Weight::ZERO), stop);
        self.gather_open();
    }
}
