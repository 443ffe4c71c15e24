//! Whether packing nodes are visited one at a time or in batches: whichever has taken less work for each.
//!
//! The lanes are ten times faster where flow spreads in a few sweeps, and slower on long thin netlists and on
//! trees too narrow to fill them. So they are tried, and tried again as the search grows, for a small share of it.

/// The least work that shows what a walk can do, for each pin and cell.
const TRIAL_WORK: u64 = 400;
/// Lanes that outgrow the cache are dear to set up. So their first trial waits for one trial's work for each this many pins
/// and cells, and for no more than the second number.
const WAIT: (u64, u64) = (1_400, 16);
/// A rate is that of about this many of the last nodes.
const MEMORY: f64 = 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Walk {
    Scalar,
    Batched,
}

/// Recent nodes and their work.
#[derive(Clone, Copy, Default)]
struct Rate {
    nodes: f64,
    work: f64,
}

impl Rate {
    fn add(&mut self, nodes: u64, work: u64) {
        let kept = (MEMORY / self.nodes).min(1.0);
        *self = Self { nodes: kept * self.nodes + nodes as f64, work: kept * self.work + work as f64 };
    }

    fn per_node(self) -> Option<f64> {
        (self.work > 0.0).then(|| self.work / self.nodes.max(1.0))
    }
}

pub(crate) struct Batching {
    pub current: Walk,
    scalar: Rate,
    batched: Rate,
    /// The work since the last change, and how much of it comes before the lanes are tried.
    stint: u64,
    wait: u64,
    trial: u64,
}

impl Batching {
    /// For an instance with this many pins and cells.
    pub fn new(size: usize) -> Self {
        let trial = TRIAL_WORK * size as u64;
        let wait = trial * (size as u64 / WAIT.0).clamp(1, WAIT.1);
        let (scalar, batched) = Default::default();
        Self { current: Walk::Scalar, scalar, batched, stint: 0, wait, trial }
    }

    #[cfg(test)]
    pub fn always_batched() -> Self {
        Self { current: Walk::Batched, trial: u64::MAX, ..Self::new(1) }
    }

    /// Takes in a slice, and chooses the walk of the next.
    pub fn record(&mut self, nodes: u64, work: u64) {
        self.stint += work;
        if self.current == Walk::Scalar { &mut self.scalar } else { &mut self.batched }.add(nodes, work);
        let rates = self.scalar.per_node().zip(self.batched.per_node()).filter(|_| self.stint >= self.trial);
        let next = match (self.current, rates) {
            (Walk::Scalar, _) if self.stint >= self.wait => Walk::Batched,
            (Walk::Batched, Some((scalar, batched))) if batched > scalar => Walk::Scalar,
            _ => return,
        };
        match next {
            Walk::Scalar => self.wait = self.wait.saturating_mul(2),
            Walk::Batched => self.batched = Rate::default(),
        }
        (self.current, self.stint) = (next, 0);
    }

    /// The lanes cannot take this instance.
    pub fn rule_out_lanes(&mut self) {
        (self.current, self.wait) = (Walk::Scalar, u64::MAX);
    }

    pub fn are_lanes_ruled_out(&self) -> bool {
        self.wait == u64::MAX
    }

    /// The work after which the choice is worth another look.
    pub fn work_until_review(&self) -> u64 {
        match self.current {
            Walk::Scalar => self.wait - self.stint,
            Walk::Batched => self.stint.max(self.trial),
        }
    }

    /// The work of a node in the quicker walk.
    pub fn node_work(&self) -> Option<f64> {
        [self.scalar, self.batched].into_iter().filter_map(Rate::per_node).reduce(f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of the work in each walk, over a long search in which a node costs this much in each.
    fn share_batched(node_work: [u64; 2]) -> f64 {
        let (mut batching, mut spent) = (Batching::new(1000), [0; 2]);
        while spent[0] + spent[1] < 1 << 32 {
            let walk = batching.current as usize;
            let nodes = batching.work_until_review().div_ceil(node_work[walk]);
            batching.record(nodes, nodes * node_work[walk]);
            spent[walk] += nodes * node_work[walk];
        }
        spent[1] as f64 / (spent[0] + spent[1]) as f64
    }

    #[test]
    fn a_small_netlist_tries_the_lanes_after_fewer_nodes() {
        let nodes_before_trial = |size: usize| {
            let (mut batching, mut nodes) = (Batching::new(size), 0);
            while batching.current == Walk::Scalar {
                batching.record(1, 20 * size as u64);
                nodes += 1;
            }
            nodes
        };
        assert_eq!([100, 14_000, 200_000].map(nodes_before_trial), [20, 200, 320]);
    }

    #[test]
    fn nearly_all_the_work_is_in_the_quicker_walk() {
        assert!(share_batched([50_000, 5_000]) > 0.999);
        assert!((1e-9..0.001).contains(&share_batched([50_000, 70_000])));
    }
}
