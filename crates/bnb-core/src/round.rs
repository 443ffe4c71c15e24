//! Rounds: each searches for a cut below one target, and either proves that target or is dropped.

use certificate::Claim;
use hypergraph::Stop;

use crate::bound::{Fit, fit};
use crate::frontier::{Frontier, Subproblem};
use crate::method::Method;
use crate::targets::{Effort, leap};
use crate::weight::Weight;
use crate::worker::Worker;
use crate::{Bound, ProofPart, Search, Targets};

/// A best known cut of up to this many typical nets is tried at once, for up to `DASH_NODES` nodes.
const DASH_NETS: u64 = 20;
const DASH_NODES: u64 = 1_000;
/// The first target otherwise, in typical nets. On a large netlist, where nodes are dear, it is one.
const FIRST_TARGET: u64 = 10;
const LARGE_PINS: usize = 50_000;

#[derive(Default)]
pub(crate) struct Round {
    /// Its [size](Method::size_of) so far.
    pub size: u64,
    /// The round is dropped at this size.
    pub patience: Option<u64>,
    /// Whether it came from a snapshot. It may then hold a part of the problem only, and is never started afresh.
    pub is_given: bool,
    /// Its work, if a [scout](crate::scout) has made it before.
    pub known_work: Option<u64>,
}

impl Round {
    pub fn size_left(&self) -> u64 {
        self.patience.map_or(u64::MAX, |patience| patience.saturating_sub(self.size))
    }
}

impl Search<'_> {
    pub(crate) fn open_next_round(&mut self, stop: &Stop) {
        let is_first = !self.has_started;
        if self.only_method() == Some(Method::Spreading) {
            self.prepare_spreading(stop);
        }
        let method = self.successor.take().unwrap_or_else(|| self.next_method(stop));
        let (target, patience) = if !self.has_rising_targets() || is_first && self.seems_infeasible(stop) {
            (self.upper(), None)
        } else if is_first && self.is_within_a_dash() {
            (self.upper(), Some(DASH_NODES))
        } else {
            let target = self.next_rising_target(method, stop);
            let rounds = self.spreading_rounds.as_ref().filter(|_| method == Method::Spreading);
            (
                target,
                rounds
                    .zip(self.affordable(method, stop))
                    .and_then(|(rounds, effort)| rounds.patience(target, self.goal(), effort)),
            )
        };
        self.open_round(method, target, Round { patience, ..Round::default() }, [Subproblem::root()]);
    }

    pub(crate) fn open_round(
        &mut self,
        method: Method,
        target: Weight,
        round: Round,
        open: impl IntoIterator<Item = Subproblem>,
    ) {
        debug_assert!(self.round.is_none() && self.workers.iter().all(Worker::is_idle));
        self.shared.start_round(target.min(self.upper()));
        self.shared.method = method;
        tracing::trace!(target = self.shared.instance.plain(self.shared.target()), ?method, "round opened");
        self.shared.growth = self.growth_for_groups(method);
        let mut open_share = 0.0;
        for subproblem in open {
            open_share += subproblem.prospect.share;
            self.shared.frontier_mut().push(subproblem);
        }
        self.statistics.ruled_out = f64::max(1.0 - open_share, 0.0);
        self.round = Some(round);
        self.has_started = true;
    }

    /// Ends the round under way if it is complete, or if going on would be pointless.
    pub(crate) fn settle_round(&mut self) {
        let Some(round) = &self.round else { return };
        let is_overtaken = self.lower() >= self.shared.target();
        if self.holds_nothing() {
            self.prove_round();
        } else if is_overtaken || round.size_left() == 0 && self.shared.method == Method::Packing {
            self.drop_round();
        } else if round.size_left() == 0 {
            self.give_round_up();
        } else if self.is_outpaced() {
            self.successor = Some(self.shared.method.other());
            self.give_round_up();
        }
    }

    /// By how much a unit of target multiplies a tree, if a round of this method may decompose.
    pub(crate) fn growth_for_groups(&self, method: Method) -> Option<f64> {
        let may_decompose = self.shared.options.bound.includes_packing() && method == Method::Packing;
        self.rounds.steepest_growth().filter(|_| may_decompose)
    }

    /// Whether no subproblem is open.
    pub(crate) fn holds_nothing(&self) -> bool {
        self.workers.iter().all(Worker::is_idle) && self.shared.read_frontier(Frontier::len) == 0
    }

    fn give_round_up(&mut self) {
        let Some(effort) = self.running_round() else { return };
        tracing::debug!(method = ?self.shared.method, target = effort.target.0, size = effort.size, "round given up");
        self.note_setback(self.shared.method, effort);
        self.drop_round();
    }

    fn prove_round(&mut self) {
        let Some(effort) = self.running_round() else { return };
        let instance = &self.shared.instance;
        let bound = instance.plain(effort.target);
        let claim =
            if effort.target == instance.beyond_any_cut { Claim::Infeasible } else { Claim::AtLeast(bound) };
        tracing::debug!(bound, size = effort.size, method = ?self.shared.method, "round proven");
        self.shared.bracket.raise(bound);
        self.read_bracket();
        if self.round.as_ref().is_some_and(|round| round.known_work.is_none()) {
            self.note_round(self.shared.method, effort);
        }
        self.statistics.rounds += 1;
        self.statistics.ruled_out = 1.0;
        self.close_round(ProofPart::Proven(claim));
    }

    pub(crate) fn drop_round(&mut self) {
        for worker in &mut self.workers {
            worker.drop_work();
        }
        self.statistics.ruled_out = f64::from(self.is_finished());
        self.close_round(ProofPart::Dropped);
    }

    fn close_round(&mut self, ending: ProofPart) {
        if self.round.take().is_some() && self.shared.options.record_proof {
            self.proof.push(ending);
        }
        *self.shared.frontier_mut() = Frontier::default();
    }

    pub(crate) fn running_round(&self) -> Option<Effort> {
        self.round.as_ref().map(|round| Effort { target: self.shared.target(), size: round.size })
    }

    fn has_rising_targets(&self) -> bool {
        let options = &self.shared.options;
        options.targets.map_or(options.bound != Bound::Cut, |targets| targets == Targets::Rising)
    }

    /// Whether the cells cannot be fitted even if every net may be cut. Then rising targets are a waste.
    fn seems_infeasible(&mut self, stop: &Stop) -> bool {
        if self.best().is_some() {
            return false;
        }
        let (instance, state) = (&self.shared.instance, &mut self.workers[0].dives[0].state);
        state.go_to(instance, &[]);
        state.is_overfull(instance)
            || matches!(
                fit(instance, state, instance.beyond_any_cut, stop),
                Fit::Impossible | Fit::Overloaded(_)
            )
    }

    fn is_large(&self) -> bool {
        self.shared.instance.size() > LARGE_PINS
    }

    fn is_within_a_dash(&self) -> bool {
        !self.is_large() && self.upper().0 / DASH_NETS <= self.shared.instance.profile.typical.0
    }

    /// The size of round that there is time for, if there is a deadline.
    fn affordable(&self, method: Method, stop: &Stop) -> Option<f64> {
        Some(
            stop.remaining()?.as_secs_f64() * self.pace.work_per_second(method)? / self.work_per_size(method),
        )
    }

    pub(crate) fn next_rising_target(&self, method: Method, stop: &Stop) -> Weight {
        self.rising_target(method, self.lower(), self.affordable(method, stop))
    }

    /// The target after `lower`, where a round of this size is affordable.
    pub(crate) fn rising_target(&self, method: Method, lower: Weight, affordable: Option<f64>) -> Weight {
        let nets = if self.is_large() { 1 } else { FIRST_TARGET };
        let typical = self.shared.instance.profile.typical;
        let first = Weight(typical.0.saturating_mul(nets).min(self.upper().0.div_ceil(2)));
        match (method, &self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => {
                leap(&rounds.finished, &self.shared.instance.profile, lower, self.goal())
                    .unwrap_or_else(|| rounds.next_target(lower, self.goal(), affordable))
            }
            _ => self.rounds.next_target(lower, self.goal(), first, affordable),
        }
    }
}
