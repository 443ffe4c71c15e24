//! What a solver is asked: loads, limits, fixed cells and an objective on a hypergraph.

use std::sync::Arc;

use super::limit_table::{capped, limit_table, tighten, weights_by_room};
use super::{Limits, MAX_PARTS, Objective, PartId, Partition, Rule, Solution};
use crate::{Balance, CellId, Error, Hypergraph, MAX_TOTAL, Netlist, Resources, Side};

/// Find the partition of least cut in which every part's load of every resource is within its limits, every fixed cell
/// is in its part, and no part is empty that need not be.
///
/// A list of limits or of loads has the first part's for each resource, then the second part's, and so on. With one
/// resource, that is one for each part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    two_way: crate::Problem,
    total_size: u64,
    /// The loads, unless they are the sizes.
    several: Option<Resources>,
    /// What a unit of each resource adds to a cell's size.
    weights: Vec<u64>,
    parts: usize,
    limits: Vec<Limits>,
    labels: Arc<Labels>,
    fixed: Vec<Option<PartId>>,
    objective: Objective,
    allows_empty: bool,
    /// How many parts the cells can occupy.
    fillable: usize,
}

/// What only reports need.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Labels {
    resources: Vec<String>,
    parts: Vec<String>,
    stated_limits: Vec<Limits>,
}

impl Problem {
    /// The problem of splitting `netlist` into this many parts, by [`Objective::Cut`] and with no cell fixed.
    pub fn new(netlist: &Netlist, parts: usize, rule: &Rule) -> Result<Self, Error> {
        if let Some(resources) = netlist.resources() {
            return Self::with_resources(netlist, resources, parts, rule);
        }
        let sizes = netlist.relative_sizes().filter(|_| !rule.is_absolute()).unwrap_or(&netlist.sizes);
        check_part_count(netlist.graph(), parts)?;
        if sizes.iter().any(|size| size[0] != size[1]) {
            return Err(Error::NeedsOneSize);
        }
        let stated = limit_table(rule, &[sizes.iter().map(|size| size[0]).sum()], parts)?;
        Self::of_sizes(netlist, sizes, vec![1], None, stated)
    }

    /// The same, where the cells have these loads in place of the netlist's own.
    pub fn with_resources(
        netlist: &Netlist,
        resources: &Resources,
        parts: usize,
        rule: &Rule,
    ) -> Result<Self, Error> {
        Error::unless_length(resources.cell_count(), netlist.graph().cell_count())?;
        check_part_count(netlist.graph(), parts)?;
        let stated = limit_table(rule, resources.totals(), parts)?;
        let weights = weights_by_room(&capped(&stated, resources.totals()), resources.totals());
        let size =
            |cell| resources.loads_of(cell).iter().zip(&weights).map(|(load, weight)| load * weight).sum();
        let sizes: Vec<[u64; 2]> = netlist.graph().cells().map(|cell| [size(cell); 2]).collect();
        Self::of_sizes(netlist, &sizes, weights, Some(resources), stated)
    }

    fn of_sizes(
        netlist: &Netlist,
        sizes: &[[u64; 2]],
        weights: Vec<u64>,
        resources: Option<&Resources>,
        stated_limits: Vec<Limits>,
    ) -> Result<Self, Error> {
        let (total_size, parts) =
            (sizes.iter().map(|size| size[0]).sum(), stated_limits.len() / weights.len());
        let limits = capped(&stated_limits, resources.map_or(&[total_size], Resources::totals));
        let room =
            |own: &[Limits]| own.iter().zip(&weights).map(|(limits, weight)| limits.most * weight).sum();
        let largest = limits.chunks(weights.len()).map(room).fold(0, u64::max);
        let names = resources.map(|resources| resources.names().to_vec()).unwrap_or_default();
        Ok(Self {
            two_way: crate::Problem::of_sizes(netlist, sizes, &Balance::Capacity(largest, largest))?,
            total_size,
            several: resources.filter(|resources| resources.count() > 1).cloned(),
            weights,
            parts,
            limits,
            labels: Arc::new(Labels { resources: names, parts: Vec::new(), stated_limits }),
            fixed: vec![None; sizes.len()],
            objective: Objective::Cut,
            allows_empty: false,
            fillable: parts.min(sizes.len()),
        })
    }

    /// The same problem, whose first parts have these names in reports.
    pub fn with_part_names(mut self, names: Vec<String>) -> Self {
        Arc::make_mut(&mut self.labels).parts = names;
        self
    }

    /// The same problem with another objective.
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// The same problem with an entry for each cell: its part, or `None` if it is free.
    pub fn with_fixed(self, fixed: Vec<Option<PartId>>) -> Result<Self, Error> {
        Error::unless_length(fixed.len(), self.graph().cell_count())?;
        let taken = self.occupied(fixed.iter().flatten())?;
        let free = fixed.iter().filter(|part| part.is_none()).count();
        Ok(Self { fillable: self.part_count().min(taken + free), fixed, ..self })
    }

    /// The same problem, in which a part may be empty if the rule lets it hold nothing.
    pub fn with_empty_parts_allowed(self) -> Self {
        Self { allows_empty: true, ..self }
    }

    /// The connections.
    #[inline]
    pub fn graph(&self) -> &Hypergraph {
        self.two_way.graph()
    }

    /// The same cells and nets with two sides, each of the largest part's capacity, and no cell fixed. It seldom
    /// has a solution. It is for the tools that look only at sizes and connections.
    pub fn two_way(&self) -> &crate::Problem {
        &self.two_way
    }

    /// How many parts there are.
    #[inline]
    pub fn part_count(&self) -> usize {
        self.parts
    }

    /// Every part, in order.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = PartId> + ExactSizeIterator + Clone + use<> {
        (0..self.part_count() as u32).map(PartId)
    }

    /// What is to be least.
    #[inline]
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The name that a part [was given](Self::with_part_names).
    pub fn part_name(&self, part: PartId) -> Option<&str> {
        self.labels.parts.get(part.index()).map(String::as_str)
    }

    /// How many resources there are.
    #[inline]
    pub fn resource_count(&self) -> usize {
        self.weights.len()
    }

    /// Their names. There are none if the only resource is the cells' size.
    pub fn resource_names(&self) -> &[String] {
        &self.labels.resources
    }

    /// What a cell adds to its part's load of each resource.
    #[inline]
    pub fn loads_of(&self, cell: CellId) -> &[u64] {
        match &self.several {
            Some(resources) => resources.loads_of(cell),
            None => &self.two_way.loads[cell.index()][..1],
        }
    }

    /// The load of all cells, for each resource.
    pub fn total_loads(&self) -> &[u64] {
        self.several.as_ref().map_or(std::slice::from_ref(&self.total_size), Resources::totals)
    }

    /// What a cell adds to its part's load. With several resources, it is the sum of its loads times their
    /// [weights](Self::resource_weights).
    #[inline]
    pub fn size(&self, cell: CellId) -> u64 {
        self.two_way.load(cell, Side::Zero)
    }

    /// Factors that make the resources comparable: the less room there is for one, the larger is its factor.
    #[inline]
    pub fn resource_weights(&self) -> &[u64] {
        &self.weights
    }

    /// The size of all cells.
    pub fn total_size(&self) -> u64 {
        self.total_size
    }

    /// Each part's limits. No most is above the load of all cells.
    pub fn limits(&self) -> &[Limits] {
        &self.limits
    }

    /// Those of one part, for each resource.
    pub fn limits_of(&self, part: PartId) -> &[Limits] {
        &self.limits[part.index() * self.resource_count()..][..self.resource_count()]
    }

    /// The same as the rule states them, even if that is far more than the cells need.
    pub fn stated_limits_of(&self, part: PartId) -> &[Limits] {
        &self.labels.stated_limits[part.index() * self.resource_count()..][..self.resource_count()]
    }

    /// The limits without the loads that no solution can have: those that are no multiple of the cells' common
    /// divisor, and those that would leave too much or too little for the other parts.
    pub fn tight_limits(&self) -> Vec<Limits> {
        let mut limits = self.limits.clone();
        for resource in 0..self.resource_count() {
            let loads = self.graph().cells().map(|cell| self.loads_of(cell)[resource]);
            tighten(limits.iter_mut().skip(resource).step_by(self.resource_count()).collect(), loads);
        }
        limits
    }

    /// The part that a cell is fixed to.
    #[inline]
    pub fn fixed(&self, cell: CellId) -> Option<PartId> {
        self.fixed[cell.index()]
    }

    /// How many parts must have a cell: all, or as many as there are cells for, or none if empty parts are allowed.
    #[inline]
    pub fn least_occupied(&self) -> usize {
        if self.allows_empty { 0 } else { self.fillable }
    }

    /// How many different parts these are.
    fn occupied<'a>(&self, parts: impl IntoIterator<Item = &'a PartId>) -> Result<usize, Error> {
        let mut is_occupied = vec![false; self.part_count()];
        for part in parts {
            let unknown = || Error::NoSuchPart { index: part.index(), parts: self.part_count() };
            *is_occupied.get_mut(part.index()).ok_or_else(unknown)? = true;
        }
        Ok(is_occupied.into_iter().filter(|&is_occupied| is_occupied).count())
    }

    /// The load that a partition puts on each part. Fails if it is not of these cells and parts.
    pub fn loads(&self, partition: &Partition) -> Result<Vec<u64>, Error> {
        Error::unless_length(partition.parts().len(), self.graph().cell_count())?;
        self.occupied(partition.parts())?;
        let mut loads = vec![0; self.limits.len()];
        for cell in self.graph().cells() {
            let first = partition.part(cell).index() * self.resource_count();
            for (sum, load) in loads[first..].iter_mut().zip(self.loads_of(cell)) {
                *sum += load;
            }
        }
        Ok(loads)
    }

    /// All that keeps a partition from being a solution. Fails if it is not of these cells and parts.
    pub fn faults(&self, partition: &Partition) -> Result<Vec<Error>, Error> {
        let mut faults = Vec::new();
        for (at, (&limits, load)) in self.limits.iter().zip(self.loads(partition)?).enumerate() {
            if limits.violation(load) > 0 {
                let part = PartId::new(at / self.resource_count());
                faults.push(match self.resource_names().get(at % self.resource_count()) {
                    Some(name) => {
                        let limits = Limits { least: self.labels.stated_limits[at].least, ..limits };
                        Error::UnbalancedResource { part, resource: name.clone(), load, limits }
                    }
                    None => Error::Unbalanced { part, load, limits },
                });
            }
        }
        let occupied = self.occupied(partition.parts())?;
        if occupied < self.least_occupied() {
            faults.push(Error::EmptyParts { occupied, wanted: self.least_occupied() });
        }
        for cell in self.graph().cells() {
            if let Some(part) = self.fixed(cell).filter(|&part| part != partition.part(cell)) {
                faults.push(Error::LeftItsPart { cell, part });
            }
        }
        Ok(faults)
    }

    /// Checks a partition, and counts its cut.
    pub fn check(&self, partition: Partition) -> Result<Solution, Error> {
        match self.faults(&partition)?.into_iter().next() {
            Some(fault) => Err(fault),
            None => Ok(Solution { cut: partition.cut(self.graph(), self.objective)?, partition }),
        }
    }

    /// The problem in which each cell is merged into the cell `clusters[cell]`, as by
    /// [`contract`](crate::Problem::contract) for two sides.
    pub fn contract(&self, clusters: &[CellId]) -> Result<Self, Error> {
        let two_way = self.two_way.contract(clusters)?;
        let mut fixed = vec![None; two_way.graph().cell_count()];
        for (cell, cluster) in self.graph().cells().zip(clusters) {
            if let Some(part) = self.fixed(cell)
                && fixed[cluster.index()].replace(part).is_some_and(|other| other != part)
            {
                return Err(Error::LeftItsPart { cell, part });
            }
        }
        let several = self.several.as_ref().map(|resources| resources.contract(clusters, fixed.len()));
        let (weights, limits, labels) = (self.weights.clone(), self.limits.clone(), Arc::clone(&self.labels));
        Self { two_way, several, weights, limits, labels, fixed: Vec::new(), ..*self }.with_fixed(fixed)
    }
}

fn check_part_count(graph: &Hypergraph, parts: usize) -> Result<(), Error> {
    if !(1..=MAX_PARTS).contains(&parts) {
        return Err(Error::BadPartCount(parts));
    }
    let most_times = |net| Objective::Km1.times(graph.pins(net).len().min(parts));
    let dearest: u128 =
        graph.nets().map(|net| u128::from(graph.weight(net)) * u128::from(most_times(net))).sum();
    if dearest > u128::from(MAX_TOTAL) {
        return Err(Error::TotalTooLarge("net weights, for each part that a net can span,"));
    }
    Ok(())
}
