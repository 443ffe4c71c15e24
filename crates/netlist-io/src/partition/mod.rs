//! Partition files: a side per line, names with sides, the courses' own files, and Cutline's JSON result.

mod by_name;
mod course;
mod json;
mod listing;
mod sides;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hypergraph::{Netlist, Partition, Side, parts};

pub use self::by_name::{write_by_name, write_parts_by_name};
pub use self::json::RESULT_FORMAT_VERSION;
pub use self::sides::{write_parts, write_sides};
use crate::error::Result;
use crate::format::Format;
use crate::lines::lines;
use crate::{bookshelf, decode, fixed};

/// What a partition file says. Nothing in it has been recounted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PartitionFile {
    /// The partition, if the file gives every cell exactly one side.
    pub partition: Option<Partition>,
    /// The same from [`read_parts`](PartitionText::read_parts), which gives this in its place.
    pub parts: Option<parts::Partition>,
    /// Missing, repeated and unknown cells, and wrong counts. Not empty if there is no partition.
    pub faults: Vec<String>,
    /// The cut that the file states.
    pub cut: Option<u64>,
    /// The lower bound that the file states.
    pub lower_bound: Option<u64>,
    /// The status that the file states, such as `optimal`.
    pub status: Option<String>,
    /// The number of nets that the file states its netlist to have.
    pub nets: Option<usize>,
    /// The number of parts that the file states.
    pub part_count: Option<usize>,
    /// The objective that the file states, such as `km1`.
    pub objective: Option<String>,
    /// The number of cells that the file states its netlist to have.
    pub cells: Option<usize>,
    /// The weight of the cut nets that the file states.
    pub net_cut: Option<u64>,
    /// The value of `km1` that the file states.
    pub km1: Option<u64>,
    /// The size of each part that the file states.
    pub side_sizes: Option<Vec<u64>>,
    /// The spreading bound that the file states.
    pub spreading_bound: Option<u64>,
    /// The ending that the file states, such as `proven`.
    pub ending: Option<String>,
    /// Figures that are wrong for any partition, such as a negative size, in words.
    pub misstated: Vec<String>,
}

/// A partition file in memory, to be read against one netlist or several.
#[derive(Clone, Debug)]
pub struct PartitionText {
    path: PathBuf,
    text: String,
}

impl PartitionText {
    /// A text that has this `name` in errors.
    pub fn new(name: impl Into<PathBuf>, text: String) -> Self {
        Self { path: name.into(), text }
    }

    /// Loads the file at `path`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { text: decode::read_file(path.as_ref())?, path: path.as_ref().to_owned() })
    }

    /// Reads it as a partition of `netlist` in any of the forms, told apart by content.
    pub fn read(&self, netlist: &Netlist) -> Result<PartitionFile> {
        let mut file = self.read_parts(netlist, 2)?;
        let side = |part: &parts::PartId| Side::BOTH[part.index()];
        file.partition =
            file.parts.take().map(|found| Partition::new(found.parts().iter().map(side).collect()));
        Ok(file)
    }

    /// The same for this many parts.
    pub fn read_parts(&self, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
        let (text, cells) = (&self.text, netlist.graph().cell_count());
        let mut first_line = lines(text).next().into_iter().flatten();
        let (first, has_second) = (first_line.next().unwrap_or_default(), first_line.next().is_some());
        let read = if has_second && by_name::resembles(text, netlist) {
            by_name::read(text, netlist, parts)
        } else if first.starts_with('{') {
            json::read(text, cells, parts)
        } else if bookshelf::kind(text).is_some() {
            by_name::read_bookshelf(text, netlist, parts)
        } else if let Some(course) = course::of(text) {
            course.read(text, netlist)
        } else if first.starts_with(|letter: char| !letter.is_ascii_digit() && letter != '-' && letter != '+')
        {
            by_name::read(text, netlist, parts)
        } else {
            sides::read(text, cells, parts)
        };
        read.map_err(|error| error.in_file(&self.path))
    }

    /// Reads it as a fix file, as [`read_fixed_parts`](crate::read_fixed_parts) does.
    pub fn read_fixed(&self, cells: usize, parts: usize) -> Result<Vec<Option<parts::PartId>>> {
        fixed::parse(&self.text, cells, parts).map_err(|error| error.in_file(&self.path))
    }
}

/// Reads a partition of `netlist` in any of the forms, told apart by content.
pub fn read_partition(path: impl AsRef<Path>, netlist: &Netlist) -> Result<PartitionFile> {
    PartitionText::load(path)?.read(netlist)
}

/// Writes a partition as `format`'s users expect it: the course's own file for NTHU, NTU and two dies, a
/// `.sol` file for Bookshelf, or else a side per line.
pub fn write_partition(
    mut out: impl Write,
    netlist: &Netlist,
    partition: &Partition,
    format: Format,
) -> io::Result<()> {
    let cut = checked_cut(netlist, partition)?;
    match format {
        Format::Nthu => course::NTHU.write(&mut out, netlist, partition, cut),
        Format::Ntu => course::NTU.write(&mut out, netlist, partition, cut),
        Format::TwoDies => course::TWO_DIES.write(&mut out, netlist, partition, cut),
        Format::Bookshelf => by_name::write_bookshelf(&mut out, netlist, partition),
        _ => write_sides(out, partition),
    }
}

fn checked_cut(netlist: &Netlist, partition: &Partition) -> io::Result<u64> {
    partition.cut(netlist.graph()).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))
}
