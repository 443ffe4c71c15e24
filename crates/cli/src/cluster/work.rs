//! Running one job.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bnb_core::Search;
use hypergraph::{Problem, Solution, Stop};

use super::files::{OpenJob, RESULT_ENDING, Record, Way};
use crate::store::records::Sides;
use crate::store::sealed::Sealed;
use crate::store::spool::Spool;
use crate::{Error, check_writable};

/// How often a job looks for other jobs' cuts. A shared file system does not like it more often.
const LOOK_INTERVAL: Duration = Duration::from_secs(5);
const TURN_NODES: u64 = 2_000;

/// What [`work`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobReport {
    /// Whether the job is done. If it was stopped, only its best cut is kept.
    pub is_complete: bool,
    /// Whether it was done before, so that nothing was run.
    pub was_repeated: bool,
    /// The best cut that the job knows of.
    pub cut: Option<u64>,
    /// The nodes of the run that made its result.
    pub nodes: u64,
    /// The seconds of that run.
    pub seconds: f64,
}

/// Runs the job in the file `job`, and writes its result beside it. It starts from the best cut of any
/// result in that folder, and keeps looking for better ones. It is safe to repeat.
pub fn work(job: &Path, threads: usize, stop: &Stop) -> Result<JobReport, Error> {
    let open = OpenJob::read(job)?;
    let (place, problem) = (open.place(), &open.problem);
    let report = |record: &Record, was_repeated: bool| JobReport {
        is_complete: record.complete,
        was_repeated,
        cut: record.best.as_ref().and_then(|best| best.restore(problem).ok()).as_ref().map(Solution::cut),
        nodes: record.nodes,
        seconds: record.seconds,
    };
    // A result that is damaged, or of another split, is simply made again.
    let has_proof = || !open.job.certify || place.proof(Way::Run).exists();
    let done = || {
        place.load(Way::Run, &open.checksum).ok().flatten().filter(|record| record.complete && has_proof())
    };
    if let Some(record) = done() {
        return Ok(report(&record, true));
    }
    check_writable(place.record(Way::Run))?;

    let (started, mut search) = (Instant::now(), open.search(threads)?);
    let mut spool = open.job.certify.then(|| Spool::temporary(&place.proof(Way::Run))).transpose()?;
    let (mut seen, mut next_look) = (HashSet::new(), started);
    while !search.is_finished() && !stop.is_due() {
        if Instant::now() >= next_look {
            adopt_results(place.folder, problem, &mut search, &mut seen);
            next_look = Instant::now() + LOOK_INTERVAL;
        }
        search.advance(TURN_NODES, stop);
        spool.iter_mut().try_for_each(|spool| spool.add(search.take_proof()))?;
    }
    if let Some(record) = done() {
        return Ok(report(&record, true));
    }
    if let Some(spool) = spool.filter(|_| search.is_finished()) {
        spool.publish(&place.proof(Way::Run), problem)?;
    }
    let record = Record {
        job: open.checksum.clone(),
        complete: search.is_finished(),
        parts: Vec::new(),
        best: search.best().map(Sides::of),
        nodes: search.statistics().nodes,
        seconds: started.elapsed().as_secs_f64(),
    };
    record.save(&place.record(Way::Run))?;
    Ok(report(&record, false))
}

/// Offers the search the partitions of the folder's results. Each is recounted, so a stray file can do
/// no harm, and is passed over.
pub(super) fn adopt_results(
    folder: &Path,
    problem: &Problem,
    search: &mut Search<'_>,
    seen: &mut HashSet<PathBuf>,
) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.to_string_lossy().ends_with(RESULT_ENDING)
            && !seen.contains(&path)
            && let Ok(Some((record, _))) = Record::load(&path)
        {
            seen.extend(record.complete.then_some(path));
            if let Some(Ok(best)) = record.best.map(|best| best.restore(problem)) {
                _ = search.offer(best.into_partition());
            }
        }
    }
}
