//! Opening and closing rounds. Each searches for a cut below one target, and either proves that target or is dropped.
//!
//! A proof is a row of rounds, so only the *main* method records one. The other makes trials. When a trial gets ahead,
//! its method becomes the main one, and makes that round again.

use certificate::Claim;
use hypergraph::Stop;

use super::Search;
use super::method::{Method, Purpose};
use crate::bound::{Fit, fit};
use crate::interface::{Bound, ProofPart, Spent, Statistics, Targets};
use crate::model::weight::Weight;
use crate::node::Subproblem;
use crate::workers::Done;

impl Search<'_> {
    /// Opens a round if the method has none, and works on it for a slice.
    pub(super) fn work_on_round(&mut self, method: Method, allowed: Spent, stop: &Stop) {
        if method == Method::Spreading {
            self.prepare_spreading(stop);
        }
        if self.by(method).round.is_none() {
            self.open_next_round(method, stop);
        }
        let done = self.by_mut(method).run_slice(allowed, stop);
        self.take_in(method, done);
        self.refresh();
        let (lower, goal) = (self.lower(), self.goal());
        if self.by_mut(method).should_restart(lower, goal, stop) {
            self.drop_round(method);
        }
    }

    pub(super) fn take_in(&mut self, method: Method, done: Done) {
        if let Some(round) = &mut self.by_mut(method).round {
            round.spent += done.statistics.spent();
        }
        let ruled_out = if method == self.main { done.statistics.ruled_out } else { 0.0 };
        self.statistics.absorb(Statistics { ruled_out, ..done.statistics });
        self.proof.extend(done.segments.into_iter().map(ProofPart::Segment));
    }

    /// The quickest method becomes the main one, if that loses little.
    pub(super) fn review_main_method(&mut self) {
        let may_change = match self.by(self.main).purpose() {
            None => true,
            // A first round by spreading is too dear to be made twice.
            Some(Purpose::Planned) => {
                !self.options.record_proof
                    || self.main == Method::Packing && self.by(Method::Spreading).round.is_none()
            }
            Some(_) => false,
        };
        if may_change {
            self.make_main(self.quickest());
        }
    }

    pub(super) fn make_main(&mut self, method: Method) {
        if self.options.record_proof && method != self.main {
            for each in Method::BOTH {
                self.drop_round(each);
                self.by_mut(each).team.set_recording(each == method);
            }
        }
        self.main = method;
    }

    /// Whether the method's targets stay above the bound. A trial by packing goes on from its own last round instead, as
    /// only its own rounds show its growth. Spreading has the root's bound to start from.
    fn keeps_up(&self, method: Method) -> bool {
        method == self.main || method == Method::Spreading
    }

    fn open_next_round(&mut self, method: Method, stop: &Stop) {
        let (is_first, goal) = (!self.has_started, self.goal());
        let own_bound = Weight(self.by(method).rounds.last().map_or(0, |last| last.target));
        let from = if self.keeps_up(method) { self.lower() } else { own_bound.min(goal - Weight::ONE) };
        let (target, purpose) =
            if !self.has_rising_targets() || is_first && self.seems_infeasible(method, stop) {
                (self.upper(), Purpose::Given)
            } else if is_first && self.by(method).is_worth_a_gamble(self.upper()) {
                (self.upper(), Purpose::Gamble)
            } else {
                (self.by(method).next_target(from, goal, stop), Purpose::Planned)
            };
        self.open_round(method, target, purpose, vec![Subproblem::root()]);
    }

    pub(super) fn open_round(
        &mut self,
        method: Method,
        target: Weight,
        purpose: Purpose,
        open: Vec<Subproblem>,
    ) {
        if method == self.main {
            let open_share: f64 = open.iter().map(|subproblem| subproblem.estimate.share).sum();
            self.statistics.ruled_out = f64::max(1.0 - open_share, 0.0);
        }
        let target = target.min(self.upper());
        self.by_mut(method).open_round(target, purpose, open.into_iter());
        self.has_started = true;
    }

    /// Ends the method's round if it is complete, or if going on would be pointless.
    pub(super) fn settle_round(&mut self, method: Method) {
        let search = self.by(method);
        if search.round.is_none() {
            return;
        }
        if search.team.holds_nothing() {
            self.prove_round(method);
        } else if self.is_finished() || self.keeps_up(method) && self.lower() >= search.target() {
            self.drop_round(method);
        }
    }

    fn prove_round(&mut self, method: Method) {
        let search = self.by_mut(method);
        let (Some(effort), Some(round)) = (search.running(), search.round.take()) else { return };
        tracing::debug!(effort.target, effort.size, ?method, "round proven");
        if !matches!(round.purpose, Purpose::Repeat(_)) {
            search.rounds.record(effort);
        }
        let target = Weight(effort.target);
        if method != self.main && self.options.record_proof {
            if target >= self.by(self.main).target() || self.quickest() == method {
                self.repeat(method, target, round.spent.work, vec![Subproblem::root()]);
            }
        } else if method == self.main || target > self.lower() {
            let bound = self.instance.plain(target);
            let claim = if target == self.instance.beyond_any_cut {
                Claim::Infeasible
            } else {
                Claim::AtLeast(bound)
            };
            self.proof.extend(self.options.record_proof.then_some(ProofPart::Proven(claim)));
            self.bracket.raise(bound);
            self.read_bracket();
            self.statistics.rounds += 1;
            if method == self.main || self.is_finished() {
                self.statistics.ruled_out = 1.0;
            }
        }
    }

    /// Opens a round to record what a trial has proven with this work, and says whether it has. It does not if that drops
    /// far more work on a round that would end the proof, and this would not.
    pub(super) fn repeat(
        &mut self,
        method: Method,
        target: Weight,
        work: u64,
        open: Vec<Subproblem>,
    ) -> bool {
        let main = self.by(self.main);
        let is_in_last_round = main.target() >= self.goal()
            && main.round.as_ref().is_some_and(|round| round.spent.work / 2 > work);
        if target <= self.lower() || is_in_last_round && target < self.goal() {
            return false;
        }
        self.make_main(method);
        self.drop_round(method);
        self.open_round(method, target, Purpose::Repeat(work), open);
        true
    }

    /// Whether there is time to repeat this much work for the record.
    pub(super) fn has_time_for(&self, work: u64, stop: &Stop) -> bool {
        self.by(Method::Packing).work_in_time(stop).is_none_or(|left| left / 2.0 >= work as f64)
    }

    pub(super) fn drop_round(&mut self, method: Method) {
        if method == self.main && self.by(method).round.is_some() {
            self.statistics.ruled_out = f64::from(self.is_finished());
            self.proof.extend(self.options.record_proof.then_some(ProofPart::Dropped));
        }
        self.by_mut(method).drop_round();
    }

    /// Moves every open subproblem of the main round into its queues, which closes the proof's segments.
    pub(super) fn gather_open(&mut self) {
        let main = self.main;
        let done = self.by_mut(main).team.gather_open();
        self.take_in(main, done);
        self.refresh();
    }

    fn has_rising_targets(&self) -> bool {
        self.options.targets.map_or(self.options.bound != Bound::Cut, |targets| targets == Targets::Rising)
    }

    /// Whether the cells cannot be fitted even if every net may be cut. Then rising targets are a waste.
    fn seems_infeasible(&mut self, method: Method, stop: &Stop) -> bool {
        if self.best().is_some() {
            return false;
        }
        let (worker, shared) = self.by_mut(method).team.first();
        let (instance, state) = (&shared.context.instance, &mut worker.dives[0].state);
        state.go_to(instance, &[]);
        state.is_overfull(instance)
            || matches!(
                fit(instance, state, instance.beyond_any_cut, stop),
                Fit::Impossible | Fit::Overloaded(_)
            )
    }
}
