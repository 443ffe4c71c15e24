//! One process at a time on a file.
//!
//! The lock is the system's, so it ends with its owner, however that ends. It is held on a hidden file
//! beside the guarded one, because that is replaced at every save.

use std::ffi::OsString;
use std::fs::{File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::atomic::output_target;
use crate::error::Error;

pub(crate) struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// Takes the lock of `guarded`, or gives `None` if another has it. On a file system that has no
    /// locks, everyone gets it.
    pub fn try_take(guarded: &Path) -> Result<Option<Self>, Error> {
        Self::attempt(guarded).map_err(Error::io("write", guarded))
    }

    fn attempt(guarded: &Path) -> io::Result<Option<Self>> {
        let target = output_target(guarded)?;
        let mut name = OsString::from(".");
        name.push(target.file_name().unwrap_or_default());
        name.push(".lock");
        let path = target.with_file_name(name);
        loop {
            let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(_)) => return Ok(Some(Self { file, path })),
            }
            // The last owner may have removed the file after we opened it. Then it guards nothing.
            let locked = Handle::from_file(file.try_clone()?)?;
            if Handle::from_path(&path).is_ok_and(|named| named == locked) {
                return Ok(Some(Self { file, path }));
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.path);
        _ = self.file.unlock();
    }
}
