//! Telling apart the formats that are a header and numbers. One text may be valid in several.

use super::text::{Reading, Text};
use crate::error::{Error, Result};
use crate::formats::{Format, Sign, hmetis, metis, patoh, ubc};
use crate::header::Order;
use crate::parsing::{Edition, Parsing};
use crate::pin_count::{self, PinsByLine};

/// Reads a text whose name says at most that it may be UBC. The outer error is final. The inner one is that of the
/// format that was expected, and leaves others to try.
pub(super) fn read(text: &Text<'_>) -> Result<Result<Reading>> {
    pin_count::check(text.text, pins_by_line)?;
    let is_named_ubc = Format::from_path(text.path) == Some(Format::Ubc) && !text.choices.is_zero_based;
    let expected = if is_named_ubc { Format::Ubc } else { Format::Hmetis };
    // No netlist passes METIS's checks by chance.
    if text.choices.edition == Edition::Current
        && let Ok(mut graph) = text.parse(Format::Metis)
        && graph.netlist.graph().net_count() > 0
    {
        graph.parsing.is_revised = true;
        if is_named_ubc && readings_but(text, Format::Metis).next().is_none() {
            graph.parsing.notes.push(not_as_named(Format::Metis));
        }
        return Ok(Ok(with_doubts(text, graph)));
    }
    let reading = text.parse(expected).or_else(|error| {
        let mut reading = readings_but(text, expected).next().ok_or(error)?;
        if is_named_ubc {
            reading.parsing.notes.push(not_as_named(reading.format));
        }
        Ok(reading)
    });
    Ok(reading.map(|reading| with_doubts(text, reading)))
}

/// The valid readings in these formats but one. UBC has no place where cells count from 1.
pub(super) fn readings_but(text: &Text<'_>, format: Format) -> impl Iterator<Item = Reading> {
    let is_open = move |&other: &Format| {
        matches!(other.row().sign, Sign::Numbers)
            && other != format
            && !(other == Format::Ubc && text.choices.is_zero_based)
    };
    Format::ALL.iter().copied().filter(is_open).filter_map(|other| text.parse(other).ok())
}

/// Adds a doubt for each other way to take the numbers.
pub(super) fn with_doubts(text: &Text<'_>, mut reading: Reading) -> Reading {
    let (format, name) = (reading.format, reading.format.name());
    for other in readings_but(text, format).map(|other| other.format) {
        reading.parsing.doubt(format!(
            "read as {format}, but it is also valid {other}; choose with `--format {name}` or `--format {}`",
            other.name()
        ));
    }
    if format != Format::Metis
        && let Some(fault) = graph_fault(text)
    {
        reading.parsing.doubt(format!(
            "read as {format}, but it looks like a METIS graph with a fault on line {}: {}; `--format {name}` confirms it",
            fault.line().unwrap_or(1),
            fault.cause()
        ));
    }
    reading
}

fn graph_fault(text: &Text<'_>) -> Option<Error> {
    metis::near_miss(text.text, &mut Parsing::new(text.choices))
}

/// The error of the format that the text is most like.
pub(super) fn explain_unknown(text: &Text<'_>, error: Error) -> Error {
    let likely = if graph_fault(text).is_some() {
        Format::Metis
    } else if patoh::resembles(text.text) {
        Format::Patoh
    } else if ubc::resembles(text.text) && !text.choices.is_zero_based {
        Format::Ubc
    } else {
        Format::Hmetis
    };
    let error = explain_swapped_counts(text, likely, text.parse(likely).err().unwrap_or(error));
    let remedy = format!("{} (read as {likely}; `--format` chooses another)", error.remedy());
    error.with_remedy(remedy)
}

/// Replaces the remedy if that common mistake accounts for the error.
pub(super) fn explain_swapped_counts(text: &Text<'_>, format: Format, error: Error) -> Error {
    let is_swapped_hmetis = || {
        hmetis::read_in(text.text, Order::Swapped, &mut Parsing::new(text.choices)).is_ok()
            && text.parse(Format::Metis).is_err()
    };
    match format {
        Format::Ubc if ubc::read_in(text.text, Order::Swapped).is_ok() => {
            error.with_remedy("the header's counts look swapped: UBC has `cells nets`")
        }
        Format::Hmetis if is_swapped_hmetis() => {
            error.with_remedy("the header's counts look swapped: hMETIS has `nets cells`")
        }
        _ => error,
    }
}

fn not_as_named(format: Format) -> String {
    format!("read as {format}, since it is not valid UBC; `--format {}` says so outright", format.name())
}

/// The pins in the format that the text is most like.
fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let count_as = |format: Format| (format.row().pins_by_line)(text);
    let header = crate::lines::lines(text).next().and_then(|line| line.numbers()).unwrap_or_default();
    let listed_edges = count_as(Format::Metis).map(|(_, pins)| pins).sum::<isize>() as u64 / 2;
    count_as(if header.get(1) == Some(&listed_edges) {
        Format::Metis
    } else if patoh::resembles(text) {
        Format::Patoh
    } else if ubc::resembles(text) {
        Format::Ubc
    } else {
        Format::Hmetis
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reader;
    use crate::pin_count::line_past;

    const SAMPLES: [(Format, &str); 16] = [
        (Format::Hmetis, "2 3 11\n5 1 2\n% note\n7 1 2 3\n4\n2\n6\n"),
        (Format::Hmetis, "2 9\n7 8\n4 5 6 9\n"),
        (Format::Ubc, "4 2\n3 0 1 2\n2 3 2\n"),
        (Format::Metis, "3 2 011\n4 2 5\n4 1 5 3 7\n4 2 7\n"),
        (Format::Metis, "3 2\n2\n1 3\n2\n"),
        (Format::Patoh, "1 3 2 5 3\n9 1 2\n9 1 2 3\n4 5 6\n"),
        (Format::Toronto, "1 1 2 -1\n2 1 -1 3 2 -1\n-1\n1 3\n-1\n"),
        (Format::Ntu, "0.5\nNET n1 a b ; NET n2 b\nc d;\n"),
        (Format::Nthu, "a 1\nb 2\nc 1\nNET n1 { a b }\nNET n2 {a\nb c}\n"),
        (
            Format::TwoDies,
            "NumTechs 1\nTech T 1\nLibCell L 1 1\nDieSize 9 9\nDieA T 50\nDieB T 50\nNumCells 2\nCell a L\nCell b L\n\
             NumNets 1\nNet n 2\nCell a\nCell b\n",
        ),
        (Format::Groups, "NumCells 2\nCell a 1\nCell b 1\nNumNets 1\nNet n 2\nCell a\nCell b\n"),
        (Format::Austin, "3\n2\nn a b\nm a b c\n0.3\n"),
        (Format::EdgeList, "a,b,3\nb,c,4\n"),
        (Format::EdgeList, "1 2\n2 3\n3 4\n"),
        (
            Format::Bookshelf,
            "UCLA nodes 1.0\na\nb\nUCLA nets 1.0\nNumNets : 2\nNetDegree : 2\na O\nb I\nNetDegree : 2 n\nb\na\n",
        ),
        (
            Format::Blif,
            ".model m\n.inputs a \\\nb k\n.outputs q\n.names a b d\n11 1\n.latch d q re k 0\n.end\n",
        ),
    ];

    #[test]
    fn the_count_of_pins_is_that_of_the_netlist_in_every_format() {
        for (format, text) in SAMPLES {
            let netlist =
                Reader::new().format(format).read_stream("sample", text.as_bytes()).unwrap().netlist;
            let pins = netlist.graph().pin_count();
            let count = if matches!(format.row().sign, Sign::Numbers) {
                pins_by_line
            } else {
                format.row().pins_by_line
            };
            assert_eq!(line_past(count(text), pins), None, "{text}");
            assert!(line_past(count(text), pins - 1).is_some(), "{text}");
        }
    }
}
