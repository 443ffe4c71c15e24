//! Choosing a format from a file's name and content, and explaining a wrong choice.

mod edges;
mod numbers;
mod text;

pub(crate) use self::text::{Reading, Text};
use crate::error::{Error, Result};
use crate::formats::{Format, edge_list};
use crate::{foreign, pin_count};

/// Reads the text as its name and its content suggest.
pub(crate) fn read(text: &Text<'_>) -> Result<Reading> {
    match Format::declared_by(text.path) {
        Some(Format::Hmetis) => {
            read_as(text, Format::Hmetis).map(|reading| numbers::with_doubts(text, reading))
        }
        Some(format) => read_as(text, format),
        None => read_by_keywords(text).unwrap_or_else(|| read_without_keywords(text)),
    }
}

/// Reads the text as a format that the name, the keywords or the user declared.
pub(crate) fn read_as(text: &Text<'_>, format: Format) -> Result<Reading> {
    pin_count::check(text.text, format.row().pins_by_line)?;
    text.parse(format).map_err(|error| explain(text, format, error))
}

/// A name in one format may be a keyword of another, so each format that the text looks like is tried.
fn read_by_keywords(text: &Text<'_>) -> Option<Result<Reading>> {
    let mut readings = text.formats_by_keywords().map(|format| read_as(text, format));
    let first = readings.next()?;
    Some(first.or_else(|error| readings.find(Result::is_ok).unwrap_or(Err(error))))
}

fn read_without_keywords(text: &Text<'_>) -> Result<Reading> {
    let error = match numbers::read(text)? {
        Ok(reading) => return edges::unless_meant_as_edges(text, reading),
        Err(error) => error,
    };
    if let Some(foreign) = foreign::recognise(text.path, text.text) {
        Err(foreign)
    } else if Format::from_path(text.path) == Some(Format::Ntu)
        && text.has_lone_first_word()
        && !edge_list::resembles(text.text)
    {
        read_as(text, Format::Ntu)
    } else {
        edges::read(text, || numbers::explain_unknown(text, error))
    }
}

fn explain(text: &Text<'_>, format: Format, error: Error) -> Error {
    let by_keywords = text.formats_by_keywords().find(|&other| other != format);
    if let Some(other) = numbers::readings_but(text, format).next() {
        let (kind, name) =
            (if other.format == Format::Metis { "graph" } else { "netlist" }, other.format.name());
        let remedy = format!(
            "{}; or, as this is a valid {} {kind}, pass `--format {name}`",
            error.remedy(),
            other.format
        );
        return numbers::explain_swapped_counts(text, format, error.with_remedy(remedy));
    }
    // NTHU's keywords may stand anywhere in a text, and so say little.
    let is_own = format.row().has_keywords_of(text.text) && format != Format::Nthu;
    // Yosys's JSON starts like any other JSON, which is foreign.
    let may_be_foreign = !is_own && by_keywords != Some(Format::Yosys);
    let foreign = foreign::recognise(text.path, text.text).filter(|_| may_be_foreign);
    match (foreign, by_keywords.filter(|_| !is_own)) {
        (Some(foreign), _) => foreign,
        (None, Some(other)) => {
            error.with_remedy(format!("this looks like {other}; pass `--format {}`", other.name()))
        }
        (None, None) => numbers::explain_swapped_counts(text, format, error),
    }
}
