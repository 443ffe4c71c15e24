//! Checking the files to write before any work is done.

use std::path::{Path, PathBuf};

use anyhow::bail;

/// Fails if an output cannot be written, is an input, or is named twice.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    let (inputs, mut earlier): (Vec<_>, Vec<&PathBuf>) = (inputs.into_iter().collect(), Vec::new());
    for output in outputs {
        if let Some(input) = inputs.iter().find(|input| is_same(input, output)) {
            bail!(
                "{}: this output would replace the input {}\n  help: name another file",
                output.display(),
                input.display()
            );
        } else if earlier.iter().any(|other| is_same(other, output)) {
            bail!("{}: two outputs would go to this file\n  help: give each its own name", output.display());
        }
        cutline::check_writable(output)?;
        earlier.push(output);
    }
    Ok(())
}

/// Whether two paths are one regular file, through any links, or would be once it is written.
fn is_same(a: &Path, b: &Path) -> bool {
    let future = |path: &Path| {
        Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    match (a.exists(), b.exists()) {
        (true, true) => a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false),
        (false, false) => future(a).is_some_and(|a| Some(a) == future(b)),
        _ => false,
    }
}
