//! All that the rest of the crate knows of a format.

use std::io::{self, Write};

use hypergraph::{Balance, Netlist};

use crate::companion::NamedFile;
use crate::error::Result;
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

type Read = fn(&str, &mut Parsing) -> Result<Netlist>;
type ReadFiles = fn(NamedFile<'_>, &mut Parsing) -> Result<Netlist>;
type CountPins = fn(&str) -> PinsByLine<'_>;
type WriteNetlist = fn(&mut dyn Write, &Netlist) -> io::Result<()>;

#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// Its name for `--format`, and in messages.
    pub name: &'static str,
    pub title: &'static str,
    /// These are believed, so that a damaged file is reported, and not taken for a sound one of another format.
    pub extensions: &'static [&'static str],
    /// Files of any kind have these, so the content decides.
    pub common_extensions: &'static [&'static str],
    pub sign: Sign,
    /// Reads one text. If the format has several files, they follow each other in it.
    pub read: Read,
    pub files: Files,
    pub pins_by_line: CountPins,
    pub writer: Option<(WriteNetlist, Holds)>,
    /// The rule of a file that states none.
    pub balance: fn() -> Balance,
    pub result: ResultForm,
}

/// How a text shows that it is of a format.
#[derive(Clone, Copy)]
pub(crate) enum Sign {
    /// It passes this test, which looks at its first words.
    Keywords(fn(&str) -> bool),
    /// It is all numbers, which agree with its header. It may then be valid in another such format too.
    Numbers,
    /// Only by being nothing else.
    None,
}

#[derive(Clone, Copy)]
pub(crate) enum Files {
    One,
    /// A file with one of the format's extensions needs others.
    Several(ReadFiles),
    /// A file of any name may have others beside it.
    OneOrMore(ReadFiles),
}

/// What a written file keeps, besides the nets.
#[derive(Clone, Copy)]
pub(crate) struct Holds {
    pub weights: bool,
    /// How many for each cell. A format with one takes several resources too.
    pub sizes: usize,
}

impl Holds {
    pub const NETS: Self = Self { weights: false, sizes: 0 };
    pub const WEIGHTS_AND_SIZE: Self = Self { weights: true, sizes: 1 };
    pub const TWO_SIZES: Self = Self { weights: false, sizes: 2 };
}

/// The partition file that a format's users expect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ResultForm {
    PartPerLine,
    ByName,
    Nthu,
    Ntu,
    TwoDies,
    Groups,
    Austin,
    Bookshelf,
}

impl Row {
    /// A format of one file with no extension, that is not written, and has even parts and a part per line as its result.
    pub const fn new(
        name: &'static str,
        title: &'static str,
        sign: Sign,
        read: Read,
        pins_by_line: CountPins,
    ) -> Self {
        Self {
            name,
            title,
            extensions: &[],
            common_extensions: &[],
            sign,
            read,
            files: Files::One,
            pins_by_line,
            writer: None,
            balance: Balance::default,
            result: ResultForm::PartPerLine,
        }
    }

    pub const fn extensions(self, extensions: &'static [&'static str]) -> Self {
        Self { extensions, ..self }
    }

    pub const fn common_extensions(self, common_extensions: &'static [&'static str]) -> Self {
        Self { common_extensions, ..self }
    }

    pub const fn files(self, files: Files) -> Self {
        Self { files, ..self }
    }

    pub const fn written(self, write: WriteNetlist, holds: Holds) -> Self {
        Self { writer: Some((write, holds)), ..self }
    }

    pub const fn balance(self, balance: fn() -> Balance) -> Self {
        Self { balance, ..self }
    }

    pub const fn result(self, result: ResultForm) -> Self {
        Self { result, ..self }
    }

    pub fn has_keywords_of(&self, text: &str) -> bool {
        matches!(self.sign, Sign::Keywords(resembles) if resembles(text))
    }
}
