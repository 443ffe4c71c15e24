//! The JSON result. Fields may be added, but never changed or removed.

use std::collections::BTreeMap;

use bnb_core::Prune;
use hypergraph::{Hypergraph, Netlist};
use netlist_io::RESULT_FORMAT_VERSION;
use serde::{Deserialize, Deserializer, Serialize};

use crate::cluster::Merged;
use crate::fill::{ResourceFill, nets_between};
use crate::outcome::{Counted, Ending, Outcome, Status};
use crate::parts::{self, Objective};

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
    /// The best value of the objective, if there is a partition.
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
    /// Each cell's side or part.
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
    /// The number of parts.
    #[serde(default = "two")]
    pub parts: usize,
    /// What the cut counts: `cut` or `km1`.
    #[serde(default = "cut_nets")]
    pub objective: String,
    /// The balance rule in words, if the result is of a [request](crate::request::Request).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// The weight of the partition's cut nets.
    pub net_cut: Option<u64>,
    /// The same with each net counted for each of its parts after the first.
    pub km1: Option<u64>,
    /// The total size of the cells on each side. Cells with several resources or with types have the size 1.
    pub side_sizes: Option<Vec<u64>>,
    /// How full each part is in each resource, if the resources have names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resources: Option<Vec<ResourceFill>>,
    /// With those: each two parts that share nets, and the weight of these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nets_between: Option<Vec<[u64; 3]>>,
    /// The parts' names, if a limits file describes them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part_names: Option<Vec<String>>,
    /// What else to know, such as the cells that have no load.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Why no partition fits, in words. With named resources, it is also why none may have been found.
    pub reason: Option<String>,
    /// Why the answer may say little, in words.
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
        let sizes = outcome.solution.as_ref().and_then(|best| best.partition().sizes(netlist).ok());
        let fields = SolveFields {
            side_sizes: sizes.map(Vec::from),
            ..SolveFields::of(file, netlist.graph(), outcome)
        };
        Self { solve: Some(fields), ..Self::of_sides(outcome) }
    }

    /// The same for a problem with any number of parts.
    pub fn of_parts(file: &str, problem: &parts::Problem, outcome: &parts::Outcome) -> Self {
        let partition = outcome.solution.as_ref().map(parts::Solution::partition);
        let measure = |objective| partition?.cut(problem.graph(), objective).ok();
        let resources = ResourceFill::all_of(problem, partition);
        let fields = SolveFields {
            parts: problem.part_count(),
            objective: problem.objective().name().into(),
            net_cut: measure(Objective::Cut),
            km1: measure(Objective::Km1),
            side_sizes: partition.and_then(|partition| sizes(problem, partition)),
            nets_between: partition
                .filter(|_| resources.is_some())
                .map(|partition| nets_between(problem, partition)),
            resources,
            part_names: problem.parts().map(|part| problem.part_name(part).map(str::to_owned)).collect(),
            prunes: BTreeMap::new(),
            ..SolveFields::of(file, problem.graph(), outcome)
        };
        let sides =
            partition.map(|partition| partition.parts().iter().map(|part| part.index() as u32).collect());
        Self { solve: Some(fields), sides, ..Self::of(outcome) }
    }

    /// The result of a merge.
    pub fn of_merge(merged: &Merged) -> Self {
        let fields = MergeFields {
            missing_jobs: merged.missing.iter().map(|path| path.display().to_string()).collect(),
            job_seconds: merged.job_seconds.clone(),
        };
        Self { merge: Some(fields), ..Self::of_sides(&merged.outcome) }
    }

    fn of_sides(outcome: &Outcome) -> Self {
        let sides = outcome.solution.as_ref().map(|best| best.partition().sides());
        Self {
            sides: sides.map(|sides| sides.iter().map(|side| side.index() as u32).collect()),
            ..Self::of(outcome)
        }
    }

    fn of<S: Counted>(outcome: &Outcome<S>) -> Self {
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
            sides: None,
        }
    }
}

impl SolveFields {
    /// As for two sides, without their sizes.
    fn of<S: Counted>(file: &str, graph: &Hypergraph, outcome: &Outcome<S>) -> Self {
        let statistics = &outcome.statistics;
        let times = [
            ("reading", 0.0),
            ("heuristics", outcome.heuristic_time.as_secs_f64()),
            ("search", outcome.search_time.as_secs_f64()),
            ("writing", outcome.storage_time.as_secs_f64()),
        ];
        Self {
            file: file.into(),
            cells: graph.cell_count(),
            nets: graph.net_count(),
            parts: two(),
            objective: cut_nets(),
            rule: None,
            net_cut: outcome.cut(),
            km1: outcome.cut(),
            side_sizes: None,
            resources: None,
            nets_between: None,
            part_names: None,
            notes: Vec::new(),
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
        }
    }
}

/// Each part's load, or its number of cells if there are several resources.
fn sizes(problem: &parts::Problem, partition: &parts::Partition) -> Option<Vec<u64>> {
    if problem.resource_count() == 1 {
        return problem.loads(partition).ok();
    }
    let mut counts = vec![0; problem.part_count()];
    for part in partition.parts() {
        *counts.get_mut(part.index())? += 1;
    }
    Some(counts)
}

fn two() -> usize {
    2
}

fn cut_nets() -> String {
    Objective::Cut.name().into()
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        version @ ..=RESULT_FORMAT_VERSION => Ok(version),
        version => Err(serde::de::Error::custom(format!("format version {version} needs a newer Cutline"))),
    }
}
