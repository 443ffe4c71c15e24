//! Where a Matrix Market file has entries. Their values are checked and passed over.

use crate::error::{Error, Result, quoted};
use crate::header::expect_end;
use crate::lines::{Line, all_lines, lines};
use crate::pin_count::too_many_pins;

const BANNER: &str = "start the file with `%%MatrixMarket matrix coordinate FIELD SYMMETRY`";

pub(super) struct Matrix<'a> {
    pub size_line: Line<'a>,
    /// The rows and the columns.
    pub size: [u32; 2],
    /// Each row and column from 1, with each mirror image right after its original.
    pub entries: Vec<[u32; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    /// Symmetric or Hermitian.
    Mirrored,
    /// The same, but a dense file leaves the diagonal out.
    Skew,
}

struct Banner {
    is_dense: bool,
    /// The numbers in one value.
    numbers: usize,
    symmetry: Symmetry,
}

pub(crate) fn resembles(text: &str) -> bool {
    banner_line(text).is_some()
}

/// The words of the banner after its first. It looks like a comment, and may follow others.
fn banner_line(text: &str) -> Option<Line<'_>> {
    const START: &str = "MatrixMarket";
    all_lines(text).take_while(Line::is_done).find_map(|line| {
        let (start, rest) = line
            .text
            .trim_start()
            .strip_prefix('%')?
            .trim_start_matches('%')
            .split_at_checked(START.len())?;
        start.eq_ignore_ascii_case(START).then_some(Line { text: rest, ..line })
    })
}

impl Banner {
    fn read(text: &str) -> Result<Self> {
        let mut line = banner_line(text).ok_or_else(|| Error::new("the file has no banner", BANNER).at(1))?;
        choose(&mut line, "object", &[("matrix", ())])?;
        let is_dense = choose(&mut line, "layout", &[("coordinate", false), ("array", true)])?;
        let fields = [
            ("real", 1),
            ("double", 1),
            ("integer", 1),
            ("unsigned-integer", 1),
            ("complex", 2),
            ("pattern", 0),
        ];
        let numbers = choose(&mut line, "field", &fields[..fields.len() - usize::from(is_dense)])?;
        let symmetries = [
            ("general", Symmetry::General),
            ("symmetric", Symmetry::Mirrored),
            ("hermitian", Symmetry::Mirrored),
            ("skew-symmetric", Symmetry::Skew),
        ];
        Ok(Self { is_dense, numbers, symmetry: choose(&mut line, "symmetry", &symmetries)? })
    }
}

fn choose<T: Copy>(line: &mut Line<'_>, what: &str, choices: &[(&str, T)]) -> Result<T> {
    let word = line.word(what).map_err(|error| error.with_remedy(BANNER))?;
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        line.error(
            format!("the {what} {} is not supported", quoted(word)),
            format!("use {}", names.join(", ")),
        )
    })
}

impl<'a> Matrix<'a> {
    /// Past `most_entries`, the netlist would have too many pins.
    pub fn read(text: &'a str, most_entries: usize) -> Result<Self> {
        let banner = Banner::read(text)?;
        let shape = if banner.is_dense { "write `rows columns`" } else { "write `rows columns entries`" };
        let mut lines = lines(text);
        let mut size_line =
            lines.next().ok_or_else(|| Error::new("the file has no size line", shape).at(1))?;
        let size = [dimension(&mut size_line, "row count")?, dimension(&mut size_line, "column count")?];
        if banner.symmetry != Symmetry::General && size[0] != size[1] {
            return Err(size_line
                .error("a matrix with a symmetry has to be square", "correct the size or the banner"));
        }
        let stored = if banner.is_dense {
            dense_count(size, banner.symmetry)
        } else {
            size_line.required("entry count")?
        };
        size_line.end(shape)?;

        // A whole file tells by its header, before any memory is spent.
        if stored > most_entries as u64 && lines.clone().nth(most_entries).is_some() {
            return Err(too_many_pins().at(size_line.number));
        }
        let mut dense = dense_positions(size, banner.symmetry);
        let mut entries = Vec::new();
        for found in 0..stored {
            let mut line = lines.next().ok_or_else(|| {
                let cause = format!(
                    "too few lines: the header promises {stored} entries, but the file ends after {found}"
                );
                size_line.error(cause, "correct the header, or check that the file is whole")
            })?;
            let [row, column] = match banner.is_dense.then(|| dense.next()).flatten() {
                Some(position) => position,
                None => [index(&mut line, "row", size[0])?, index(&mut line, "column", size[1])?],
            };
            skip_value(line, banner.numbers)?;
            entries.push([row, column]);
            if banner.symmetry != Symmetry::General && row != column {
                entries.push([column, row]);
            }
            if entries.len() > most_entries {
                return Err(too_many_pins().at(line.number));
            }
        }
        expect_end(lines.next(), &format!("{stored} entries"))?;
        Ok(Self { size_line, size, entries })
    }
}

fn dimension(line: &mut Line<'_>, what: &str) -> Result<u32> {
    let count = line.required(what)?;
    u32::try_from(count).map_err(|_| {
        line.error(format!("the {what} {count} is over the limit of {}", u32::MAX), "correct it")
    })
}

fn index(line: &mut Line<'_>, what: &str, count: u32) -> Result<u32> {
    let number = line.required(what)?;
    u32::try_from(number).ok().filter(|number| (1..=count).contains(number)).ok_or_else(|| {
        let cause = format!("{what} {number} is out of range: the header promises {count}, numbered from 1");
        line.error(cause, "correct the entry or the header")
    })
}

fn dense_count(size: [u32; 2], symmetry: Symmetry) -> u64 {
    let [rows, columns] = size.map(u64::from);
    match symmetry {
        Symmetry::General => rows * columns,
        Symmetry::Mirrored => rows * (rows + 1) / 2,
        Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
    }
}

/// A dense file goes down each column in turn, and with a symmetry holds the lower triangle.
fn dense_positions([rows, columns]: [u32; 2], symmetry: Symmetry) -> impl Iterator<Item = [u32; 2]> {
    (1..=columns).flat_map(move |column| {
        let above = match symmetry {
            Symmetry::General => 0,
            Symmetry::Mirrored => column - 1,
            Symmetry::Skew => column,
        };
        (above..rows).map(move |row| [row + 1, column])
    })
}

fn skip_value(mut line: Line<'_>, numbers: usize) -> Result<()> {
    const REMEDY: &str = "give each entry a line, with a value of the field that the banner names";
    for _ in 0..numbers {
        let word = line.numeric_word().ok_or_else(|| line.error("this entry's value is missing", REMEDY))?;
        if !is_number(word) {
            return Err(line.error(format!("the value {} is not a number", quoted(word)), REMEDY));
        }
    }
    line.end(REMEDY)
}

/// Fortran writes an exponent with `D` or `Q`, and one of three digits with just its sign.
fn is_number(word: &str) -> bool {
    let is_split_at = |at: usize, exponent_at: usize| {
        word[..at].parse::<f64>().is_ok() && word[exponent_at..].parse::<i32>().is_ok()
    };
    word.parse::<f64>().is_ok()
        || word.find(['d', 'D', 'q', 'Q']).is_some_and(|at| is_split_at(at, at + 1))
        || word.rfind(['+', '-']).is_some_and(|at| is_split_at(at, at))
}
