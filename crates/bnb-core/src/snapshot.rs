//! Saving a search as its open subproblems, and resuming from them.

use certificate::Decision;
use hypergraph::Problem;

use crate::frontier::{Prospect, Subproblem};
use crate::shared::lock;
use crate::{Options, Search};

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
    /// The target and nodes of each finished round, for estimates.
    pub rounds: Vec<(u64, u64)>,
    /// The nodes of the round so far.
    pub round_nodes: u64,
    /// Whether decisions on nets leave out the weightless pendant cells that presolve folds.
    pub is_folded: bool,
}

/// A snapshot that no search of this problem, with these options, can have made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the saved search does not fit: {0}")]
pub struct InvalidSnapshot(&'static str);

impl<'p> Search<'p> {
    /// The work that is left. It also closes the proof's segments, so that after the next
    /// [`take_proof`](Self::take_proof) the proof lacks just these subproblems.
    pub fn snapshot(&mut self) -> Snapshot {
        self.workers.iter_mut().for_each(|worker| worker.hand_back(&self.shared));
        self.collect();
        let unit = self.shared.instance.unit;
        let pool = lock(&self.shared.pool);
        Snapshot {
            lower_bound: self.lower * unit,
            target: self.round.as_ref().map(|_| self.shared.target() * unit),
            open: pool
                .frontier
                .iter()
                .filter(|_| self.round.is_some())
                .map(|open| open.decisions.clone())
                .collect(),
            rounds: self.rounds.finished.iter().map(|&(target, nodes)| (target * unit, nodes)).collect(),
            round_nodes: self.round.as_ref().map_or(0, |round| round.nodes),
            is_folded: self.is_folded,
        }
    }

    /// Goes on from a snapshot, with any options. [`offer`](Self::offer) it the best solution next.
    pub fn resume(
        problem: &'p Problem,
        options: &Options,
        snapshot: &Snapshot,
    ) -> Result<Self, InvalidSnapshot> {
        if snapshot.is_folded && options.record_proof {
            return Err(InvalidSnapshot("it was not recording a proof"));
        }
        let mut search = Self::with_folding(problem, options, snapshot.is_folded);
        let (instance, state) = (&search.shared.instance, &mut search.workers[0].visitor.state);
        for decisions in &snapshot.open {
            let exists =
                |decision: &Decision| Decision::from_code(decision.code(), problem.graph()).is_some();
            if !decisions.iter().all(exists) || !state.go_to(instance, decisions) {
                return Err(InvalidSnapshot("a subproblem's decisions are impossible"));
            }
        }
        search.lower = instance.target_below(snapshot.lower_bound);
        search.rounds.finished =
            snapshot.rounds.iter().map(|&(target, nodes)| (instance.target_below(target), nodes)).collect();
        if let Some(target) = snapshot.target.map(|target| instance.target_below(target)) {
            let prospect = Prospect { share: 1.0 / snapshot.open.len() as f64, ..Prospect::default() };
            let open = snapshot
                .open
                .iter()
                .map(|decisions| Subproblem { decisions: decisions.clone(), prospect })
                .collect();
            search.open_round_with(target, u64::MAX, open);
            search.round.iter_mut().for_each(|round| round.nodes = snapshot.round_nodes.min(u64::MAX / 2));
        }
        Ok(search)
    }
}
