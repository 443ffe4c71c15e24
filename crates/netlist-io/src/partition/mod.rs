//! Partition files: a side per line, names with sides, the courses' own files, and Cutline's JSON result.

mod austin;
mod by_name;
mod course;
mod file;
mod fixed;
mod json;
mod listing;
mod sides;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hypergraph::parts::PartId;
use hypergraph::{Netlist, Partition, Side, parts};

pub use self::by_name::{write_by_name, write_parts_by_name};
pub use self::file::PartitionFile;
#[allow(deprecated)]
pub use self::fixed::write_fixed;
pub use self::json::RESULT_FORMAT_VERSION;
pub use self::sides::{write_parts, write_sides};
use crate::decode;
use crate::error::Result;
use crate::formats::{Format, ResultForm, bookshelf, yosys};
use crate::lines::lines;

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
        } else if yosys::resembles(text) {
            by_name::read_yosys(text, netlist, parts)
        } else if first.starts_with('{') {
            json::read(text, cells, parts)
        } else if bookshelf::resembles(text) {
            by_name::read_bookshelf(text, netlist, parts)
        } else if let Some(course) = course::of(text) {
            course.read(text, netlist, parts)
        } else if austin::resembles(text, cells) {
            austin::read(text, netlist, parts)
        } else if first.starts_with(|letter: char| !letter.is_ascii_digit() && letter != '-' && letter != '+')
        {
            by_name::read(text, netlist, parts)
        } else {
            sides::read(text, cells, parts)
        };
        read.map_err(|error| error.in_file(&self.path))
    }

    /// Reads it as a fix file, as [`read_fixed_parts`] does.
    pub fn read_fixed(&self, cells: usize, parts: usize) -> Result<Vec<Option<parts::PartId>>> {
        fixed::parse(&self.text, cells, parts).map_err(|error| error.in_file(&self.path))
    }
}

/// Reads a partition of `netlist` in any of the forms, told apart by content.
pub fn read_partition(path: impl AsRef<Path>, netlist: &Netlist) -> Result<PartitionFile> {
    PartitionText::load(path)?.read(netlist)
}

/// Reads the side that each of `cells` cells is fixed to, or `None` for a free cell.
pub fn read_fixed(path: impl AsRef<Path>, cells: usize) -> Result<Vec<Option<Side>>> {
    let fixed = read_fixed_parts(path, cells, 2)?;
    Ok(fixed.into_iter().map(|part| Side::from_index(part?.index())).collect())
}

/// Reads which of this many parts each of `cells` cells is fixed to, or `None` for a free cell.
pub fn read_fixed_parts(path: impl AsRef<Path>, cells: usize, parts: usize) -> Result<Vec<Option<PartId>>> {
    PartitionText::load(path)?.read_fixed(cells, parts)
}

/// Writes a partition as `format`'s users expect it: a course's own file, a `.sol` file for Bookshelf, names and
/// sides for an edge list, or else a side per line.
pub fn write_partition(
    mut out: impl Write,
    netlist: &Netlist,
    partition: &Partition,
    format: Format,
) -> io::Result<()> {
    let cut =
        partition.cut(netlist.graph()).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let parts = || partition.sides().iter().map(|side| PartId::new(side.index())).collect::<Vec<_>>();
    match format.row().result {
        ResultForm::PartPerLine => write_sides(out, partition),
        ResultForm::ByName => write_by_name(out, netlist, partition),
        ResultForm::Nthu => course::NTHU.write(&mut out, netlist, &parts(), 2, cut),
        ResultForm::Ntu => course::NTU.write(&mut out, netlist, &parts(), 2, cut),
        ResultForm::TwoDies => course::TWO_DIES.write(&mut out, netlist, &parts(), 2, cut),
        ResultForm::Groups => course::GROUPS.write(&mut out, netlist, &parts(), 2, cut),
        ResultForm::Austin => austin::write(&mut out, netlist, &parts(), cut),
        ResultForm::Bookshelf => by_name::write_bookshelf(&mut out, netlist, partition),
    }
}

/// The same for a solution with this many parts. Where the format's own form is for two only, it is a part per line,
/// with the cells' names for Austin.
pub fn write_solution(
    mut out: impl Write,
    netlist: &Netlist,
    solution: &parts::Solution,
    parts: usize,
    format: Format,
) -> io::Result<()> {
    let (partition, cut) = (solution.partition(), solution.cut());
    partition.sizes(netlist, parts).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    match format.row().result {
        ResultForm::Ntu => course::NTU.write(&mut out, netlist, partition.parts(), parts, cut),
        ResultForm::Groups => course::GROUPS.write(&mut out, netlist, partition.parts(), parts, cut),
        ResultForm::Austin if parts == 2 => austin::write(&mut out, netlist, partition.parts(), cut),
        ResultForm::ByName | ResultForm::Austin => write_parts_by_name(out, netlist, partition),
        _ => write_parts(out, partition),
    }
}
