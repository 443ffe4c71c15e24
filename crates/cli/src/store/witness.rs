//! The spreading bound's proof, which is one segment that replaces the last as a whole.
//!
//! Beside a checkpoint it is kept as a certificate followed by the CRC-32 of its claim and segment.

use std::io;
use std::path::Path;
use std::sync::Arc;

use certificate::{Claim, Header, Reader, Writer};

use super::atomic::replace;
use super::storable::Storable;
use crate::error::Error;

#[derive(Clone, Debug)]
pub(super) struct Witness {
    pub claim: Claim,
    pub segment: Arc<Vec<u8>>,
    pub is_saved: bool,
}

/// A number that is the higher the more a claim says.
pub(super) fn strength(claim: Claim) -> u64 {
    if let Claim::AtLeast(bound) = claim { bound } else { u64::MAX }
}

impl Witness {
    pub fn save(&mut self, path: &Path, problem: &impl Storable) -> Result<(), Error> {
        if !self.is_saved {
            replace(path, |out| {
                let mut writer = Writer::new(out, &problem.header(self.claim))?;
                writer.segment(&self.segment)?;
                writer.finish()?.write_all(&self.checksum())
            })?;
            self.is_saved = true;
        }
        Ok(())
    }

    /// `None` if there is no such file, or it is damaged or for another problem.
    pub fn load(path: &Path, problem: &impl Storable) -> Result<Option<Self>, Error> {
        match std::fs::read(path) {
            Ok(bytes) => Ok(Self::parse(&bytes, problem)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Error::io("read", path)(error)),
        }
    }

    fn parse(bytes: &[u8], problem: &impl Storable) -> Option<Self> {
        let (certificate, checksum) = bytes.split_last_chunk()?;
        let mut reader = Reader::new(certificate).ok()?;
        let Header { claim, fingerprint, .. } = *reader.header();
        let witness =
            Self { claim, segment: Arc::new(reader.next_segment().ok()??.to_vec()), is_saved: true };
        (fingerprint == problem.header(claim).fingerprint && witness.checksum() == *checksum)
            .then_some(witness)
    }

    /// It covers the claim too.
    fn checksum(&self) -> [u8; 4] {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&strength(self.claim).to_le_bytes());
        hasher.update(&self.segment);
        hasher.finalize().to_le_bytes()
    }
}
