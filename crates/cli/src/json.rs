//! The JSON result. Fields may be added, but never changed or removed.

use std::collections::BTreeMap;

use bnb_core::Prune;
use hypergraph::Netlist;
use netlist_io::RESULT_FORMAT_VERSION;
use serde::{Deserialize, Deserializer, Serialize};

use crate::cluster::Merged;
use crate::outcome::{Ending, Outcome, Status};

/// What `cutline solve --json` and `cutline merge --json` print, to write or read with `serde_json`.
///
/// ```
/// use cutline::{Balance, JsonResult, Netlist, Problem, Solver, Status};
///
/// let netlist = Netlist::from_nets(4, [[0, 1], [1, 2], [2, 3]])?;
/// let outcome = Solver::new().solve(&Problem::new(&netlist, &Balance::Exact)?)?;
/// let text = serde_json::to_string(&JsonResult::of_solve("chain", &netlist, &outcome))?;
/// let read: JsonResult = serde_json::from_str(&text)?;
/// assert_eq!((read.status, read.cut), (Status::Optimal, Some(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct JsonResult {
    /// The version of this format. A result of a later one is not read.
    #[serde(deserialize_with = "known_version")]
    pub format_version: u32,
    /// What is known.
    pub status: Status,
    /// Why the run ended.
    pub ending: Ending,
    /// The best cut, if there is a partition.
    pub cut: Option<u64>,
    /// No partition has a smaller cut.
    pub lower_bound: u64,
    /// The nodes searched.
    pub nodes: u64,
    /// The seconds of solving, without reading and writing.
    pub seconds: f64,
    /// The fields that only a solve has.
    #[serde(flatten)]
    pub solve: Option<SolveFields>,
    /// The fields that only a merge has.
    #[serde(flatten)]
    pub merge: Option<MergeFields>,
    /// Each cell's side.
    pub sides: Option<Vec<u32>>,
}

/// The part of a [`JsonResult`] that is about one netlist's run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolveFields {
    /// The netlist's file.
    pub file: String,
    /// Its number of cells.
    pub cells: usize,
    /// Its number of nets.
    pub nets: usize,
    /// The total size of the cells on each side.
    pub side_sizes: Option<Vec<u64>>,
    /// Why no partition fits, in words.
    pub reason: Option<String>,
    /// The problem's [caveats](crate::Caveat), in words.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// What the spreading bound proved without branching, if it ran.
    pub spreading_bound: Option<u64>,
    /// The nodes pruned, by reason.
    pub prunes: BTreeMap<String, u64>,
    /// The cells that a bound placed without branching.
    pub forced: u64,
    /// The share of the last round's tree that is closed. It is no measure of the work that is left.
    pub ruled_out: f64,
    /// The seconds of each phase.
    pub times: BTreeMap<String, f64>,
}

/// The part of a [`JsonResult`] that is about a folder of jobs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MergeFields {
    /// The job files that are yet to be run to their end.
    pub missing_jobs: Vec<String>,
    /// The seconds of each job that was.
    pub job_seconds: Vec<f64>,
}

impl JsonResult {
    /// The result of solving `netlist`, which came from `file`. No time is counted for reading it.
    pub fn of_solve(file: &str, netlist: &Netlist, outcome: &Outcome) -> Self {
        let statistics = &outcome.statistics;
        let times = [
            ("reading", 0.0),
            ("heuristics", outcome.heuristic_time.as_secs_f64()),
            ("search", outcome.search_time.as_secs_f64()),
            ("writing", outcome.storage_time.as_secs_f64()),
        ];
        let sizes = outcome.solution.as_ref().and_then(|best| best.partition().sizes(netlist).ok());
        let fields = SolveFields {
            file: file.into(),
            cells: netlist.graph().cell_count(),
            nets: netlist.graph().net_count(),
            side_sizes: sizes.map(Vec::from),
            reason: None,
            spreading_bound: outcome.spreading_bound,
            warnings: Vec::new(),
            prunes: Prune::ALL
                .iter()
                .map(|&reason| (reason.name().into(), statistics.prunes(reason)))
                .collect(),
            forced: statistics.forced,
            ruled_out: statistics.ruled_out,
            times: times.into_iter().map(|(phase, seconds)| (phase.into(), seconds)).collect(),
        };
        Self { solve: Some(fields), ..Self::of(outcome) }
    }

    /// The result of a merge.
    pub fn of_merge(merged: &Merged) -> Self {
        let fields = MergeFields {
            missing_jobs: merged.missing.iter().map(|path| path.display().to_string()).collect(),
            job_seconds: merged.job_seconds.clone(),
        };
        Self { merge: Some(fields), ..Self::of(&merged.outcome) }
    }

    fn of(outcome: &Outcome) -> Self {
        let sides = outcome.solution.as_ref().map(|best| best.partition().sides());
        Self {
            format_version: RESULT_FORMAT_VERSION,
            status: outcome.status,
            ending: outcome.ending,
            cut: outcome.cut(),
            lower_bound: outcome.lower_bound,
            nodes: outcome.statistics.nodes,
            seconds: outcome.seconds(),
            solve: None,
            merge: None,
            sides: sides.map(|sides| sides.iter().map(|side| side.index() as u32).collect()),
        }
    }
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        version @ ..=RESULT_FORMAT_VERSION => Ok(version),
        version => Err(serde::de::Error::custom(format!("format version {version} needs a newer Cutline"))),
    }
}
