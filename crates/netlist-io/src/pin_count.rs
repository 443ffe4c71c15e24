//! Refusing a file with too many pins before it is parsed.
//!
//! A parser would find out only when it holds them all, which takes gigabytes. Counting takes no memory. It need
//! not be right about a damaged file, whose parser says what is wrong.

use hypergraph::MAX_COUNT;

use crate::error::{Error, Result};
use crate::format::Format;
use crate::header::Header;
use crate::lines::{Line, lines, tokens};
use crate::{nthu, ntu, ubc};

/// A pin takes at least a letter and a space.
const LEAST_BYTES: usize = 2 * MAX_COUNT;

/// Fails if the text, in this format, lists more pins than a netlist may have.
pub(crate) fn check(text: &str, format: Format) -> Result<()> {
    if text.len() < LEAST_BYTES {
        return Ok(());
    }
    line_past(text, format, MAX_COUNT).map_or(Ok(()), |line| Err(too_many_pins().at(line)))
}

/// The same for a text of numbers, in the format that it is most like.
pub(crate) fn check_numbers(text: &str) -> Result<()> {
    if text.len() < LEAST_BYTES { Ok(()) } else { check(text, numeric_format(text)) }
}

pub(crate) fn too_many_pins() -> Error {
    Error::new(hypergraph::Error::TooMany("pins").to_string(), "use a smaller netlist")
}

fn numeric_format(text: &str) -> Format {
    let edges = header(text).map_or(0, |header| header.counts[1]);
    if pins_by_line(text, Format::Metis).map(|(_, pins)| pins).sum::<isize>() == 2 * edges as isize {
        Format::Metis
    } else if ubc::resembles(text) {
        Format::Ubc
    } else {
        Format::Hmetis
    }
}

fn header(text: &str) -> Option<Header<'_>> {
    Header::read(lines(text).next(), "", &[2, 3, 4]).ok()
}

/// The line at which the pins so far are more than `limit`.
fn line_past(text: &str, format: Format, limit: usize) -> Option<usize> {
    let mut total = 0;
    for (line, pins) in pins_by_line(text, format) {
        total += pins;
        if total > limit as isize {
            return Some(line);
        }
    }
    None
}

/// Line numbers, each with what it adds to the pins. A word that starts a net takes off that net's other words.
fn pins_by_line(text: &str, format: Format) -> Box<dyn Iterator<Item = (usize, isize)> + '_> {
    let words = |line: Line<'_>| line.count() as isize;
    let starts_with = |mut line: Line<'_>, start: &str| {
        line.next()
            .and_then(|word| word.get(..start.len()))
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    };
    let is_net = |word: &str| word.eq_ignore_ascii_case("net");
    let (listed, mode) =
        header(text).map_or((0, 0), |header| (header.counts[0], header.extra.first().copied().unwrap_or(0)));
    let has = |digit: u64| isize::from(mode / digit % 10 == 1);
    let (per_edge, per_vertex) = (has(1), has(10) + has(100));
    let body = lines(text).skip(1);
    match format {
        Format::Hmetis => Box::new(body.take(listed).map(move |line| (line.number, words(line) - per_edge))),
        Format::Ubc => Box::new(body.map(move |line| (line.number, words(line) - 1))),
        Format::Metis => {
            Box::new(body.map(move |line| (line.number, (words(line) - per_vertex) / (1 + per_edge))))
        }
        Format::Toronto => Box::new(lines(text).map(move |line| {
            let cells = line.filter(|&word| word == "-1").count() as isize;
            (line.number, (words(line) - 2 * cells).max(0))
        })),
        Format::Ntu => Box::new(
            tokens(lines(text), ntu::MARKS)
                .skip(1)
                .filter(|&(_, word)| word != ";")
                .map(move |(line, word)| (line, if is_net(word) { -1 } else { 1 })),
        ),
        Format::Nthu => {
            let nets = tokens(lines(text).skip_while(|&line| !nthu::starts_net(line)), nthu::MARKS);
            Box::new(
                nets.filter(|&(_, word)| word != "{" && word != "}")
                    .map(move |(line, word)| (line, if is_net(word) { -1 } else { 1 })),
            )
        }
        Format::TwoDies => Box::new(
            body.filter(move |&line| starts_with(line, "Cell") && words(line) == 2)
                .map(|line| (line.number, 1)),
        ),
        Format::Bookshelf => {
            let nets = body.skip_while(move |&line| !starts_with(line, "NetDegree"));
            Box::new(nets.filter(move |&line| !starts_with(line, "NetDegree")).map(|line| (line.number, 1)))
        }
        Format::Blif => {
            let mut goes_on = false;
            Box::new(lines(text).map(move |line| {
                let has_pins = [".names", ".inputs", ".outputs"].iter().any(|start| starts_with(line, start));
                let has_model = [".subckt", ".gate"].iter().any(|start| starts_with(line, start));
                let own = match () {
                    () if goes_on => words(line),
                    () if has_pins => words(line) - 1,
                    () if has_model => words(line) - 2,
                    () if starts_with(line, ".latch") => 2 + isize::from(words(line) >= 5),
                    () => 0,
                };
                let last = line.last().unwrap_or_default();
                goes_on = (goes_on || has_pins || has_model) && last.ends_with('\\');
                (line.number, own - isize::from(goes_on && last == "\\"))
            }))
        }
        // Its reader counts them, as that takes the model and the symmetry.
        Format::MatrixMarket => Box::new(std::iter::empty()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reader;

    const SAMPLES: [(Format, &str); 11] = [
        (Format::Hmetis, "2 3 11\n5 1 2\n% note\n7 1 2 3\n4\n2\n6\n"),
        (Format::Hmetis, "2 9\n7 8\n4 5 6 9\n"),
        (Format::Ubc, "4 2\n3 0 1 2\n2 3 2\n"),
        (Format::Metis, "3 2 011\n4 2 5\n4 1 5 3 7\n4 2 7\n"),
        (Format::Metis, "3 2\n2\n1 3\n2\n"),
        (Format::Toronto, "1 1 2 -1\n2 1 -1 3 2 -1\n-1\n"),
        (Format::Ntu, "0.5\nNET n1 a b ; NET n2 b\nc d;\n"),
        (Format::Nthu, "a 1\nb 2\nc 1\nNET n1 { a b }\nNET n2 {a\nb c}\n"),
        (
            Format::TwoDies,
            "NumTechs 1\nTech T 1\nLibCell L 1 1\nDieSize 9 9\nDieA T 50\nDieB T 50\nNumCells 2\nCell a L\nCell b L\n\
             NumNets 1\nNet n 2\nCell a\nCell b\n",
        ),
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
    fn the_count_is_that_of_the_netlist_in_every_format() {
        for (format, text) in SAMPLES {
            let netlist =
                Reader::new().format(format).read_stream("sample", text.as_bytes()).unwrap().netlist;
            let pins = netlist.graph().pin_count();
            assert_eq!(line_past(text, format, pins), None, "{text}");
            assert!(line_past(text, format, pins - 1).is_some(), "{text}");
        }
        for (format, text) in &SAMPLES[..5] {
            assert_eq!(numeric_format(text), *format);
        }
    }
}
