//! What a solver is asked: loads, capacities and fixed cells on a hypergraph.

use std::sync::Arc;

use crate::{Balance, CellId, Error, Hypergraph, Netlist, Partition, Side, Solution};

/// Find the partition of least cut in which no side's load is over its capacity and every fixed
/// cell is on its side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) graph: Arc<Hypergraph>,
    pub(crate) loads: Vec<[u64; 2]>,
    pub(crate) capacities: [u64; 2],
    pub(crate) fixed: Vec<Option<Side>>,
}

impl Problem {
    /// The problem of splitting `netlist` under a balance rule, with no cell fixed. Its cells have one resource.
    pub fn new(netlist: &Netlist, balance: &Balance) -> Result<Self, Error> {
        if netlist.several_resources().is_some() {
            return Err(Error::SeveralResources);
        }
        let relative = netlist.relative_sizes().filter(|_| !matches!(balance, Balance::Capacity(..)));
        Self::of_sizes(netlist, relative.unwrap_or(&netlist.sizes), balance)
    }

    pub(crate) fn of_sizes(netlist: &Netlist, sizes: &[[u64; 2]], balance: &Balance) -> Result<Self, Error> {
        let (loads, capacities) = balance.limits(sizes)?;
        let problem =
            Self { graph: Arc::clone(&netlist.graph), fixed: vec![None; loads.len()], loads, capacities };
        Ok(problem.with_capacities(capacities))
    }

    /// The same problem with an entry for each cell: its side, or `None` if it is free.
    pub fn with_fixed(self, fixed: Vec<Option<Side>>) -> Result<Self, Error> {
        Error::unless_length(fixed.len(), self.loads.len())?;
        Ok(Self { fixed, ..self })
    }

    /// The same problem with other capacities.
    pub fn with_capacities(self, capacities: [u64; 2]) -> Self {
        // A capacity past the total load changes nothing, and would be a risk in every sum.
        let capacities = Side::BOTH.map(|side| capacities[side.index()].min(self.total_load(side)));
        Self { capacities, ..self }
    }

    /// The same problem, in which no side is empty while there is a free cell to fill it. Fix the cells first.
    ///
    /// A side that has room for every cell has no use for its loads. So it counts its cells in their place, and may
    /// hold all but one.
    pub fn without_empty_sides(mut self) -> Self {
        let cells = self.loads.len() as u64;
        if cells < 2 || !self.fixed.contains(&None) {
            return self;
        }
        for side in Side::BOTH {
            if self.capacity(side) == self.total_load(side) && !self.fixed.contains(&Some(side.other())) {
                for load in &mut self.loads {
                    load[side.index()] = 1;
                }
                self.capacities[side.index()] = cells - 1;
            }
        }
        self
    }

    /// The connections.
    #[inline]
    pub fn graph(&self) -> &Hypergraph {
        &self.graph
    }

    /// What a cell uses of a side's capacity when it is there.
    #[inline]
    pub fn load(&self, cell: CellId, side: Side) -> u64 {
        self.loads[cell.index()][side.index()]
    }

    /// The load of a side that holds every cell.
    pub fn total_load(&self, side: Side) -> u64 {
        self.loads.iter().map(|load| load[side.index()]).sum()
    }

    /// The most load that a side may hold. It is at most [`total_load`](Self::total_load).
    #[inline]
    pub fn capacity(&self, side: Side) -> u64 {
        self.capacities[side.index()]
    }

    /// The side that a cell is fixed to.
    #[inline]
    pub fn fixed(&self, cell: CellId) -> Option<Side> {
        self.fixed[cell.index()]
    }

    /// Whether the mirror image of every solution is a solution.
    pub fn is_symmetric(&self) -> bool {
        self.capacities[0] == self.capacities[1]
            && self.loads.iter().all(|load| load[0] == load[1])
            && self.fixed.iter().all(Option::is_none)
    }

    /// The load that a partition puts on each side.
    pub fn side_loads(&self, partition: &Partition) -> Result<[u64; 2], Error> {
        partition.totals(&self.loads)
    }

    /// Checks a partition against the capacities and fixed cells, and counts its cut.
    pub fn check(&self, partition: Partition) -> Result<Solution, Error> {
        for (side, load) in Side::BOTH.into_iter().zip(self.side_loads(&partition)?) {
            if load > self.capacity(side) {
                return Err(Error::Overfull { side, load, capacity: self.capacity(side) });
            }
        }
        match self.graph.cells().find(|&cell| self.fixed(cell) == Some(partition.side(cell).other())) {
            Some(cell) => Err(Error::FixedCellMoved(cell)),
            None => Ok(Solution { cut: partition.cut(&self.graph)?, partition }),
        }
    }
}
