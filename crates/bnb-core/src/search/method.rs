//! One way to search, by packing or by spreading, with its own workers and rounds.

use std::time::Instant;

use engine::tuning::{FIRST_RISE, FIRST_TARGET, GUESS_ERROR, LARGE_SIZE, TELLING_NODES};
use engine::{Clock, Effort, Rounds};
use hypergraph::Stop;

use crate::interface::Spent;
use crate::model::weight::Weight;
use crate::node::Subproblem;
use crate::workers::{Done, Team};

/// The work of a typical packing node, for each pin and cell. It stands in until one has been visited.
pub(super) const NODE_WORK: u64 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Packing,
    Spreading,
}

impl Method {
    pub const BOTH: [Method; 2] = [Method::Packing, Method::Spreading];
}

/// Why a round has its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The rounds so far have planned it.
    Planned,
    /// It tries a small best cut at once, and is dropped if that takes long.
    Gamble,
    /// It is the only one, or it came from a snapshot. It may then hold a part of the problem only.
    Given,
    /// It records what a trial has proven with this work.
    Repeat(u64),
}

pub(super) struct Round {
    pub purpose: Purpose,
    pub spent: Spent,
    /// The target that it was opened with. A better cut lowers the present one.
    first_target: Weight,
    /// The size at which it is asked whether to go on.
    review_at: u64,
}

pub(super) struct MethodSearch<'p> {
    pub method: Method,
    pub team: Team<'p>,
    pub rounds: Rounds,
    pub round: Option<Round>,
    pub clock: Clock,
}

impl<'p> MethodSearch<'p> {
    pub fn new(method: Method, team: Team<'p>, rounds: Rounds) -> Self {
        Self { method, team, rounds, round: None, clock: Clock::default() }
    }

    pub fn target(&self) -> Weight {
        self.team.context().target()
    }

    pub fn purpose(&self) -> Option<Purpose> {
        self.round.as_ref().map(|round| round.purpose)
    }

    /// The work of a node.
    pub fn node_work(&self) -> f64 {
        let context = self.team.context();
        match &context.spreading {
            Some(start) => start.node_work.max(1) as f64,
            None => self
                .team
                .batching
                .node_work()
                .unwrap_or(NODE_WORK as f64 * (context.instance.size() + 1) as f64),
        }
    }

    /// A spreading node is a slice by itself, so each thread needs one that is open now. On a large netlist it takes seconds,
    /// in which it must not keep the root's bound from a thread, until a round has shown its worth.
    pub fn most_threads(&self) -> usize {
        match self.method {
            Method::Packing => usize::MAX,
            Method::Spreading if self.is_large() && self.rounds.finished().is_empty() => 1,
            Method::Spreading => self.team.open_count(),
        }
    }

    /// The round under way. Spreading nodes differ so much in their steps that it is measured by its work.
    pub fn running(&self) -> Option<Effort> {
        let Spent { nodes, work } = self.round.as_ref()?.spent;
        let size = if self.method == Method::Packing {
            nodes
        } else {
            (work as f64 / self.node_work()).ceil() as u64
        };
        Some(Effort { target: self.target().0, size })
    }

    /// The work that it still needs to prove `target`, if its rounds can tell.
    pub fn work_to(&self, target: Weight) -> Option<f64> {
        match self.purpose() {
            Some(Purpose::Repeat(work)) if target <= self.target() => Some(work as f64),
            Some(Purpose::Repeat(_)) => self.work_of(self.rounds.size_left(target.0, None)?),
            _ => self.work_of(self.rounds.size_left(target.0, self.running())?),
        }
    }

    fn work_of(&self, size: f64) -> Option<f64> {
        Some((size * self.node_work()).min(f64::MAX))
    }

    /// The work that it could do before the deadline, if there is one.
    pub fn work_in_time(&self, stop: &Stop) -> Option<f64> {
        self.clock.work_within(stop.remaining()?)
    }

    /// The size of round that there is time for. Other subsolvers want about half of it.
    fn affordable(&self, stop: &Stop) -> Option<f64> {
        Some(self.work_in_time(stop)? / 2.0 / self.node_work())
    }

    fn is_large(&self) -> bool {
        self.team.context().instance.size() as u64 > LARGE_SIZE
    }

    /// Whether a best cut is so small that its round may well be over before lower ones would be.
    pub fn is_worth_a_gamble(&self, upper: Weight) -> bool {
        !self.is_large() && upper.0 / (2 * FIRST_TARGET) <= self.rounds.typical()
    }

    /// The target after `lower`.
    pub fn next_target(&self, lower: Weight, goal: Weight, stop: &Stop) -> Weight {
        let net = self.rounds.typical();
        let first = match self.method {
            Method::Spreading => lower.0 + net.max((FIRST_RISE * lower.as_f64()) as u64),
            Method::Packing if self.is_large() => net,
            Method::Packing => net.saturating_mul(FIRST_TARGET).min(goal.0.div_ceil(2)),
        };
        let planned = self.rounds.next_target(lower.0, goal.0, first, self.affordable(stop));
        // Near the best cut, the trees of spreading grow much faster than those before have shown.
        let most_rise = match self.method {
            Method::Spreading => (goal - lower).0.div_ceil(2).max(net),
            Method::Packing => u64::MAX,
        };
        Weight(planned.min(lower.0.saturating_add(most_rise)))
    }

    pub fn open_round(&mut self, target: Weight, purpose: Purpose, open: impl Iterator<Item = Subproblem>) {
        tracing::trace!(target = target.0, method = ?self.method, ?purpose, "round opened");
        self.team.start_round(target);
        self.team.shared.context.growth_rate = self.growth_for_groups(None);
        self.team.shared.queues.give(0, open);
        let review_at = match purpose {
            Purpose::Gamble => 2 * TELLING_NODES,
            Purpose::Planned => {
                self.rounds.predict(target.0, None).map_or(u64::MAX, |plan| (GUESS_ERROR * plan) as u64)
            }
            Purpose::Given | Purpose::Repeat(_) => u64::MAX,
        };
        self.round = Some(Round { purpose, spent: Spent::default(), first_target: target, review_at });
    }

    /// How fast its trees grow, if its rounds may decompose. Decomposition flattens the growth of the rounds that use it,
    /// so the latest would understate its worth.
    fn growth_for_groups(&self, running: Option<Effort>) -> Option<f64> {
        let may_decompose =
            self.method == Method::Packing && self.team.context().options.bound.includes_packing();
        self.rounds.steepest_rate(running).filter(|_| may_decompose)
    }

    pub fn run_slice(&mut self, mut allowed: Spent, stop: &Stop) -> Done {
        if let Some((round, running)) =
            self.round.as_ref().zip(self.running()).filter(|_| self.method == Method::Packing)
        {
            allowed.nodes = allowed.nodes.min(round.review_at.saturating_sub(running.size).max(1));
        }
        let started = Instant::now();
        let done = self.team.run_slice(allowed, stop);
        self.clock.add(done.statistics.work, started);
        done
    }

    /// Whether a better cut would let the round take fewer groups, and so stronger ones. A round that is going to plan
    /// keeps its work, unless it has hardly begun.
    fn wants_new_groups(&self, running: Effort) -> bool {
        let Some(round) = self.round.as_ref().filter(|round| round.purpose == Purpose::Planned) else {
            return false;
        };
        let has_fallen = round.first_target.0.saturating_sub(running.target) >= self.rounds.typical();
        let plan = round.review_at as f64 / GUESS_ERROR;
        let is_to_plan = (plan / GUESS_ERROR..plan * GUESS_ERROR).contains(&(running.size as f64));
        has_fallen && !is_to_plan && self.team.context().growth_rate.is_some()
    }

    /// Whether a fresh start promises better than the round under way.
    pub fn should_restart(&mut self, lower: Weight, goal: Weight, stop: &Stop) -> bool {
        let Some(running) = self.running() else { return false };
        if self.wants_new_groups(running) {
            return true;
        }
        let Some(round) = self.round.as_mut().filter(|round| running.size >= round.review_at) else {
            return false;
        };
        if round.purpose == Purpose::Given {
            round.review_at = u64::MAX;
            return false;
        }
        round.review_at = running.size.max(1).saturating_mul(2);
        if round.purpose == Purpose::Gamble {
            return true;
        }
        // The round has branched at its root as if its tree grew slowly, and would now take groups there. Any round that
        // is past its plan seems a little steeper, and may be nearly done.
        let known_rate = self.team.context().growth_rate.unwrap_or(0.0);
        let is_steeper =
            self.growth_for_groups(Some(running)).is_some_and(|rate| rate > GUESS_ERROR * known_rate);
        let has_lower_target = self.target() < goal && running.target >= lower.0 + 2 * self.rounds.typical();
        let will_not_end = self.affordable(stop).is_some_and(|size| size < running.size as f64);
        if is_steeper || has_lower_target && will_not_end {
            tracing::debug!(method = ?self.method, running.target, running.size, is_steeper, "round given up");
            self.rounds.record_setback(running);
            return true;
        }
        false
    }

    pub fn drop_round(&mut self) {
        self.team.drop_work();
        self.round = None;
    }
}
