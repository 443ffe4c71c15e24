//! Refusing a file with too many pins before it is parsed.
//!
//! A parser would find out only when it holds them all, which takes gigabytes. Counting takes no memory. It need
//! not be right about a damaged file, whose parser says what is wrong.

use hypergraph::MAX_COUNT;

use crate::error::{Error, Result};

/// A pin takes at least a letter and a space.
const LEAST_BYTES: usize = 2 * MAX_COUNT;

/// Line numbers, each with what it adds to the pins. A word that starts a net takes off that net's other words.
pub(crate) type PinsByLine<'a> = Box<dyn Iterator<Item = (usize, isize)> + 'a>;

/// For a format whose reader finds too many pins by itself, before it spends any memory.
pub(crate) fn left_to_the_reader(_: &str) -> PinsByLine<'_> {
    Box::new(std::iter::empty())
}

/// Fails if the text lists more pins than a netlist may have.
pub(crate) fn check(text: &str, pins_by_line: fn(&str) -> PinsByLine<'_>) -> Result<()> {
    if text.len() < LEAST_BYTES {
        return Ok(());
    }
    line_past(pins_by_line(text), MAX_COUNT).map_or(Ok(()), |line| Err(too_many_pins().at(line)))
}

pub(crate) fn too_many_pins() -> Error {
    Error::new(hypergraph::Error::TooMany("pins").to_string(), "use a smaller netlist")
}

/// The line at which the pins so far are more than `limit`.
pub(crate) fn line_past(pins_by_line: PinsByLine<'_>, limit: usize) -> Option<usize> {
    let mut total = 0;
    for (line, pins) in pins_by_line {
        total += pins;
        if total > limit as isize {
            return Some(line);
        }
    }
    None
}
