//! Saving a search as its open subproblems, and resuming from them.

use certificate::Claim;
use certificate::parts::{Decision, Subject};
use engine::Effort;

use super::dive::Subproblem;
use super::{Round, Search};

/// What is left of a search, apart from its best solution. It is plain data, to store as you like.
///
/// It claims that every solution with a cut below `target` lies in an `open` subproblem, once like parts are swapped. A
/// resumed search trusts that claim.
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
}

impl Search<'_> {
    /// The work that is left. The proof so far lacks just these subproblems.
    pub fn snapshot(&self) -> Snapshot {
        let (unit, round) = (self.reduced.unit(), self.round.as_ref());
        Snapshot {
            lower_bound: self.lower_bound(),
            target: round.map(|round| round.target * unit),
            open: round
                .map_or(Vec::new(), |round| round.open.iter().map(|open| open.decisions.clone()).collect()),
            rounds: self.rounds.finished().iter().map(|round| (round.target * unit, round.size)).collect(),
            round_nodes: round.map_or(0, |round| round.nodes),
        }
    }

    /// Has a new search go on from a snapshot. It is `None` if that names a cell, net or part that does not exist.
    pub fn resume(mut self, snapshot: Snapshot) -> Option<Self> {
        let problem = self.reduced.problem();
        let exists = |decision: &Decision| {
            let is_known = match decision.subject {
                Subject::Cell(cell) => cell.index() < problem.graph().cell_count(),
                Subject::Net(net) => net.index() < problem.graph().net_count(),
            };
            is_known && decision.part.index() < problem.part_count()
        };
        if !snapshot.open.iter().flatten().all(exists) {
            return None;
        }
        let reduced = |cut: u64| self.reduced.target(Claim::AtLeast(cut));
        for (target, size) in snapshot.rounds {
            self.rounds.record(Effort { target: reduced(target), size });
        }
        let nodes = snapshot.round_nodes.min(u64::MAX / 2);
        self.round = snapshot.target.map(|target| Round {
            target: reduced(target),
            open: snapshot.open.into_iter().map(Subproblem::cold).collect(),
            nodes,
        });
        self.offer_bound(snapshot.lower_bound);
        Some(self)
    }
}
