//! Saving a search as its open subproblems, and resuming from them.

use std::sync::Arc;

use certificate::Decision;
use engine::Effort;
use hypergraph::{Bracket, Problem};

use super::Search;
use super::method::{Method, Purpose};
use crate::interface::{Bound, Options};
use crate::model::presolve::Folding;
use crate::model::weight::Weight;
use crate::node::{Estimate, Subproblem};

/// What is left of a search, apart from its best solution. It is plain data, to store as you like.
///
/// It claims that every solution with a cut below `target` lies in an `open` subproblem, or is the
/// mirror image of one that does. A resumed search trusts that claim.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// No solution has a smaller cut.
    pub lower_bound: u64,
    /// The target of the round under way, if one is.
    pub target: Option<u64>,
    /// The round's open subproblems.
    pub open: Vec<Vec<Decision>>,
    /// The target and nodes of each finished round by packing, for estimates.
    pub rounds: Vec<(u64, u64)>,
    /// The nodes of the round so far, if it is by packing.
    pub round_nodes: u64,
    /// Whether decisions on nets leave out the weightless pendant cells that presolve folds.
    pub is_folded: bool,
    /// Whether the round searches with the spreading bound.
    pub is_spreading: bool,
    /// Whether the last round would best search with it.
    pub ends_spreading: bool,
    /// Whether it is one part of a [split](Search::split). Its search then makes no trials on the whole problem.
    pub is_part: bool,
}

/// A snapshot that no search of this problem, with these options, can have made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the saved search does not fit: {0}")]
pub struct InvalidSnapshot(&'static str);

impl<'p> Search<'p> {
    /// The work that is left. It also closes the proof's segments, so that after the next
    /// [`take_proof`](Self::take_proof) the proof lacks just these subproblems.
    pub fn snapshot(&mut self) -> Snapshot {
        let (snapshot, open) = self.borrowed_snapshot();
        Snapshot { open: open.map(<[Decision]>::to_vec).collect(), ..snapshot }
    }

    /// A [`snapshot`](Self::snapshot) that copies no subproblem: its `open` is empty, and they come
    /// beside it. This saves a large queue in little memory.
    pub fn borrowed_snapshot(&mut self) -> (Snapshot, impl Iterator<Item = &[Decision]> + Clone) {
        self.gather_open();
        let (main, running) = (self.main, self.by(self.main).running());
        let plain = |target: u64| self.instance.plain(Weight(target));
        let finished = self.by(Method::Packing).rounds.finished();
        // Before it has finished a round, what spreading promises is only a guess.
        let is_spreading_tried = !self.by(Method::Spreading).rounds.finished().is_empty();
        let snapshot = Snapshot {
            lower_bound: plain(self.lower().0),
            target: running.map(|round| plain(round.target)),
            open: Vec::new(),
            rounds: finished.iter().map(|round| (plain(round.target), round.size)).collect(),
            round_nodes: running.filter(|_| main == Method::Packing).map_or(0, |round| round.size),
            is_folded: self.instance.folding == Folding::On,
            is_spreading: running.is_some() && main == Method::Spreading,
            ends_spreading: self.options.bound == Bound::Spreading
                || is_spreading_tried && self.quickest_to(self.upper()) == Method::Spreading,
            is_part: self.is_part,
        };
        (snapshot, self.by_mut(main).team.shared.queues.iter().map(|open| &open.decisions[..]))
    }

    /// Goes on from a snapshot, with any options. [`offer`](Self::offer) it the best solution next.
    pub fn resume(
        problem: &'p Problem,
        options: &Options,
        snapshot: &Snapshot,
    ) -> Result<Self, InvalidSnapshot> {
        Self::resume_with_bracket(&Bracket::new(problem), options, snapshot.clone())
    }

    /// Goes on from a snapshot, with the best solution and the bound kept in `bracket`.
    pub fn resume_with_bracket(
        bracket: &Bracket<'p>,
        options: &Options,
        snapshot: Snapshot,
    ) -> Result<Self, InvalidSnapshot> {
        if snapshot.is_folded && options.record_proof {
            return Err(InvalidSnapshot("it was not recording a proof"));
        }
        let folding = if snapshot.is_folded { Folding::On } else { Folding::Off };
        let mut search = Self::with_folding(bracket, options, folding);
        let spreads =
            options.bound == Bound::Spreading || snapshot.is_spreading && options.bound.may_spread();
        let method = if spreads { Method::Spreading } else { Method::Packing };
        search.make_main(method);
        let instance = Arc::clone(&search.instance);
        let state = &mut search.by_mut(method).team.first().0.dives[0].state;
        let exists = |decision: &Decision| Decision::from_code(decision.code(), instance.graph()).is_some();
        for decisions in &snapshot.open {
            if !decisions.iter().all(exists) || state.try_go_to(&instance, decisions).is_err() {
                return Err(InvalidSnapshot("a subproblem's decisions are impossible"));
            }
        }
        for &(target, size) in &snapshot.rounds {
            search
                .by_mut(Method::Packing)
                .rounds
                .record(Effort { target: instance.rounded_up(target).0, size });
        }
        search.is_part = snapshot.is_part;
        search.has_started = !snapshot.rounds.is_empty();
        if let Some(target) = snapshot.target {
            let estimate = Estimate { share: 1.0 / snapshot.open.len() as f64, ..Estimate::default() };
            let open = snapshot.open.into_iter().map(|decisions| Subproblem { decisions, estimate });
            search.open_round(method, instance.rounded_up(target), Purpose::Given, open.collect());
            if let Some(round) = &mut search.by_mut(method).round {
                round.spent.nodes = snapshot.round_nodes.min(u64::MAX / 2);
            }
        }
        search.offer_bound(snapshot.lower_bound);
        Ok(search)
    }
}
