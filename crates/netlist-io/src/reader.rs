//! Reading a netlist from a path or a stream.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hypergraph::{Balance, Decimal, Netlist};

use crate::companion::required_beside;
use crate::detect::{Reading, Text};
use crate::error::{Error, Result};
use crate::format::{Format, extension};
use crate::lines::lines;
use crate::matrix::MatrixModel;
use crate::parsing::{Choices, Edition, Parsing};
use crate::{bookshelf, decode, nthu, pin_count};

/// Reads netlists. Unless told otherwise, it finds the format from the name and the content.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    companion: Option<PathBuf>,
    choices: Choices,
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
    /// The other file of an NTHU pair, if one was read.
    pub companion: Option<PathBuf>,
    /// Every file that was read besides the one that was named.
    pub other_files: Vec<PathBuf>,
    /// The way to the netlist that Cutline 0.1 made of the same file, if that may be another.
    pub earlier: Option<EarlierReading>,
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

    /// Names the other file of an NTHU or Bookshelf pair, which is otherwise looked for beside the first.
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

    /// Reads the file at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded> {
        let path = path.as_ref();
        let text = decode::read_file(path)?;
        let by_name = Format::from_path(path);
        let is_half = matches!(by_name, Some(Format::Nthu | Format::Bookshelf))
            && matches!(self.format, None | Some(Format::Nthu | Format::Bookshelf));
        if is_half || self.companion.is_some() {
            self.read_several(path, &text)
        } else {
            self.read_one(path, text.into())
        }
    }

    /// Reads a stream. `name` appears in errors, and its extension counts towards the format. Without a
    /// [companion](Self::companion), an NTHU or Bookshelf stream has the cells and then the nets.
    pub fn read_stream(&self, name: impl AsRef<Path>, input: impl Read) -> Result<Loaded> {
        let name = name.as_ref();
        let text = decode::read_stream(input, 0).map_err(|error| error.in_file(name))?;
        if self.companion.is_some() {
            self.read_several(name, &text)
        } else {
            self.read_one(name, text.into())
        }
    }

    fn read_one(&self, path: &Path, text: Arc<String>) -> Result<Loaded> {
        let source = Text { path, text: &text, choices: self.choices };
        let reading = match self.format {
            Some(format) => source.read_as(format),
            None => source.read(),
        };
        let reading = reading.map_err(|error| error.in_file(path))?;
        let earlier = reading.parsing.is_revised.then(|| EarlierReading {
            reader: Self { choices: Choices { edition: Edition::First, ..self.choices }, ..self.clone() },
            path: path.to_owned(),
            text,
        });
        Ok(Loaded { earlier, ..Loaded::of(reading) })
    }

    fn read_several(&self, path: &Path, text: &str) -> Result<Loaded> {
        let is_bookshelf =
            Format::from_path(path) == Some(Format::Bookshelf) || bookshelf::kind(text).is_some();
        match self.format.unwrap_or(if is_bookshelf { Format::Bookshelf } else { Format::Nthu }) {
            Format::Nthu => self.read_nthu(path, text),
            Format::Bookshelf => self.read_bookshelf(path, text),
            format => {
                Err(Error::new(format!("a {format} netlist is one file"), "leave out the companion file"))
            }
        }
        .map_err(|error| error.in_file(path))
    }

    fn read_nthu(&self, path: &Path, text: &str) -> Result<Loaded> {
        let is_nets = match extension(path).as_str() {
            "cells" => false,
            "nets" => true,
            _ => lines(text).next().is_none_or(nthu::starts_net),
        };
        let companion = match &self.companion {
            Some(given) => given.clone(),
            None => required_beside(path, if is_nets { "cells" } else { "nets" })?,
        };
        let (this, other) = ((path, text), (companion.as_path(), &*decode::read_file(&companion)?));
        let (cells, nets) = if is_nets { (other, this) } else { (this, other) };
        let mut parsing = Parsing::new(self.choices);
        pin_count::check(nets.1, Format::Nthu).map_err(|error| error.in_file(nets.0))?;
        let netlist = parsing.run(|parsing| nthu::read(cells, nets, &mut parsing.scale))?;
        let loaded = Loaded::of(Reading { netlist, format: Format::Nthu, parsing });
        Ok(Loaded { other_files: vec![companion.clone()], companion: Some(companion), ..loaded })
    }

    fn read_bookshelf(&self, path: &Path, text: &str) -> Result<Loaded> {
        let mut parsing = Parsing::new(self.choices);
        let files = bookshelf::files::Files::find(path, text, self.companion.as_deref(), &mut parsing.notes)?;
        let content = |file: &Path| if file == path { Ok(text.to_owned()) } else { decode::read_file(file) };
        let (nodes, nets) = (content(&files.nodes)?, content(&files.nets)?);
        let weights = files.weights.as_deref().map(content).transpose()?;
        let weights_source = files.weights.as_deref().zip(weights.as_deref());
        pin_count::check(&nets, Format::Bookshelf).map_err(|error| error.in_file(&files.nets))?;
        let netlist = parsing.run(|parsing| {
            bookshelf::read((&files.nodes, &nodes), (&files.nets, &nets), weights_source, parsing)
        })?;
        let other_files =
            [files.nodes, files.nets].into_iter().chain(files.weights).filter(|file| file != path).collect();
        Ok(Loaded { other_files, ..Loaded::of(Reading { netlist, format: Format::Bookshelf, parsing }) })
    }
}

impl Loaded {
    fn of(Reading { netlist, format, mut parsing }: Reading) -> Self {
        parsing.notes.extend(parsing.scale.note(&parsing.weight_scale));
        Self {
            netlist,
            format,
            balance: parsing.balance.unwrap_or(format.default_balance()),
            notes: parsing.notes,
            companion: None,
            other_files: Vec::new(),
            earlier: None,
        }
    }
}
