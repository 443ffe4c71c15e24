//! `--limits` files: which cells use which resource, and how much of each the parts hold.

mod apply;
mod parse;

use std::path::{Path, PathBuf};

use hypergraph::Resources;
use hypergraph::parts::Rule;

use crate::decode;
use crate::error::Result;
use crate::pattern::Pattern;

/// A limits file, to be applied to one netlist or several.
///
/// ```
/// use netlist_io::{LimitsFile, Reader};
///
/// let limits = LimitsFile::parse("board.toml", "[[parts]]\ncount = 2\nmost = { size = 2 }")?;
/// let loaded = Reader::new().read_stream("tiny.hgr", "2 3\n1 2\n2 3\n".as_bytes())?;
/// let devices = limits.apply(&loaded.netlist)?;
/// assert_eq!((devices.resources.totals(), devices.part_names.len()), (&[3][..], 2));
/// # Ok::<(), netlist_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LimitsFile {
    path: PathBuf,
    /// Empty if the netlist's own loads hold.
    resources: Vec<Resource>,
    /// Empty if the flags give the parts.
    kinds: Vec<PartKind>,
}

/// A resource, and the patterns of the cell types that use it, each with its line.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Resource {
    name: String,
    line: usize,
    patterns: Vec<(Pattern, usize)>,
}

/// Some like parts.
#[derive(Clone, Debug, PartialEq, Eq)]
struct PartKind {
    names: Vec<String>,
    least: Vec<Amount>,
    most: Vec<Amount>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Amount {
    resource: String,
    value: u64,
    line: usize,
}

/// What a [`LimitsFile`] makes of a netlist.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Devices {
    /// The cells' loads.
    pub resources: Resources,
    /// The parts' limits on them, if the file has parts.
    pub rule: Option<Rule>,
    /// The name of each of those parts: its own, or else `part0`, `part1` and so on.
    pub part_names: Vec<String>,
    /// What the user should hear of: the cells that have no load.
    pub notes: Vec<String>,
    /// What may be a mistake: the patterns that match nothing.
    pub warnings: Vec<String>,
}

impl LimitsFile {
    /// Reads the file at `path`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(path.as_ref(), &decode::read_file(path.as_ref())?)
    }

    /// Reads a text that has this `name` in errors.
    pub fn parse(name: impl AsRef<Path>, text: &str) -> Result<Self> {
        let (resources, kinds) = parse::sections(text).map_err(|error| error.in_file(name.as_ref()))?;
        Ok(Self { path: name.as_ref().to_owned(), resources, kinds })
    }

    /// The text of the file at `path`, in whatever encoding it is saved.
    pub fn text_of(path: impl AsRef<Path>) -> Result<String> {
        decode::read_file(path.as_ref())
    }

    /// How many parts it describes, if any.
    pub fn part_count(&self) -> Option<usize> {
        (!self.kinds.is_empty()).then(|| self.kinds.iter().map(|kind| kind.names.len()).sum())
    }
}
