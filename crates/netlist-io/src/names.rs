//! Names as single words of a file.

use std::borrow::Cow;

use hypergraph::{CellId, Netlist};
use rustc_hash::FxHashSet;

use crate::lines::starts_comment;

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
