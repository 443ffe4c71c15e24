//! The Slurm array script that runs the jobs of one split.

use std::path::{Path, PathBuf};

use super::files::{Place, part_prefix};
use crate::error::Error;
use crate::store::atomic::replace;

/// Slurm's default `MaxArraySize` of 1001 allows task numbers up to this.
const MAX_TASKS: usize = 1000;

/// Writes the script for the `count` parts of the job at `place`, and returns its path.
pub(super) fn write_script(place: Place<'_>, count: usize, program: &Path) -> Result<PathBuf, Error> {
    let folder = std::path::absolute(place.folder).map_err(Error::io("find", place.folder))?;
    let path = place.folder.join(format!("{}.sbatch", place.name));
    replace(&path, |out| {
        write!(
            out,
            include_str!("array.sbatch"),
            count = count,
            tasks = count.min(MAX_TASKS),
            folder = quoted(&folder),
            program = quoted(program),
            prefix = part_prefix(place.name),
            digits = count.to_string().len(),
        )
    })?;
    Ok(path)
}

fn quoted(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
