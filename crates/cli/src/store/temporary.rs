//! The files that atomic writes go through, and clearing those that killed runs left behind.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::Path;
use std::time::Duration;

use tempfile::NamedTempFile;

const PREFIX: &str = ".cutline-";
const RANDOM_LETTERS: usize = 6;
/// A writer on another machine may hold a lock that this one cannot see, so the temporary files of
/// other targets are left alone until they have been still for this long.
const ABANDONED_AFTER: Duration = Duration::from_secs(60);

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new file beside `target`, locked for as long as it is open.
pub(super) fn create_for(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new()
        .prefix(&prefix_for(target))
        .rand_bytes(RANDOM_LETTERS)
        .make_in(folder_of(target), create)?;
    _ = temporary.as_file().try_lock();
    Ok(temporary)
}

/// Removes the temporary files beside `target` whose writers have died.
pub(crate) fn clear_beside(target: &Path) {
    let Ok(entries) = fs::read_dir(folder_of(target)) else { return };
    let own_prefix = prefix_for(target);
    for entry in entries.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !is_temporary_name(&name) {
            continue;
        }
        let Ok(found) = entry.metadata() else { continue };
        let age = found.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default();
        let may_be_dead = name.starts_with(&own_prefix) || age > ABANDONED_AFTER;
        if found.is_file() && may_be_dead && is_unlocked(&entry.path()) {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// The target's name may be as long as a name can be, so its checksum stands for it.
fn prefix_for(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default();
    format!("{PREFIX}{:08x}-", crc32fast::hash(name.as_encoded_bytes()))
}

/// Those of Cutline 0.1 lack the target's checksum.
fn is_temporary_name(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(PREFIX) else { return false };
    let random = match rest.split_once('-') {
        Some((checksum, random)) if checksum.len() == 8 && u32::from_str_radix(checksum, 16).is_ok() => {
            random
        }
        _ => rest,
    };
    random.len() == RANDOM_LETTERS && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn is_unlocked(path: &Path) -> bool {
    File::options().write(true).open(path).is_ok_and(|file| file.try_lock().is_ok())
}
