//! JSON files with a kind, a format version and a checksum, so that damage never passes for a proof.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use netlist_io::gzip;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::atomic::replace;
use crate::error::Error;

/// Version 2 only adds fields, which have defaults. Version 3 has the same fields, and tells its files from those
/// whose bounds may be [in doubt](super::doubt).
const FORMAT_VERSION: u32 = 3;

/// A file as it was read.
pub(crate) struct Unsealed<T> {
    pub content: T,
    pub checksum: String,
    pub version: u32,
}

/// The content of one kind of file.
pub(crate) trait Sealed: Sized {
    const KIND: &'static str;
    /// What to do about a file that cannot be used.
    const REMEDY: &'static str;

    /// Writes the file, and returns the checksum of its content. That comes last in the file, so that
    /// the content is never held in memory.
    fn save(&self, path: &Path) -> Result<String, Error>
    where
        Self: Serialize,
    {
        let mut checksum = String::new();
        let envelope = |out: &mut dyn Write| {
            write!(out, r#"{{"format":"{}","format_version":{FORMAT_VERSION},"content":"#, Self::KIND)?;
            let mut content = BufWriter::new(Hashing { out: &mut *out, hasher: Sha256::new() });
            serde_json::to_writer(&mut content, self)?;
            checksum = hex::encode(content.into_inner()?.hasher.finalize());
            writeln!(out, r#","sha256":"{checksum}"}}"#)
        };
        replace(path, |out| gzip::write_as_named(out, path, envelope))?;
        Ok(checksum)
    }

    /// `None` if there is no such file.
    fn load(path: &Path) -> Result<Option<Unsealed<Self>>, Error>
    where
        Self: DeserializeOwned,
    {
        let damaged = |cause: &dyn Display| {
            Self::refuse(path, format!("it is damaged, or not a {} file ({cause})", Self::KIND))
        };
        let bytes = match read_unpacked(path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) if error.raw_os_error().is_none() => return Err(damaged(&error)),
            Err(error) => return Err(Error::io("read", path)(error)),
        };
        let envelope: Envelope<'_> = serde_json::from_slice(&bytes).map_err(|error| damaged(&error))?;
        if envelope.format != Self::KIND {
            let cause = format!("it is a {:?} file, not a {} file", envelope.format, Self::KIND);
            return Err(Self::refuse(path, cause));
        } else if !(1..=FORMAT_VERSION).contains(&envelope.format_version) {
            let cause = format!("it has format version {}", envelope.format_version);
            return Err(Error::refused(path, cause, "open it with a newer Cutline"));
        } else if envelope.sha256 != hex::encode(Sha256::digest(envelope.content.get())) {
            return Err(damaged(&"its checksum is wrong"));
        }
        let content = serde_json::from_str(envelope.content.get()).map_err(|error| damaged(&error))?;
        Ok(Some(Unsealed { content, checksum: envelope.sha256, version: envelope.format_version }))
    }

    fn refuse(path: &Path, cause: impl ToString) -> Error {
        Error::refused(path, cause, Self::REMEDY)
    }
}

#[derive(Deserialize)]
struct Envelope<'a> {
    format: String,
    format_version: u32,
    sha256: String,
    #[serde(borrow)]
    content: &'a RawValue,
}

fn read_unpacked(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    gzip::unpacked(File::open(path)?)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Hashes what passes through it.
struct Hashing<'a> {
    out: &'a mut dyn Write,
    hasher: Sha256,
}

impl Write for Hashing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
