//! The error of every reader.

use std::fmt;
use std::path::{Path, PathBuf};

/// A file that cannot be read: where, why, and what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    remedy: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Details { file: None, line: None, cause: cause.into(), remedy: remedy.into() }))
    }

    pub(crate) fn past_limit(error: hypergraph::Error) -> Self {
        Self::new(error.to_string(), "scale the numbers down, or use a smaller netlist")
    }

    pub(crate) fn at(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Names the file, unless an inner reader has already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = remedy.into();
        self
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What is likely to mend it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(out, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(out, "{}: ", file.display())?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        write!(out, "{}\n  help: {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for Error {}

/// A word from a file, cut short and without control characters, for a message.
pub(crate) fn quoted(word: &str) -> String {
    const SHOWN: usize = 40;
    let mut chars = word.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    let start: String = chars.by_ref().take(SHOWN).collect();
    format!("`{start}{}`", if chars.next().is_some() { "…" } else { "" })
}

/// The remedy for a cell with several weights in another format. Keeping one of them would be another problem.
pub(crate) const ONE_RESOURCE: &str = "write the netlist as hMETIS, with all of a cell's weights on its line";
