//! Partition files: a side per line, NTHU's `.out`, and Cutline's JSON result.

use std::io::{self, Write};
use std::path::Path;

use hypergraph::{Netlist, Partition, Side};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::error::{Error, Result, quoted};
use crate::lines::{Line, lines};
use crate::{Format, decode, nthu};

/// The newest `format_version` of a JSON result, which is the one that Cutline writes.
pub const RESULT_FORMAT_VERSION: u32 = 1;

/// A list of faults is cut off here, since a file for another netlist has one on every line.
const MAX_FAULTS: usize = 10;

/// What a partition file says. Nothing in it has been recounted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PartitionFile {
    /// The partition, if the file gives every cell exactly one side.
    pub partition: Option<Partition>,
    /// Missing, repeated and unknown cells, and wrong counts. Not empty if there is no partition.
    pub faults: Vec<String>,
    /// The cut that the file states.
    pub cut: Option<u64>,
    /// The lower bound that the file states.
    pub lower_bound: Option<u64>,
    /// The status that the file states, such as `optimal`.
    pub status: Option<String>,
}

/// Reads a partition of `netlist` in any of the three forms, told apart by content.
pub fn read_partition(path: impl AsRef<Path>, netlist: &Netlist) -> Result<PartitionFile> {
    let text = decode::read_file(path.as_ref())?;
    let cells = netlist.graph().cell_count();
    let first = lines(&text).next().and_then(|mut line| line.next()).and_then(|word| word.chars().next());
    match first {
        Some('{') => read_json(&text, cells),
        Some(letter) if letter.is_alphabetic() => read_out(&text, netlist),
        _ => lines(&text).map(read_side).collect::<Result<_>>().map(|sides| from_sides(sides, cells)),
    }
    .map_err(|error| error.in_file(path.as_ref()))
}

fn side(value: u64) -> Result<Side> {
    let side = usize::try_from(value).ok().and_then(Side::from_index);
    side.ok_or_else(|| {
        Error::new(format!("the side {value} is not 0 or 1"), "give a partition into two parts")
    })
}

fn read_side(mut line: Line<'_>) -> Result<Side> {
    match line.required("side")? {
        value if line.is_done() => side(value).map_err(|error| error.at(line.number)),
        _ => Err(line
            .error("this line has more than one value", "a partition file has one side, 0 or 1, per line")),
    }
}

fn from_sides(sides: Vec<Side>, cells: usize) -> PartitionFile {
    if sides.len() == cells {
        return PartitionFile { partition: Some(Partition::new(sides)), ..PartitionFile::default() };
    }
    let kind = if sides.len() < cells { "cells are missing" } else { "there are too many sides" };
    let fault = format!("{kind}: the file gives {} sides for {cells} cells", sides.len());
    PartitionFile { faults: vec![fault], ..PartitionFile::default() }
}

fn read_json(text: &str, cells: usize) -> Result<PartitionFile> {
    #[derive(Deserialize)]
    struct Saved {
        format_version: Option<u32>,
        status: Option<String>,
        cut: Option<u64>,
        lower_bound: Option<u64>,
        sides: Option<Vec<u64>>,
    }
    let saved: Saved = serde_json::from_str(text).map_err(|error| {
        Error::new(
            format!("the JSON is not a result: {error}"),
            "save the output of `cutline solve --json` for one netlist",
        )
        .at(error.line())
    })?;
    if let Some(version) = saved.format_version.filter(|&version| version > RESULT_FORMAT_VERSION) {
        return Err(Error::new(
            format!("the result has format version {version}"),
            "open it with a newer Cutline",
        ));
    }
    let file = match saved.sides {
        Some(sides) => from_sides(sides.into_iter().map(side).collect::<Result<_>>()?, cells),
        None => {
            PartitionFile { faults: vec!["the result holds no partition".into()], ..PartitionFile::default() }
        }
    };
    Ok(PartitionFile { cut: saved.cut, lower_bound: saved.lower_bound, status: saved.status, ..file })
}

fn read_out(text: &str, netlist: &Netlist) -> Result<PartitionFile> {
    const SHAPE: &str =
        "an NTHU result has `cut_size N`, `A count` and a name per line, then `B count` and a name per line";
    let names = nthu::cell_tokens(netlist);
    let index: FxHashMap<&str, usize> = names.iter().map(AsRef::as_ref).zip(0..).collect();
    let mut file = PartitionFile::default();
    let mut sides = vec![None; names.len()];
    let (mut current, mut stated, mut listed) = (None, [0; 2], [0; 2]);
    for mut line in lines(text) {
        let word = line.next().unwrap_or_default();
        match (line.number("count")?, word.to_ascii_lowercase().as_str(), current) {
            _ if !line.is_done() => return Err(line.error("this line has more than two words", SHAPE)),
            (Some(cut), "cut_size", _) if file.cut.is_none() => file.cut = Some(cut),
            (Some(count), group @ ("a" | "b"), _) => {
                let side = if group == "a" { Side::Zero } else { Side::One };
                (current, stated[side.index()]) = (Some(side), count);
            }
            (None, _, Some(side)) => {
                listed[side.index()] += 1;
                match index.get(word).map(|&cell| sides[cell].replace(side)) {
                    None => file.faults.push(format!("line {}: unknown cell {}", line.number, quoted(word))),
                    Some(Some(_)) => {
                        file.faults.push(format!("line {}: cell {} is repeated", line.number, quoted(word)))
                    }
                    Some(None) => {}
                }
            }
            _ => return Err(line.error(format!("{} is out of place", quoted(word)), SHAPE)),
        }
    }
    let missing = names.iter().zip(&sides).filter(|(_, side)| side.is_none());
    file.faults.extend(missing.map(|(name, _)| format!("cell {} is missing", quoted(name))));
    if file.faults.is_empty() {
        file.partition = Some(Partition::new(sides.into_iter().flatten().collect()));
    } else if file.faults.len() > MAX_FAULTS {
        let more = file.faults.drain(MAX_FAULTS..).count();
        file.faults.push(format!("and {more} more cells are unknown, repeated or missing"));
    }
    for (group, (stated, listed)) in ["A", "B"].into_iter().zip(stated.into_iter().zip(listed)) {
        if stated != listed {
            file.faults.push(format!("side {group} states {stated} cells, but lists {listed}"));
        }
    }
    Ok(file)
}

/// Writes each cell's side on a line.
pub fn write_sides(mut out: impl Write, partition: &Partition) -> io::Result<()> {
    for side in partition.sides() {
        out.write_all([b"0\n", b"1\n"][side.index()])?;
    }
    Ok(())
}

/// Writes a partition as `format`'s users expect it: an `.out` file for NTHU, or else a side per line.
pub fn write_partition(
    mut out: impl Write,
    netlist: &Netlist,
    partition: &Partition,
    format: Format,
) -> io::Result<()> {
    let cut =
        partition.cut(netlist.graph()).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    if format != Format::Nthu {
        return write_sides(out, partition);
    }
    let names = nthu::cell_tokens(netlist);
    writeln!(out, "cut_size {cut}")?;
    for (group, side) in ["A", "B"].into_iter().zip(Side::BOTH) {
        writeln!(out, "{group} {}", partition.counts()[side.index()])?;
        for (name, _) in names.iter().zip(partition.sides()).filter(|&(_, &other)| other == side) {
            writeln!(out, "{name}")?;
        }
    }
    Ok(())
}
