//! What the checker works out about a problem before any decision.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use hypergraph::parts::{Objective, Problem};
use hypergraph::{CellId, NetId};
use num_integer::gcd;

use crate::file::Claim;

pub(super) struct Facts<'p> {
    pub problem: &'p Problem,
    /// The nets that can cost anything, in order. Each has the weight of all nets on its cells, divided by `unit`.
    pub nets: Vec<(NetId, i128)>,
    unit: i128,
    /// For each part, the loads of each resource that it can have in a solution.
    pub loads: Vec<Vec<RangeInclusive<i128>>>,
}

impl<'p> Facts<'p> {
    pub fn of(problem: &'p Problem) -> Self {
        let graph = problem.graph();
        let (mut nets, mut places) = (Vec::new(), HashMap::new());
        for net in graph.nets().filter(|&net| graph.pins(net).len() > 1) {
            let mut cells = graph.pins(net).to_vec();
            cells.sort();
            let place = *places.entry(cells).or_insert(nets.len());
            if place == nets.len() {
                nets.push((net, 0));
            }
            nets[place].1 += i128::from(graph.weight(net));
        }
        nets.retain(|&(_, weight)| weight > 0);
        let unit = nets.iter().fold(0, |unit, &(_, weight)| gcd(unit, weight)).max(1);
        for (_, weight) in &mut nets {
            *weight /= unit;
        }
        let mut loads = vec![Vec::new(); problem.part_count()];
        for resource in 0..problem.resource_count() {
            for (own, range) in loads.iter_mut().zip(possible_loads(problem, resource)) {
                own.push(range);
            }
        }
        Self { problem, nets, unit, loads }
    }

    pub fn resources(&self) -> Range<usize> {
        0..self.problem.resource_count()
    }

    pub fn load(&self, cell: CellId, resource: usize) -> i128 {
        self.problem.loads_of(cell)[resource].into()
    }

    pub fn is_km1(&self) -> bool {
        self.problem.objective() == Objective::Km1
    }

    /// The highest cut, in units, that the claim rules out.
    pub fn budget(&self, claim: Claim) -> i128 {
        let most_parts =
            |net: NetId| self.problem.graph().pins(net).len().min(self.problem.part_count()) as i128;
        let most_times = |net: NetId| (most_parts(net) - 1).min(if self.is_km1() { i128::MAX } else { 1 });
        let dearest = self.nets.iter().map(|&(net, weight)| weight * most_times(net)).sum();
        match claim {
            Claim::AtLeast(bound) => (i128::from(bound) - 1).div_euclid(self.unit).min(dearest),
            Claim::Infeasible => dearest,
        }
    }
}

/// A load is a multiple of the sizes' common divisor, and leaves the other parts neither too much nor too little.
fn possible_loads(problem: &Problem, resource: usize) -> Vec<RangeInclusive<i128>> {
    let sizes = problem.graph().cells().map(|cell| i128::from(problem.loads_of(cell)[resource]));
    let limits = problem.parts().map(|part| problem.limits_of(part)[resource]);
    let (step, total): (i128, i128) = (sizes.clone().fold(0, gcd).max(1), sizes.sum());
    let least: Vec<i128> =
        limits.clone().map(|own| (i128::from(own.least) + step - 1) / step * step).collect();
    let most: Vec<i128> = limits.map(|own| i128::from(own.most) / step * step).collect();
    let (all_least, all_most): (i128, i128) = (least.iter().sum(), most.iter().sum());
    let range = |(least, most): (i128, i128)| {
        least.max(total - (all_most - most))..=most.min(total - (all_least - least))
    };
    least.into_iter().zip(most).map(range).collect()
}
