//! Signs that an edge list, which has no keyword to check, is not read as it was meant.

use hypergraph::CellId;

use super::fields::is_number;
use crate::error::quoted;
use crate::lines::Line;
use crate::number::plain_whole;

pub(super) fn commented_edge(line: usize) -> String {
    format!("line {line} is read as a comment, but looks like an edge; if it is one, put its names in quotes")
}

/// The first line's names are on no other.
pub(super) fn unknown_header(first: Line<'_>, ends: &[&str], cells: &[CellId]) -> Option<String> {
    let (own, others) = cells.split_at_checked(2)?;
    let is_alone = !others.is_empty() && !others.iter().any(|cell| own.contains(cell));
    (is_alone && !is_number(ends[0])).then(|| {
        format!(
            "line {} is read as an edge from {}, though no other has its names; if it is a header, make it `source,target`",
            first.number,
            quoted(ends[0])
        )
    })
}

/// As a spreadsheet leaves `NaN` for a missing end.
pub(super) fn name_among_numbers(ends: &[&str]) -> Option<String> {
    let mut names = ends.iter().filter(|end| plain_whole(end).is_none());
    let first = names.next()?;
    (10 * names.count() < ends.len()).then(|| {
        format!("{} is read as a cell's name, though nearly all others are whole numbers; correct it if it is none", quoted(first))
    })
}
