//! Joining the jobs' results and proofs.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::time::Duration;

use certificate::{Claim, Header, Reader, Writer};
use hypergraph::{Problem, Solution};

use super::files::{OpenJob, Place, ROOT, Record, Way};
use crate::store::sealed::Sealed;
use crate::{Ending, Error, Outcome, write_atomically};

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
}

/// Joins the results in `folder`. If no job is missing, it writes the `certificate`, which needs jobs
/// that were split with [`certify`](super::Splitter::certify).
pub fn merge(folder: &Path, certificate: Option<&Path>) -> Result<Merged, Error> {
    let root_path = Place { folder, name: ROOT }.job();
    let root = OpenJob::read(&root_path)?;
    if certificate.is_some() && !root.job.certify {
        return Err(Error::refused(&root_path, "these jobs write no proofs", "split again with `--certify`"));
    }
    let mut best = root.job.best.as_ref().map(|best| best.restore(&root.problem)).transpose()?;
    let (mut missing, mut proofs, mut job_seconds) = (Vec::new(), Vec::new(), Vec::new());
    let (mut nodes, mut seconds) = (0u64, 0.0);
    let mut pending = vec![(ROOT.to_owned(), root.checksum.clone())];
    while let Some((name, checksum)) = pending.pop() {
        let place = Place { folder, name: &name };
        let mut is_settled = false;
        for way in [Way::Run, Way::Split] {
            let Some(record) = place.load(way, &checksum)?.filter(|_| !is_settled) else { continue };
            let found = record
                .best
                .map(|best| best.restore(&root.problem))
                .transpose()
                .map_err(|error| Record::refuse(&place.record(way), error))?;
            best = best.into_iter().chain(found).min_by_key(Solution::cut);
            (nodes, seconds) = (nodes.saturating_add(record.nodes), seconds + record.seconds);
            is_settled = record.complete
                && (certificate.is_none() || matches!(way, Way::Split) || place.proof(way).exists());
            if is_settled {
                proofs.push(place.proof(way));
                job_seconds.extend(matches!(way, Way::Run).then_some(record.seconds));
                pending.extend(record.parts.into_iter().rev());
            }
        }
        missing.extend((!is_settled).then(|| place.job()));
    }

    // Each job has ruled out every cut below its own best, and the best of all is no higher.
    let cut = best.as_ref().map(Solution::cut);
    let lower_bound = if missing.is_empty() {
        cut.unwrap_or(0)
    } else {
        root.job.known_bound.min(cut.unwrap_or(u64::MAX).saturating_sub(1))
    };
    if let Some(path) = certificate.filter(|_| missing.is_empty()) {
        join_proofs(path, &root.problem, cut.map_or(Claim::Infeasible, Claim::AtLeast), &proofs)?;
    }
    let mut outcome = Outcome::new(best, lower_bound, missing.is_empty(), Ending::JobsMissing);
    (outcome.statistics.nodes, outcome.search_time) =
        (nodes, Duration::try_from_secs_f64(seconds).unwrap_or_default());
    Ok(Merged { outcome, missing, job_seconds })
}

fn join_proofs(path: &Path, problem: &Problem, claim: Claim, proofs: &[PathBuf]) -> Result<(), Error> {
    let header = Header::new(problem, claim);
    let mut at_fault = None;
    let written = write_atomically(path, |out| {
        let mut writer = Writer::new(out, &header)?;
        for proof in proofs {
            let mut blame = |error: certificate::Error| {
                at_fault = Some(Error::refused(proof, error, "remove it, and run its job again"));
                io::Error::other("a job's proof is unusable")
            };
            let mut reader = File::open(proof)
                .map_err(Into::into)
                .and_then(|file| Reader::new(BufReader::new(file)))
                .map_err(&mut blame)?;
            if reader.header().fingerprint != header.fingerprint {
                return Err(blame(certificate::Error::OtherProblem));
            }
            while let Some(segment) = reader.next_segment().map_err(&mut blame)? {
                writer.segment(segment)?;
            }
        }
        writer.finish().map(drop)
    });
    at_fault.map_or(written, Err)
}
