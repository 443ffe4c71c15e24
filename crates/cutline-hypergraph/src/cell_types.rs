//! The cells' types, such as `LUT4`, where a file has them.

use std::collections::BTreeMap;

use crate::CellId;

/// Costs nothing until the first type is given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CellTypes {
    /// Each type once, and its place in that list.
    names: Vec<String>,
    places: BTreeMap<String, u32>,
    of_cell: Vec<Option<u32>>,
}

impl CellTypes {
    pub fn set(&mut self, cell: CellId, name: &str) {
        let place = self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.names.len() as u32);
            self.names.push(name.to_owned());
            self.names.len() as u32 - 1
        });
        if self.of_cell.len() <= cell.index() {
            self.of_cell.resize(cell.index() + 1, None);
        }
        self.of_cell[cell.index()] = Some(place);
    }

    pub fn get(&self, cell: CellId) -> Option<&str> {
        Some(&self.names[(*self.of_cell.get(cell.index())?)? as usize])
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }
}
