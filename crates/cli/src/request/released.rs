//! The problems that Cutline 0.2.0 made of the same flags, where those were others. What it stored for one opens
//! under it.

use std::io::{self, BufRead, Read};

use certificate::Claim;
use hypergraph::parts::PartId;
use netlist_io::gzip;

use super::{Kind, Request};
use crate::error::Error;

/// The request as that release took it.
#[derive(Clone, Debug)]
pub(super) struct Released<'a> {
    pub request: Request<'a>,
    pub change: Change,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    /// Relative rules went by the scaled sizes.
    Scale,
    /// With a size for each side, `--parts 2` let a side be empty.
    EmptySide,
    /// An NTU file's own rule held for two sides only.
    EvenParts,
}

impl Released<'_> {
    pub fn with_fixed(self, fixed: Vec<Option<PartId>>) -> Result<Self, Error> {
        Ok(Self { request: self.request.with_fixed(fixed)?, ..self })
    }

    /// For a stored file of this kind.
    pub fn note(&self, kind: &str) -> String {
        let rule = match self.change {
            Change::Scale => "balanced the sizes after `--scale-weights`",
            Change::EmptySide => "let a side be empty",
            Change::EvenParts => "made even parts in place of the file's own rule",
        };
        format!("the {kind} is for the rule of Cutline 0.2.0, which {rule}; solve afresh for today's rule")
    }
}

impl Kind {
    /// What a certificate for it starts with.
    pub(super) fn fingerprint(&self) -> [u8; 32] {
        match self {
            Kind::Sides(problem, _) => certificate::fingerprint(problem),
            Kind::Parts(problem, _) => certificate::parts::header(problem, Claim::Infeasible).fingerprint,
        }
    }
}

/// The fingerprint in a certificate's header, if it has one, and the certificate from its start, unpacked.
pub(crate) fn peek_at_certificate<'a>(
    input: impl Read + 'a,
) -> io::Result<(Option<[u8; 32]>, impl BufRead + 'a)> {
    const HEADER_BYTES: u64 = 128;
    let (mut rest, mut start) = (gzip::unpacked(input)?, Vec::new());
    rest.by_ref().take(HEADER_BYTES).read_to_end(&mut start)?;
    let fingerprint = certificate::Reader::new(&start[..]).ok().map(|reader| reader.header().fingerprint);
    Ok((fingerprint, io::Cursor::new(start).chain(rest)))
}
