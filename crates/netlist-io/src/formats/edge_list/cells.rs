//! An edge list's cells: in the order of their numbers, or if some have names, as they first appear.

use std::fmt::Write;
use std::ops::Range;

use hypergraph::{CellId, Error, NetlistBuilder};

use crate::cell_index::CellIndex;
use crate::number::plain_whole;

/// The numbers that the ends stand for, if they all do.
pub(super) fn numbers(ends: &[&str]) -> Option<Vec<u64>> {
    let mut numbers = Vec::with_capacity(ends.len());
    for end in ends {
        numbers.push(plain_whole(end)?);
    }
    Some(numbers)
}

/// Each of these functions adds the cells, and gives the cell of each end.
pub(super) fn by_name(ends: &[&str], builder: &mut NetlistBuilder) -> Result<Vec<CellId>, Error> {
    let mut index = CellIndex::default();
    let mut cells = Vec::with_capacity(ends.len());
    for &name in ends {
        let cell = match index.get(name) {
            Some(cell) => cell,
            None => {
                let cell = match name.contains('"') {
                    true => builder.add_cell(&name.replace("\"\"", "\""), [1, 1])?,
                    false => builder.add_cell(name, [1, 1])?,
                };
                index.insert(name, cell);
                cell
            }
        };
        cells.push(cell);
    }
    Ok(cells)
}

/// There is a cell for each number that appears.
pub(super) fn by_number(ends: &[u64], builder: &mut NetlistBuilder) -> Result<Vec<CellId>, Error> {
    let highest = ends.iter().copied().max().unwrap_or(0);
    if highest > 2 * ends.len() as u64 {
        let mut distinct = ends.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        add_numbered(distinct.iter().copied(), builder)?;
        return Ok(ends
            .iter()
            .map(|end| CellId::new(distinct.partition_point(|number| number < end)))
            .collect());
    }
    // A table with a place for every number is much faster.
    let mut appears = vec![false; highest as usize + 1];
    for &end in ends {
        appears[end as usize] = true;
    }
    add_numbered((0..=highest).filter(|&number| appears[number as usize]), builder)?;
    let (mut cells, mut count) = (Vec::with_capacity(appears.len()), 0);
    for has_cell in appears {
        cells.push(CellId::new(count));
        count += usize::from(has_cell);
    }
    Ok(ends.iter().map(|&end| cells[end as usize]).collect())
}

/// There is a cell for each number of the range, which holds all the ends.
pub(super) fn in_range(
    ends: &[u64],
    range: Range<u64>,
    builder: &mut NetlistBuilder,
) -> Result<Vec<CellId>, Error> {
    add_numbered(range.clone(), builder)?;
    Ok(ends.iter().map(|end| CellId::new((end - range.start) as usize)).collect())
}

fn add_numbered(numbers: impl Iterator<Item = u64>, builder: &mut NetlistBuilder) -> Result<(), Error> {
    let mut name = String::new();
    for number in numbers {
        name.clear();
        _ = write!(name, "{number}");
        builder.add_cell(&name, [1, 1])?;
    }
    Ok(())
}
