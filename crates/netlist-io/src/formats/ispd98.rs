//! The ISPD98 suite's own files: five counts and a line per pin in `.netD` or `.net`, and `name area` in `.are`.

use std::fmt::Write;
use std::path::Path;

use hypergraph::{CellId, MAX_COUNT, Netlist, NetlistBuilder};

use crate::companion::{NamedFile, beside, extension};
use crate::decode;
use crate::error::{Error, Result, quoted};
use crate::header::{check_claimed_cells, too_few};
use crate::lines::{Line, lines};
use crate::parsing::Parsing;
use crate::pin_count::too_many_pins;

const HEADER: &str =
    "start the file with a line each for 0, the pins, the nets, the cells, and the last cell that is no pad";
const PIN: &str =
    "write a net's first pin as `name s` and each other as `name l`, and check the count of pins";
const AREAS: &str = "write `name area` once for each cell and pad, and check the count of pins";

/// Whether five lone numbers and a net's first pin start the text.
pub(super) fn resembles(text: &str) -> bool {
    let mut lines = lines(text);
    lines.by_ref().take(5).all(|line| line.numbers().is_some_and(|numbers| numbers.len() == 1))
        && lines.next().and_then(|mut line| line.nth(1)).is_some_and(|word| word.eq_ignore_ascii_case("s"))
}

/// Reads either file, and the other. The areas may be missing.
pub(super) fn read_files(named: NamedFile<'_>, parsing: &mut Parsing) -> Result<Netlist> {
    let is_areas = !resembles(named.text) && (extension(named.path) == "are" || named.companion.is_some());
    let other = match named.companion {
        Some(path) => path.to_owned(),
        None if is_areas => match beside(named.path, "netD").or_else(|| beside(named.path, "net")) {
            Some(path) => path,
            None => named.other("netD")?,
        },
        None => match beside(named.path, "are") {
            Some(path) => path,
            None => return parsing.run(|parsing| read_joined(named.text, parsing)),
        },
    };
    let other_text = decode::read_file(&other)?;
    let mut sources: [(&Path, &str); 2] = [(named.path, named.text), (&other, &other_text)];
    if is_areas {
        sources.reverse();
    } else if named.companion.is_none() {
        parsing.notes.push(format!("the cells have their sizes from {}", other.display()));
    }
    parsing.other_files.push(other.clone());
    let [nets, areas] = sources;
    parsing.run(|parsing| {
        let mut pins = lines(nets.1);
        let mut design = Design::read(&mut pins, nets.1, parsing).map_err(|error| error.in_file(nets.0))?;
        if let Some(line) = pins.next() {
            return Err(line
                .error("this line comes after all the pins that the header promises", PIN)
                .in_file(nets.0));
        }
        design.read_areas(lines(areas.1), parsing).map_err(|error| error.in_file(areas.0))?;
        Ok(design.builder.build())
    })
}

/// Reads one text, in which the areas may follow the pins.
pub(super) fn read_joined(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut lines = lines(text);
    let mut design = Design::read(&mut lines, text, parsing)?;
    if lines.clone().next().is_some() {
        design.read_areas(lines, parsing)?;
    } else {
        parsing.notes.push("there is no .are file, so each cell and pad has size 1".into());
    }
    Ok(design.builder.build())
}

/// The cells are `a0`, `a1` and so on, and after them come the pads from `p1`.
#[derive(Clone, Copy)]
struct Names {
    cells: usize,
    pads: usize,
}

impl Names {
    #[inline]
    fn find(self, name: &str, line: &Line<'_>) -> Result<CellId> {
        let number = name.get(1..).and_then(|digits| digits.parse::<usize>().ok());
        match (name.as_bytes().first(), number) {
            (Some(b'a' | b'A'), Some(number)) if number < self.cells => Ok(CellId::new(number)),
            (Some(b'p' | b'P'), Some(number)) if (1..=self.pads).contains(&number) => {
                Ok(CellId::new(self.cells + number - 1))
            }
            _ => Err(line.error(
                format!(
                    "unknown cell {}: the header promises {} cells from a0, and {} pads from p1",
                    quoted(name),
                    self.cells,
                    self.pads
                ),
                "correct the name or the header",
            )),
        }
    }

    fn write(self, cell: usize, name: &mut String) {
        name.clear();
        let (letter, number) = if cell < self.cells { ('a', cell) } else { ('p', cell - self.cells + 1) };
        _ = write!(name, "{letter}{number}");
    }
}

struct Design {
    builder: NetlistBuilder,
    names: Names,
}

impl Design {
    /// Takes the header and the pins that it promises.
    fn read<'a>(
        lines: &mut impl Iterator<Item = Line<'a>>,
        text: &str,
        parsing: &mut Parsing,
    ) -> Result<Self> {
        let mut count = |what: &str| {
            let mut line =
                lines.next().ok_or_else(|| Error::new(format!("the {what} is missing"), HEADER).at(1))?;
            let count = line.required(what).map_err(|error| error.with_remedy(HEADER))?;
            line.end(HEADER).map(|()| (line, count))
        };
        count("first line")?;
        let (pins, nets, all) = (count("count of pins")?, count("count of nets")?, count("count of cells")?);
        let last = count("last cell")?;
        check_claimed_cells(&all.0, all.1, text)?;
        if pins.1 > MAX_COUNT as u64 {
            return Err(too_many_pins().at(pins.0.number));
        } else if last.1 >= all.1 {
            return Err(last
                .0
                .error(format!("the last cell is a{}, but there are only {}", last.1, all.1), HEADER));
        }
        let names = Names { cells: last.1 as usize + 1, pads: (all.1 - last.1 - 1) as usize };
        let (mut design, mut name) = (Self { builder: NetlistBuilder::new(), names }, String::new());
        for cell in 0..all.1 as usize {
            names.write(cell, &mut name);
            all.0.check(design.builder.add_cell(&name, [1, 1]))?;
        }
        let found = design.read_pins(lines, &pins.0, pins.1 as usize)?;
        // The count of pins shows that the file is whole. The example that courses hand out has this one wrong.
        if found as u64 != nets.1 {
            parsing
                .notes
                .push(format!("line {} promises {} nets, but the pins make {found}", nets.0.number, nets.1));
        }
        Ok(design)
    }

    /// Gives the number of nets.
    fn read_pins<'a>(
        &mut self,
        lines: &mut impl Iterator<Item = Line<'a>>,
        header: &Line<'_>,
        count: usize,
    ) -> Result<usize> {
        let (mut pins, mut is_driven, mut nets) = (Vec::new(), false, 0);
        for found in 0..count {
            let mut line = lines.next().ok_or_else(|| too_few(header, found, count, "pins"))?;
            let cell = self.names.find(line.word("cell's name")?, &line)?;
            match line.next() {
                Some("s" | "S") => {
                    line.check(self.add_net(&mut pins, is_driven))?;
                    (is_driven, nets) = (false, nets + 1);
                }
                Some("l" | "L") if nets > 0 => {}
                _ => return Err(line.error("this pin neither starts a net nor goes on with one", PIN)),
            }
            pins.push(cell);
            match line.next() {
                Some("O" | "o") if !is_driven => {
                    pins.rotate_right(1);
                    is_driven = true;
                }
                // The `.net` files have a 1 after each `s`.
                None | Some("I" | "O" | "B" | "i" | "o" | "b" | "1") => {}
                Some(word) => {
                    return Err(line.error(
                        format!("{} is no direction", quoted(word)),
                        "write I, O or B; this format has no net weights",
                    ));
                }
            }
            line.end(PIN)?;
        }
        header.check(self.add_net(&mut pins, is_driven))?;
        Ok(nets)
    }

    /// Makes a net of the pins so far, if there are any.
    fn add_net(
        &mut self,
        pins: &mut Vec<CellId>,
        is_driven: bool,
    ) -> std::result::Result<(), hypergraph::Error> {
        if is_driven {
            self.builder.add_driven_net("", 1, pins.drain(..))?;
        } else if !pins.is_empty() {
            self.builder.add_net("", 1, pins.drain(..))?;
        }
        Ok(())
    }

    fn read_areas<'a>(&mut self, lines: impl Iterator<Item = Line<'a>>, parsing: &mut Parsing) -> Result<()> {
        let (mut is_listed, mut last_line) = (vec![false; self.names.cells + self.names.pads], 1);
        for mut line in lines {
            let name = line.word("cell's name")?;
            let cell = self.names.find(name, &line)?;
            if matches!({ line }.next(), Some("s" | "l")) {
                return Err(line.error("this line comes after all the pins that the header promises", PIN));
            }
            let size = parsing.scale.required(&mut line, "area")?;
            line.end(AREAS)?;
            if std::mem::replace(&mut is_listed[cell.index()], true) {
                return Err(line.error(format!("cell {} is repeated", quoted(name)), AREAS));
            }
            line.check(self.builder.set_size(cell, [size; 2]))?;
            last_line = line.number;
        }
        let Some(missing) = is_listed.iter().position(|&is_listed| !is_listed) else { return Ok(()) };
        let mut name = String::new();
        self.names.write(missing, &mut name);
        Err(Error::new(format!("cell {name} has no area"), AREAS).at(last_line))
    }
}
