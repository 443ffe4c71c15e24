//! Where an output flag leads: checked before any work is done, and written after.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::bail;

use crate::command::terminal::Stream;
use crate::netlist_io::gzip;

/// The name for standard output, or standard input.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Fails if an output cannot be written, is an input, or is named twice.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    let inputs: Vec<_> = inputs.into_iter().collect();
    let mut earlier: Vec<&PathBuf> = Vec::new();
    for output in outputs {
        if let Some(input) = inputs.iter().find(|input| is_same(input, output)) {
            bail!(
                "{}: this output would replace the input {}\n  help: name another file",
                output.display(),
                input.display()
            );
        }
        let stream = stream_of(output);
        let clashes = |other: &Path| match stream {
            Some(_) => stream_of(other) == stream && (is_dash(other) || is_dash(output) || output.is_file()),
            None => is_same(other, output),
        };
        if earlier.iter().any(|other| clashes(other)) {
            bail!("{}: two outputs would go to this file\n  help: give each its own name", output.display());
        }
        if stream.is_none() {
            crate::check_writable(output)?;
        }
        earlier.push(output);
    }
    Ok(())
}

/// Where a command's own result goes. It follows a text that is sent to `/dev/stdout`, but leaves
/// standard output to a `-`, to packed data, and to a certificate.
pub fn result_stream<'a>(
    texts: impl IntoIterator<Item = &'a PathBuf>,
    certificate: Option<&PathBuf>,
) -> Stream {
    let is_stdout = |path: &PathBuf| stream_of(path) == Some(Stream::Out);
    let stands_alone = |path: &PathBuf| is_dash(path) || gzip::is_packed(path) && is_stdout(path);
    if texts.into_iter().any(stands_alone) || certificate.is_some_and(is_stdout) {
        Stream::Err
    } else {
        Stream::Out
    }
}

/// Writes an output, packed if its name ends in `.gz`.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let packed = |out: &mut dyn Write| gzip::write_as_named(out, path, content);
    match stream_of(path) {
        Some(stream) => stream.print(packed),
        None => Ok(crate::write_atomically(path, packed)?),
    }
}

/// The folder for a proof on its way to `path`: on the same disk, or the system's own for a stream.
pub fn scratch_folder(path: &Path) -> PathBuf {
    let is_file = stream_of(path).is_none() && (path.is_file() || !path.exists());
    let target = crate::output_target(path).ok().filter(|_| is_file);
    target.as_deref().and_then(Path::parent).map_or_else(std::env::temp_dir, Path::to_owned)
}

/// The standard stream that `path` stands for. Such an output goes through the open stream: a second
/// handle would have its own position in a redirected file, and the two would overwrite each other.
pub fn stream_of(path: &Path) -> Option<Stream> {
    match path.to_str() {
        Some("-" | "/dev/stdout" | "/dev/fd/1" | "/proc/self/fd/1") => Some(Stream::Out),
        Some("/dev/stderr" | "/dev/fd/2" | "/proc/self/fd/2") => Some(Stream::Err),
        _ if !path.is_file() => None,
        _ => {
            let file = same_file::Handle::from_path(path).ok()?;
            if same_file::Handle::stdout().is_ok_and(|stdout| stdout == file) {
                return Some(Stream::Out);
            }
            same_file::Handle::stderr().is_ok_and(|stderr| stderr == file).then_some(Stream::Err)
        }
    }
}

/// Whether two paths are one regular file, through any links, or would be once it is written.
fn is_same(a: &Path, b: &Path) -> bool {
    match (a.exists(), b.exists()) {
        _ if is_dash(a) || is_dash(b) => false,
        (true, true) => a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false),
        (false, false) => {
            matches!((crate::output_target(a), crate::output_target(b)), (Ok(a), Ok(b)) if a == b)
        }
        _ => false,
    }
}
