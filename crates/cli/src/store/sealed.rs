//! JSON files with a kind, a format version and a checksum, so that damage never passes for a proof.

use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::{Error, write_atomically};

const FORMAT_VERSION: u32 = 1;

/// The content of one kind of file.
pub(crate) trait Sealed: Serialize + DeserializeOwned {
    const KIND: &'static str;
    /// What to do about a file that cannot be used.
    const REMEDY: &'static str;

    /// Writes the file, and returns the checksum of its content.
    fn save(&self, path: &Path) -> Result<String, Error> {
        let content =
            serde_json::value::to_raw_value(self).map_err(|error| Error::io("write", path)(error.into()))?;
        let envelope = Envelope {
            format: Self::KIND.into(),
            format_version: FORMAT_VERSION,
            sha256: checksum(&content),
            content,
        };
        write_atomically(path, |out| {
            serde_json::to_writer(&mut *out, &envelope).map_err(Into::into).and_then(|()| writeln!(out))
        })?;
        Ok(envelope.sha256)
    }

    /// The content and its checksum, or `None` if there is no such file.
    fn load(path: &Path) -> Result<Option<(Self, String)>, Error> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(Error::io("read", path))?,
        };
        let damaged = |cause: &dyn std::fmt::Display| {
            Self::refuse(path, format!("it is damaged, or not a {} file ({cause})", Self::KIND))
        };
        let envelope: Envelope = serde_json::from_slice(&bytes).map_err(|error| damaged(&error))?;
        if envelope.format != Self::KIND {
            return Err(Self::refuse(
                path,
                format!("it is a {:?} file, not a {} file", envelope.format, Self::KIND),
            ));
        } else if envelope.format_version != FORMAT_VERSION {
            return Err(Error::refused(
                path,
                format!("it has format version {}", envelope.format_version),
                "open it with a newer Cutline",
            ));
        } else if envelope.sha256 != checksum(&envelope.content) {
            return Err(damaged(&"its checksum is wrong"));
        }
        Ok(Some((
            serde_json::from_str(envelope.content.get()).map_err(|error| damaged(&error))?,
            envelope.sha256,
        )))
    }

    fn refuse(path: &Path, cause: impl ToString) -> Error {
        Error::refused(path, cause, Self::REMEDY)
    }
}

#[derive(Serialize, Deserialize)]
struct Envelope {
    format: String,
    format_version: u32,
    sha256: String,
    content: Box<RawValue>,
}

fn checksum(content: &RawValue) -> String {
    hex(&Sha256::digest(content.get()))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
