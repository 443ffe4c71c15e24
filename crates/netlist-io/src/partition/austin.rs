//! Austin's result file. Its six lines are the cuts along the way, each side's names, the best cut, and the run's time
//! and memory.

use std::io::{self, Write};

use hypergraph::Netlist;
use hypergraph::parts::PartId;

use super::file::PartitionFile;
use super::listing::Listing;
use super::sides::side;
use crate::error::{Error, Result};
use crate::lines::{Line, lines};
use crate::names::cell_words;

const SHAPE: &str =
    "an Austin result has six lines: the cuts, the names of each side, the best cut, the time and the memory";

/// The first line, those with names, and the best cut's. An empty side's line is blank, and so is not among them.
fn split(text: &str, cells: usize) -> Option<(Line<'_>, Vec<Line<'_>>, Line<'_>)> {
    let all: Vec<Line<'_>> = lines(text).take(7).collect();
    let &[first, ref names @ .., cut, time, memory] = &all[..] else { return None };
    let is_figure = |line: Line<'_>| line.text.trim().parse::<f64>().is_ok();
    let has_figures = first.numbers().is_some() && [cut, time, memory].into_iter().all(is_figure);
    // With a figure on every line it is a side for each cell, unless the cells are just those of the names' lines.
    let is_side_per_line = names.iter().copied().all(is_figure) && names.len() != cells;
    let has_names = (1..=2).contains(&names.len()) && !is_side_per_line;
    (has_figures && has_names).then(|| (first, names.to_vec(), cut))
}

pub(super) fn resembles(text: &str, cells: usize) -> bool {
    split(text, cells).is_some()
}

pub(super) fn read(text: &str, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
    let (first, sides, mut cut) = split(text, netlist.graph().cell_count())
        .ok_or_else(|| Error::new("this is no Austin result", SHAPE).at(1))?;
    let names = cell_words(netlist, &[]);
    let mut listing = Listing::new(&names);
    let is_first_empty = sides.len() == 1 && sides[0].number == first.number + 2;
    for (index, line) in (u64::from(is_first_empty)..).zip(sides) {
        let part = side(index, parts).map_err(|error| error.at(line.number))?;
        for name in line {
            listing.place(line.number, name, part);
        }
    }
    let cut = cut.required("cut").map_err(|error| error.with_remedy(SHAPE))?;
    Ok(PartitionFile { cut: Some(cut), ..listing.finish() })
}

/// The cuts along the way are those of one pass of FM, which Cutline does not make. So there is only the best.
pub(super) fn write(out: &mut dyn Write, netlist: &Netlist, parts: &[PartId], cut: u64) -> io::Result<()> {
    let names = cell_words(netlist, &[]);
    writeln!(out, "{cut}")?;
    for side in 0..2 {
        let own = names.iter().zip(parts).filter(|(_, part)| part.index() == side);
        writeln!(out, "{}", own.map(|(name, _)| name.as_ref()).collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out, "{cut}\n0\n0")
}
