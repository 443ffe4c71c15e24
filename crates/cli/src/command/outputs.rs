//! Where an output flag leads: to a file, or to a standard stream.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::command::terminal::Stream;
use crate::netlist_io::gzip;
use crate::request::outputs::{check_files, check_is_no_input, named_twice, write_file};

/// The name for standard output, or standard input.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Fails if an output cannot be written, is an input, or is named twice.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    let inputs: Vec<PathBuf> = inputs.into_iter().cloned().collect();
    let (streams, files): (Vec<PathBuf>, Vec<PathBuf>) =
        outputs.into_iter().cloned().partition(|path| stream_of(path).is_some());
    for (at, output) in streams.iter().enumerate() {
        if !is_dash(output) {
            check_is_no_input(output, &inputs)?;
        }
        let clashes = |other: &PathBuf| {
            stream_of(other) == stream_of(output) && (is_dash(other) || is_dash(output) || output.is_file())
        };
        if streams[..at].iter().any(clashes) {
            return Err(named_twice(output).into());
        }
    }
    Ok(check_files(&files, &inputs)?)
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
    match stream_of(path) {
        Some(stream) => stream.print(|out| gzip::write_as_named(out, path, content)),
        None => Ok(write_file(path, content)?),
    }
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
