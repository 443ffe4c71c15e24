//! Several loads for each cell, such as its LUTs, flip-flops and RAMs.

use crate::limits::MAX_RESOURCES;
use crate::{CellId, Error, MAX_TOTAL};

/// Named resources, and each cell's load of each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resources {
    names: Vec<String>,
    loads: Vec<u64>,
    totals: Vec<u64>,
}

impl Resources {
    /// The `loads` are the first cell's of each resource, then the second cell's, and so on.
    pub fn new(names: Vec<String>, loads: Vec<u64>) -> Result<Self, Error> {
        if !(1..=MAX_RESOURCES).contains(&names.len()) {
            return Err(Error::BadResourceCount(names.len()));
        } else if (1..names.len()).any(|at| names[..at].contains(&names[at])) {
            return Err(Error::BadResources("two resources have the same name"));
        } else if !loads.len().is_multiple_of(names.len()) {
            return Err(Error::BadResources("each cell needs a load of each resource"));
        } else if loads.iter().copied().map(u128::from).sum::<u128>() > MAX_TOTAL.into() {
            return Err(Error::TotalTooLarge("loads of all resources"));
        }
        let total = |resource: usize| loads.iter().skip(resource).step_by(names.len()).sum();
        Ok(Self { totals: (0..names.len()).map(total).collect(), names, loads })
    }

    /// The same for `count` resources that are named `1`, `2` and so on.
    pub fn numbered(count: usize, loads: Vec<u64>) -> Result<Self, Error> {
        if count > MAX_RESOURCES {
            return Err(Error::BadResourceCount(count));
        }
        Self::new((1..=count).map(|number| number.to_string()).collect(), loads)
    }

    /// Their names, in order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// How many there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.totals.len()
    }

    /// A cell's load of each. Panics, like a slice, on a cell past the end.
    #[inline]
    pub fn loads_of(&self, cell: CellId) -> &[u64] {
        &self.loads[cell.index() * self.count()..][..self.count()]
    }

    /// The load of all cells, for each.
    pub fn totals(&self) -> &[u64] {
        &self.totals
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.loads.len() / self.count()
    }

    /// The loads of `count` clusters, where each cell is merged into `clusters[cell]`.
    pub(crate) fn contract(&self, clusters: &[CellId], count: usize) -> Self {
        let mut loads = vec![0; count * self.count()];
        for (cluster, own) in clusters.iter().zip(self.loads.chunks(self.count())) {
            for (sum, load) in loads[cluster.index() * self.count()..].iter_mut().zip(own) {
                *sum += load;
            }
        }
        Self { names: self.names.clone(), loads, totals: self.totals.clone() }
    }
}
