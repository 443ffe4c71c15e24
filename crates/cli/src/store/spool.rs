//! A proof on its way to disk.
//!
//! Which round will be the last to finish is known only at the end. So segments go to a file that
//! only grows, and the certificate is a copy of one round's part of it.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use bnb_core::ProofPart;
use certificate::{Claim, Header, Writer};
use hypergraph::Problem;
use serde::{Deserialize, Serialize};

use super::atomic::{folder_of, is_stream};
use crate::{Error, write_atomically};

/// What the bytes of a spool are.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Index {
    /// The last finished round: its bound, whether it shows infeasibility, and its bytes.
    bound: u64,
    infeasible: bool,
    proven: Range<u64>,
    /// The round under way. It ends where the spool does.
    running: Range<u64>,
}

pub(crate) struct Spool {
    file: File,
    /// The path to name in errors.
    path: PathBuf,
    index: Index,
}

impl Spool {
    /// A spool that vanishes with the process, on the disk that `certificate` is bound for.
    pub fn temporary(certificate: &Path) -> Result<Self, Error> {
        let file = if is_stream(certificate) {
            tempfile::tempfile()
        } else {
            tempfile::tempfile_in(folder_of(certificate))
        };
        Ok(Self {
            file: file.map_err(Error::io("write", certificate))?,
            path: certificate.to_owned(),
            index: Index::default(),
        })
    }

    /// A spool that a checkpoint can come back to. What was written after `index` is dropped.
    pub fn lasting(path: PathBuf, index: Index) -> Result<Self, Error> {
        let length = std::fs::metadata(&path).map_or(0, |found| found.len());
        if length < index.running.end {
            return Err(Error::refused(
                &path,
                "the proof that the checkpoint relies on is missing or cut short",
                "restore it, or remove the checkpoint to start afresh",
            ));
        }
        let open = || {
            let mut file =
                OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
            file.set_len(index.running.end)?;
            file.seek(SeekFrom::End(0)).map(|_| file)
        };
        Ok(Self { file: open().map_err(Error::io("write", &path))?, path, index })
    }

    pub fn add(&mut self, parts: Vec<ProofPart>) -> Result<(), Error> {
        let mut bytes = Vec::new();
        let index = &mut self.index;
        for part in parts {
            let end = index.running.end;
            match part {
                ProofPart::Segment(segment) => {
                    bytes.extend((segment.len() as u64).to_le_bytes());
                    bytes.extend(&segment);
                    index.running.end += 8 + segment.len() as u64;
                }
                ProofPart::Proven(claim) => {
                    (index.bound, index.infeasible) =
                        if let Claim::AtLeast(bound) = claim { (bound, false) } else { (0, true) };
                    index.proven = std::mem::replace(&mut index.running, end..end);
                }
                _ => index.running = end..end,
            }
        }
        self.file.write_all(&bytes).map_err(Error::io("write", &self.path))
    }

    /// Makes sure that the bytes are on disk, and says what they are.
    pub fn sync(&mut self) -> Result<Index, Error> {
        self.file.sync_data().map_err(Error::io("write", &self.path))?;
        Ok(self.index.clone())
    }

    /// Writes the certificate of the last finished round.
    pub fn publish(mut self, path: &Path, problem: &Problem) -> Result<(), Error> {
        let claim = if self.index.infeasible { Claim::Infeasible } else { Claim::AtLeast(self.index.bound) };
        write_atomically(path, |out| {
            let mut writer = Writer::new(out, &Header::new(problem, claim))?;
            self.file.seek(SeekFrom::Start(self.index.proven.start))?;
            let mut input = BufReader::new(&self.file)
                .take(self.index.proven.end.saturating_sub(self.index.proven.start));
            let (mut length, mut segment) = ([0; 8], Vec::new());
            while input.limit() > 0 {
                input.read_exact(&mut length)?;
                segment.clear();
                if input.by_ref().take(u64::from_le_bytes(length)).read_to_end(&mut segment)? as u64
                    != u64::from_le_bytes(length)
                {
                    return Err(io::Error::other("the proof so far is damaged"));
                }
                writer.segment(&segment)?;
            }
            writer.finish().map(drop)
        })
    }
}
