//! The Slurm array script that runs the jobs of one split.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::files::{Place, part_prefix};
use crate::error::Error;
use crate::store::atomic::replace;

/// Slurm's default `MaxArraySize` of 1001 allows task numbers up to this.
const USUAL_TASKS: usize = 1000;

#[derive(Clone, Debug)]
pub(super) struct Script {
    /// The program, and any arguments that come before the subcommand.
    pub command: Vec<OsString>,
    pub most_tasks: usize,
}

impl Default for Script {
    fn default() -> Self {
        Self { command: vec!["cutline".into()], most_tasks: USUAL_TASKS }
    }
}

impl Script {
    /// Writes it for the `count` parts of the job at `place`, and returns its path.
    pub fn write(&self, place: Place<'_>, count: usize) -> Result<PathBuf, Error> {
        let folder = std::path::absolute(place.folder).map_err(Error::io("find", place.folder))?;
        let path = place.folder.join(format!("{}.sbatch", place.name));
        replace(&path, |out| {
            write!(
                out,
                include_str!("array.sbatch"),
                count = count,
                tasks = count.min(self.most_tasks),
                folder = shell_word(folder),
                program = self.command.iter().map(shell_word).collect::<Vec<_>>().join(" "),
                prefix = part_prefix(place.name),
                digits = count.to_string().len(),
            )
        })?;
        Ok(path)
    }
}

/// A text as one word of a POSIX shell, quoted if it has to be.
pub(crate) fn shell_word(text: impl AsRef<OsStr>) -> String {
    let text = text.as_ref().to_string_lossy();
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "/._-+,:@".contains(letter);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.into_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
