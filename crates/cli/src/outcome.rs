//! What a run reports, on the way and at the end.

use std::time::Duration;

use bnb_core::{Statistics, Tree};
use hypergraph::{Solution, parts};
use serde::{Deserialize, Serialize};

use crate::store::Certificate;

/// What is known at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The proven lower bound equals the cut.
    Optimal,
    /// There is a partition, but a better one may exist.
    Feasible,
    /// It is proven that no partition fits.
    Infeasible,
    /// No partition was found, but one may exist.
    Unknown,
}

impl Status {
    /// The status as JSON results spell it.
    pub fn name(self) -> &'static str {
        ["optimal", "feasible", "infeasible", "unknown"][self as usize]
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The proof is complete.
    Proven,
    /// The heuristics have made their run, and no proof was asked for.
    HeuristicsDone,
    /// A proof would plainly take far longer than the time allowed.
    OutOfReach,
    /// The time is up.
    TimeLimit,
    /// The run was cancelled.
    Interrupted,
    /// Some jobs of a split proof have no result yet.
    JobsMissing,
    /// The cut is proven to be within the [gap](crate::Solver::gap) that was asked for.
    GapReached,
    /// The proof has reached its [limit](crate::Solver::proof_limit), or has no more room on its disk.
    ProofLimit,
}

impl Ending {
    /// The ending as JSON results spell it.
    pub fn name(self) -> &'static str {
        [
            "proven",
            "heuristics-done",
            "out-of-reach",
            "time-limit",
            "interrupted",
            "jobs-missing",
            "gap-reached",
            "proof-limit",
        ][self as usize]
    }
}

/// A run at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the run began.
    pub elapsed: Duration,
    /// The best cut so far.
    pub cut: Option<u64>,
    /// The proven lower bound.
    pub lower_bound: u64,
    /// Nodes searched.
    pub nodes: u64,
    /// A rough guess at the seconds that the proof still needs.
    pub seconds_left: Option<f64>,
}

impl Progress {
    /// Logs and keeps this moment if the cut or the bound has changed.
    pub(crate) fn add_to(self, history: &mut Vec<Progress>) {
        if history.last().is_none_or(|last| (last.cut, last.lower_bound) != (self.cut, self.lower_bound)) {
            tracing::info!(cut = self.cut, lower_bound = self.lower_bound, nodes = self.nodes, "bounds");
            history.push(self);
        }
    }
}

/// A solution of either kind.
pub trait Counted {
    /// Its recounted cut.
    fn counted_cut(&self) -> u64;
}

impl Counted for Solution {
    fn counted_cut(&self) -> u64 {
        self.cut()
    }
}

impl Counted for parts::Solution {
    fn counted_cut(&self) -> u64 {
        self.cut()
    }
}

/// The result of a run, with a solution for two sides or [for more parts](crate::parts::Outcome).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<S = Solution> {
    /// What is known.
    pub status: Status,
    /// Why the run ended.
    pub ending: Ending,
    /// The best partition, with its cut.
    pub solution: Option<S>,
    /// No partition has a smaller cut.
    pub lower_bound: u64,
    /// The counts of the exact search. Its nodes include those before a checkpoint.
    pub statistics: Statistics,
    /// The time spent in heuristics.
    pub heuristic_time: Duration,
    /// The time spent on the lower bound: in the exact search and in the spreading bound.
    pub search_time: Duration,
    /// The part of that which the spreading bound took at the root.
    pub spreading_time: Duration,
    /// What it proved there, if it ran.
    pub spreading_bound: Option<u64>,
    /// The time spent on checkpoints and the certificate.
    pub storage_time: Duration,
    /// Each change of the best cut or the bound, and the end.
    pub history: Vec<Progress>,
    /// The decision tree of the last round, if the search options ask for it.
    pub tree: Option<Tree>,
    /// The proof of the lower bound, if it was asked for with [`certify`](crate::Solver::certify).
    pub certificate: Option<Certificate>,
}

impl<S: Counted> Outcome<S> {
    /// The one place where a result is called optimal. `is_exhausted` says that the search has ruled
    /// out everything but `solution`, and `otherwise` is the ending if nothing is proven.
    pub(crate) fn new(solution: Option<S>, lower_bound: u64, is_exhausted: bool, otherwise: Ending) -> Self {
        let status = match &solution {
            Some(solution) if solution.counted_cut() == lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None if is_exhausted => Status::Infeasible,
            None => Status::Unknown,
        };
        Self {
            status,
            ending: if matches!(status, Status::Optimal | Status::Infeasible) {
                Ending::Proven
            } else {
                otherwise
            },
            solution,
            lower_bound: if status == Status::Infeasible { 0 } else { lower_bound },
            statistics: Statistics::default(),
            heuristic_time: Duration::ZERO,
            search_time: Duration::ZERO,
            spreading_time: Duration::ZERO,
            spreading_bound: None,
            storage_time: Duration::ZERO,
            history: Vec::new(),
            tree: None,
            certificate: None,
        }
    }

    /// The best cut, if there is a partition.
    pub fn cut(&self) -> Option<u64> {
        self.solution.as_ref().map(S::counted_cut)
    }

    /// The seconds of heuristics and search together.
    pub fn seconds(&self) -> f64 {
        (self.heuristic_time + self.search_time).as_secs_f64()
    }
}
