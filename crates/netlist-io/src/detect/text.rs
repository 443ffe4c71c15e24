//! A text whose format is to be found.

use std::path::Path;

use hypergraph::Netlist;

use crate::error::Result;
use crate::formats::Format;
use crate::lines::{Line, lines};
use crate::parsing::{Choices, Parsing};

/// A text as one format reads it.
pub(crate) struct Reading {
    pub netlist: Netlist,
    pub format: Format,
    pub parsing: Parsing,
}

pub(crate) struct Text<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub choices: Choices,
}

impl Text<'_> {
    pub(super) fn parse(&self, format: Format) -> Result<Reading> {
        let mut parsing = Parsing::new(self.choices);
        let netlist = parsing.run(|parsing| (format.row().read)(self.text, parsing))?;
        Ok(Reading { netlist, format, parsing })
    }

    pub(super) fn formats_by_keywords(&self) -> impl Iterator<Item = Format> {
        Format::ALL.iter().copied().filter(|format| format.row().has_keywords_of(self.text))
    }

    /// The numbers of the first line, or none if it has anything else.
    pub(super) fn header(&self) -> Vec<u64> {
        lines(self.text).next().and_then(Line::numbers).unwrap_or_default()
    }

    pub(super) fn has_lone_first_word(&self) -> bool {
        lines(self.text).next().is_some_and(|line| line.words() == 1)
    }
}
