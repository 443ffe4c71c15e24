//! Toronto's ECE1387 files: `cell net net … -1` for each cell, and a lone `-1`. Pairs of cells and another `-1` may follow.

use std::fmt::Write;

use hypergraph::{CellId, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::lines::{Line, lines};
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const SHAPE: &str = "write each cell as `cell net net … -1`, and end the file with a lone `-1`";
const PAIRS: &str = "a second section has two cells on each line, and a lone `-1` at its end; for fixed cells there is `--fixed`";

/// Whether the first line is numbers, of which the last is -1.
pub(crate) fn resembles(text: &str) -> bool {
    let Some(mut line) = lines(text).next() else { return false };
    while let Ok(Some(number)) = next_or_end(&mut line, "") {
        if number == Word::End {
            return true;
        }
    }
    false
}

#[derive(PartialEq, Eq)]
enum Word {
    Number(u64),
    End,
}

fn next_or_end(line: &mut Line<'_>, what: &str) -> Result<Option<Word>> {
    let mut ahead = *line;
    if line.text.trim_ascii_start().starts_with(|letter: char| !letter.is_ascii_digit())
        && ahead.numeric_word() == Some("-1")
    {
        *line = ahead;
        return Ok(Some(Word::End));
    }
    Ok(line.number(what)?.map(Word::Number))
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut builder = NetlistBuilder::new();
    let mut cells = FxHashMap::default();
    let mut nets = Nets::default();
    let mut lines = lines(text);
    let mut last_line = 1;
    while let Some(mut line) = lines.next() {
        last_line = line.number;
        while let Some(word) = next_or_end(&mut line, "cell")? {
            let Word::Number(number) = word else {
                nets.add_to(&mut builder)?;
                let rest = std::iter::once(line).chain(lines).filter(|line| !line.is_done());
                read_pairs(rest, &cells, &mut builder, parsing)?;
                return Ok(builder.build());
            };
            let cell = line.check(builder.add_cell(&number.to_string(), [1, 1]))?;
            if cells.insert(number, cell).is_some() {
                return Err(line.error(format!("cell {number} is repeated"), "give each cell one line"));
            }
            loop {
                match next_or_end(&mut line, "net")? {
                    Some(Word::Number(net)) => nets.join(net, cell),
                    Some(Word::End) => break,
                    None => return Err(line.error("this cell's line does not end in -1", SHAPE)),
                }
            }
        }
    }
    Err(Error::new("the file ends without its lone -1", "add that line, or check that the file is whole")
        .at(last_line))
}

/// Each pair is a net of two pins.
fn read_pairs<'a>(
    mut lines: impl Iterator<Item = Line<'a>>,
    cells: &FxHashMap<u64, CellId>,
    builder: &mut NetlistBuilder,
    parsing: &mut Parsing,
) -> Result<()> {
    let (mut count, mut last_line, mut name) = (0, None, String::new());
    // The cells of the course's files are 1, 2, 3 and so on, and then need no lookup.
    let are_in_order = cells.iter().all(|(&number, cell)| number == cell.index() as u64 + 1);
    while let Some(mut line) = lines.next() {
        let mut next = || next_or_end(&mut line, "cell");
        match [next()?, next()?, next()?] {
            [Some(Word::Number(one)), Some(Word::Number(other)), None] => {
                let find = |number: u64| {
                    if are_in_order && (1..=cells.len() as u64).contains(&number) {
                        return Ok(CellId::new(number as usize - 1));
                    }
                    let unknown =
                        || line.error(format!("this pair has cell {number}, which has no line"), PAIRS);
                    cells.get(&number).copied().ok_or_else(unknown)
                };
                name.clear();
                _ = write!(name, "{one}-{other}");
                line.check(builder.add_net(&name, 1, [find(one)?, find(other)?]))?;
            }
            [Some(Word::End), None, None] => {
                if let Some(line) = lines.next() {
                    return Err(
                        line.error("the file has a third section, which Cutline does not read", PAIRS)
                    );
                } else if count > 0 {
                    parsing.notes.push(format!("each of the {count} pairs in the second section is a net"));
                }
                return Ok(());
            }
            _ => return Err(line.error("this line of the second section is no pair of cells", PAIRS)),
        }
        (count, last_line) = (count + 1, Some(line));
    }
    match last_line {
        Some(line) => {
            Err(line
                .error("the pairs end without a lone -1", "add that line, or check that the file is whole"))
        }
        None => Ok(()),
    }
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(lines(text).map(|line| {
        let cells = line.filter(|&word| word == "-1").count() as isize;
        (line.number, (line.words() - 2 * cells).max(0))
    }))
}

/// The nets, in the order of their first mention.
#[derive(Default)]
struct Nets {
    numbers: Vec<u64>,
    places: FxHashMap<u64, usize>,
    pins: Vec<(usize, CellId)>,
}

impl Nets {
    fn join(&mut self, net: u64, cell: CellId) {
        let place = *self.places.entry(net).or_insert(self.numbers.len());
        if place == self.numbers.len() {
            self.numbers.push(net);
        }
        self.pins.push((place, cell));
    }

    fn add_to(mut self, builder: &mut NetlistBuilder) -> Result<()> {
        self.pins.sort_unstable();
        for pins in self.pins.chunk_by(|a, b| a.0 == b.0) {
            let name = self.numbers[pins[0].0].to_string();
            builder.add_net(&name, 1, pins.iter().map(|pin| pin.1)).map_err(Error::past_limit)?;
        }
        Ok(())
    }
}
