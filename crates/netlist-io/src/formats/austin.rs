//! UT Austin's EE382M files: the counts of cells and nets, `net cell cell …` for each net, and the smaller side's share.

use hypergraph::{Balance, Decimal, Netlist, NetlistBuilder};

use crate::cell_index::CellIndex;
use crate::error::{Error, Result, quoted};
use crate::header::{check_count, expect_end};
use crate::lines::{Line, lines};
use crate::number::Exact;
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const COUNTS: &str = "start the file with the number of cells, and on the next line the number of nets";
const SHARE: &str = "end the file with the least share of a side, from 0 to 0.5, and check the count of nets";
const BILLION: u64 = 1_000_000_000;
/// The course's checker lets a side fall short of its share by this many billionths.
const TOLERANCE: u64 = 10_000;

/// Whether two lone numbers start the text, and a longer line follows.
pub(super) fn resembles(text: &str) -> bool {
    let mut lines = lines(text);
    let mut is_count = || lines.next().and_then(Line::numbers).is_some_and(|numbers| numbers.len() == 1);
    is_count() && is_count() && lines.next().is_some_and(|line| line.words() > 1)
}

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut lines = lines(text);
    let (cell_count, net_count) =
        (count(lines.next(), "count of cells")?, count(lines.next(), "count of nets")?);
    let (mut builder, mut cells, mut pins) = (NetlistBuilder::new(), CellIndex::default(), Vec::new());
    let (mut nets, mut last_line) = (0, net_count.0);
    let share = loop {
        let cut_short = || Error::new("the file ends without the smaller side's share", SHARE).at(last_line);
        let whole_line = lines.next().ok_or_else(cut_short)?;
        let mut line = whole_line;
        let name = line.word("net's name")?;
        if line.is_done() && lines.clone().next().is_none() || nets == net_count.1 && line.is_done() {
            break whole_line;
        }
        for cell in line {
            pins.push(line.check(cells.find_or_add(&mut builder, cell))?);
        }
        line.check(builder.add_net(name, 1, pins.drain(..)))?;
        (nets, last_line) = (nets + 1, line.number);
    };
    check_count(Some(net_count), nets as usize, "nets")?;
    check_count(Some(cell_count), cells.len(), "cells")?;
    expect_end(lines.next(), &format!("{nets} nets and a share"))?;
    parsing.balance = Some(balance(share)?);
    Ok(builder.build())
}

/// The line's number, and the count on it.
fn count(line: Option<Line<'_>>, what: &str) -> Result<(usize, u64)> {
    let mut line = line.ok_or_else(|| Error::new(format!("the {what} is missing"), COUNTS).at(1))?;
    let count = line.required(what).map_err(|error| error.with_remedy(COUNTS))?;
    line.end(COUNTS)?;
    Ok((line.number, count))
}

/// A side that holds at least the share r of the whole is within 1 − 2 r of an even one.
fn balance(mut line: Line<'_>) -> Result<Balance> {
    let word = line.text.trim();
    let share = line.decimal("share").map_err(|error| error.with_remedy(SHARE))?;
    let billionths = share.times(Exact::new(BILLION, 0)).rounded().filter(|&share| share <= BILLION / 2);
    let leeway = billionths.map(|share| BILLION - 2 * share.saturating_sub(TOLERANCE));
    let percent = leeway.and_then(|leeway| Decimal::from_billionths(100 * leeway));
    percent
        .map(Balance::Leeway)
        .ok_or_else(|| line.error(format!("the share {} is above a half", quoted(word)), SHARE))
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(lines(text).map(|line| (line.number, line.words() - 1)))
}
