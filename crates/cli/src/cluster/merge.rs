//! Joining the jobs' results and proofs.

use std::path::{Path, PathBuf};
use std::time::Duration;

use certificate::Claim;
use hypergraph::{Bracket, Solution};

use super::files::{OpenJob, Place, ROOT, Record, Way};
use crate::error::Error;
use crate::outcome::{Ending, Outcome};
use crate::store::Certificate;
use crate::store::atomic::write_atomically;
use crate::store::doubt::Doubt;
use crate::store::sealed::Sealed;

/// What the jobs of a folder have come to so far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Merged {
    /// The best partition of any job. It is optimal only if no job is missing. Nodes and time are sums.
    pub outcome: Outcome,
    /// The job files that are yet to be run to their end.
    pub missing: Vec<PathBuf>,
    /// The seconds of each job that was.
    pub job_seconds: Vec<f64>,
    /// How many results have only their partitions taken. They are from Cutline 0.2.0, which could prove too much
    /// where a net weighs over 2²⁴.
    pub doubted_results: usize,
}

/// Joins the results in `folder`. If no job is missing, it writes the `certificate`, which needs jobs
/// that were split with [`certify`](super::Splitter::certify).
pub fn merge(folder: &Path, certificate: Option<&Path>) -> Result<Merged, Error> {
    let Some(path) = certificate else { return join(folder, Evidence::Results) };
    let mut merged = merge_certified(folder)?;
    if let Some(certificate) = merged.outcome.certificate.take() {
        write_atomically(path, |out| certificate.write_to(out))?;
    }
    Ok(merged)
}

/// [`merge`], which puts the [certificate](Outcome::certificate) into the outcome, for you to write
/// anywhere. A job without its proof counts as missing.
pub fn merge_certified(folder: &Path) -> Result<Merged, Error> {
    join(folder, Evidence::Proofs)
}

/// What it takes for a job to count as done.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Results,
    Proofs,
}

fn join(folder: &Path, evidence: Evidence) -> Result<Merged, Error> {
    let root_path = Place { folder, name: ROOT }.job();
    let root = OpenJob::read(&root_path)?;
    if evidence == Evidence::Proofs && !root.job.certify {
        return Err(Error::refused(&root_path, "these jobs write no proofs", "split again with `--certify`"));
    }
    let mut tally = Tally {
        evidence,
        doubt: root.doubt,
        bracket: root.bracket()?,
        pending: vec![(ROOT.to_owned(), root.checksum.clone())],
        proofs: Vec::new(),
        job_seconds: Vec::new(),
        doubted_results: 0,
        nodes: 0,
        seconds: 0.0,
    };
    let mut missing = Vec::new();
    while let Some((name, checksum)) = tally.pending.pop() {
        let place = Place { folder, name: &name };
        // A record that cannot be used matters only if the other one does not settle the job.
        let by_run = tally.add(place, Way::Run, &checksum);
        if matches!(by_run, Ok(true)) || tally.add(place, Way::Split, &checksum)? {
            continue;
        }
        by_run?;
        missing.push(place.job());
    }

    // Each job has ruled out every cut below its own best, and the best of all is no higher.
    let cut = tally.bracket.cut();
    let lower_bound = if missing.is_empty() {
        cut.unwrap_or(0)
    } else {
        root.job.known_bound.min(cut.unwrap_or(u64::MAX).saturating_sub(1))
    };
    let best = tally.bracket.best().map(|best| Solution::clone(&best));
    let mut outcome = Outcome::new(best, lower_bound, missing.is_empty(), Ending::JobsMissing);
    outcome.statistics.nodes = tally.nodes;
    outcome.search_time = Duration::try_from_secs_f64(tally.seconds).unwrap_or_default();
    if evidence == Evidence::Proofs && missing.is_empty() {
        let claim = cut.map_or(Claim::Infeasible, Claim::AtLeast);
        // A job that finds a cut of 0 stops with its proof unfinished, and that bound needs none.
        let proofs = if cut == Some(0) { Vec::new() } else { tally.proofs };
        outcome.certificate = Some(Certificate::joined(&root.problem, claim, proofs));
    }
    Ok(Merged { outcome, missing, job_seconds: tally.job_seconds, doubted_results: tally.doubted_results })
}

/// The sum of the records so far.
struct Tally<'p> {
    evidence: Evidence,
    doubt: Doubt,
    bracket: Bracket<'p>,
    /// The name and checksum of each job that is still to be looked at.
    pending: Vec<(String, String)>,
    proofs: Vec<PathBuf>,
    job_seconds: Vec<f64>,
    doubted_results: usize,
    nodes: u64,
    seconds: f64,
}

impl Tally<'_> {
    /// Adds a job's record of one kind, and says whether that settles the job.
    fn add(&mut self, place: Place<'_>, way: Way, checksum: &str) -> Result<bool, Error> {
        let Some(record) = place.load(way, checksum, self.doubt)? else { return Ok(false) };
        if let Some(best) = &record.best {
            best.offer_to(&self.bracket).map_err(|cause| Record::refuse(&place.record(way), cause))?;
        }
        self.nodes = self.nodes.saturating_add(record.nodes);
        self.seconds += record.seconds;
        self.doubted_results += usize::from(record.is_doubted);
        let lacks_proof = self.evidence == Evidence::Proofs && way == Way::Run && !place.proof(way).exists();
        if !record.complete || lacks_proof {
            return Ok(false);
        }
        self.proofs.push(place.proof(way));
        if way == Way::Run {
            self.job_seconds.push(record.seconds);
        }
        self.pending.extend(record.parts.into_iter().rev());
        Ok(true)
    }
}
