//! A side on each line, in the order of the cells.

use std::io::{self, Write};

use hypergraph::{Partition, Side};

use super::PartitionFile;
use crate::error::{Error, Result};
use crate::lines::{Line, lines};

pub(super) fn read(text: &str, cells: usize) -> Result<PartitionFile> {
    Ok(from_sides(lines(text).map(read_side).collect::<Result<_>>()?, cells))
}

pub(super) fn side(value: u64) -> Result<Side> {
    let side = usize::try_from(value).ok().and_then(Side::from_index);
    side.ok_or_else(|| {
        Error::new(format!("the side {value} is not 0 or 1"), "give a partition into two parts")
    })
}

fn read_side(mut line: Line<'_>) -> Result<Side> {
    match line.required("side")? {
        value if line.is_done() => side(value).map_err(|error| error.at(line.number)),
        _ => Err(line
            .error("this line has more than one value", "a partition file has one side, 0 or 1, per line")),
    }
}

pub(super) fn from_sides(sides: Vec<Side>, cells: usize) -> PartitionFile {
    if sides.len() == cells {
        return PartitionFile { partition: Some(Partition::new(sides)), ..PartitionFile::default() };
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
