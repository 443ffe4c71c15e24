//! A circuit as a file describes it, and the builder that checks one.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::gcd;

use crate::graph::NetTable;
use crate::names::Names;
use crate::{CellId, Error, Hypergraph, MAX_COUNT, MAX_TOTAL, NetId, Side};

/// A [`Hypergraph`] with cell sizes, names and drivers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Netlist {
    pub(crate) graph: Arc<Hypergraph>,
    pub(crate) sizes: Vec<[u64; 2]>,
    /// The sizes that relative rules go by, if they are others.
    relative_sizes: Option<Vec<[u64; 2]>>,
    labels: Labels,
}

/// What a net is for, where that is not to carry data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NetRole {
    /// It clocks latches or flip-flops.
    Clock,
    /// It resets them.
    Reset,
    /// It is always 0, or always 1.
    Constant,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Labels {
    cells: Names,
    nets: Names,
    first_number: usize,
    driven: Vec<bool>,
    roles: BTreeMap<NetId, NetRole>,
}

impl Netlist {
    /// A netlist of `cells` cells of size 1, and nets of weight 1 given as cell indices from 0.
    pub fn from_nets<N: AsRef<[usize]>>(
        cells: usize,
        nets: impl IntoIterator<Item = N>,
    ) -> Result<Self, Error> {
        let mut builder = NetlistBuilder::new();
        builder.add_unit_cells(cells)?;
        for net in nets {
            builder.add_net("", 1, net.as_ref().iter().map(|&cell| CellId::new(cell)))?;
        }
        Ok(builder.build())
    }

    /// The connections.
    pub fn graph(&self) -> &Hypergraph {
        &self.graph
    }

    /// The size of a cell when it is on `side`.
    pub fn size(&self, cell: CellId, side: Side) -> u64 {
        self.sizes[cell.index()][side.index()]
    }

    /// The same netlist, in which the rules that compare the parts with each other go by these sizes. Capacities
    /// still go by its own.
    ///
    /// It is for sizes that have been scaled, to give the original ones. Such a rule rounds a share up to a whole
    /// number, so five cells of size 1 have halves, and five of size 10 have none.
    pub fn with_relative_sizes(self, sizes: Vec<[u64; 2]>) -> Result<Self, Error> {
        Error::unless_length(sizes.len(), self.sizes.len())?;
        for side in 0..2 {
            sizes.iter().try_fold(0, |total, size| add_within_limit(total, size[side], "cell sizes"))?;
        }
        Ok(Self { relative_sizes: (sizes != self.sizes).then_some(sizes), ..self })
    }

    /// The same, with its sizes over their greatest common divisor. It is for sizes that were fractions.
    pub fn with_relative_sizes_in_lowest_terms(self) -> Self {
        let unit = self.sizes.as_flattened().iter().fold(0, |unit, &size| gcd(unit, size));
        let divided = || self.sizes.iter().map(|size| size.map(|size| size / unit)).collect();
        Self { relative_sizes: (unit > 1).then(divided), ..self }
    }

    /// The same netlist, in which every rule goes by its own sizes.
    pub fn without_relative_sizes(self) -> Self {
        Self { relative_sizes: None, ..self }
    }

    /// Each cell's [size under a relative rule](Self::with_relative_sizes) on each side, if those are not its own.
    pub fn relative_sizes(&self) -> Option<&[[u64; 2]]> {
        self.relative_sizes.as_deref()
    }

    /// Whether some cell's size depends on its side.
    pub fn has_per_side_sizes(&self) -> bool {
        self.sizes.iter().any(|size| size[0] != size[1])
    }

    /// Whether some cell's size is not 1.
    pub fn has_sizes(&self) -> bool {
        self.sizes.iter().any(|&size| size != [1, 1])
    }

    /// Whether some net's weight is not 1.
    pub fn has_weights(&self) -> bool {
        self.graph.nets().any(|net| self.graph.weight(net) != 1)
    }

    /// Whether any cell or net has a name of its own.
    pub fn has_names(&self) -> bool {
        !(self.labels.cells.is_empty() && self.labels.nets.is_empty())
    }

    /// Whether any net has a name of its own.
    pub fn has_net_names(&self) -> bool {
        !self.labels.nets.is_empty()
    }

    /// What a net is for, if its file says so.
    pub fn role(&self, net: NetId) -> Option<NetRole> {
        self.labels.roles.get(&net).copied()
    }

    /// The cell's name, or its number if it has none.
    pub fn cell_name(&self, cell: CellId) -> Cow<'_, str> {
        self.labels.cells.get(cell.index(), self.labels.first_number)
    }

    /// The net's name, or its number if it has none.
    pub fn net_name(&self, net: NetId) -> Cow<'_, str> {
        self.labels.nets.get(net.index(), self.labels.first_number)
    }

    /// The cell that drives the net, where that is known.
    pub fn driver(&self, net: NetId) -> Option<CellId> {
        self.graph.pins(net).first().copied().filter(|_| self.labels.driven[net.index()])
    }
}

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

fn add_within_limit(total: u64, more: u64, what: &'static str) -> Result<u64, Error> {
    total.checked_add(more).filter(|&sum| sum <= MAX_TOTAL).ok_or(Error::TotalTooLarge(what))
}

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
        Netlist { graph, sizes: self.sizes, relative_sizes: None, labels: self.labels }
    }
}
