//! Writing jobs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bnb_core::{Options, ProofPart, Search};
use bound_heuristics::Portfolio;
use certificate::{Claim, Header, Writer};
use hypergraph::{Partition, Problem, Solution, Stop};

use super::files::{Job, OpenJob, Place, ROOT, Record, Way, part_prefix};
use super::work::adopt_results;
use crate::solver::default_threads;
use crate::store::records::{SavedProblem, SavedSearch, Sides};
use crate::store::sealed::Sealed;
use crate::{Error, write_atomically};

/// Writes a proof as jobs of similar estimated work.
#[derive(Clone, Debug)]
pub struct Splitter {
    jobs: usize,
    certify: bool,
    preparation: Duration,
    seed: u64,
    initial: Option<Partition>,
    program: PathBuf,
    stop: Stop,
}

/// What a [`Splitter`] wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// The job files. There are fewer than asked for, or none, if the proof is that small.
    pub jobs: Vec<PathBuf>,
    /// The Slurm array script that runs them, if there are any.
    pub script: Option<PathBuf>,
    /// The cut that they start from.
    pub cut: Option<u64>,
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
            program: "cutline".into(),
            stop: Stop::new(),
        }
    }

    /// Whether the jobs write proofs, for [`merge`](super::merge()) to join into a certificate.
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// The time to spend first on a good cut and on measuring the search. The default is 2 s.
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
        Self { program: program.into(), ..self }
    }

    /// Hurries the split when this token is due. The jobs are still complete, if less even.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Writes the jobs of `problem` into `folder`, which is made if need be, and must hold no split.
    pub fn split(&self, problem: &Problem, folder: &Path) -> Result<Split, Error> {
        let root = Place { folder, name: ROOT };
        refuse_second_split(root)?;
        std::fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        crate::check_writable(root.job())?;

        // A cut above the optimum multiplies the work of every job, so the heuristics come first.
        let (stop, threads) = (self.stop.within(self.preparation), default_threads(problem));
        let mut portfolio = Portfolio::new(problem, self.seed).threads(threads);
        let mut search = Search::new(problem, &Options::new().threads(threads));
        self.initial.iter().try_for_each(|initial| portfolio.offer(initial.clone()))?;
        portfolio.run(&stop);
        loop {
            portfolio.best().iter().try_for_each(|best| search.offer(best.partition().clone()).map(drop))?;
            search.advance(200 * threads as u64, &stop);
            if search.is_finished() || stop.is_due() {
                break;
            }
            portfolio.step(16, &stop);
        }
        let rounds = search.snapshot().rounds;
        let job = Job {
            name: ROOT.into(),
            certify: self.certify,
            known_bound: search.best().map_or(0, |_| search.lower_bound()),
            best: search.best().map(Sides::of),
            search: SavedSearch {
                target: Some(u64::MAX),
                open: vec![Vec::new()],
                rounds,
                folded: !self.certify,
                ..SavedSearch::default()
            },
            problem: SavedProblem::of(problem),
        };
        job.save(&root.job())?;
        self.split_job(&root.job())
    }

    /// Splits a job that runs too long into more jobs in its folder. It keeps its own certify setting.
    pub fn split_job(&self, job: &Path) -> Result<Split, Error> {
        let open = OpenJob::read(job)?;
        let (place, started) = (open.place(), Instant::now());
        refuse_second_split(place)?;
        let mut search = open.search(1)?;
        self.initial.iter().try_for_each(|initial| search.offer(initial.clone()).map(drop))?;
        adopt_results(place.folder, &open.problem, &mut search, &mut HashSet::new());
        let snapshots = search.split(self.jobs, &self.stop);
        let best = search.best().map(Sides::of);

        let (prefix, digits) = (part_prefix(place.name), snapshots.len().to_string().len());
        let (mut parts, mut jobs) = (Vec::new(), Vec::new());
        for (index, snapshot) in snapshots.into_iter().enumerate() {
            let name = format!("{prefix}{:0digits$}", index + 1);
            let path = Place { name: &name, ..place }.job();
            let part = Job {
                name: name.clone(),
                best: best.clone(),
                search: SavedSearch::of(snapshot),
                ..open.job.clone()
            };
            parts.push((name, part.save(&path)?));
            jobs.push(path);
        }
        if open.job.certify {
            write_atomically(place.proof(Way::Split), |out| {
                // On its own this proves nothing, so it claims nothing.
                let mut writer = Writer::new(out, &Header::new(&open.problem, Claim::AtLeast(0)))?;
                for part in search.take_proof() {
                    if let ProofPart::Segment(segment) = part {
                        writer.segment(&segment)?;
                    }
                }
                writer.finish().map(drop)
            })?;
        }
        let script = (!jobs.is_empty()).then(|| self.write_script(place, &prefix, jobs.len())).transpose()?;
        // The record comes last: until it exists, the split has not happened.
        let (nodes, seconds) = (search.statistics().nodes, started.elapsed().as_secs_f64());
        Record { job: open.checksum.clone(), complete: true, parts, best, nodes, seconds }
            .save(&place.record(Way::Split))?;
        Ok(Split { jobs, script, cut: search.best().map(Solution::cut) })
    }

    fn write_script(&self, place: Place<'_>, prefix: &str, count: usize) -> Result<PathBuf, Error> {
        let quoted = |path: &Path| format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"));
        let folder = quoted(&std::path::absolute(place.folder).map_err(Error::io("find", place.folder))?);
        let (program, digits) = (quoted(&self.program), count.to_string().len());
        let path = place.folder.join(format!("{}.sbatch", place.name));
        write_atomically(&path, |out| {
            write!(
                out,
                include_str!("array.sbatch"),
                count = count,
                folder = folder,
                program = program,
                prefix = prefix,
                digits = digits
            )
        })?;
        Ok(path)
    }
}

fn refuse_second_split(place: Place<'_>) -> Result<(), Error> {
    match place.record(Way::Split) {
        record if record.exists() => Err(Error::refused(
            &record,
            "this job has been split already",
            "split one of its parts, or use another folder",
        )),
        _ => Ok(()),
    }
}
