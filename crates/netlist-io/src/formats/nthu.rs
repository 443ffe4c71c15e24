//! NTHU course files: `name size [size]` in `.cells`, and `NET name { cells }` in `.nets`.

use std::io::{self, Write};

use hypergraph::{Balance, Netlist, NetlistBuilder, Side};

use crate::cell_index::CellIndex;
use crate::companion::{NamedFile, extension};
use crate::decode;
use crate::error::{Error, Result, quoted};
use crate::lines::{Line, lines, tokens};
use crate::names::{as_word, cell_words};
use crate::parsing::Parsing;
use crate::pin_count::{self, PinsByLine};
use crate::scale::Scale;

const NET_SHAPE: &str = "write each net as `NET name { cell cell … }`";
pub(crate) const MARKS: &[u8] = b"{}";

pub(super) fn balance() -> Balance {
    Balance::Area(10.into())
}

pub(super) fn resembles(text: &str) -> bool {
    text.contains('{') && lines(text).any(starts_net)
}

/// Reads either of the two files, and the other.
pub(super) fn read_files(named: NamedFile<'_>, parsing: &mut Parsing) -> Result<Netlist> {
    let is_nets = match extension(named.path).as_str() {
        "cells" => false,
        "nets" => true,
        _ => lines(named.text).next().is_none_or(starts_net),
    };
    let path = named.other(if is_nets { "cells" } else { "nets" })?;
    let (this, other) = ((named.path, named.text), (path.as_path(), &*decode::read_file(&path)?));
    let (cells, nets) = if is_nets { (other, this) } else { (this, other) };
    parsing.other_files.push(path.clone());
    pin_count::check(nets.1, pins_by_line).map_err(|error| error.in_file(nets.0))?;
    parsing.run(|parsing| {
        let mut builder = NetlistBuilder::new();
        let index = read_cells(lines(cells.1), &mut builder, &mut parsing.scale)
            .map_err(|error| error.in_file(cells.0))?;
        read_nets(lines(nets.1), &index, &mut builder).map_err(|error| error.in_file(nets.0))?;
        Ok(builder.build())
    })
}

/// Reads one text with the cells first and the nets after them.
pub(super) fn read_joined(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut builder = NetlistBuilder::new();
    let index =
        read_cells(lines(text).take_while(|&line| !starts_net(line)), &mut builder, &mut parsing.scale)?;
    read_nets(lines(text).skip_while(|&line| !starts_net(line)), &index, &mut builder)?;
    Ok(builder.build())
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let nets = tokens(lines(text).skip_while(|&line| !starts_net(line)), MARKS);
    let words = nets.filter(|&(_, word)| word != "{" && word != "}");
    Box::new(words.map(|(line, word)| (line, if word.eq_ignore_ascii_case("net") { -1 } else { 1 })))
}

/// Whether the line starts with `NET`, and is not the sizes of a cell of that name.
fn starts_net(mut line: Line<'_>) -> bool {
    let is_sizes = |rest: Line<'_>| {
        !rest.is_done() && rest.into_iter().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    };
    line.next().is_some_and(|word| word.eq_ignore_ascii_case("net")) && !is_sizes(line)
}

fn read_cells<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    builder: &mut NetlistBuilder,
    scale: &mut Scale,
) -> Result<CellIndex<'a>> {
    const SHAPE: &str = "write each cell as `name size`, or each as `name sizeA sizeB`";
    let mut index = CellIndex::default();
    let mut two_sizes = None;
    for mut line in lines {
        let name = line.next().unwrap_or_default();
        let (a, b) = (scale.required(&mut line, "cell size")?, scale.next(&mut line, "cell size")?);
        if !line.is_done() {
            return Err(line.error(format!("cell {} has more than two sizes", quoted(name)), SHAPE));
        }
        if *two_sizes.get_or_insert(b.is_some()) != b.is_some() {
            return Err(line.error(
                format!("cell {} has another number of sizes than the first cell", quoted(name)),
                SHAPE,
            ));
        }
        index.add(builder, &line, name, [a, b.unwrap_or(a)])?;
    }
    Ok(index)
}

fn read_nets<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    index: &CellIndex<'_>,
    builder: &mut NetlistBuilder,
) -> Result<()> {
    let mut tokens = tokens(lines, MARKS);
    let mut pins = Vec::new();
    while let Some((start, keyword)) = tokens.next() {
        let unexpected = |wanted: &str, (line, found): (usize, &str)| {
            Error::new(format!("expected {wanted}, found {}", quoted(found)), NET_SHAPE).at(line)
        };
        let unclosed = || Error::new("this net has no closing `}`", NET_SHAPE).at(start);
        if !keyword.eq_ignore_ascii_case("net") {
            return Err(unexpected("`NET`", (start, keyword)));
        }
        let name = match tokens.next().ok_or_else(unclosed)? {
            brace @ (_, "{" | "}") => return Err(unexpected("the net's name", brace)),
            (_, name) => name,
        };
        match tokens.next().ok_or_else(unclosed)? {
            (_, "{") => {}
            other => return Err(unexpected("`{`", other)),
        }
        loop {
            match tokens.next().ok_or_else(unclosed)? {
                (_, "}") => break,
                (_, word) if word.eq_ignore_ascii_case("net") && index.get(word).is_none() => {
                    return Err(unclosed());
                }
                (line, cell) => pins.push(index.find(cell, line, "the .cells file")?),
            }
        }
        builder.add_net(name, 1, pins.drain(..)).map_err(|error| Error::past_limit(error).at(start))?;
    }
    Ok(())
}

pub(super) fn write_joined(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    write_cells(out, netlist)?;
    write_nets(out, netlist)
}

pub(crate) fn write_cells(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let two_sizes = netlist.has_per_side_sizes();
    for (cell, name) in netlist.graph().cells().zip(cell_words(netlist, MARKS)) {
        match Side::BOTH.map(|side| netlist.size(cell, side)) {
            [a, b] if two_sizes => writeln!(out, "{name} {a} {b}")?,
            [size, _] => writeln!(out, "{name} {size}")?,
        }
    }
    Ok(())
}

pub(crate) fn write_nets(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let names = cell_words(netlist, MARKS);
    for net in netlist.graph().nets() {
        write!(out, "NET {} {{", as_word(netlist.net_name(net), MARKS))?;
        for cell in netlist.graph().pins(net) {
            write!(out, " {}", names[cell.index()])?;
        }
        writeln!(out, " }}")?;
    }
    Ok(())
}
