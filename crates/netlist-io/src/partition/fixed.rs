//! hMETIS fix files: -1 or a part for each cell.

use std::io::{self, Write};

use hypergraph::Side;
use hypergraph::parts::PartId;

use crate::error::{Error, Result, quoted};
use crate::lines::lines;
use crate::number::plain_whole;

pub(crate) fn parse(text: &str, cells: usize, parts: usize) -> Result<Vec<Option<PartId>>> {
    let (noun, range) = if parts == 2 {
        ("side", "0 or 1".into())
    } else {
        ("part", format!("or from 0 to {}", parts.saturating_sub(1)))
    };
    let remedy = &format!("give each cell one line, in order: -1 if it is free, or its {noun}");
    let mut fixed = Vec::new();
    let mut last_line = 1;
    for mut line in lines(text) {
        let word = line.numeric_word().unwrap_or_default();
        fixed.push(match plain_whole(word) {
            _ if !line.is_done() => return Err(line.error("this line has more than one value", remedy)),
            _ if word.strip_prefix('-').and_then(plain_whole) == Some(1) => None,
            Some(index) if index < parts as u64 => Some(PartId::new(index as usize)),
            _ => return Err(line.error(format!("the {noun} {} is not -1, {range}", quoted(word)), remedy)),
        });
        if fixed.len() <= cells + 1 {
            last_line = line.number;
        }
    }
    if fixed.len() != cells {
        let cause = format!("the fix file has {} lines, but the netlist has {cells} cells", fixed.len());
        return Err(Error::new(cause, remedy).at(last_line));
    }
    Ok(fixed)
}

/// Writes a fix file.
#[deprecated(note = "nothing in Cutline makes fix files; write -1, 0 or 1 on a line for each cell")]
pub fn write_fixed(mut out: impl Write, fixed: &[Option<Side>]) -> io::Result<()> {
    for side in fixed {
        writeln!(out, "{}", side.map_or(-1, |side| side.index() as i8))?;
    }
    Ok(())
}
