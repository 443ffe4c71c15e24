//! The loads that trees carry where a problem has resources: each resource alone, and an even mix of all.
//!
//! Where the resources lie in different regions, each needs its own region cut. Their trees then use different nets, and
//! add up to a bound that no one mix has.

use hypergraph::CellId;
use hypergraph::parts::{Limits, Problem};

/// The loads of a mix add up to about this much per cell, and are within this range, so that traffic stays in range.
const PER_CELL: u128 = 256;
const TOTALS: (u128, u128) = (1 << 16, 1 << 31);

/// For each step since a mix was last tried, its price counts as this share lower.
const FORGETTING: f32 = 0.01;
/// A step is thrown away if it is this many times as dear as another mix was.
const TOO_DEAR: f32 = 1.1;
/// The price of a mix that found no flow.
const HOPELESS: f32 = 10.0;

/// A cell's load is the sum of its loads times the weights, over the divisor.
pub(crate) struct Mix {
    pub weights: Vec<u64>,
    pub divisor: u64,
    /// The most of it that each side can hold. Among more parts, both are the largest part's.
    pub kept: [u64; 2],
}

impl Mix {
    /// Those of the resources that some cell has, and that no part can hold all of. There is at least one.
    pub fn all_of(problem: &Problem) -> Vec<Self> {
        let (limits, count) = (problem.tight_limits(), problem.resource_count());
        let is_short = |&resource: &usize| {
            limits.iter().skip(resource).step_by(count).any(|own| own.most < problem.total_loads()[resource])
        };
        let short: Vec<usize> = (0..count).filter(is_short).collect();
        let even = (short.len() != 1).then_some(&short[..]);
        short.chunks(1).chain(even).map(|resources| Self::of(problem, &limits, resources)).collect()
    }

    /// The mix in which each of these resources has about the same total.
    fn of(problem: &Problem, limits: &[Limits], resources: &[usize]) -> Self {
        let total = |resource: usize| u128::from(problem.total_loads()[resource]);
        let wanted = (PER_CELL * problem.graph().cell_count() as u128).clamp(TOTALS.0, TOTALS.1);
        let each = resources.iter().map(|&resource| total(resource).max(wanted / resources.len() as u128));
        let (each, mut weights) = (each.max().unwrap_or(0), vec![0; problem.resource_count()]);
        for &resource in resources {
            weights[resource] = (each / total(resource)) as u64;
        }
        let all: u128 =
            resources.iter().map(|&resource| u128::from(weights[resource]) * total(resource)).sum();
        let mut mix = Self { weights, divisor: all.div_ceil(wanted).max(1) as u64, kept: [0; 2] };
        let room = |own: &[Limits]| mix.mixed(own.iter().map(|limits| limits.most));
        let kept: Vec<u64> = limits.chunks(problem.resource_count()).map(room).collect();
        let largest = kept.iter().copied().fold(0, u64::max);
        mix.kept = kept.try_into().unwrap_or([largest; 2]);
        mix
    }

    fn mixed(&self, loads: impl Iterator<Item = u64>) -> u64 {
        let sum: u128 =
            loads.zip(&self.weights).map(|(load, &weight)| u128::from(load) * u128::from(weight)).sum();
        (sum / u128::from(self.divisor)) as u64
    }

    pub fn load(&self, problem: &Problem, cell: CellId) -> u32 {
        self.mixed(problem.loads_of(cell).iter().copied()) as u32
    }
}

/// Which mix each step carries: the one that was cheapest, while the others are tried again now and then.
#[derive(Default)]
pub(crate) struct Rota {
    /// For each mix its last price, and the steps since.
    last: Vec<(f32, f32)>,
}

impl Rota {
    pub fn new(mixes: usize) -> Self {
        Self { last: vec![(0.0, 0.0); mixes] }
    }

    pub fn next(&self) -> usize {
        let hope = |mix: usize| self.last[mix].0 / (1.0 + FORGETTING * self.last[mix].1);
        (0..self.last.len()).min_by(|&a, &b| hope(a).total_cmp(&hope(b))).unwrap_or(0)
    }

    /// Notes the price of a step, if it found any flow, and says whether the step is worth keeping.
    pub fn accepts(&mut self, mix: usize, price: Option<f32>) -> bool {
        for (_, age) in &mut self.last {
            *age += 1.0;
        }
        let price = price.map_or(HOPELESS, |price| price.min(HOPELESS));
        self.last[mix] = (price, 0.0);
        self.last.iter().all(|other| price <= TOO_DEAR * other.0)
    }
}
