//! Reading a netlist from a path or a stream.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hypergraph::{Balance, Decimal, Netlist};

use crate::companion::NamedFile;
use crate::detect::{self, Reading, Text};
use crate::error::{Error, Result};
use crate::formats::{Files, Format, yosys::YosysDesign};
use crate::matrix_model::MatrixModel;
use crate::parsing::{Choices, Edition, Parsing};
use crate::pattern::Pattern;
use crate::{decode, foreign, ignoring};

/// Reads netlists. Unless told otherwise, it finds the format from the name and the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    companion: Option<PathBuf>,
    choices: Choices,
    ignored_nets: Vec<Pattern>,
}

/// A netlist, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The netlist.
    pub netlist: Netlist,
    /// The format that it was read as.
    pub format: Format,
    /// The balance rule that the file states, or else its format's default.
    pub balance: Balance,
    /// Choices that the user should hear of, such as between two valid readings.
    pub notes: Vec<String>,
    /// Those of the notes that name another reading, which may be the one that was meant.
    pub doubts: Vec<String>,
    /// The other file of an NTHU pair, if one was read.
    pub companion: Option<PathBuf>,
    /// Every file that was read besides the one that was named.
    pub other_files: Vec<PathBuf>,
    /// The way to the netlist that Cutline 0.1 made of the same file, if that may be another.
    pub earlier: Option<EarlierReading>,
    /// The whole of a Yosys JSON file, to write a partition back into.
    pub design: Option<YosysDesign>,
}

/// A file as Cutline 0.1 read it. That release took Yosys's unused constants for cells, for example, and
/// the results, certificates and checkpoints that it stored are about such a netlist.
#[derive(Clone)]
pub struct EarlierReading {
    reader: Reader,
    path: PathBuf,
    text: Arc<String>,
}

impl EarlierReading {
    /// Reads the file again by those rules. It fails if that release refused the file.
    pub fn read(&self) -> Result<Loaded> {
        self.reader.read_one(&self.path, Arc::clone(&self.text))
    }
}

impl fmt::Debug for EarlierReading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("EarlierReading").field("path", &self.path).finish_non_exhaustive()
    }
}

impl Reader {
    /// A reader that detects the format.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads as this format only.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Names the other file of an NTHU, Bookshelf or ISPD98 pair, which is otherwise looked for beside the first.
    pub fn companion(mut self, path: impl Into<PathBuf>) -> Self {
        self.companion = Some(path.into());
        self
    }

    /// Multiplies each weight and size that the file states by `factor`, and rounds it. Without this,
    /// a fraction is an error.
    pub fn scale_weights(mut self, factor: Decimal) -> Self {
        self.choices.scale = Some(factor);
        self
    }

    /// Counts the cells of an hMETIS or METIS file from 0, as ABC writes them.
    pub fn zero_based(mut self) -> Self {
        self.choices.is_zero_based = true;
        self
    }

    /// Chooses how a Matrix Market file becomes a netlist.
    pub fn matrix_model(mut self, model: MatrixModel) -> Self {
        self.choices.matrix_model = Some(model);
        self
    }

    /// Also leaves out the nets whose names match. `*` stands for any text, `?` for any one letter, and a bus's name for
    /// all its bits. A pattern that matches nothing is among the [doubts](Loaded::doubts).
    pub fn ignore_net(mut self, pattern: &str) -> Self {
        self.ignored_nets.push(Pattern::for_nets(pattern));
        self
    }

    /// Reads the file at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        let text = decode::read_file(path)?;
        match self.format_of_files(path, &text) {
            Some(format) => self.read_several(format, path, &text),
            None => self.read_one(path, text.into()),
        }
    }

    /// Reads a stream. `name` appears in errors, and its extension counts towards the format. Without a
    /// [companion](Self::companion), a format's files follow each other in it.
    pub fn read_stream(&self, name: impl AsRef<Path>, input: impl Read) -> Result<Loaded> {
        let name = name.as_ref();
        let text = decode::read_stream(input, 0).map_err(|error| error.in_file(name))?;
        match self.companion.as_ref().and_then(|_| self.format_of_files(name, &text)) {
            Some(format) => self.read_several(format, name, &text),
            None => self.read_one(name, text.into()),
        }
    }

    /// The format of a file that is to be read with others.
    fn format_of_files(&self, path: &Path, text: &str) -> Option<Format> {
        let has_several = |format: &Format| !matches!(format.row().files, Files::One);
        let by_content = |is_open: fn(Files) -> bool| {
            Format::ALL
                .iter()
                .copied()
                .rfind(|format| is_open(format.row().files) && format.row().has_keywords_of(text))
        };
        let by_name = Format::declared_by(path);
        if self.companion.is_some() || by_name.is_some_and(|format| has_several(&format)) {
            // Two formats have `.nets` files, so the content comes before the name.
            let found = || by_content(|files| !matches!(files, Files::One)).or(by_name.filter(has_several));
            let format = self.format.or_else(found).unwrap_or(Format::Nthu);
            return Some(format).filter(|format| has_several(format) || self.companion.is_some());
        }
        let may_have_others = |files| matches!(files, Files::OneOrMore(_));
        self.format
            .or(by_name)
            .or_else(|| by_content(may_have_others))
            .filter(|format| may_have_others(format.row().files))
    }

    fn read_one(&self, path: &Path, text: Arc<String>) -> Result<Loaded> {
        let source = Text { path, text: &text, choices: self.choices };
        let reading = match self.format {
            Some(format) => detect::read_as(&source, format),
            None => detect::read(&source),
        };
        let reading = reading.map_err(|error| error.in_file(path))?;
        let design = (reading.format == Format::Yosys).then(|| YosysDesign::new(Arc::clone(&text)));
        let earlier = reading.parsing.is_revised.then(|| EarlierReading {
            reader: Self { choices: Choices { edition: Edition::First, ..self.choices }, ..self.clone() },
            path: path.to_owned(),
            text,
        });
        Ok(Loaded { earlier, design, ..self.loaded(reading) })
    }

    fn read_several(&self, format: Format, path: &Path, text: &str) -> Result<Loaded> {
        let (Files::Several(read) | Files::OneOrMore(read)) = format.row().files else {
            let cause = format!("a netlist in the {format} format is one file");
            return Err(Error::new(cause, "leave out the companion file").in_file(path));
        };
        let mut parsing = Parsing::new(self.choices);
        let netlist = read(NamedFile { path, text, companion: self.companion.as_deref() }, &mut parsing)
            .map_err(|error| foreign::recognise_floorplan(path).unwrap_or(error).in_file(path))?;
        Ok(self.loaded(Reading { netlist, format, parsing }))
    }

    fn loaded(&self, Reading { netlist, format, mut parsing }: Reading) -> Loaded {
        Loaded {
            netlist: ignoring::without_matches(netlist, &self.ignored_nets, &mut parsing),
            format,
            balance: parsing.balance.unwrap_or(format.default_balance()),
            notes: parsing.notes,
            doubts: parsing.doubts,
            companion: parsing.other_files.first().filter(|_| format == Format::Nthu).cloned(),
            other_files: parsing.other_files,
            earlier: None,
            design: None,
        }
    }
}
