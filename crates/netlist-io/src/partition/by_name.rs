//! A name and its side on each line: plainly, or as Bookshelf's `.sol` file. A split Yosys design goes by names too.

use std::io::{self, Write};

use hypergraph::{Netlist, Partition, parts};

use super::file::PartitionFile;
use super::listing::Listing;
use super::sides::side;
use crate::error::{Result, quoted};
use crate::formats::yosys;
use crate::lines::lines;
use crate::names::cell_words;

/// Whether every line has two words, and the first names a cell. That settles it even where a cell is
/// named like the keyword of another form.
pub(super) fn resembles(text: &str, netlist: &Netlist) -> bool {
    let first = lines(text).next().and_then(|mut line| line.next()).unwrap_or_default();
    lines(text).all(|line| line.count() == 2) && cell_words(netlist, &[]).iter().any(|name| name == first)
}

pub(super) fn read(text: &str, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
    const SHAPE: &str = "write `name side` on each line, or use a form of docs/formats.md";
    let names = cell_words(netlist, &[]);
    let mut listing = Listing::new(&names);
    for mut line in lines(text) {
        let name = line.word("cell's name")?;
        let value = line.required("side").map_err(|error| error.with_remedy(SHAPE))?;
        line.end(SHAPE)?;
        listing.place(line.number, name, side(value, parts).map_err(|error| error.at(line.number))?);
    }
    Ok(listing.finish())
}

/// Writes each cell's name and side on a line. A cell without a name goes by its number.
pub fn write_by_name(out: impl Write, netlist: &Netlist, partition: &Partition) -> io::Result<()> {
    write_lines(out, netlist, partition.sides().iter().map(|side| side.index()))
}

/// Writes each cell's name and part on a line. A cell without a name goes by its number.
pub fn write_parts_by_name(
    out: impl Write,
    netlist: &Netlist,
    partition: &parts::Partition,
) -> io::Result<()> {
    write_lines(out, netlist, partition.parts().iter().map(|part| part.index()))
}

fn write_lines(
    mut out: impl Write,
    netlist: &Netlist,
    parts: impl ExactSizeIterator<Item = usize>,
) -> io::Result<()> {
    let names = cell_words(netlist, &[]);
    if parts.len() != names.len() {
        let cause = format!("the partition has {} cells, but the netlist has {}", parts.len(), names.len());
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    for (name, part) in names.iter().zip(parts) {
        writeln!(out, "{name} {part}")?;
    }
    Ok(())
}

pub(super) fn read_yosys(text: &str, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
    let names: Vec<_> = netlist.graph().cells().map(|cell| netlist.cell_name(cell)).collect();
    let mut listing = Listing::new(&names);
    for (name, part) in yosys::read_parts(text)? {
        listing.place(1, &name, side(part, parts)?);
    }
    Ok(listing.finish())
}

pub(super) fn read_bookshelf(text: &str, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
    const SHAPE: &str = "a Bookshelf solution has `name : b0` or `name : b1` for each node";
    let names = cell_words(netlist, &[]);
    let mut listing = Listing::new(&names);
    for line in lines(text).skip(1) {
        let words: Vec<&str> = line.take(4).collect();
        match words[..] {
            // The counts, such as `Regular partitions : 2`.
            [_, _, ":", _] => {}
            [name, ":", block] => {
                let number = block.strip_prefix(['b', 'B']).and_then(|number| number.parse().ok());
                let number =
                    number.ok_or_else(|| line.error(format!("{} is no side", quoted(block)), SHAPE))?;
                listing.place(line.number, name, side(number, parts).map_err(|error| error.at(line.number))?);
            }
            _ => return Err(line.error("this line is out of place", SHAPE)),
        }
    }
    Ok(listing.finish())
}

pub(super) fn write_bookshelf(
    out: &mut dyn Write,
    netlist: &Netlist,
    partition: &Partition,
) -> io::Result<()> {
    writeln!(out, "UCLA sol 1.0\nRegular partitions : 2\nPad partitions : 0\nFixed Pads : 0")?;
    writeln!(out, "Fixed NonPads : {}", partition.sides().len())?;
    for (name, side) in cell_words(netlist, &[]).iter().zip(partition.sides()) {
        writeln!(out, "{name} : b{}", side.index())?;
    }
    Ok(())
}
