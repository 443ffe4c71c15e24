//! The builder, which checks a netlist as it grows.

use std::sync::Arc;

use super::{Labels, NetRole, Netlist, add_within_limit};
use crate::graph::NetTable;
use crate::{CellId, Error, Hypergraph, MAX_COUNT, NetId};

/// Builds a [`Netlist`]. A call that fails leaves the builder as it was.
#[derive(Clone, Debug, Default)]
pub struct NetlistBuilder {
    nets: NetTable,
    sizes: Vec<[u64; 2]>,
    labels: Labels,
    total_size: [u64; 2],
    total_weight: u64,
    /// For each cell, the last `add_net` call that listed it: finds repeated pins in one pass.
    last_call: Vec<u32>,
    calls: u32,
}

/// Nets up to this size are searched for a repeated pin, which is cheaper than a cache miss.
const SCANNED_PINS: usize = 8;

impl NetlistBuilder {
    /// An empty netlist.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows unnamed cells and nets as numbers from 1, not from 0.
    pub fn number_from_one(&mut self) {
        self.labels.first_number = 1;
    }

    /// Adds a cell with a size on side 0 and on side 1. An empty name stands for the cell's number.
    pub fn add_cell(&mut self, name: &str, size: [u64; 2]) -> Result<CellId, Error> {
        let index = self.sizes.len();
        self.grow(1, size)?;
        self.labels.cells.set(index, name);
        Ok(CellId::new(index))
    }

    /// Adds `count` unnamed cells of size 1.
    pub fn add_unit_cells(&mut self, count: usize) -> Result<(), Error> {
        self.grow(count, [1, 1])
    }

    fn grow(&mut self, count: usize, size: [u64; 2]) -> Result<(), Error> {
        if count > MAX_COUNT - self.sizes.len() {
            return Err(Error::TooMany("cells"));
        }
        let total =
            |side: usize| add_within_limit(self.total_size[side], size[side] * count as u64, "cell sizes");
        self.total_size = [total(0)?, total(1)?];
        self.sizes.resize(self.sizes.len() + count, size);
        self.last_call.resize(self.sizes.len(), 0);
        Ok(())
    }

    /// Changes the size of a cell that was added before.
    pub fn set_size(&mut self, cell: CellId, size: [u64; 2]) -> Result<(), Error> {
        let old = *self.sizes.get(cell.index()).ok_or(self.no_such(cell))?;
        let total =
            |side: usize| add_within_limit(self.total_size[side] - old[side], size[side], "cell sizes");
        self.total_size = [total(0)?, total(1)?];
        self.sizes[cell.index()] = size;
        Ok(())
    }

    /// Gives a cell that was added before a type, such as `LUT4`.
    pub fn set_type(&mut self, cell: CellId, name: &str) -> Result<(), Error> {
        if cell.index() >= self.sizes.len() {
            return Err(self.no_such(cell));
        }
        self.labels.types.set(cell, name);
        Ok(())
    }

    /// Adds a net. A cell listed twice counts once. An empty name stands for the net's number.
    pub fn add_net(
        &mut self,
        name: &str,
        weight: u64,
        pins: impl IntoIterator<Item = CellId>,
    ) -> Result<NetId, Error> {
        let (index, start) = (self.nets.weights.len(), self.nets.pins.len());
        if index == MAX_COUNT {
            return Err(Error::TooMany("nets"));
        }
        let total_weight = add_within_limit(self.total_weight, weight, "net weights")?;
        self.push_pins(pins).inspect_err(|_| self.nets.pins.truncate(start))?;
        self.total_weight = total_weight;
        self.nets.close_net(weight);
        self.labels.nets.set(index, name);
        self.labels.driven.push(false);
        Ok(NetId::new(index))
    }

    /// Adds a net whose first pin drives the others.
    pub fn add_driven_net(
        &mut self,
        name: &str,
        weight: u64,
        pins: impl IntoIterator<Item = CellId>,
    ) -> Result<NetId, Error> {
        let net = self.add_net(name, weight, pins)?;
        self.labels.driven[net.index()] = true;
        Ok(net)
    }

    /// Says what a net that was added before is for.
    pub fn set_role(&mut self, net: NetId, role: NetRole) {
        self.labels.roles.insert(net, role);
    }

    fn push_pins(&mut self, pins: impl IntoIterator<Item = CellId>) -> Result<(), Error> {
        let start = self.nets.pins.len();
        self.calls += 1;
        for cell in pins {
            if cell.index() >= self.sizes.len() {
                return Err(self.no_such(cell));
            }
            let listed = &self.nets.pins[start..];
            let repeated = listed[..listed.len().min(SCANNED_PINS)].contains(&cell)
                || listed.len() >= SCANNED_PINS
                    && std::mem::replace(&mut self.last_call[cell.index()], self.calls) == self.calls;
            if !repeated {
                if self.nets.pins.len() == MAX_COUNT {
                    return Err(Error::TooMany("pins"));
                }
                self.nets.pins.push(cell);
            }
        }
        Ok(())
    }

    fn no_such(&self, cell: CellId) -> Error {
        Error::NoSuchCell { index: cell.index(), cells: self.sizes.len() }
    }

    /// The finished netlist.
    pub fn build(self) -> Netlist {
        let graph = Arc::new(Hypergraph::new(self.sizes.len(), self.nets));
        Netlist { graph, sizes: self.sizes, relative_sizes: None, resources: None, labels: self.labels }
    }
}
