//! A problem after the reductions that a proof may take for granted.

use hypergraph::parts::{Limits, Problem};
use hypergraph::{NetId, PerNet};
use num_integer::gcd;

use crate::Claim;

/// A problem with its twin nets merged, its weights divided by their common divisor, and its limits made tight.
#[derive(Debug)]
pub struct Reduced<'p> {
    problem: &'p Problem,
    weights: PerNet<u64>,
    nets: Vec<NetId>,
    unit: u64,
    limits: Vec<Limits>,
    /// No partition has a larger cut, in reduced weights.
    dearest: u64,
}

impl<'p> Reduced<'p> {
    /// Takes time about linear in the pins.
    pub fn new(problem: &'p Problem) -> Self {
        let graph = problem.graph();
        let mut weights: PerNet<u64> =
            graph.nets().map(|net| if graph.pins(net).len() > 1 { graph.weight(net) } else { 0 }).collect();
        graph.merge_twins(&mut weights, |_| true);
        let unit = weights.iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1);
        for weight in weights.iter_mut() {
            *weight /= unit;
        }
        let most_times = |net| problem.objective().times(graph.pins(net).len().min(problem.part_count()));
        Self {
            problem,
            nets: graph.nets().filter(|&net| weights[net] > 0).collect(),
            dearest: graph.nets().map(|net| weights[net] * most_times(net)).sum(),
            weights,
            unit,
            limits: problem.tight_limits(),
        }
    }

    /// The problem as it was given.
    #[inline]
    pub fn problem(&self) -> &'p Problem {
        self.problem
    }

    /// The nets that have a weight left, in order.
    #[inline]
    pub fn nets(&self) -> &[NetId] {
        &self.nets
    }

    /// A net's reduced weight.
    #[inline]
    pub fn weight(&self, net: NetId) -> u64 {
        self.weights[net]
    }

    /// What a reduced weight of 1 is in the problem. Every cut is a multiple of it.
    pub fn unit(&self) -> u64 {
        self.unit
    }

    /// The [tight limits](Problem::tight_limits).
    #[inline]
    pub fn limits(&self) -> &[Limits] {
        &self.limits
    }

    /// The reduced cut that a claim says no solution is below. For no solution, that is more than any cut.
    pub fn target(&self, claim: Claim) -> u64 {
        match claim {
            Claim::AtLeast(bound) => bound.div_ceil(self.unit).min(self.dearest + 1),
            Claim::Infeasible => self.dearest + 1,
        }
    }
}
