//! Whether a text that nothing declares is an edge list.
//!
//! An edge list has no keyword and need have no header, so a damaged file of another format may pass for one.

use rustc_hash::FxHashSet;

use super::text::{Reading, Text};
use crate::error::{Error, Result};
use crate::formats::{Format, edge_list, ubc};
use crate::lines::{Line, lines};
use crate::pin_count;

/// Reads a text that is valid in no other format. `other_error` is that of the one that it is most like.
pub(super) fn read(text: &Text<'_>, other_error: impl FnOnce() -> Error) -> Result<Reading> {
    if !edge_list::resembles(text.text) {
        return Err(other_error());
    }
    pin_count::check(text.text, Format::EdgeList.row().pins_by_line)?;
    match text.parse(Format::EdgeList) {
        Ok(mut reading) if is_plainly_a_graph(text, &reading) => {
            reading.parsing.notes.insert(0, "read as an edge list; `--format edges` says so outright".into());
            Ok(reading)
        }
        Ok(_) => {
            let error = other_error();
            let remedy = format!("{}; or, if this is an edge list, pass `--format edges`", error.remedy());
            Err(error.with_remedy(remedy))
        }
        Err(_) if may_be_hmetis(text) || may_be_ubc(text) => Err(other_error()),
        Err(error) => {
            let remedy = format!("{} (read as an edge list; `--format` chooses another)", error.remedy());
            Err(error.with_remedy(remedy))
        }
    }
}

/// `n n` and then n lines of three numbers is both hMETIS and a weighted edge list under its counts.
pub(super) fn unless_meant_as_edges(text: &Text<'_>, mut reading: Reading) -> Result<Reading> {
    const CHOOSE: &str = "choose with `--format hmetis` or `--format edges`";
    let is_both = reading.format == Format::Hmetis
        && matches!(text.header()[..], [nets, cells] if nets > 0 && nets == cells)
        && body(text).all(|line| line.words() == 3);
    if !is_both || has_third_cells(text) {
        return Ok(reading);
    }
    let graph = reading.netlist.graph();
    // A weight may well be the number of an end, but a net seldom lists a cell twice.
    match body(text).zip(graph.nets()).find(|&(_, net)| graph.pins(net).len() < 3) {
        Some((line, _)) => Err(line
            .error("this line may be an hMETIS net that repeats a cell, or an edge with a weight", CHOOSE)),
        None => {
            reading
                .parsing
                .doubt(format!("read as hMETIS, but it is also a valid edge list with weights; {CHOOSE}"));
            Ok(reading)
        }
    }
}

/// Whether the third numbers of many lines are as varied as cells are. Weights take few values.
fn has_third_cells(text: &Text<'_>) -> bool {
    const FEWEST_LINES: usize = 30;
    let count = body(text).count();
    let thirds: FxHashSet<&str> = body(text).filter_map(|mut line| line.nth(2)).collect();
    count >= FEWEST_LINES && 3 * thirds.len() > count
}

fn is_plainly_a_graph(text: &Text<'_>, reading: &Reading) -> bool {
    let graph = reading.netlist.graph();
    // Any lines of two words are edges that do not meet.
    let has_a_path = graph.cells().any(|cell| graph.nets_of(cell).len() > 1);
    let has_own_counts = || match text.header()[..] {
        [cells, edges] | [cells, _, edges] => {
            cells == graph.cell_count() as u64 && edges == body(text).count() as u64
        }
        _ => false,
    };
    has_a_path && !may_be_ubc(text) && (!may_be_hmetis(text) || has_own_counts())
}

/// Whether one of the counts of an hMETIS or METIS header is right.
fn may_be_hmetis(text: &Text<'_>) -> bool {
    let (nets, cells, weights) = match text.header()[..] {
        [nets, cells] | [nets, cells, 0 | 10] => (nets, cells, 0),
        [nets, cells, 1 | 11] => (nets, cells, 1),
        _ => return false,
    };
    has_lines(text, nets) || has_no_cell_above(text, cells, weights)
}

/// The same for UBC, where nets of two cells have three numbers.
fn may_be_ubc(text: &Text<'_>) -> bool {
    let [cells, nets] = text.header()[..] else { return false };
    body(text).next().is_some_and(|line| line.words() == 3)
        && ubc::resembles(text.text)
        && (has_lines(text, nets) || has_no_cell_above(text, cells, 1))
}

fn body<'a>(text: &Text<'a>) -> impl Iterator<Item = Line<'a>> {
    lines(text.text).skip(1)
}

fn has_lines(text: &Text<'_>, count: u64) -> bool {
    body(text).take((count as usize).saturating_add(1)).count() as u64 == count
}

/// The cells follow this many other numbers on each line.
fn has_no_cell_above(text: &Text<'_>, most: u64, others: usize) -> bool {
    body(text).all(|line| {
        line.numbers().is_some_and(|numbers| numbers.iter().skip(others).all(|&cell| cell <= most))
    })
}
