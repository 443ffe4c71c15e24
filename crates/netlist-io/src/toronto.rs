//! Toronto's ECE1387 files: `cell net net … -1` for each cell, and a lone `-1` at the end.

use hypergraph::{CellId, Netlist, NetlistBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::lines::{Line, lines};

const SHAPE: &str = "write each cell as `cell net net … -1`, and end the file with a lone `-1`";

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
    if ahead.numeric_word() == Some("-1") {
        *line = ahead;
        return Ok(Some(Word::End));
    }
    Ok(line.number(what)?.map(Word::Number))
}

pub(crate) fn read(text: &str) -> Result<Netlist> {
    let mut builder = NetlistBuilder::new();
    let mut cells = FxHashSet::default();
    let mut nets = Nets::default();
    let mut lines = lines(text);
    let mut last_line = 1;
    while let Some(mut line) = lines.next() {
        last_line = line.number;
        while let Some(word) = next_or_end(&mut line, "cell")? {
            let Word::Number(number) = word else {
                check_end(std::iter::once(line).chain(lines))?;
                return nets.add_to(builder);
            };
            if !cells.insert(number) {
                return Err(line.error(format!("cell {number} is repeated"), "give each cell one line"));
            }
            let cell = line.check(builder.add_cell(&number.to_string(), [1, 1]))?;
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

fn check_end<'a>(mut rest: impl Iterator<Item = Line<'a>>) -> Result<()> {
    match rest.find(|line| !line.is_done()) {
        Some(line) => Err(line.error(
            "the file goes on after its lone -1",
            "a second section, such as of fixed blocks or communities, is not supported; remove it",
        )),
        None => Ok(()),
    }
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

    fn add_to(mut self, mut builder: NetlistBuilder) -> Result<Netlist> {
        self.pins.sort_unstable();
        for pins in self.pins.chunk_by(|a, b| a.0 == b.0) {
            let name = self.numbers[pins[0].0].to_string();
            builder.add_net(&name, 1, pins.iter().map(|pin| pin.1)).map_err(Error::past_limit)?;
        }
        Ok(builder.build())
    }
}
