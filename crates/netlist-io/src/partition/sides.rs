//! A side or a part on each line, in the order of the cells.

use std::io::{self, Write};

use hypergraph::Partition;
use hypergraph::parts::{self, PartId};

use super::file::PartitionFile;
use crate::error::{Error, Result};
use crate::lines::{Line, lines};

pub(super) fn read(text: &str, cells: usize, parts: usize) -> Result<PartitionFile> {
    Ok(from_sides(lines(text).map(|line| read_side(line, parts)).collect::<Result<_>>()?, cells))
}

/// One of this many parts.
pub(super) fn side(value: u64, parts: usize) -> Result<PartId> {
    let cause = match usize::try_from(value) {
        Ok(index) if index < parts => return Ok(PartId::new(index)),
        _ if parts == 2 => format!("the side {value} is not 0 or 1"),
        _ => format!("the part {value} is not from 0 to {}", parts.saturating_sub(1)),
    };
    Err(Error::new(cause, "count the parts from 0, and give their number with `--parts`"))
}

fn read_side(mut line: Line<'_>, parts: usize) -> Result<PartId> {
    match line.required("side")? {
        value if line.is_done() => side(value, parts).map_err(|error| error.at(line.number)),
        _ => {
            Err(line
                .error("this line has more than one value", "a partition file has one side or part per line"))
        }
    }
}

pub(super) fn from_sides(sides: Vec<PartId>, cells: usize) -> PartitionFile {
    if sides.len() == cells {
        return PartitionFile { parts: Some(parts::Partition::new(sides)), ..PartitionFile::default() };
    }
    let kind = if sides.len() < cells { "cells are missing" } else { "there are too many sides" };
    let fault = format!("{kind}: the file gives {} sides for {cells} cells", sides.len());
    PartitionFile { faults: vec![fault], ..PartitionFile::default() }
}

/// Writes each cell's side on a line.
pub fn write_sides(mut out: impl Write, partition: &Partition) -> io::Result<()> {
    for side in partition.sides() {
        out.write_all([b"0\n", b"1\n"][side.index()])?;
    }
    Ok(())
}

/// Writes each cell's part on a line.
pub fn write_parts(mut out: impl Write, partition: &parts::Partition) -> io::Result<()> {
    for part in partition.parts() {
        writeln!(out, "{}", part.index())?;
    }
    Ok(())
}
