//! hMETIS fix files: -1, 0 or 1 for each cell.

use std::io::{self, Write};
use std::path::Path;

use hypergraph::Side;

use crate::decode;
use crate::error::{Error, Result, quoted};
use crate::lines::lines;

/// Reads the side that each of `cells` cells is fixed to, or `None` for a free cell.
pub fn read_fixed(path: impl AsRef<Path>, cells: usize) -> Result<Vec<Option<Side>>> {
    parse(&decode::read_file(path.as_ref())?, cells).map_err(|error| error.in_file(path.as_ref()))
}

fn parse(text: &str, cells: usize) -> Result<Vec<Option<Side>>> {
    const REMEDY: &str = "give each cell one line, in order: -1 if it is free, or its side, 0 or 1";
    let mut fixed = Vec::new();
    let mut last_line = 1;
    for mut line in lines(text) {
        let word = line.numeric_word().unwrap_or_default();
        fixed.push(match word {
            _ if !line.is_done() => return Err(line.error("this line has more than one value", REMEDY)),
            "-1" => None,
            "0" => Some(Side::Zero),
            "1" => Some(Side::One),
            _ => return Err(line.error(format!("the side {} is not -1, 0 or 1", quoted(word)), REMEDY)),
        });
        if fixed.len() <= cells + 1 {
            last_line = line.number;
        }
    }
    if fixed.len() != cells {
        let cause = format!("the fix file has {} lines, but the netlist has {cells} cells", fixed.len());
        return Err(Error::new(cause, REMEDY).at(last_line));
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
