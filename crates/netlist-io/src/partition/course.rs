//! The courses' result files: the cut, and then each part's keyword, count and names.

use std::io::{self, Write};

use hypergraph::Netlist;
use hypergraph::parts::{MAX_PARTS, PartId};

use super::file::PartitionFile;
use super::listing::Listing;
use crate::error::{Error, Result, quoted};
use crate::formats::{nthu, ntu};
use crate::lines::{lines, tokens};
use crate::names::cell_words;
use crate::number;

pub(super) struct Course {
    /// What stands before the cut.
    cut: &'static str,
    /// A part's keyword is this word, and then its letter or number.
    part: &'static str,
    counting: Counting,
    /// What no name holds.
    marks: &'static [u8],
    layout: Layout,
    shape: &'static str,
}

enum Counting {
    /// As a spreadsheet's columns: A to Z, then AA.
    Letters,
    FromOne,
}

#[derive(PartialEq, Eq)]
enum Layout {
    NamePerLine,
    /// Any number of names on a line, and `;` after the last.
    ClosedList,
}

pub(super) const NTHU: Course = Course {
    cut: "cut_size",
    part: "",
    counting: Counting::Letters,
    marks: nthu::MARKS,
    layout: Layout::NamePerLine,
    shape: "an NTHU result has `cut_size N`, `A count` and a name per line, then `B count` and a name per line",
};
pub(super) const TWO_DIES: Course = Course {
    cut: "CutSize",
    part: "Die",
    counting: Counting::Letters,
    marks: &[],
    layout: Layout::NamePerLine,
    shape: "a two-die result has `CutSize N`, `DieA count` and a name per line, then the same for `DieB`",
};
pub(super) const NTU: Course = Course {
    cut: "Cutsize =",
    part: "G",
    counting: Counting::FromOne,
    marks: ntu::MARKS,
    layout: Layout::ClosedList,
    shape: "an NTU result has `Cutsize = N`, `G1 count`, the names and `;`, then the same for `G2` and so on",
};
pub(super) const GROUPS: Course = Course {
    cut: "CutSize",
    part: "Group",
    counting: Counting::Letters,
    marks: &[],
    layout: Layout::NamePerLine,
    shape: "a result for groups has `CutSize N`, `GroupA count` and a name per line, then the same for `GroupB` and so on",
};

/// The course whose file this is, by its first words.
pub(super) fn of(text: &str) -> Option<&'static Course> {
    let mut words = tokens(lines(text), b"=").map(|(_, word)| word.to_ascii_lowercase());
    let (first, second, third) = (words.next()?, words.next(), words.next());
    let heading = match first.as_str() {
        "cutsize" => third.unwrap_or_default(),
        _ => first.clone(),
    };
    match first.as_str() {
        "cut_size" | "a" | "b" => Some(&NTHU),
        "cutsize" if second.as_deref() == Some("=") => Some(&NTU),
        _ if NTU.part_named(&heading).is_some() => Some(&NTU),
        _ if GROUPS.part_named(&heading).is_some() => Some(&GROUPS),
        "cutsize" | "diea" | "dieb" => Some(&TWO_DIES),
        _ => None,
    }
}

/// What a file has said so far.
struct Sheet<'a> {
    listing: Listing<'a>,
    cut: Option<u64>,
    current: Option<usize>,
    /// The cells of each part: by its heading, and by its names.
    stated: Vec<u64>,
    listed: Vec<u64>,
}

impl Course {
    pub fn read(&self, text: &str, netlist: &Netlist, parts: usize) -> Result<PartitionFile> {
        let names = cell_words(netlist, self.marks);
        let listing = Listing::new(&names);
        let mut sheet =
            Sheet { listing, cut: None, current: None, stated: vec![0; parts], listed: vec![0; parts] };
        match self.layout {
            Layout::NamePerLine => self.read_lines(text, &mut sheet)?,
            Layout::ClosedList => self.read_lists(text, &mut sheet)?,
        }
        let part_names = (0..parts).map(|part| self.keyword(part)).collect();
        let mut file = PartitionFile { cut: sheet.cut, part_names, ..sheet.listing.finish() };
        let noun = if parts == 2 { "side" } else { "part" };
        for ((keyword, stated), listed) in file.part_names.iter().zip(sheet.stated).zip(sheet.listed) {
            if stated != listed {
                file.faults.push(format!("{noun} {keyword} states {stated} cells, but lists {listed}"));
            }
        }
        Ok(file)
    }

    fn read_lines(&self, text: &str, sheet: &mut Sheet<'_>) -> Result<()> {
        for mut line in lines(text) {
            let word = line.word("name")?;
            let count = line.number("count")?;
            if !line.is_done() {
                return Err(line.error("this line has more than two words", self.shape));
            }
            match count {
                Some(count) => self.take_heading(sheet, line.number, word, count)?,
                None => self.take_name(sheet, line.number, word)?,
            }
        }
        Ok(())
    }

    fn read_lists(&self, text: &str, sheet: &mut Sheet<'_>) -> Result<()> {
        let mut words = tokens(lines(text), self.marks);
        while let Some((line, word)) = words.next() {
            let starts_other_list = self.part_named(word).is_some_and(|part| part < sheet.stated.len())
                && !sheet.listing.knows(word);
            if word == ";" {
                sheet.current = None;
            } else if sheet.current.is_some() && !starts_other_list {
                self.take_name(sheet, line, word)?;
            } else {
                // The `=` may stand alone, or touch either neighbour.
                let (keyword, attached) = word.split_once('=').unwrap_or((word, ""));
                let rest = words.by_ref().map(|(_, word)| word.trim_start_matches('='));
                let count =
                    std::iter::once(attached).chain(rest).find(|word| !word.is_empty()).unwrap_or_default();
                let count = number::whole(count, "count", self.shape)
                    .map_err(|error| error.with_remedy(self.shape).at(line))?;
                self.take_heading(sheet, line, keyword, count)?;
            }
        }
        Ok(())
    }

    fn keyword(&self, part: usize) -> String {
        let mut label = String::new();
        match self.counting {
            Counting::FromOne => label = (part + 1).to_string(),
            Counting::Letters => {
                let mut number = part + 1;
                while number > 0 {
                    label.insert(0, char::from(b'A' + ((number - 1) % 26) as u8));
                    number = (number - 1) / 26;
                }
            }
        }
        format!("{}{label}", self.part)
    }

    /// The part that a keyword in any case stands for.
    fn part_named(&self, word: &str) -> Option<usize> {
        let (start, label) = word.split_at_checked(self.part.len())?;
        let add_letter = |number: usize, letter: u8| {
            let value =
                letter.is_ascii_alphabetic().then(|| usize::from(letter.to_ascii_uppercase() - b'A') + 1)?;
            Some(26 * number + value).filter(|&number| number <= MAX_PARTS)
        };
        let number = match self.counting {
            Counting::FromOne => label.parse().ok()?,
            Counting::Letters => label.bytes().try_fold(0, add_letter)?,
        };
        number.checked_sub(1).filter(|_| start.eq_ignore_ascii_case(self.part))
    }

    fn take_heading(&self, sheet: &mut Sheet<'_>, line: usize, word: &str, count: u64) -> Result<()> {
        if let Some(part) = self.part_named(word) {
            let parts = sheet.stated.len();
            let too_many = || {
                let cause =
                    format!("{} is part number {}, but there are to be {parts}", quoted(word), part + 1);
                Error::new(cause, "give the number of parts with `--parts`").at(line)
            };
            *sheet.stated.get_mut(part).ok_or_else(too_many)? = count;
            sheet.current = Some(part);
        } else if word.eq_ignore_ascii_case(self.cut.trim_end_matches(" =")) && sheet.cut.is_none() {
            sheet.cut = Some(count);
        } else {
            return Err(self.out_of_place(line, word));
        }
        Ok(())
    }

    fn take_name(&self, sheet: &mut Sheet<'_>, line: usize, name: &str) -> Result<()> {
        let part = sheet.current.ok_or_else(|| self.out_of_place(line, name))?;
        sheet.listed[part] += 1;
        sheet.listing.place(line, name, PartId::new(part));
        Ok(())
    }

    fn out_of_place(&self, line: usize, word: &str) -> Error {
        Error::new(format!("{} is out of place", quoted(word)), self.shape).at(line)
    }

    /// Writes a partition into `count` parts.
    pub fn write(
        &self,
        out: &mut dyn Write,
        netlist: &Netlist,
        parts: &[PartId],
        count: usize,
        cut: u64,
    ) -> io::Result<()> {
        let (after_name, after_part) =
            if self.layout == Layout::ClosedList { (" ", ";\n") } else { ("\n", "") };
        let mut lists = vec![Vec::new(); count];
        for (name, part) in cell_words(netlist, self.marks).into_iter().zip(parts) {
            lists[part.index()].push(name);
        }
        writeln!(out, "{} {cut}", self.cut)?;
        for (part, names) in lists.iter().enumerate() {
            writeln!(out, "{} {}", self.keyword(part), names.len())?;
            for name in names {
                write!(out, "{name}{after_name}")?;
            }
            write!(out, "{after_part}")?;
        }
        Ok(())
    }
}
