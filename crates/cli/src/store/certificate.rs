//! A finished proof, which can be written to anything.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use certificate::{Claim, Header, Reader, Writer};
use hypergraph::Problem;

use crate::error::Error;

/// The proof of an outcome's lower bound. A search's waits on disk, as it may be larger than memory.
///
/// ```
/// use cutline::certificate::{Claim, check};
/// use cutline::{Balance, Netlist, Problem, Solver};
///
/// let problem = Problem::new(&Netlist::from_nets(4, [[0, 1], [1, 2], [2, 3]])?, &Balance::Exact)?;
/// let outcome = Solver::new().certify(std::env::temp_dir()).solve(&problem)?;
/// let mut bytes = Vec::new();
/// outcome.certificate.expect("it was asked for").write_to(&mut bytes)?;
/// assert_eq!(check(&problem, &bytes[..])?, Claim::AtLeast(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Certificate {
    header: Header,
    source: Source,
}

#[derive(Clone)]
enum Source {
    Spool(Arc<Stretch>),
    Segment(Arc<Vec<u8>>),
    /// The proofs of the jobs of a split.
    Jobs(Vec<PathBuf>),
}

/// The bytes of one round in a spool.
pub(super) struct Stretch {
    file: Mutex<File>,
    range: Range<u64>,
    checksum: u32,
}

impl Stretch {
    pub fn new(file: File, range: Range<u64>, checksum: u32) -> Self {
        Self { file: Mutex::new(file), range, checksum }
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Certificate").field("claim", &self.header.claim).finish_non_exhaustive()
    }
}

impl Certificate {
    pub(super) fn spooled(header: Header, stretch: Stretch) -> Self {
        Self { header, source: Source::Spool(Arc::new(stretch)) }
    }

    pub(super) fn of_segment(header: Header, segment: Arc<Vec<u8>>) -> Self {
        Self { header, source: Source::Segment(segment) }
    }

    pub(crate) fn joined(problem: &Problem, claim: Claim, proofs: Vec<PathBuf>) -> Self {
        Self { header: Header::new(problem, claim), source: Source::Jobs(proofs) }
    }

    /// What it proves.
    pub fn claim(&self) -> Claim {
        self.header.claim
    }

    /// Writes it, as [`certificate::check`] reads it. Give it a buffered writer.
    pub fn write_to(&self, out: impl Write) -> io::Result<()> {
        let mut writer = Writer::new(out, &self.header)?;
        match &self.source {
            Source::Spool(stretch) => {
                let file = stretch.file.lock().unwrap_or_else(PoisonError::into_inner);
                if read_segments(&file, &stretch.range, |segment| writer.segment(segment))?
                    != stretch.checksum
                {
                    return Err(damaged());
                }
            }
            Source::Segment(segment) => writer.segment(segment)?,
            Source::Jobs(proofs) => {
                for proof in proofs {
                    self.copy_job_proof(proof, &mut writer)?;
                }
            }
        }
        writer.finish().map(drop)
    }

    fn copy_job_proof(&self, path: &Path, writer: &mut Writer<impl Write>) -> io::Result<()> {
        let blame = |error: certificate::Error| {
            io::Error::other(Error::refused(path, error, "remove it, and run its job again"))
        };
        let file = File::open(path).map_err(|error| blame(error.into()))?;
        let mut reader = Reader::new(BufReader::new(file)).map_err(blame)?;
        if reader.header().fingerprint != self.header.fingerprint {
            return Err(blame(certificate::Error::OtherProblem));
        }
        while let Some(segment) = reader.next_segment().map_err(blame)? {
            writer.segment(segment)?;
        }
        Ok(())
    }
}

/// Visits the segments in a range of a spool, where each follows its length, and returns their CRC-32.
pub(super) fn read_segments(
    mut file: &File,
    range: &Range<u64>,
    mut visit: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<u32> {
    file.seek(SeekFrom::Start(range.start))?;
    let mut input = BufReader::new(file).take(range.end.saturating_sub(range.start));
    let mut hasher = crc32fast::Hasher::new();
    let (mut head, mut segment) = ([0; 8], Vec::new());
    while input.limit() > 0 {
        input.read_exact(&mut head)?;
        let length = u64::from_le_bytes(head);
        if length > input.limit() {
            return Err(damaged());
        }
        segment.resize(length as usize, 0);
        input.read_exact(&mut segment)?;
        hasher.update(&head);
        hasher.update(&segment);
        visit(&segment)?;
    }
    Ok(hasher.finalize())
}

fn damaged() -> io::Error {
    io::Error::other("the proof so far is damaged")
}
