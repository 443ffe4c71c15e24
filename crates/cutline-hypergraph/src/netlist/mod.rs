//! A circuit as a file describes it.

mod builder;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::gcd;

pub use self::builder::NetlistBuilder;
use crate::cell_types::CellTypes;
use crate::graph::NetTable;
use crate::names::Names;
use crate::{CellId, Error, Hypergraph, MAX_TOTAL, NetId, Resources, Side};

/// A [`Hypergraph`] with cell sizes, names and drivers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Netlist {
    pub(crate) graph: Arc<Hypergraph>,
    pub(crate) sizes: Vec<[u64; 2]>,
    /// The sizes that relative rules go by, if they are others.
    relative_sizes: Option<Vec<[u64; 2]>>,
    resources: Option<Arc<Resources>>,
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
    types: CellTypes,
}

fn add_within_limit(total: u64, more: u64, what: &'static str) -> Result<u64, Error> {
    total.checked_add(more).filter(|&sum| sum <= MAX_TOTAL).ok_or(Error::TotalTooLarge(what))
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

    /// The same netlist, whose cells have these loads in place of their sizes. If there is one resource, that is their
    /// size. If there are several, each cell has the size 1, which no rule goes by.
    pub fn with_resources(self, resources: Resources) -> Result<Self, Error> {
        Error::unless_length(resources.cell_count(), self.sizes.len())?;
        let size = |cell| if let &[only] = resources.loads_of(cell) { [only; 2] } else { [1; 2] };
        let sizes = self.graph.cells().map(size).collect();
        Ok(Self { sizes, relative_sizes: None, resources: Some(Arc::new(resources)), ..self })
    }

    /// The cells' loads, if they have [been given any](Self::with_resources).
    pub fn resources(&self) -> Option<&Resources> {
        self.resources.as_deref()
    }

    /// The same, if there is more than one resource.
    pub fn several_resources(&self) -> Option<&Resources> {
        self.resources().filter(|resources| resources.count() > 1)
    }

    /// The same netlist without the nets that `is_left_out` holds for. The others keep their names.
    pub fn without_nets(&self, is_left_out: impl Fn(NetId) -> bool) -> Self {
        let mut nets = NetTable::default();
        let mut labels = Labels {
            nets: Names::default(),
            driven: Vec::new(),
            roles: BTreeMap::new(),
            ..self.labels.clone()
        };
        for (index, net) in self.graph.nets().filter(|&net| !is_left_out(net)).enumerate() {
            nets.pins.extend_from_slice(self.graph.pins(net));
            nets.close_net(self.graph.weight(net));
            labels.nets.set(index, &self.net_name(net));
            labels.driven.push(self.labels.driven[net.index()]);
            labels.roles.extend(self.role(net).map(|role| (NetId::new(index), role)));
        }
        Self { graph: Arc::new(Hypergraph::new(self.sizes.len(), nets)), labels, ..self.clone() }
    }

    /// The cell's type, such as `LUT4`, if its file has types.
    pub fn cell_type(&self, cell: CellId) -> Option<&str> {
        self.labels.types.get(cell)
    }

    /// Whether any cell has a type.
    pub fn has_types(&self) -> bool {
        !self.labels.types.is_empty()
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
