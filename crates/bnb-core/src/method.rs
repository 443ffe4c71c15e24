//! Which bound a round searches with: the one that has made the faster progress.
//!
//! Each method keeps the sizes of its own rounds, which predict its next. A [scout](crate::scout) makes small
//! rounds of the one that is not in use. A round is given up when those show that the other would be much quicker.

use std::sync::Arc;

use hypergraph::Stop;
use spreading_bound::{Network, Spreading};

use crate::bound::SpreadingStart;
use crate::shortcut::FARTHEST;
use crate::spreading_targets::SpreadingRounds;
use crate::targets::Effort;
use crate::weight::Weight;
use crate::work::Spent;
use crate::{Bound, Search};

/// The work of a packing node for each pin and cell, until one has been visited.
const GUESSED_NODE_WORK: f64 = 50.0;
/// The steps of a typical spreading node, and of a start that the search has to make itself.
const NODE_STEPS: u64 = 200;
const START_STEPS: u64 = 200;
/// A round is given up if the other method promises to finish it this many times sooner.
const SWITCH_FACTOR: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Packing,
    Spreading,
}

impl Method {
    /// What grows with a round's target. Packing nodes differ in their gait, and spreading nodes in their steps.
    pub fn size_of(self, spent: Spent) -> u64 {
        if self == Method::Packing { spent.nodes } else { spent.work }
    }

    /// What makes a round grow by `size`.
    pub fn allowance(self, size: u64) -> Spent {
        match self {
            Method::Packing => Spent { nodes: size, ..Spent::UNLIMITED },
            Method::Spreading => Spent { work: size, ..Spent::UNLIMITED },
        }
    }

    pub fn other(self) -> Self {
        if self == Method::Packing { Method::Spreading } else { Method::Packing }
    }
}

impl Search<'_> {
    /// Lets the search go on from a spreading bound of its whole problem. It takes the network, the
    /// prices, and the nets that the flow leaves room on. Within a few nets of the optimum those end most proofs;
    /// a recorded proof needs the bound's witness for that. The bound itself is for [`offer_bound`](Self::offer_bound).
    pub fn offer_spreading(&mut self, root: &Spreading) {
        let instance = &self.shared.instance;
        if !self.shared.options.bound.may_spread() || !root.network().is_of(instance.problem) {
            return;
        }
        let is_near = self.goal().0.saturating_sub(instance.rounded_up(root.lower_bound()).0) / FARTHEST
            <= instance.profile.typical.0;
        let slack = is_near.then(|| root.slack()).flatten();
        self.outings.slack = slack.filter(|slack| slack.has_witness() || !self.shared.options.record_proof);
        self.outings.root_work = root.work().saturating_mul(self.shared.options.threads as u64);
        let node_work = root.work() / root.steps().max(1) * NODE_STEPS;
        let size = node_work.max(root.work() / 2).max(1);
        let start = Effort { target: instance.rounded_up(root.lower_bound()), size };
        self.spreading_rounds
            .get_or_insert_with(|| SpreadingRounds::new(start, instance.profile.typical))
            .start_from(start);
        self.shared.spreading = Some(SpreadingStart {
            network: Arc::clone(root.network()),
            prices: root.prices().clone(),
            node_work,
        });
    }

    /// Makes a start for spreading, unless one was offered.
    pub(crate) fn prepare_spreading(&mut self, stop: &Stop) {
        if self.shared.spreading.is_none() {
            let mut root = Spreading::new(Network::new(self.shared.instance.problem));
            root.advance(START_STEPS, stop);
            self.offer_spreading(&root);
        }
    }

    /// The work that makes a round of a method larger by 1.
    pub(crate) fn work_per_size(&self, method: Method) -> f64 {
        match method {
            Method::Packing => {
                self.gaits.node_work().unwrap_or(GUESSED_NODE_WORK * (self.shared.instance.size() + 1) as f64)
            }
            Method::Spreading => 1.0,
        }
    }

    /// The size of a whole round by a method, if its rounds so far can tell.
    fn predict(&self, method: Method, target: Weight, running: Option<Effort>) -> Option<f64> {
        match method {
            Method::Spreading => Some(self.spreading_rounds.as_ref()?.predict(target, running)),
            Method::Packing => self.rounds.predict(target, running),
        }
    }

    /// The method for the next round.
    pub(crate) fn next_method(&self, stop: &Stop) -> Method {
        if let Some(only) = self.only_method() {
            return only;
        }
        // A proof that is near is for the quicker to finish. Otherwise the next bound is.
        let next = [Method::Packing, Method::Spreading].map(|method| self.next_rising_target(method, stop));
        let far = next[0].max(next[1]);
        self.quicker_to(far + (self.goal() - far).min(far - self.lower()))
    }

    /// Spreading is no choice until it has finished a round.
    pub(crate) fn only_method(&self) -> Option<Method> {
        match self.shared.options.bound {
            Bound::Spreading => Some(Method::Spreading),
            Bound::Auto if self.spreading_rounds.as_ref().is_some_and(SpreadingRounds::has_been_tried) => {
                None
            }
            _ => Some(Method::Packing),
        }
    }

    pub(crate) fn quicker_to(&self, target: Weight) -> Method {
        let effort = |method: Method| self.work_to(method, target).unwrap_or(f64::MAX);
        let quicker = if effort(Method::Spreading) < effort(Method::Packing) {
            Method::Spreading
        } else {
            Method::Packing
        };
        self.only_method().unwrap_or(quicker)
    }

    /// The work that a method still needs to prove `target`, if its rounds can tell.
    pub(crate) fn work_to(&self, method: Method, target: Weight) -> Option<f64> {
        let known_work = self.round.as_ref().and_then(|round| round.known_work);
        let is_under_way = self.shared.method == method;
        if let Some(work) = known_work.filter(|_| is_under_way && target <= self.shared.target()) {
            return Some(work as f64);
        }
        let running = self.running_round().filter(|_| is_under_way && known_work.is_none());
        let whole = self.predict(method, target, running)?;
        let done = running.filter(|round| round.target >= target).map_or(0.0, |round| round.size as f64);
        Some(((whole - done).max(done / 2.0) * self.work_per_size(method)).min(f64::MAX))
    }

    /// Takes in a finished round.
    pub(crate) fn note_round(&mut self, method: Method, round: Effort) {
        match (method, &mut self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => rounds.record(round),
            _ => self.rounds.record(round),
        }
    }

    /// Takes in an unfinished round, as half done.
    pub(crate) fn note_setback(&mut self, method: Method, round: Effort) {
        let setback = Some(Effort { size: round.size.saturating_mul(2), ..round });
        match (method, &mut self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => rounds.setback = setback,
            _ => self.rounds.setback = setback,
        }
    }

    /// Whether the other method would finish the round under way much sooner.
    pub(crate) fn is_outpaced(&self) -> bool {
        let (method, target) = (self.shared.method, self.shared.target());
        let Some(round) = self.round.as_ref().filter(|round| !round.is_given && self.only_method().is_none())
        else {
            return false;
        };
        // Spreading has few and uneven nodes, so its round is allowed what it was expected to take.
        let expected = self.predict(method, target, None).unwrap_or(0.0);
        let is_overdue = method == Method::Packing || round.size as f64 > expected;
        let works = self.work_to(method, target).zip(self.work_to(method.other(), target));
        is_overdue && round.size > 0 && works.is_some_and(|(own, other)| own > SWITCH_FACTOR * other)
    }
}
