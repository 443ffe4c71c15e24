//! NTU's course files: a balance factor, then `NET name cell … ;` for each net.

use hypergraph::{Balance, Netlist, NetlistBuilder};

use crate::cell_index::CellIndex;
use crate::error::{Error, Result, quoted};
use crate::lines::{lines, tokens};
use crate::number::{Exact, non_negative};
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const SHAPE: &str = "write each net as `NET name cell cell … ;`";
const FACTOR_REMEDY: &str = "start the file with a number from 0 to 1, such as 0.1 for sides of 45 to 55 %";
pub(crate) const MARKS: &[u8] = b";";

/// Whether a number and then `NET` start the text.
pub(crate) fn resembles(text: &str) -> bool {
    let mut words = tokens(lines(text), MARKS).map(|(_, word)| word);
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || b".,+-eE".contains(&byte));
    words.next().is_some_and(is_number) && words.next().is_some_and(is_keyword)
}

fn is_keyword(word: &str) -> bool {
    word.eq_ignore_ascii_case("net")
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut words = tokens(lines(text), MARKS);
    let (line, word) = words.next().ok_or_else(|| Error::new("the file is empty", FACTOR_REMEDY).at(1))?;
    let factor = read_factor(word).map_err(|error| error.with_remedy(FACTOR_REMEDY).at(line))?;
    let mut builder = NetlistBuilder::new();
    let mut cells = CellIndex::default();
    let mut pins = Vec::new();
    while let Some((start, keyword)) = words.find(|&(_, word)| word != ";") {
        let fault = |cause: &str| Error::new(cause, SHAPE).at(start);
        let past_limit = |error: hypergraph::Error| Error::past_limit(error).at(start);
        if !is_keyword(keyword) {
            return Err(fault(&format!("expected `NET`, found {}", quoted(keyword))));
        }
        let (_, name) =
            words.next().filter(|&(_, name)| name != ";").ok_or_else(|| fault("this net has no name"))?;
        loop {
            match words.next().filter(|&(_, word)| word != keyword) {
                None => return Err(fault("this net has no closing `;`")),
                Some((_, ";")) => break,
                Some((_, cell)) => pins.push(cells.find_or_add(&mut builder, cell).map_err(past_limit)?),
            }
        }
        builder.add_net(name, 1, pins.drain(..)).map_err(past_limit)?;
    }
    parsing.balance = Some(balance(factor, cells.len() as u64));
    Ok(builder.build())
}

fn read_factor(word: &str) -> Result<Exact> {
    let factor = non_negative(word, "balance factor")?;
    if factor.rounded_down() != Some(0) && factor != Exact::new(1, 0) {
        return Err(Error::new(format!("the balance factor {} is above 1", quoted(word)), FACTOR_REMEDY));
    }
    Ok(factor)
}

/// Each side holds within `cells` (1 ± `factor`) / 2, which is hMETIS's rule at 50 times the factor.
fn balance(factor: Exact, cells: u64) -> Balance {
    match factor.times(Exact::new(50, 0)).as_decimal() {
        Some(percent) => Balance::UbFactor(percent),
        None => {
            let slack = factor.times(Exact::new(cells, 0)).rounded_down().unwrap_or(0);
            let most = cells.div_ceil(2).max((cells + slack) / 2);
            Balance::Capacity(most, most)
        }
    }
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let words = tokens(lines(text), MARKS).skip(1).filter(|&(_, word)| word != ";");
    Box::new(words.map(|(line, word)| (line, if is_keyword(word) { -1 } else { 1 })))
}
