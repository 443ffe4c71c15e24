//! Writing a file so that it is either whole or as it was.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::temporary::{self, folder_of};
use crate::error::Error;

/// The links in a row that are followed, as on Linux.
const MAX_LINKS: usize = 40;

/// Writes a file beside `path` and then renames it, so that a failure or a crash loses nothing. A
/// symbolic link is followed, and a device or pipe is written directly. Temporary files that killed
/// runs left in that folder are removed.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    clear_leftovers(path.as_ref());
    replace(path.as_ref(), write)
}

/// Fails now if [`write_atomically`] plainly would later. It changes nothing.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    if !is_stream(path) {
        prepare(path).map_err(Error::io("write", path))?;
    }
    Ok(())
}

/// The file that [`write_atomically`] would replace or create: `path` with every link followed, also
/// one to a file that does not exist yet.
pub fn output_target(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let mut path = path.as_ref().to_owned();
    for _ in 0..MAX_LINKS {
        if let Ok(next) = fs::read_link(&path) {
            path = folder_of(&path).join(next);
            continue;
        }
        let names_a_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        return match path.file_name() {
            Some(name) if !names_a_folder => Ok(folder_of(&path).canonicalize()?.join(name)),
            _ => Err(io::ErrorKind::InvalidFilename.into()),
        };
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// [`write_atomically`] without a look at the rest of the folder, for files that are many or frequent.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || {
        if is_stream(path) {
            return match fill(&OpenOptions::new().append(true).open(path)?, write) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                written => written,
            };
        }
        let (temporary, target) = prepare(path)?;
        fill(temporary.as_file(), write)?;
        temporary.as_file().sync_all()?;
        _ = temporary.persist(target)?.unlock();
        Ok(())
    };
    attempt().map_err(Error::io("write", path))
}

/// Removes the temporary files that killed runs left where `path` is to be written.
pub(crate) fn clear_leftovers(path: &Path) {
    if !is_stream(path)
        && let Ok(target) = output_target(path)
    {
        temporary::clear_beside(&target);
    }
}

/// A folder on the disk that `path` is bound for, or the system's own for a stream.
pub(crate) fn scratch_folder(path: &Path) -> PathBuf {
    match output_target(path) {
        Ok(target) if !is_stream(path) => folder_of(&target).to_owned(),
        _ => tempfile::env::temp_dir(),
    }
}

/// Whether `path` is a device or a pipe, or a name for an open stream such as `/dev/stdout`.
pub(super) fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|prefix| path.starts_with(prefix));
    is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    out.flush()
}

/// A temporary file, and the path that it is to replace.
fn prepare(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let permissions = match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if found.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Ok(found) => Some(found.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = output_target(path)?;
    let temporary = temporary::create_for(&target)?;
    if let Some(permissions) = permissions {
        temporary.as_file().set_permissions(permissions)?;
    }
    Ok((temporary, target))
}
