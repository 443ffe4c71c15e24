//! Files that are packed if their names say so, and unpacked if their content does.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;

pub(crate) const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Higher levels take several times as long on a large certificate, for a few percent.
const LEVEL: u32 = 3;
const BUFFER_BYTES: usize = 1 << 16;

/// Whether the name ends in `.gz`, in any case.
pub fn is_packed(path: &Path) -> bool {
    path.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz"))
}

/// The path without a final `.gz`.
pub fn plain_name(path: &Path) -> PathBuf {
    if is_packed(path) { path.with_extension("") } else { path.to_owned() }
}

/// Writes `content` to `out`, packed if `name` [says so](is_packed).
pub fn write_as_named(
    out: &mut dyn Write,
    name: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if !is_packed(name) {
        return content(out);
    }
    let mut packer = BufWriter::with_capacity(BUFFER_BYTES, GzEncoder::new(out, Compression::new(LEVEL)));
    content(&mut packer)?;
    packer.into_inner()?.finish()?;
    Ok(())
}

/// The content of a stream that may be packed.
pub fn unpacked<'a>(mut input: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    input.by_ref().take(MAGIC.len() as u64).read_to_end(&mut start)?;
    let has_magic = start == MAGIC;
    let whole = BufReader::with_capacity(BUFFER_BYTES, io::Cursor::new(start).chain(input));
    if has_magic {
        return Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, MultiGzDecoder::new(whole))));
    }
    Ok(Box::new(whole))
}
