//! Reading a netlist from a path or a stream.

use std::io::Read;
use std::path::{Path, PathBuf};

use hypergraph::Netlist;

use crate::error::{Error, Result};
use crate::format::extension;
use crate::gzip::{is_packed, plain_name};
use crate::lines::lines;
use crate::{Format, decode, detect, nthu};

/// Reads netlists. Unless told otherwise, it finds the format from the name and the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    companion: Option<PathBuf>,
}

/// A netlist, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The netlist.
    pub netlist: Netlist,
    /// The format that it was read as.
    pub format: Format,
    /// Choices that the user should hear of, such as between two valid readings.
    pub notes: Vec<String>,
    /// The other file of an NTHU pair, if one was read.
    pub companion: Option<PathBuf>,
}

impl Reader {
    /// A reader that detects the format.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads as this format only.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Names the other file of an NTHU pair, which is otherwise looked for beside the first.
    pub fn companion(mut self, path: impl Into<PathBuf>) -> Self {
        self.companion = Some(path.into());
        self
    }

    /// Reads the file at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        let text = decode::read_file(path)?;
        let is_half = Format::from_path(path) == Some(Format::Nthu)
            && self.format.is_none_or(|format| format == Format::Nthu);
        let companion = match &self.companion {
            None if is_half => Some(find_companion(path)?),
            given => given.clone(),
        };
        self.parse(path, &text, companion)
    }

    /// Reads a stream. `name` appears in errors, and its extension counts towards the format.
    /// Without a [companion](Self::companion), an NTHU stream has the cells and then the nets.
    pub fn read_stream(&self, name: impl AsRef<Path>, input: impl Read) -> Result<Loaded> {
        let text = decode::read_stream(input, 0).map_err(|error| error.in_file(name.as_ref()))?;
        self.parse(name.as_ref(), &text, self.companion.clone())
    }

    fn parse(&self, path: &Path, text: &str, companion: Option<PathBuf>) -> Result<Loaded> {
        let mut notes = Vec::new();
        let read = match (&companion, self.format) {
            (None, chosen) => detect::read(text, chosen, Format::from_path(path), &mut notes),
            (Some(other), None | Some(Format::Nthu)) => {
                let (this, other) = ((path, text), (other.as_path(), &*decode::read_file(other)?));
                let this_is_nets = match extension(path).as_str() {
                    "cells" => false,
                    "nets" => true,
                    _ => lines(text).next().is_none_or(nthu::starts_net),
                };
                if this_is_nets { nthu::read(other, this) } else { nthu::read(this, other) }
                    .map(|netlist| (netlist, Format::Nthu))
            }
            (Some(_), Some(format)) => {
                Err(Error::new(format!("a {format} netlist is one file"), "leave out the companion file"))
            }
        };
        let (netlist, format) = read.map_err(|error| error.in_file(path))?;
        Ok(Loaded { netlist, format, notes, companion })
    }
}

fn find_companion(path: &Path) -> Result<PathBuf> {
    let wanted =
        if extension(path) == "cells" { ["nets", "NETS", "Nets"] } else { ["cells", "CELLS", "Cells"] };
    // A stale unpacked copy must not win over the packed twin of a packed file, nor the reverse.
    let endings = if is_packed(path) { [".gz", ".GZ", ""] } else { ["", ".gz", ".GZ"] };
    let beside = |ending: &str, stem: &str| plain_name(path).with_extension(format!("{stem}{ending}"));
    endings
        .iter()
        .flat_map(|ending| wanted.map(|stem| beside(ending, stem)))
        .find(|other| other.is_file())
        .ok_or_else(|| {
            let cause = format!("its other half, {}, is missing", beside("", wanted[0]).display());
            Error::new(cause, "put it beside this file, or name it with `--companion`").in_file(path)
        })
}
