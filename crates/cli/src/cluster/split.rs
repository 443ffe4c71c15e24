//! Writing jobs.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bnb_core::{Options, ProofPart, Search, Snapshot};
use certificate::{Claim, Header, Writer};
use hypergraph::{Bracket, Partition, Problem, Stop};

use super::files::{Job, Neighbours, OpenJob, Place, ROOT, Record, Way, files_in, is_part_name, part_prefix};
use super::script::Script;
use crate::error::Error;
use crate::outcome::Progress;
use crate::run::Run;
use crate::settings::{HeuristicShare, Mode, Settings};
use crate::store::Files;
use crate::store::atomic::{check_writable, replace};
use crate::store::records::{Codes, SavedPartition, SavedProblem, SavedSearch};
use crate::store::sealed::Sealed;

/// The top of the tree gets at least this long, so that a split without preparation still makes jobs.
const LEAST_DEALING: Duration = Duration::from_secs(1);

/// Writes a proof as jobs of similar estimated work.
#[derive(Clone, Debug)]
pub struct Splitter {
    jobs: usize,
    certify: bool,
    preparation: Duration,
    seed: u64,
    initial: Option<Partition>,
    threads: Option<usize>,
    script: Script,
    stop: Stop,
}

/// What a [`Splitter`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// The job files. There are fewer than asked for, or none, if the proof is that small, or if the
    /// split [was hurried](Self::was_hurried).
    pub jobs: Vec<PathBuf>,
    /// The Slurm array script that runs them, if there are any.
    pub script: Option<PathBuf>,
    /// The cut that they start from.
    pub cut: Option<u64>,
    /// Whether time ran out at the top of the tree. The jobs are complete, but less even, or fewer.
    pub was_hurried: bool,
}

impl Splitter {
    /// A splitter into this many jobs.
    pub fn new(jobs: usize) -> Self {
        Self {
            jobs: jobs.max(1),
            certify: false,
            preparation: Duration::from_secs(2),
            seed: 0,
            initial: None,
            threads: None,
            script: Script::default(),
            stop: Stop::new(),
        }
    }

    /// Whether the jobs write proofs, for [`merge`](super::merge()) to join into a certificate.
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// The time to spend first on a good cut and on measuring the search. The default is 2 s.
    /// Searching the top of the tree for even jobs then takes at most as long again, or 1 s.
    pub fn preparation(self, preparation: Duration) -> Self {
        Self { preparation, ..self }
    }

    /// Seeds the heuristics.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives a partition to beat. It must fit the problem.
    pub fn initial(self, partition: Partition) -> Self {
        Self { initial: Some(partition), ..self }
    }

    /// The `cutline` program that the script runs. By default it is looked for on the path.
    pub fn program(self, program: impl Into<PathBuf>) -> Self {
        self.command([program.into()])
    }

    /// The same for a command of several words, such as `python -m cutline`.
    pub fn command(mut self, words: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.script.command = words.into_iter().map(Into::into).collect();
        self
    }

    /// The most tasks in the script's array. With more jobs, each task runs several. The default is 1,000.
    pub fn tasks(mut self, tasks: usize) -> Self {
        self.script.most_tasks = tasks.max(1);
        self
    }

    /// Uses up to this many threads for the [preparation](Self::preparation), and by default all cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.max(1)), ..self }
    }

    /// Hurries the split when this token is due. The jobs are still complete, if less even.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Writes the jobs of `problem` into `folder`, which is made if need be, and must hold no split.
    pub fn split(&self, problem: &Problem, folder: &Path) -> Result<Split, Error> {
        self.split_observed(problem, folder, |_| {})
    }

    /// [`split`](Self::split), which calls `observer` after each step.
    pub fn split_observed(
        &self,
        problem: &Problem,
        folder: &Path,
        mut observer: impl FnMut(&Progress),
    ) -> Result<Split, Error> {
        let root = Place { folder, name: ROOT };
        let bracket = Bracket::new(problem);
        self.offer_initial(&bracket)?;
        std::fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        let _lock = root.lock(Way::Split)?;
        if root.record(Way::Split).exists() {
            return Err(split_already(root));
        }
        check_writable(root.job())?;
        let mut prepared = Progress::default();
        let job = self.prepare(&bracket, &mut |progress| {
            prepared = *progress;
            observer(progress);
        })?;
        job.save(&root.job())?;
        self.deal(&OpenJob::read(&root.job())?, prepared, &mut observer)
    }

    /// Splits a job that runs too long into more jobs in its folder. It keeps its own certify setting.
    pub fn split_job(&self, job: &Path) -> Result<Split, Error> {
        self.split_job_observed(job, |_| {})
    }

    /// [`split_job`](Self::split_job), which calls `observer` after each step.
    pub fn split_job_observed(
        &self,
        job: &Path,
        mut observer: impl FnMut(&Progress),
    ) -> Result<Split, Error> {
        let open = OpenJob::read(job)?;
        let _lock = open.place().lock(Way::Split)?;
        if open.record(Way::Split)?.is_some_and(|record| record.complete) {
            return Err(split_already(open.place()));
        }
        self.deal(&open, Progress { lower_bound: open.job.known_bound, ..Progress::default() }, &mut observer)
    }

    fn offer_initial(&self, bracket: &Bracket<'_>) -> Result<(), Error> {
        if let Some(initial) = &self.initial {
            bracket.offer(&bracket.problem().check(initial.clone())?)?;
        }
        Ok(())
    }

    /// The job of the whole problem. A cut above the optimum multiplies the work of every job, so the
    /// heuristics get much of the time.
    fn prepare(&self, bracket: &Bracket<'_>, observer: &mut dyn FnMut(&Progress)) -> Result<Job, Error> {
        let settings = Settings {
            mode: Mode::Exact,
            heuristic_share: HeuristicShare::Steady,
            threads: self.threads,
            seed: self.seed,
            stop: self.stop.within(self.preparation),
            ..Settings::default()
        };
        let mut run = Run::new(&settings, bracket, &Files::default())?;
        run.work(observer);
        let measured = run.measurements();
        Ok(Job {
            name: ROOT.into(),
            certify: self.certify,
            known_bound: if bracket.cut().is_some() { bracket.lower_bound() } else { 0 },
            best: bracket.best().as_deref().map(SavedPartition::of),
            search: SavedSearch {
                // This run recorded no proof, so jobs that certify cannot build on its bound.
                lower_bound: if self.certify { 0 } else { bracket.lower_bound() },
                target: Some(u64::MAX),
                open: vec![Codes::default()],
                rounds: measured.rounds,
                spreading: measured.ends_spreading,
                round_nodes: 0,
                folded: !self.certify,
            },
            problem: SavedProblem::of(bracket.problem()),
        })
    }

    /// Searches the top of a job's tree, and writes the rest as its parts. The caller has the lock.
    fn deal(
        &self,
        open: &OpenJob,
        before: Progress,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Split, Error> {
        let (place, bracket, started) = (open.place(), open.bracket()?, Instant::now());
        self.offer_initial(&bracket)?;
        Neighbours::new(place.folder).offer_to(&bracket);
        let options = Options::new().record_proof(open.job.certify);
        let mut search =
            open.job.search.clone().resume(&bracket, &options).map_err(|cause| open.refuse(cause))?;
        let stop = self.stop.within(self.preparation.max(LEAST_DEALING));
        let snapshots = search.split_observed(self.jobs, &stop, |search| {
            observer(&Progress {
                elapsed: before.elapsed + started.elapsed(),
                cut: bracket.cut(),
                nodes: before.nodes + search.statistics().nodes,
                ..before
            });
        });
        let was_hurried = !snapshots.is_empty() && stop.is_due();

        let best = bracket.best().as_deref().map(SavedPartition::of);
        let parts = write_parts(open, snapshots, &best)?;
        let jobs: Vec<PathBuf> = parts.iter().map(|(name, _)| Place { name, ..place }.job()).collect();
        if open.job.certify {
            write_proof_of_top(open, &mut search)?;
        }
        let script = (!jobs.is_empty()).then(|| self.script.write(place, jobs.len())).transpose()?;
        // The record comes last: until it exists, the split has not happened.
        let (nodes, seconds) = (search.statistics().nodes, started.elapsed().as_secs_f64());
        Record { job: open.checksum.clone(), complete: true, parts, best, nodes, seconds, is_doubted: false }
            .save(&place.record(Way::Split))?;
        Ok(Split { jobs, script, cut: bracket.cut(), was_hurried })
    }
}

/// Writes a job for each snapshot, and returns their names and checksums.
fn write_parts(
    open: &OpenJob,
    snapshots: Vec<Snapshot>,
    best: &Option<SavedPartition>,
) -> Result<Vec<(String, String)>, Error> {
    let place = open.place();
    remove_parts_of_unfinished_split(place);
    let (prefix, digits) = (part_prefix(place.name), snapshots.len().to_string().len());
    let mut part = Job { best: best.clone(), ..open.job.clone() };
    let mut parts = Vec::new();
    for (index, snapshot) in snapshots.into_iter().enumerate() {
        part.name = format!("{prefix}{:0digits$}", index + 1);
        part.search = SavedSearch::of(snapshot);
        let checksum = part.save(&Place { name: &part.name, ..place }.job())?;
        parts.push((part.name.clone(), checksum));
    }
    Ok(parts)
}

/// A split that was killed has no record, and its jobs would be run for nothing.
fn remove_parts_of_unfinished_split(place: Place<'_>) {
    for path in files_in(place.folder) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_named_as_part = name.strip_suffix(".job").is_some_and(|name| is_part_name(name, place.name));
        if is_named_as_part && Job::load(&path).is_ok() {
            _ = std::fs::remove_file(&path);
        }
    }
}

fn write_proof_of_top(open: &OpenJob, search: &mut Search<'_>) -> Result<(), Error> {
    replace(&open.place().proof(Way::Split), |out| {
        // On its own this proves nothing, so it claims nothing.
        let mut writer = Writer::new(out, &Header::new(&open.problem, Claim::AtLeast(0)))?;
        for part in search.take_proof() {
            if let ProofPart::Segment(segment) = part {
                writer.segment(&segment)?;
            }
        }
        writer.finish().map(drop)
    })
}

fn split_already(place: Place<'_>) -> Error {
    let remedy = "split one of its parts, or use another folder";
    Error::refused(&place.record(Way::Split), "this job has been split already", remedy)
}
