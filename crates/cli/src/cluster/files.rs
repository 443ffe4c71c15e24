//! The files of a job folder.
//!
//! The whole problem is the job `root`. A job is settled by a complete result, or by a split record
//! whose jobs are all settled. Records name their jobs by checksum, so that files of another split
//! cannot stand in for them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use hypergraph::{Bracket, Problem};
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::store::doubt::Doubt;
use crate::store::lock::Lock;
use crate::store::records::{SavedPartition, SavedProblem, SavedSearch};
use crate::store::sealed::{Sealed, Unsealed};
use crate::store::temporary::{self, folder_of};

pub(super) const ROOT: &str = "root";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub name: String,
    pub certify: bool,
    /// What is proven for the whole problem without any job.
    pub known_bound: u64,
    pub best: Option<SavedPartition>,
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
    pub best: Option<SavedPartition>,
    pub nodes: u64,
    pub seconds: f64,
    /// Whether its file calls it complete, and cannot be trusted on that.
    #[serde(skip)]
    pub is_doubted: bool,
}

impl Sealed for Record {
    const KIND: &'static str = "cutline-job-result";
    const REMEDY: &'static str = "remove it, and run or split its job again";
}

/// The two ways to settle a job. Each has its own files, as both may happen at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Run,
    Split,
}

const RESULT_ENDING: &str = ".result.json";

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

    /// Makes this process the only one to settle the job in this way, and clears up after killed ones.
    pub fn lock(&self, way: Way) -> Result<Lock, Error> {
        let lock = Lock::try_take(&self.record(way))?.ok_or_else(|| match way {
            Way::Run => {
                Error::refused(&self.job(), "it is in use by another run", "wait for that run, or stop it")
            }
            Way::Split if self.name == ROOT => {
                Error::refused(self.folder, "it is in use by another split", "give each split its own folder")
            }
            Way::Split => Error::refused(&self.job(), "it is in use by another split", "wait for that split"),
        })?;
        temporary::clear_beside(&self.record(way));
        Ok(lock)
    }

    /// The record of the job with this checksum, if there is one. A split record that is left over from
    /// another job of this name counts as none: it holds no work that anyone is waiting for.
    pub fn load(&self, way: Way, checksum: &str, doubt: Doubt) -> Result<Option<Record>, Error> {
        let path = self.record(way);
        let Some(Unsealed { content: mut record, version, .. }) = Record::load(&path)? else {
            return Ok(None);
        };
        if record.job != checksum && way == Way::Split {
            return Ok(None);
        } else if record.job != checksum {
            return Err(Record::refuse(&path, "it belongs to a job of another split"));
        } else if !record.parts.iter().all(|part| is_part_name(&part.0, self.name)) {
            return Err(Record::refuse(&path, "it names a job that is not its own"));
        }
        // The top of a tree was searched without the lanes, so a split into parts stands. One without parts may
        // have ended on a false bound.
        if doubt.covers(version) && record.parts.is_empty() {
            record.is_doubted = std::mem::take(&mut record.complete);
        }
        Ok(Some(record))
    }
}

/// What the names of a job's parts start with.
pub(super) fn part_prefix(name: &str) -> String {
    format!("{}-", if name == ROOT { "job" } else { name })
}

pub(super) fn is_part_name(part: &str, name: &str) -> bool {
    part.strip_prefix(&part_prefix(name))
        .is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A job file, read.
pub(super) struct OpenJob {
    pub job: Job,
    pub checksum: String,
    pub problem: Problem,
    pub doubt: Doubt,
    path: PathBuf,
}

impl OpenJob {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let Unsealed { content: mut job, checksum, version } =
            Job::load(path)?.ok_or_else(|| Job::refuse(path, "there is no such file"))?;
        // The name goes into paths and into a shell script.
        if job.name.is_empty() || !job.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return Err(Job::refuse(path, "its name is not plain"));
        }
        let problem = job.problem.restore().map_err(|error| Job::refuse(path, error))?;
        let doubt = Doubt::of(&problem);
        if doubt.covers(version) {
            (job.known_bound, job.search.lower_bound) = (0, 0);
        }
        Ok(Self { job, checksum, problem, doubt, path: path.to_owned() })
    }

    pub fn place(&self) -> Place<'_> {
        Place { folder: folder_of(&self.path), name: &self.job.name }
    }

    /// A bracket that holds the job's own best solution.
    pub fn bracket(&self) -> Result<Bracket<'_>, Error> {
        let bracket = Bracket::new(&self.problem);
        if let Some(best) = &self.job.best {
            best.offer_to(&bracket).map_err(|cause| self.refuse(cause))?;
        }
        Ok(bracket)
    }

    /// Its own record of one kind.
    pub fn record(&self, way: Way) -> Result<Option<Record>, Error> {
        self.place().load(way, &self.checksum, self.doubt)
    }

    pub fn refuse(&self, cause: String) -> Error {
        Job::refuse(&self.path, cause)
    }
}

/// The results of the other jobs in a folder.
pub(super) struct Neighbours<'a> {
    folder: &'a Path,
    /// The results that will not change again.
    complete: HashSet<PathBuf>,
}

impl<'a> Neighbours<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, complete: HashSet::new() }
    }

    /// Offers their partitions. Each is recounted, so a stray file can do no harm, and is passed over.
    pub fn offer_to(&mut self, bracket: &Bracket<'_>) {
        for path in files_in(self.folder) {
            if !path.to_string_lossy().ends_with(RESULT_ENDING) || self.complete.contains(&path) {
                continue;
            }
            let Ok(Some(Unsealed { content: record, .. })) = Record::load(&path) else { continue };
            if let Some(best) = record.best {
                _ = best.offer_to(bracket);
            }
            if record.complete {
                self.complete.insert(path);
            }
        }
    }
}

/// The entries of a folder that can be listed.
pub(super) fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
