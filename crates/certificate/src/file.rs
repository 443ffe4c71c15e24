//! The frame of a certificate: a header, segments with their lengths, and a zero.

use std::io::{self, BufRead, Read, Write};

use hypergraph::Problem;

use crate::error::{Error, Result, require};
use crate::{fingerprint, varint};

const MAGIC: &[u8; 14] = b"cutline-proof\n";

/// The format version that [`Writer`] writes. Each version only adds steps to the one before.
pub const FORMAT_VERSION: u64 = 3;

/// What a certificate proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// No solution has a cut below this.
    AtLeast(u64),
    /// There is no solution.
    Infeasible,
}

/// The start of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The [`fingerprint`] of the problem.
    pub fingerprint: [u8; 32],
    /// What the segments prove.
    pub claim: Claim,
}

impl Header {
    /// The header for a claim about `problem`.
    pub fn new(problem: &Problem, claim: Claim) -> Self {
        Self { fingerprint: fingerprint(problem), claim }
    }
}

/// Writes a certificate. Segments may come in any order.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(mut out: W, header: &Header) -> io::Result<Self> {
        let mut bytes = MAGIC.to_vec();
        varint::put(&mut bytes, FORMAT_VERSION);
        bytes.extend(header.fingerprint);
        varint::put(
            &mut bytes,
            match header.claim {
                Claim::Infeasible => 0,
                Claim::AtLeast(bound) => bound.saturating_add(1),
            },
        );
        out.write_all(&bytes)?;
        Ok(Self { out })
    }

    /// Adds what a [`SegmentWriter`](crate::SegmentWriter) finished, or a [`Reader`] read.
    pub fn segment(&mut self, segment: &[u8]) -> io::Result<()> {
        let mut length = Vec::new();
        varint::put(&mut length, segment.len() as u64);
        self.out.write_all(&length)?;
        self.out.write_all(segment)
    }

    /// Marks the end, and gives the output back.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&[0])?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// Reads a certificate's frame, without checking the proof.
#[derive(Debug)]
pub struct Reader<R> {
    input: R,
    header: Header,
    segment: Vec<u8>,
}

fn read_array<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    match input.read_exact(&mut bytes) {
        Ok(()) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::Truncated),
        Err(error) => Err(error.into()),
    }
}

fn read_number(input: &mut impl Read) -> Result<u64> {
    varint::read(|| read_array::<1>(input).map(|[byte]| byte))
}

impl<R: BufRead> Reader<R> {
    /// Reads the header.
    pub fn new(mut input: R) -> Result<Self> {
        if read_array(&mut input)? != *MAGIC {
            return Err(Error::NotACertificate);
        }
        match read_number(&mut input)? {
            1..=FORMAT_VERSION => {}
            version => return Err(Error::UnknownVersion(version)),
        }
        let fingerprint = read_array(&mut input)?;
        let claim = read_number(&mut input)?.checked_sub(1).map_or(Claim::Infeasible, Claim::AtLeast);
        Ok(Self { input, header: Header { fingerprint, claim }, segment: Vec::new() })
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The next segment, or `None` at the end mark.
    pub fn next_segment(&mut self) -> Result<Option<&[u8]>> {
        let length = read_number(&mut self.input)?;
        if length == 0 {
            require(self.input.fill_buf()?.is_empty(), "there is data after the end mark")?;
            return Ok(None);
        }
        self.segment.clear();
        if (self.input.by_ref().take(length).read_to_end(&mut self.segment)? as u64) < length {
            return Err(Error::Truncated);
        }
        Ok(Some(&self.segment))
    }
}
