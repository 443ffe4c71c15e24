//! `--scale-weights`.

use hypergraph::Decimal;

use crate::error::{Error, Result};
use crate::lines::Line;
use crate::number::{Exact, non_negative};

const SCALE_REMEDY: &str = "pass `--scale-weights F` to multiply all weights and sizes by F and round them";

/// Turns the weights and sizes that a file states into whole numbers.
pub(crate) struct Scale {
    factor: Option<Exact>,
    has_changed_a_value: bool,
    rounded: usize,
    vanished: usize,
}

impl Scale {
    pub fn new(factor: Option<Decimal>) -> Self {
        Self {
            factor: factor.and_then(|factor| Exact::parse(&factor.to_string())),
            has_changed_a_value: false,
            rounded: 0,
            vanished: 0,
        }
    }

    /// The next word of a line as a weight or size, which must be there.
    #[inline]
    pub fn required(&mut self, line: &mut Line<'_>, what: &str) -> Result<u64> {
        self.next(line, what)?.ok_or_else(|| line.missing(what))
    }

    #[inline]
    pub fn next(&mut self, line: &mut Line<'_>, what: &str) -> Result<Option<u64>> {
        if self.factor.is_none() {
            return line.whole_number(what, SCALE_REMEDY);
        }
        let Some(word) = line.numeric_word() else { return Ok(None) };
        let scaled = non_negative(word, what).and_then(|number| self.apply(number, what));
        scaled.map(Some).map_err(|error| error.at(line.number))
    }

    /// A value that is worked out from the file's numbers, such as an area.
    pub fn apply(&mut self, value: Exact, what: &str) -> Result<u64> {
        let scaled = self.exactly(value);
        let too_large = || Error::new(format!("this {what} is too large"), "totals may reach 2^60");
        let rounded = scaled.rounded().ok_or_else(too_large)?;
        self.has_changed_a_value |= Exact::new(rounded, 0) != value;
        if !scaled.is_whole() {
            if self.factor.is_none() {
                return Err(Error::new(format!("this {what} is not a whole number"), SCALE_REMEDY));
            }
            self.rounded += 1;
            self.vanished += usize::from(rounded == 0);
        }
        Ok(rounded)
    }

    pub fn exactly(&self, value: Exact) -> Exact {
        self.factor.map_or(value, |factor| value.times(factor))
    }

    pub fn has_changed_a_value(&self) -> bool {
        self.has_changed_a_value && self.factor.is_some()
    }

    /// How many values it has rounded, and how many of those to 0.
    pub fn roundings(&self) -> (usize, usize) {
        (self.rounded, self.vanished)
    }
}
