//! Rounds: each searches for a cut below one target, and either proves that target or is dropped.

use certificate::Claim;
use hypergraph::Stop;

use crate::bound::{Fit, fit};
use crate::frontier::{Frontier, Subproblem};
use crate::method::Method;
use crate::targets::Effort;
use crate::weight::Weight;
use crate::worker::Worker;
use crate::{Bound, ProofPart, Search, Targets};

/// A best known cut of up to this many typical nets is tried at once, for up to `DASH_NODES` nodes.
const DASH_NETS: u64 = 20;
const DASH_NODES: u64 = 1_000;
/// The first target otherwise, in typical nets. On a large netlist, where nodes are dear, it is one.
const FIRST_TARGET: u64 = 10;
const LARGE_PINS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Round {
    /// Its [size](Method::size_of) so far.
    pub size: u64,
    /// The round is dropped at this size.
    pub patience: Option<u64>,
    /// Whether it came from a snapshot. It may then hold a part of the problem only, and is never started afresh.
    pub is_given: bool,
    /// The work of a [shortcut](crate::shortcut). Its size says nothing about other rounds.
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
                    .and_then(|(rounds, effort)| rounds.patience(target, effort)),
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
        let may_decompose = self.shared.options.bound.includes_packing() && method == Method::Packing;
        self.shared.growth = self.rounds.steepest_growth().filter(|_| may_decompose);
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
        let is_complete =
            self.workers.iter().all(Worker::is_idle) && self.shared.read_frontier(Frontier::len) == 0;
        let is_overtaken = self.lower() >= self.shared.target();
        if is_complete {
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

    fn give_round_up(&mut self) {
        let Some(Effort { target, size }) = self.running_round() else { return };
        tracing::debug!(method = ?self.shared.method, target = target.0, size, "round given up");
        let setback = Some(Effort { target, size: size.saturating_mul(2) });
        match (self.shared.method, &mut self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => rounds.setback = setback,
            _ => self.rounds.setback = setback,
        }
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
        match (self.shared.method, &mut self.spreading_rounds) {
            _ if self.round.as_ref().is_some_and(|round| round.known_work.is_some()) => {}
            (Method::Spreading, Some(rounds)) => rounds.record(effort),
            _ => self.rounds.finished.push(effort),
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
        let nets = if self.is_large() { 1 } else { FIRST_TARGET };
        let typical = self.shared.instance.profile.typical;
        let first = Weight(typical.0.saturating_mul(nets).min(self.upper().0.div_ceil(2)));
        let affordable = self.affordable(method, stop);
        match (method, &self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => rounds.next_target(self.lower(), self.goal(), affordable),
            _ => self.rounds.next_target(self.lower(), self.goal(), first, affordable),
        }
    }
}
