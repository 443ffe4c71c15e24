//! The courses' result files: the cut, and then each side's keyword, count and names.

use std::io::{self, Write};

use hypergraph::parts::PartId;
use hypergraph::{Netlist, Partition, Side};

use super::PartitionFile;
use super::listing::Listing;
use crate::error::{Error, Result, quoted};
use crate::lines::{lines, tokens};
use crate::names::cell_words;
use crate::{nthu, ntu, number};

pub(super) struct Course {
    /// What stands before the cut, and before each side's count.
    cut: &'static str,
    sides: [&'static str; 2],
    /// What no name holds.
    marks: &'static [u8],
    layout: Layout,
    shape: &'static str,
}

#[derive(PartialEq, Eq)]
enum Layout {
    NamePerLine,
    /// Any number of names on a line, and `;` after the last.
    ClosedList,
}

pub(super) const NTHU: Course = Course {
    cut: "cut_size",
    sides: ["A", "B"],
    marks: nthu::MARKS,
    layout: Layout::NamePerLine,
    shape: "an NTHU result has `cut_size N`, `A count` and a name per line, then `B count` and a name per line",
};
pub(super) const TWO_DIES: Course = Course {
    cut: "CutSize",
    sides: ["DieA", "DieB"],
    marks: &[],
    layout: Layout::NamePerLine,
    shape: "a two-die result has `CutSize N`, `DieA count` and a name per line, then the same for `DieB`",
};
pub(super) const NTU: Course = Course {
    cut: "Cutsize =",
    sides: ["G1", "G2"],
    marks: ntu::MARKS,
    layout: Layout::ClosedList,
    shape: "an NTU result has `Cutsize = N`, `G1 count`, the names and `;`, then the same for `G2`",
};

/// The course whose file this is, by its first words.
pub(super) fn of(text: &str) -> Option<&'static Course> {
    let mut words = tokens(lines(text), b"=").map(|(_, word)| word.to_ascii_lowercase());
    match (words.next()?.as_str(), words.next().as_deref(), words.next().as_deref()) {
        ("cut_size" | "a" | "b", ..) => Some(&NTHU),
        ("cutsize", Some("="), _) | ("cutsize", _, Some("g1" | "g2")) | ("g1" | "g2", ..) => Some(&NTU),
        ("cutsize" | "diea" | "dieb", ..) => Some(&TWO_DIES),
        _ => None,
    }
}

/// What a file has said so far.
struct Sheet<'a> {
    listing: Listing<'a>,
    cut: Option<u64>,
    current: Option<Side>,
    stated: [u64; 2],
    listed: [u64; 2],
}

impl Course {
    pub fn read(&self, text: &str, netlist: &Netlist) -> Result<PartitionFile> {
        let names = cell_words(netlist, self.marks);
        let mut sheet =
            Sheet { listing: Listing::new(&names), cut: None, current: None, stated: [0; 2], listed: [0; 2] };
        match self.layout {
            Layout::NamePerLine => self.read_lines(text, &mut sheet)?,
            Layout::ClosedList => self.read_lists(text, &mut sheet)?,
        }
        let mut file = PartitionFile { cut: sheet.cut, ..sheet.listing.finish() };
        for (side, keyword) in self.sides.iter().enumerate() {
            let (stated, listed) = (sheet.stated[side], sheet.listed[side]);
            if stated != listed {
                file.faults.push(format!("side {keyword} states {stated} cells, but lists {listed}"));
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
            let starts_other_list = self.side_named(word).is_some() && !sheet.listing.knows(word);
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

    fn side_named(&self, word: &str) -> Option<Side> {
        Side::from_index(self.sides.iter().position(|keyword| keyword.eq_ignore_ascii_case(word))?)
    }

    fn take_heading(&self, sheet: &mut Sheet<'_>, line: usize, word: &str, count: u64) -> Result<()> {
        if let Some(side) = self.side_named(word) {
            sheet.current = Some(side);
            sheet.stated[side.index()] = count;
        } else if word.eq_ignore_ascii_case(self.cut.trim_end_matches(" =")) && sheet.cut.is_none() {
            sheet.cut = Some(count);
        } else {
            return Err(self.out_of_place(line, word));
        }
        Ok(())
    }

    fn take_name(&self, sheet: &mut Sheet<'_>, line: usize, name: &str) -> Result<()> {
        let side = sheet.current.ok_or_else(|| self.out_of_place(line, name))?;
        sheet.listed[side.index()] += 1;
        sheet.listing.place(line, name, PartId::new(side.index()));
        Ok(())
    }

    fn out_of_place(&self, line: usize, word: &str) -> Error {
        Error::new(format!("{} is out of place", quoted(word)), self.shape).at(line)
    }

    pub fn write(
        &self,
        out: &mut dyn Write,
        netlist: &Netlist,
        partition: &Partition,
        cut: u64,
    ) -> io::Result<()> {
        let (after_name, after_side) =
            if self.layout == Layout::ClosedList { (" ", ";\n") } else { ("\n", "") };
        let names = cell_words(netlist, self.marks);
        writeln!(out, "{} {cut}", self.cut)?;
        for (keyword, side) in self.sides.iter().zip(Side::BOTH) {
            writeln!(out, "{keyword} {}", partition.counts()[side.index()])?;
            for (name, _) in names.iter().zip(partition.sides()).filter(|&(_, &other)| other == side) {
                write!(out, "{name}{after_name}")?;
            }
            write!(out, "{after_side}")?;
        }
        Ok(())
    }
}
