//! Which module is the top, and whether it can be flattened.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Cell, File};
use crate::error::{Error, Result, quoted};

/// A flattened design has at most this many cells and bits, and bytes of names. A small file cannot ask for more.
const MAX_SIZE: u64 = 1 << 29;
/// An instance, a cell or a bit counts as this many bytes.
const ITEM_BYTES: u64 = 16;
const MAX_DEPTH: usize = 200;

pub(super) const RUN_HIERARCHY: &str = "run `hierarchy -top NAME` in Yosys before `write_json`";

pub(super) struct Hierarchy<'a> {
    pub file: &'a File<'a>,
    /// The modules that are no boxes, by their names.
    expanded: FxHashMap<&'a str, usize>,
}

/// What an instance comes to: how many names it has, and its size if its own path were empty.
#[derive(Clone, Copy, Default)]
struct Extent {
    names: u64,
    size: u64,
}

impl<'a> Hierarchy<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let modules = file.modules.0.iter().enumerate().filter(|(_, (_, module))| !module.is_box());
        Self { file, expanded: modules.map(|(index, (name, _))| (name.as_str(), index)).collect() }
    }

    /// The module that takes a cell's place, unless the cell is a primitive or a box.
    pub fn definition(&self, cell: &Cell) -> Option<usize> {
        self.expanded.get(cell.cell_type.as_str()).copied()
    }

    /// The module that is marked so, or else the only one that no other uses.
    pub fn top(&self) -> Result<usize> {
        let modules = &self.file.modules.0;
        let all = (0..modules.len()).filter(|&index| !modules[index].1.is_box());
        let mut tops: Vec<usize> = all.clone().filter(|&index| modules[index].1.has_flag("top")).collect();
        if tops.is_empty() {
            let cells = all.clone().flat_map(|index| modules[index].1.cells.values());
            let used: FxHashSet<usize> = cells.filter_map(|cell| self.definition(cell)).collect();
            tops = all.filter(|index| !used.contains(index)).collect();
        }
        let top = match tops[..] {
            [top] => top,
            [] => return Err(Error::new("the design has no top module", RUN_HIERARCHY).at(1)),
            [first, second, ..] => {
                let [first, second] = [first, second].map(|index| &modules[index].0);
                let cause = format!("both {} and {} may be the top module", quoted(first), quoted(second));
                return Err(self.file.error_at(second, cause, RUN_HIERARCHY));
            }
        };
        let own = self.extent(top, 0, &mut vec![None; modules.len()])?;
        if own.size > MAX_SIZE.max(ITEM_BYTES * self.file.text.len() as u64) {
            let cause = format!("this hierarchy expands past the limit of {} MiB", MAX_SIZE >> 20);
            return Err(self.file.error_at(
                &modules[top].0,
                cause,
                "run `flatten` in Yosys before `write_json`",
            ));
        }
        Ok(top)
    }

    fn extent(&self, index: usize, depth: usize, known: &mut [Option<Extent>]) -> Result<Extent> {
        let (name, module) = &self.file.modules.0[index];
        if depth > MAX_DEPTH {
            let cause = format!("{} contains itself, or lies over {MAX_DEPTH} modules deep", quoted(name));
            return Err(self.file.error_at(name, cause, "correct the hierarchy"));
        } else if let Some(extent) = known[index] {
            return Ok(extent);
        }
        let mut extent = Extent { names: 1, size: ITEM_BYTES };
        let mut add = |names: u64, name: &str, size: u64| {
            extent.names = extent.names.saturating_add(names);
            extent.size =
                extent.size.saturating_add(size).saturating_add(names.saturating_mul(1 + name.len() as u64));
        };
        for (name, wire) in module.ports.0.iter().chain(&module.netnames.0) {
            add(1 + wire.bits.len() as u64, name, ITEM_BYTES * wire.bits.len() as u64);
        }
        for (name, cell) in &module.cells.0 {
            add(1, name, ITEM_BYTES * (1 + cell.connections.values().map(Vec::len).sum::<usize>() as u64));
            if let Some(inner) = self.definition(cell) {
                let inner = self.extent(inner, depth + 1, known)?;
                add(inner.names, name, inner.size);
            }
        }
        known[index] = Some(extent);
        Ok(extent)
    }
}
