//! The files beside a netlist that belong to it.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::gzip::{is_packed, plain_name};

/// The file with the name of `path` and this extension, in a usual letter case, packed or not.
pub(crate) fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let upper = extension.to_ascii_uppercase();
    let spellings = [extension.to_owned(), upper.clone(), format!("{}{}", &upper[..1], &extension[1..])];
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

pub(crate) fn required_beside(path: &Path, extension: &str) -> Result<PathBuf> {
    beside(path, extension).ok_or_else(|| {
        let cause =
            format!("its other half, {}, is missing", plain_name(path).with_extension(extension).display());
        Error::new(cause, "put it beside this file, or name it with `--companion`").in_file(path)
    })
}
