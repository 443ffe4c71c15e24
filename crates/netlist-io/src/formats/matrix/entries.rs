//! The entries of a Matrix Market file.

use crate::error::{Error, Result, quoted};
use crate::header::{expect_end, too_few};
use crate::lines::{Line, all_lines, lines};
use crate::pin_count::too_many_pins;

const BANNER: &str = "start the file with `%%MatrixMarket matrix coordinate FIELD SYMMETRY`";

/// A file whose banner and size line have been read.
pub(super) struct Matrix<'a> {
    pub size_line: Line<'a>,
    /// The rows and the columns.
    pub size: [u32; 2],
    text: &'a str,
    banner: Banner,
    /// How many entries the file holds.
    stored: u64,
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
    pub fn open(text: &'a str) -> Result<Self> {
        let banner = Banner::read(text)?;
        let shape = if banner.is_dense { "write `rows columns`" } else { "write `rows columns entries`" };
        let mut size_line =
            lines(text).next().ok_or_else(|| Error::new("the file has no size line", shape).at(1))?;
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
        Ok(Self { size_line, size, text, banner, stored })
    }

    pub fn is_dense(&self) -> bool {
        self.banner.is_dense
    }

    pub fn is_pattern(&self) -> bool {
        self.banner.numbers == 0
    }

    /// Whether the file holds one triangle, which stands for both.
    pub fn is_mirrored(&self) -> bool {
        self.banner.symmetry != Symmetry::General
    }

    /// Each row and column from 1, with each mirror image right after its original. Past `most`, the netlist would
    /// have too many pins.
    pub fn positions(&self, most: usize) -> Result<Vec<[u32; 2]>> {
        let mut positions = Vec::new();
        self.visit(most, |[row, column], line| {
            self.value(line, check_number)?;
            positions.push([row, column]);
            if self.is_mirrored() && row != column {
                positions.push([column, row]);
            }
            if positions.len() > most { Err(too_many_pins().at(line.number)) } else { Ok(()) }
        })?;
        Ok(positions)
    }

    /// Gives each entry that the file holds to `take`: its row and column from 1, and the rest of its line.
    pub fn visit(&self, most: usize, mut take: impl FnMut([u32; 2], Line<'a>) -> Result<()>) -> Result<()> {
        let (mut lines, stored) = (lines(self.text).skip(1), self.stored);
        // A whole file tells by its header, before any memory is spent.
        if stored > most as u64 && lines.clone().nth(most).is_some() {
            return Err(too_many_pins().at(self.size_line.number));
        }
        let mut dense = dense_positions(self.size, self.banner.symmetry);
        for found in 0..stored as usize {
            let mut line =
                lines.next().ok_or_else(|| too_few(&self.size_line, found, stored as usize, "entries"))?;
            let position = match self.is_dense().then(|| dense.next()).flatten() {
                Some(position) => position,
                None => [index(&mut line, "row", self.size[0])?, index(&mut line, "column", self.size[1])?],
            };
            take(position, line)?;
        }
        expect_end(lines.next(), &format!("{stored} entries"))
    }

    /// The real and the imaginary part of the value that a line holds, as far as the matrix has them.
    pub fn value<T>(&self, mut line: Line<'_>, parse: impl Fn(&str) -> Option<T>) -> Result<[Option<T>; 2]> {
        const REMEDY: &str = "give each entry a line, with a value of the field that the banner names";
        let mut parts = [None, None];
        for part in &mut parts[..self.banner.numbers] {
            let word =
                line.numeric_word().ok_or_else(|| line.error("this entry's value is missing", REMEDY))?;
            let no_number = || line.error(format!("the value {} is not a number", quoted(word)), REMEDY);
            *part = Some(parse(word).ok_or_else(no_number)?);
        }
        line.end(REMEDY).map(|()| parts)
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

/// Fortran writes an exponent with `D` or `Q`, and one of three digits with just its sign.
pub(super) fn check_number(word: &str) -> Option<()> {
    let is_split_at = |at: usize, exponent_at: usize| {
        word[..at].parse::<f64>().is_ok() && word[exponent_at..].parse::<i32>().is_ok()
    };
    let is_number = word.parse::<f64>().is_ok()
        || word.find(['d', 'D', 'q', 'Q']).is_some_and(|at| is_split_at(at, at + 1))
        || word.rfind(['+', '-']).is_some_and(|at| is_split_at(at, at));
    is_number.then_some(())
}
