//! Connected components.

use crate::{CellId, Hypergraph, NetId};

/// The sets of cells that some nets hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Components {
    /// Each cell's component, numbered from 0 in order of their first cells, as
    /// [`Problem::contract`](crate::Problem::contract) takes them.
    pub of_cell: Vec<CellId>,
    /// How many there are.
    pub count: usize,
}

impl Hypergraph {
    /// The components under the nets for which `joins` holds.
    pub fn components(&self, joins: impl FnMut(NetId) -> bool) -> Components {
        let mut is_unfollowed: Vec<bool> = self.nets().map(joins).collect();
        let mut of_cell = vec![None; self.cell_count()];
        let mut stack = Vec::new();
        let mut count = 0;
        for first in self.cells() {
            if of_cell[first.index()].is_some() {
                continue;
            }
            stack.push(first);
            while let Some(cell) = stack.pop() {
                if of_cell[cell.index()].is_some() {
                    continue;
                }
                of_cell[cell.index()] = Some(CellId::new(count));
                for &net in self.nets_of(cell) {
                    if is_unfollowed[net.index()] {
                        is_unfollowed[net.index()] = false;
                        stack.extend(self.pins(net));
                    }
                }
            }
            count += 1;
        }
        Components { of_cell: of_cell.into_iter().flatten().collect(), count }
    }
}
