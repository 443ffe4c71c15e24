//! Running one job.

use std::path::Path;
use std::time::{Duration, Instant};

use hypergraph::{Solution, Stop};

use super::files::{Neighbours, OpenJob, Record, Way};
use crate::error::{Error, Finished};
use crate::outcome::{Ending, Progress};
use crate::run::Run;
use crate::settings::{Mode, Settings, Start};
use crate::store::atomic::{check_writable, write_atomically};
use crate::store::records::SavedPartition;
use crate::store::sealed::Sealed;
use crate::store::{Files, PROOF_LIMIT, ProofPlace};

/// How often a job looks for other jobs' cuts. A shared file system does not like it more often.
const LOOK_INTERVAL: Duration = Duration::from_secs(5);

/// What [`work`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobReport {
    /// Whether the job is done. If it was stopped, only its best cut is kept.
    pub is_complete: bool,
    /// Whether it was done before, so that nothing was run.
    pub was_repeated: bool,
    /// Whether it was given up because its proof had no more room.
    pub has_reached_proof_limit: bool,
    /// The best cut that the job knows of.
    pub cut: Option<u64>,
    /// The nodes of the run that made its result.
    pub nodes: u64,
    /// The seconds of that run.
    pub seconds: f64,
}

/// Runs the job in the file `job`, and writes its result beside it. It starts from the best cut of any
/// result in that folder, and keeps looking for better ones. It is safe to repeat, and is refused while
/// another process runs the same job.
pub fn work(job: &Path, threads: usize, stop: &Stop) -> Result<JobReport, Error> {
    run_job(job, threads, stop, |_| {})?.into_result()
}

/// [`work`], which calls `observer` after each step, and fails only before the search begins. A result
/// or proof that cannot be written is reported beside what was found.
pub fn run_job(
    job: &Path,
    threads: usize,
    stop: &Stop,
    observer: impl FnMut(&Progress),
) -> Result<Finished<JobReport>, Error> {
    Worker::new().threads(threads).stop(stop.clone()).run(job, observer)
}

/// Runs jobs, with more settings than [`run_job`] takes.
#[derive(Clone, Debug)]
pub struct Worker {
    threads: usize,
    stop: Stop,
    proof_limit: u64,
}

impl Default for Worker {
    fn default() -> Self {
        Self { threads: 1, stop: Stop::new(), proof_limit: PROOF_LIMIT }
    }
}

impl Worker {
    /// A worker on one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Gives a job up when this token is due.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Gives a job up when its proof reaches this [limit](crate::Solver::proof_limit).
    pub fn proof_limit(self, bytes: u64) -> Self {
        Self { proof_limit: bytes, ..self }
    }

    /// Runs a job as [`run_job`] does.
    pub fn run(&self, job: &Path, observer: impl FnMut(&Progress)) -> Result<Finished<JobReport>, Error> {
        let open = OpenJob::read(job)?;
        let place = open.place();
        if let Some(done) = earlier_report(&open) {
            return Ok(done);
        }
        check_writable(place.record(Way::Run))?;
        let _lock = place.lock(Way::Run)?;
        if let Some(done) = earlier_report(&open) {
            return Ok(done);
        }

        let Finished { result: (record, ending), mut failures } = search(&open, self, observer)?;
        // Where locks do not reach from one machine to another, a duplicate may have finished meanwhile.
        if record.complete || complete_record(&open).is_none() {
            failures.extend(record.save(&place.record(Way::Run)).err());
        } else if let Some(done) = earlier_report(&open) {
            return Ok(done);
        }
        let result =
            JobReport { has_reached_proof_limit: ending == Ending::ProofLimit, ..report(&open, &record) };
        Ok(Finished { result, failures })
    }
}

/// Searches the job, and writes its proof if that is complete.
fn search(
    open: &OpenJob,
    worker: &Worker,
    mut observer: impl FnMut(&Progress),
) -> Result<Finished<(Record, Ending)>, Error> {
    let (place, bracket, started) = (open.place(), open.bracket()?, Instant::now());
    let settings = Settings {
        mode: Mode::Exact,
        start: Start::None,
        threads: Some(worker.threads),
        stop: worker.stop.clone(),
        ..Settings::default()
    };
    let proof = open.job.certify.then(|| ProofPlace::Scratch(place.folder.to_owned()));
    let mut run =
        Run::new(&settings, &bracket, &Files { proof, proof_limit: worker.proof_limit, checkpoint: None })?;
    run.confine_to(open.job.search.clone()).map_err(|cause| open.refuse(cause))?;

    let mut neighbours = Neighbours::new(place.folder);
    neighbours.offer_to(&bracket);
    let mut last_look = Instant::now();
    run.work(&mut |progress| {
        if last_look.elapsed() >= LOOK_INTERVAL {
            neighbours.offer_to(&bracket);
            last_look = Instant::now();
        }
        observer(progress);
    });

    let Finished { result: outcome, mut failures } = run.finish();
    let complete = outcome.ending == Ending::Proven;
    if let Some(certificate) = outcome.certificate.filter(|_| complete) {
        failures.extend(write_atomically(place.proof(Way::Run), |out| certificate.write_to(out)).err());
    }
    if !failures.is_empty() && complete_record(open).is_none() {
        // A proof that is there now is of another job, and must not pass for this one's.
        _ = std::fs::remove_file(place.proof(Way::Run));
    }
    let record = Record {
        job: open.checksum.clone(),
        complete,
        parts: Vec::new(),
        best: outcome.solution.as_ref().map(SavedPartition::of),
        nodes: outcome.statistics.nodes,
        seconds: started.elapsed().as_secs_f64(),
        is_doubted: false,
    };
    Ok(Finished { result: (record, outcome.ending), failures })
}

/// A result that is damaged, or of another split, counts as none, and is simply made again.
fn complete_record(open: &OpenJob) -> Option<Record> {
    open.record(Way::Run).ok()?.filter(|record| record.complete)
}

/// The report of an earlier run that left nothing to do.
fn earlier_report(open: &OpenJob) -> Option<Finished<JobReport>> {
    let record = complete_record(open)?;
    let lacks_proof = open.job.certify && !open.place().proof(Way::Run).exists();
    let result = JobReport { was_repeated: true, ..report(open, &record) };
    (!lacks_proof).then_some(Finished { result, failures: Vec::new() })
}

fn report(open: &OpenJob, record: &Record) -> JobReport {
    let best = record.best.as_ref().and_then(|best| best.restore(&open.problem).ok());
    JobReport {
        is_complete: record.complete,
        was_repeated: false,
        has_reached_proof_limit: false,
        cut: best.as_ref().map(Solution::cut),
        nodes: record.nodes,
        seconds: record.seconds,
    }
}
