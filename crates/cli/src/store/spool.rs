//! A proof on its way to disk.
//!
//! Which round will be the last to finish is known only at the end. So segments go to a file that
//! only grows, and the certificate is a copy of one round's part of it. A round that never ends would
//! fill any disk, so the file has a limit. There the round under way is given up, and the last finished one stays.

use std::collections::HashSet;
use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use bnb_core::ProofPart;
use certificate::{Checker, Claim, Header};
use hypergraph::Problem;
use serde::{Deserialize, Serialize};

use super::certificate::{Certificate, Stretch, read_segments};
use super::records::{Codes, SavedSearch, codes};
use super::temporary::folder_of;
use super::witness::{Witness, strength};
use crate::error::Error;

/// A spool leaves as much of its disk free as it takes itself, up to this, for the run's other files.
const SPARE_BYTES: u64 = 256 << 20;

/// What the bytes of a spool are.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Index {
    /// The last finished round: its bound, whether it shows infeasibility, and its bytes.
    bound: u64,
    infeasible: bool,
    proven: Range<u64>,
    /// The round under way. It ends where the spool does.
    running: Range<u64>,
    /// Checkpoints of Cutline 0.1 have none.
    checksums: Option<Checksums>,
}

/// The CRC-32 of each range.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Checksums {
    proven: u32,
    running: u32,
}

impl Index {
    pub fn empty() -> Self {
        Self {
            bound: 0,
            infeasible: false,
            proven: 0..0,
            running: 0..0,
            checksums: Some(Checksums::default()),
        }
    }

    fn claim(&self) -> Claim {
        if self.infeasible { Claim::Infeasible } else { Claim::AtLeast(self.bound) }
    }
}

pub(super) struct Spool {
    file: File,
    /// The path to name in errors.
    path: PathBuf,
    /// Where it lies, and the most bytes that it may have.
    folder: PathBuf,
    limit: u64,
    /// Whether a segment has found no room. Nothing is written after that.
    is_full: bool,
    index: Index,
    /// The bytes that a checkpoint may rely on.
    synced_length: u64,
    /// The first write that failed. The proof has a hole from there on, so nothing more is written.
    failure: Option<io::Error>,
    /// The other proof of a bound, which the certificate is if it proves more.
    pub witness: Option<Witness>,
}

impl Spool {
    /// A spool in `folder` that vanishes with the process. Errors name `path`.
    pub fn temporary(folder: &Path, path: &Path, limit: u64) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(folder).map_err(Error::io("write", path))?;
        Ok(Self {
            file,
            path: path.to_owned(),
            folder: folder.to_owned(),
            limit,
            is_full: false,
            index: Index::empty(),
            synced_length: 0,
            failure: None,
            witness: None,
        })
    }

    /// An empty spool that a checkpoint can come back to.
    pub fn create(path: PathBuf, limit: u64) -> Result<Self, Error> {
        Self::open_at(path, Index::empty(), limit)
    }

    /// The spool of a checkpoint, if it is whole. What was written after `index` is dropped.
    pub fn reopen(
        path: PathBuf,
        mut index: Index,
        problem: Option<&Problem>,
        search: &SavedSearch,
        limit: u64,
    ) -> Result<Self, Error> {
        let refuse = |cause: &str| {
            let cause = format!("the proof that the checkpoint relies on is {cause}");
            Error::refused(&path, cause, "restore it, or remove the checkpoint to start afresh")
        };
        if std::fs::metadata(&path).map_or(0, |found| found.len()) < index.running.end {
            return Err(refuse("missing or cut short"));
        }
        if index.running.end == 0 {
            return Self::create(path, limit);
        }
        let file = File::open(&path).map_err(Error::io("read", &path))?;
        let found = match (index.checksums, problem) {
            (None, Some(problem)) => check_unsealed(&file, &index, problem, search),
            _ => checksums_of(&file, &index),
        };
        match found {
            Ok(found) if index.checksums.is_none_or(|stated| stated == found) => {
                index.checksums = Some(found)
            }
            Err(error) if error.raw_os_error().is_some() => return Err(Error::io("read", &path)(error)),
            _ => return Err(refuse("damaged")),
        }
        Self::open_at(path, index, limit)
    }

    fn open_at(path: PathBuf, index: Index, limit: u64) -> Result<Self, Error> {
        let open = || {
            let mut file =
                OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
            file.set_len(index.running.end)?;
            file.seek(SeekFrom::End(0))?;
            Ok(file)
        };
        Ok(Self {
            file: open().map_err(Error::io("write", &path))?,
            folder: folder_of(&path).to_owned(),
            path,
            limit,
            is_full: false,
            synced_length: index.running.end,
            index,
            failure: None,
            witness: None,
        })
    }

    pub fn add(&mut self, parts: Vec<ProofPart>) {
        if self.failure.is_some() || self.is_full || parts.is_empty() {
            return;
        }
        let (mut bytes, room) = (Vec::new(), self.room());
        let index = &mut self.index;
        let checksums = index.checksums.get_or_insert_default();
        for part in parts {
            if let ProofPart::Segment(segment) = part {
                let start = bytes.len();
                bytes.extend((segment.len() as u64).to_le_bytes());
                bytes.extend(segment);
                if bytes.len() as u64 > room {
                    bytes.truncate(start);
                    self.is_full = true;
                    break;
                }
                let mut hasher = crc32fast::Hasher::new_with_initial(checksums.running);
                hasher.update(&bytes[start..]);
                checksums.running = hasher.finalize();
                index.running.end += (bytes.len() - start) as u64;
                continue;
            }
            if let ProofPart::Proven(claim) = part {
                index.infeasible = claim == Claim::Infeasible;
                index.bound = if let Claim::AtLeast(bound) = claim { bound } else { 0 };
                index.proven = index.running.clone();
                checksums.proven = checksums.running;
            }
            index.running.start = index.running.end;
            checksums.running = 0;
        }
        if let Err(error) = self.file.write_all(&bytes) {
            // The bytes that no checkpoint relies on are of no use now, and the other outputs need room.
            _ = self.file.set_len(self.synced_length);
            self.failure = Some(error);
        } else if self.is_full {
            _ = self.file.set_len(self.synced_length.max(self.index.proven.end));
        }
    }

    /// The bytes that may still be added. On a disk that does not tell its free space, only the limit holds.
    fn room(&self) -> u64 {
        room(&self.index, self.limit, fs4::available_space(&self.folder).unwrap_or(u64::MAX))
    }

    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Makes sure that the bytes are on disk, and says what they are. Gives `None` if some are lost.
    pub fn sync(&mut self) -> Option<Index> {
        if self.failure.is_none() {
            self.failure = self.file.sync_data().err();
        }
        if self.failure.is_some() || self.is_full {
            return None;
        }
        self.synced_length = self.index.running.end;
        Some(self.index.clone())
    }

    /// The strength of the best claim that it can prove.
    pub fn proven(&self) -> u64 {
        let by_witness = self.witness.as_ref().map_or(0, |witness| strength(witness.claim));
        strength(self.index.claim()).max(by_witness)
    }

    /// The certificate of the last finished round, or of the witness.
    pub fn into_certificate(self, header: impl Fn(Claim) -> Header) -> Result<Certificate, Error> {
        if let Some(cause) = self.failure {
            return Err(Error::io("write", &self.path)(cause));
        } else if let Some(witness) =
            self.witness.filter(|witness| strength(witness.claim) > strength(self.index.claim()))
        {
            return Ok(Certificate::of_segment(header(witness.claim), witness.segment));
        }
        let claim = self.index.claim();
        let checksum = self.index.checksums.unwrap_or_default().proven;
        Ok(Certificate::spooled(header(claim), Stretch::new(self.file, self.index.proven, checksum)))
    }
}

/// What a spool may grow by on a disk with this many `free` bytes. A round takes its bytes twice, as the certificate
/// is a copy.
fn room(index: &Index, limit: u64, free: u64) -> u64 {
    let copied = (index.proven.end - index.proven.start).max(index.running.end - index.running.start);
    let on_disk = free.saturating_sub(copied + index.running.end.min(SPARE_BYTES)) / 2;
    on_disk.min(limit.saturating_sub(index.running.end))
}

fn checksums_of(file: &File, index: &Index) -> io::Result<Checksums> {
    Ok(Checksums {
        proven: read_segments(file, &index.proven, |_| Ok(()))?,
        running: read_segments(file, &index.running, |_| Ok(()))?,
    })
}

/// Without checksums, a spool is whole if it proves all that the checkpoint takes for proven.
fn check_unsealed(
    file: &File,
    index: &Index,
    problem: &Problem,
    search: &SavedSearch,
) -> io::Result<Checksums> {
    let check = |range: &Range<u64>, claim: Claim, open: &[Codes]| {
        let mut checker = Checker::new(problem, claim);
        let checksum =
            read_segments(file, range, |segment| checker.segment(segment).map_err(io::Error::other))?;
        let open: HashSet<&Codes> = open.iter().collect();
        let is_whole = checker.unproven().all(|subproblem| open.contains(&codes(subproblem)));
        if is_whole { Ok(checksum) } else { Err(io::Error::other("a subproblem has no proof")) }
    };
    Ok(Checksums {
        proven: check(&index.proven, index.claim(), &[])?,
        running: check(&index.running, Claim::AtLeast(search.target.unwrap_or(0)), &search.open)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spool_leaves_the_disk_room_for_its_certificate() {
        let index = Index { proven: 10..40, running: 40..100, ..Index::empty() };
        assert_eq!(room(&index, 130, u64::MAX), 30);
        assert_eq!(room(&index, 90, u64::MAX), 0);
        // The copy of the round so far takes 60, and 100 stay free.
        assert_eq!(room(&index, u64::MAX, 200), 20);
        assert_eq!(room(&index, u64::MAX, 150), 0);
    }
}
