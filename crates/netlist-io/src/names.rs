//! Names as single words of a file, and finding cells by them.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use hypergraph::{CellId, Netlist, NetlistBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result, quoted};
use crate::lines::{Line, starts_comment};

/// A file's cells, by their names.
#[derive(Default)]
pub(crate) struct CellIndex<'a>(FxHashMap<&'a str, CellId>);

impl<'a> CellIndex<'a> {
    pub fn add(
        &mut self,
        builder: &mut NetlistBuilder,
        line: &Line<'_>,
        name: &'a str,
        size: [u64; 2],
    ) -> Result<()> {
        match self.0.insert(name, line.check(builder.add_cell(name, size))?) {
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
        match self.0.entry(name) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(new) => Ok(*new.insert(builder.add_cell(name, [1, 1])?)),
        }
    }

    /// Has a name stand for a cell that was added under another spelling.
    pub fn insert(&mut self, name: &'a str, cell: CellId) -> CellId {
        self.0.insert(name, cell);
        cell
    }

    pub fn get(&self, name: &str) -> Option<CellId> {
        self.0.get(name).copied()
    }

    /// A cell that line `line` names. `list` says where the cells are.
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
        self.0.len()
    }
}

/// A name as one word of a format in which `marks` are words of their own.
pub(crate) fn as_word<'a>(name: Cow<'a, str>, marks: &[u8]) -> Cow<'a, str> {
    let splits = |c: char| {
        c <= ' ' || c.is_whitespace() || c == '\u{feff}' || c.is_ascii() && marks.contains(&(c as u8))
    };
    let name = if name.contains(splits) { name.replace(splits, "_").into() } else { name };
    if starts_comment(&name) { format!("_{name}").into() } else { name }
}

/// The names of the cells as distinct words. Those read from a format with these `marks` stay as they are.
pub(crate) fn cell_words<'a>(netlist: &'a Netlist, marks: &[u8]) -> Vec<Cow<'a, str>> {
    let mut taken = FxHashSet::default();
    let distinct = |cell: CellId| {
        let mut name = as_word(netlist.cell_name(cell), marks);
        while !taken.insert(name.clone()) {
            name = format!("{name}~{}", cell.index()).into();
        }
        name
    };
    netlist.graph().cells().map(distinct).collect()
}
