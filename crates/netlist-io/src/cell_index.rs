//! Finding a file's cells by their names.
//!
//! Most files number their cells, as in `C1` and `C2`. A list with a place for each number finds those several times
//! faster than a hash table, which does not fit the cache.

use hypergraph::{CellId, NetlistBuilder};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, quoted};
use crate::lines::Line;

/// A list has fewer places than this, and so takes at most 32 MB.
const MOST_PLACES: usize = 1 << 22;
/// Only the first few prefixes get a list, as each lookup tries them in turn.
const MOST_SERIES: usize = 3;

#[derive(Default)]
pub(crate) struct CellIndex<'a> {
    series: Vec<Series<'a>>,
    others: FxHashMap<&'a str, CellId>,
    len: usize,
}

/// The cells whose names are this prefix and a number.
struct Series<'a> {
    prefix: &'a [u8],
    cells: Vec<Option<CellId>>,
    /// The numbers from 1 to this are the file's first cells, in order. They need no look at the list.
    in_order: usize,
}

/// A name's prefix and the number that ends it, if that is small enough. Leading zeros stay with the prefix.
#[inline]
fn split_number(name: &str) -> Option<(&[u8], usize)> {
    let bytes = name.as_bytes();
    let (mut start, mut number, mut unit) = (bytes.len(), 0, 1);
    for (at, byte) in bytes.iter().enumerate().rev().take_while(|(_, byte)| byte.is_ascii_digit()) {
        if *byte != b'0' || unit == 1 {
            (start, number) = (at, number + usize::from(byte - b'0') * unit);
        }
        if unit >= MOST_PLACES {
            return None;
        }
        unit *= 10;
    }
    (start < bytes.len() && number < MOST_PLACES).then(|| (&bytes[..start], number))
}

impl<'a> CellIndex<'a> {
    pub fn add(
        &mut self,
        builder: &mut NetlistBuilder,
        line: &Line<'_>,
        name: &'a str,
        size: [u64; 2],
    ) -> Result<()> {
        match self.insert(name, line.check(builder.add_cell(name, size))?) {
            Some(_) => {
                Err(line.error(format!("cell {} is repeated", quoted(name)), "give each cell its own name"))
            }
            None => Ok(()),
        }
    }

    /// For a file whose cells have size 1, and are numbered as they first appear.
    #[inline]
    pub fn find_or_add(
        &mut self,
        builder: &mut NetlistBuilder,
        name: &'a str,
    ) -> std::result::Result<CellId, hypergraph::Error> {
        if let Some(known) = self.get(name) {
            return Ok(known);
        }
        let cell = builder.add_cell(name, [1, 1])?;
        self.insert(name, cell);
        Ok(cell)
    }

    /// Has a new name stand for a cell. If it is not new, this gives the cell that it stood for.
    pub fn insert(&mut self, name: &'a str, cell: CellId) -> Option<CellId> {
        let before = match self.place_for(name, cell) {
            Some(place) => place.replace(cell),
            None => self.others.insert(name, cell),
        };
        self.len += usize::from(before.is_none());
        before
    }

    fn place_for(&mut self, name: &'a str, cell: CellId) -> Option<&mut Option<CellId>> {
        let (prefix, number) = split_number(name)?;
        let at = self.series_of(prefix).unwrap_or(self.series.len());
        if at == self.series.len() && at < MOST_SERIES {
            self.series.push(Series { prefix, cells: Vec::new(), in_order: 0 });
        }
        let Series { cells, in_order, .. } = self.series.get_mut(at)?;
        if number == *in_order + 1 && cell.index() == *in_order {
            *in_order = number;
        }
        if cells.len() <= number {
            cells.resize(number + 1, None);
        }
        Some(&mut cells[number])
    }

    #[inline]
    fn series_of(&self, prefix: &[u8]) -> Option<usize> {
        // Prefixes are so short that a loop beats the call of `memcmp` that `==` makes.
        self.series.iter().position(|series| series.prefix.iter().eq(prefix))
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<CellId> {
        match split_number(name).and_then(|(prefix, number)| Some((self.series_of(prefix)?, number))) {
            Some((at, number)) if (1..=self.series[at].in_order).contains(&number) => {
                Some(CellId::new(number - 1))
            }
            Some((at, number)) => *self.series[at].cells.get(number)?,
            None => self.others.get(name).copied(),
        }
    }

    /// A cell that line `line` names. `list` says where the cells are.
    #[inline]
    pub fn find(&self, name: &str, line: usize, list: &str) -> Result<CellId> {
        self.get(name).ok_or_else(|| {
            Error::new(
                format!("unknown cell {}", quoted(name)),
                format!("add it to {list}, or correct the name"),
            )
            .at(line)
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_at_all_are_other_cells() {
        let names = "c1 c2 c4 c3 c01 c0 c00 c10 c 1 01 0 é1 d1 e1 f1 c4194303 c4194304 c00000001 c99999999999999999999991 1c";
        let names: Vec<&str> = names.split(' ').collect();
        for first in 0..names.len() {
            let (mut index, order) = (CellIndex::default(), [&names[first..], &names[..first]].concat());
            for (at, name) in order.iter().enumerate() {
                assert_eq!((index.get(name), index.insert(name, CellId::new(at))), (None, None), "{name}");
            }
            for (at, name) in order.iter().enumerate() {
                assert_eq!(index.get(name), Some(CellId::new(at)), "{name}");
            }
            assert_eq!(index.len(), names.len());
        }
    }
}
