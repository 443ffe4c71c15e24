//! Writing a file so that it is either whole or as it was.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Writes a file beside `path` and then renames it, so that a failure or a crash loses nothing. A
/// symbolic link is followed, and a device or pipe is written directly.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    let fill = |file: &fs::File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let attempt = || match prepare(path)? {
        None => fill(&OpenOptions::new().append(true).open(path)?)
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }),
        Some((temporary, target)) => {
            fill(temporary.as_file())?;
            temporary.as_file().sync_all()?;
            temporary.persist(target).map(drop).map_err(|failure| failure.error)
        }
    };
    attempt().map_err(Error::io("write", path))
}

/// Fails now if [`write_atomically`] plainly would later. It changes nothing.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    prepare(path.as_ref()).map(drop).map_err(Error::io("write", path.as_ref()))
}

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` is a device or a pipe, or a name for an open stream such as `/dev/stdout`.
pub(crate) fn is_stream(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|prefix| path.starts_with(prefix));
    is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A temporary file and the path that it is to replace, or `None` for a stream.
fn prepare(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    if is_stream(path) {
        return Ok(None);
    }
    let existing = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if found.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Ok(found) => Some(found.permissions()),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) if path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(io::ErrorKind::InvalidFilename.into());
        }
        Err(_) => None,
    };
    let target = if existing.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".cutline-").make_in(folder_of(&target), create)?;
    existing.into_iter().try_for_each(|permissions| temporary.as_file().set_permissions(permissions))?;
    Ok(Some((temporary, target)))
}
