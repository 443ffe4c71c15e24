//! The files of a job folder.
//!
//! The whole problem is the job `root`. A job is settled by a complete result, or by a split record
//! whose jobs are all settled. Records name their jobs by checksum, so that files of another split
//! cannot stand in for them.

use std::path::{Path, PathBuf};

use bnb_core::{Options, Search};
use hypergraph::Problem;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::store::atomic::folder_of;
use crate::store::records::{SavedProblem, SavedSearch, Sides};
use crate::store::sealed::Sealed;

pub(super) const ROOT: &str = "root";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub name: String,
    pub certify: bool,
    /// What is proven for the whole problem without any job.
    pub known_bound: u64,
    pub best: Option<Sides>,
    pub search: SavedSearch,
    pub problem: SavedProblem,
}

impl Sealed for Job {
    const KIND: &'static str = "cutline-job";
    const REMEDY: &'static str = "name a job file that `cutline split` wrote, or copy it again";
}

/// What running or splitting a job came to.
#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    /// The checksum of the job.
    pub job: String,
    /// Whether the job has no better solution than `best`, outside of `parts`.
    pub complete: bool,
    /// The name and checksum of each job that it was split into.
    pub parts: Vec<(String, String)>,
    pub best: Option<Sides>,
    pub nodes: u64,
    pub seconds: f64,
}

impl Sealed for Record {
    const KIND: &'static str = "cutline-job-result";
    const REMEDY: &'static str = "remove it, and run or split its job again";
}

/// The two ways to settle a job. Each has its own files, as both may happen at once.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Run,
    Split,
}

pub(super) const RESULT_ENDING: &str = ".result.json";

/// A job's name in its folder.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub folder: &'a Path,
    pub name: &'a str,
}

impl Place<'_> {
    pub fn job(&self) -> PathBuf {
        self.folder.join(format!("{}.job", self.name))
    }

    pub fn record(&self, way: Way) -> PathBuf {
        self.folder.join(format!("{}{}", self.name, [RESULT_ENDING, ".split.json"][way as usize]))
    }

    pub fn proof(&self, way: Way) -> PathBuf {
        self.folder.join(format!("{}{}", self.name, [".proof", ".split.proof"][way as usize]))
    }

    /// The record of the job with this checksum, if there is one.
    pub fn load(&self, way: Way, checksum: &str) -> Result<Option<Record>, Error> {
        match Record::load(&self.record(way))? {
            Some((record, _)) if record.job != checksum => {
                Err(Record::refuse(&self.record(way), "it belongs to a job of another split"))
            }
            Some((record, _)) if !record.parts.iter().all(|part| is_part_name(&part.0, self.name)) => {
                Err(Record::refuse(&self.record(way), "it names a job that is not its own"))
            }
            loaded => Ok(loaded.map(|(record, _)| record)),
        }
    }
}

/// What the names of a job's parts start with.
pub(super) fn part_prefix(name: &str) -> String {
    format!("{}-", if name == ROOT { "job" } else { name })
}

fn is_part_name(part: &str, name: &str) -> bool {
    part.strip_prefix(&part_prefix(name))
        .is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A job file, read.
pub(super) struct OpenJob {
    pub job: Job,
    pub checksum: String,
    pub problem: Problem,
    path: PathBuf,
}

impl OpenJob {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (job, checksum) = Job::load(path)?.ok_or_else(|| Job::refuse(path, "there is no such file"))?;
        // The name goes into paths and into a shell script.
        if job.name.is_empty() || !job.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(Job::refuse(path, "its name is not plain"));
        }
        let problem = job.problem.restore().map_err(|error| Job::refuse(path, error))?;
        Ok(Self { job, checksum, problem, path: path.to_owned() })
    }

    pub fn place(&self) -> Place<'_> {
        Place { folder: folder_of(&self.path), name: &self.job.name }
    }

    pub fn search(&self, threads: usize) -> Result<Search<'_>, Error> {
        let options = Options::new().threads(threads).record_proof(self.job.certify);
        self.job
            .search
            .resume(&self.problem, &options, self.job.best.as_ref())
            .map_err(|cause| Job::refuse(&self.path, cause))
    }
}
