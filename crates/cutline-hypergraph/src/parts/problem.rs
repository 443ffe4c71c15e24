//! What a solver is asked: sizes, limits, fixed cells and an objective on a hypergraph.

use num_integer::gcd;

use super::{Limits, MAX_PARTS, Objective, PartId, Partition, Rule, Solution};
use crate::{Balance, CellId, Error, Hypergraph, MAX_TOTAL, Netlist, Side};

/// Find the partition of least cut in which every part's load is within its limits, every fixed cell is in its
/// part, and no part is empty that need not be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    two_way: crate::Problem,
    total_size: u64,
    limits: Vec<Limits>,
    fixed: Vec<Option<PartId>>,
    objective: Objective,
    allows_empty: bool,
    /// How many parts the cells can occupy.
    fillable: usize,
}

impl Problem {
    /// The problem of splitting `netlist` into this many parts, by [`Objective::Cut`] and with no cell fixed.
    pub fn new(netlist: &Netlist, parts: usize, rule: &Rule) -> Result<Self, Error> {
        let relative = netlist.relative_sizes().filter(|_| !matches!(rule, Rule::Capacities(_)));
        let sizes = relative.unwrap_or(&netlist.sizes);
        if !(1..=MAX_PARTS).contains(&parts) {
            return Err(Error::BadPartCount(parts));
        } else if sizes.iter().any(|size| size[0] != size[1]) {
            return Err(Error::NeedsOneSize);
        }
        let graph = netlist.graph();
        let most_times = |net| Objective::Km1.times(graph.pins(net).len().min(parts));
        let dearest: u128 =
            graph.nets().map(|net| u128::from(graph.weight(net)) * u128::from(most_times(net))).sum();
        if dearest > u128::from(MAX_TOTAL) {
            return Err(Error::TotalTooLarge("net weights, for each part that a net can span,"));
        }
        let total_size = sizes.iter().map(|size| size[0]).sum();
        let limits = rule.limits(total_size, parts)?;
        let largest = limits.iter().map(|limits| limits.most).fold(0, u64::max);
        Ok(Self {
            two_way: crate::Problem::of_sizes(netlist, sizes, &Balance::Capacity(largest, largest))?,
            total_size,
            limits,
            fixed: vec![None; graph.cell_count()],
            objective: Objective::Cut,
            allows_empty: false,
            fillable: parts.min(graph.cell_count()),
        })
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
        self.limits.len()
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

    /// What a cell adds to its part's load.
    #[inline]
    pub fn size(&self, cell: CellId) -> u64 {
        self.two_way.load(cell, Side::Zero)
    }

    /// The size of all cells.
    pub fn total_size(&self) -> u64 {
        self.total_size
    }

    /// Each part's limits, as the rule gives them.
    pub fn limits(&self) -> &[Limits] {
        &self.limits
    }

    /// The limits without the loads that no solution can have: those that are no multiple of the sizes' common
    /// divisor, and those that would leave too much or too little for the other parts.
    pub fn tight_limits(&self) -> Vec<Limits> {
        let step = self.graph().cells().fold(0, |step, cell| gcd(step, self.size(cell))).max(1);
        let rounded = self.limits.iter().map(|limits| {
            (u128::from(limits.least.next_multiple_of(step)), u128::from(limits.most / step * step))
        });
        let (all_least, all_most) =
            rounded.clone().fold((0, 0), |sums, own| (sums.0 + own.0, sums.1 + own.1));
        let total = u128::from(self.total_size());
        let tighten = |(least, most): (u128, u128)| Limits {
            least: least.max(total.saturating_sub(all_most - most)) as u64,
            most: most.min(total.saturating_sub(all_least - least)) as u64,
        };
        rounded.map(tighten).collect()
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
        let mut loads = vec![0; self.part_count()];
        for cell in self.graph().cells() {
            loads[partition.part(cell).index()] += self.size(cell);
        }
        Ok(loads)
    }

    /// All that keeps a partition from being a solution. Fails if it is not of these cells and parts.
    pub fn faults(&self, partition: &Partition) -> Result<Vec<Error>, Error> {
        let mut faults = Vec::new();
        for ((part, &limits), load) in self.parts().zip(&self.limits).zip(self.loads(partition)?) {
            if limits.violation(load) > 0 {
                faults.push(Error::Unbalanced { part, load, limits });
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
        Self { two_way, limits: self.limits.clone(), fixed: Vec::new(), ..*self }.with_fixed(fixed)
    }
}
