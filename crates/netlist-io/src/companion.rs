//! A netlist's file, and the files beside it that belong to it.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::gzip::{is_packed, plain_name};

/// The file that the user has named, of a netlist that may have several.
#[derive(Clone, Copy)]
pub(crate) struct NamedFile<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    /// The other file, if the user has named that too.
    pub companion: Option<&'a Path>,
}

impl NamedFile<'_> {
    /// The other file, which has this extension unless it was named.
    pub fn other(&self, extension: &str) -> Result<PathBuf> {
        self.companion.map_or_else(|| required_beside(self.path, extension), |path| Ok(path.to_owned()))
    }
}

/// The extension in lower case, before any `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    plain_name(path).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The file with the name of `path` and this extension, in a usual letter case, packed or not.
pub(crate) fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let upper = extension.to_ascii_uppercase();
    let capitalised = format!("{}{}", &upper[..1], &extension[1..]);
    let spellings = [extension.to_owned(), extension.to_ascii_lowercase(), upper, capitalised];
    // A stale unpacked copy must not win over the packed twin of a packed file, nor the reverse.
    let endings = if is_packed(path) { [".gz", ".GZ", ""] } else { ["", ".gz", ".GZ"] };
    for ending in endings {
        for spelling in &spellings {
            let other = plain_name(path).with_extension(format!("{spelling}{ending}"));
            if other.is_file() {
                return Some(other);
            }
        }
    }
    None
}

fn required_beside(path: &Path, extension: &str) -> Result<PathBuf> {
    beside(path, extension).ok_or_else(|| {
        let cause =
            format!("its other half, {}, is missing", plain_name(path).with_extension(extension).display());
        Error::new(cause, "put it beside this file, or name it with `--companion`").in_file(path)
    })
}
