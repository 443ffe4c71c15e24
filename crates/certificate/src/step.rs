//! The steps of a segment, and how a solver writes them.

use hypergraph::Side;

use crate::varint::{put, zigzag};
use crate::{Decision, Group, Tie, Transfer};

pub(crate) const BRANCH: u64 = 0;
pub(crate) const ELSEWHERE: u64 = 1;
pub(crate) const PLAIN: u64 = 2;
pub(crate) const GROUPS: u64 = 3;
pub(crate) const SHARES: u64 = 4;
pub(crate) const FORCE: u64 = 5;
pub(crate) const OVERLOAD: u64 = 6;
pub(crate) const NO_FIT: u64 = 7;
pub(crate) const SPREAD: u64 = 8;
pub(crate) const SPARE_GROUPS: u64 = 9;
pub(crate) const COARSE_OVERLOAD: u64 = 12;
pub(crate) const MIXES: u64 = 14;
pub(crate) const SLACK: u64 = 15;
pub(crate) const CROSSING: u64 = 16;
pub(crate) const TIES: u64 = 17;

/// The witness of a flow or packing bound: what each pin receives from its net, and a price on load.
#[derive(Clone, Copy, Debug)]
pub struct Shares<'a> {
    /// The side that the flow starts from, and whose load has the price.
    pub side: Side,
    /// The amount that stands for one unit of net weight.
    pub scale: u64,
    /// Loads and the capacity are divided by this, rounding down, before they are priced.
    pub load_divisor: u64,
    /// The price of one unit of divided load.
    pub price: u64,
    /// Net after net, what each pin but the last receives. A pin that sends has a negative amount, and
    /// the last pin's makes the sum zero. Nets that are paid, whole or without weight are left out.
    pub amounts: &'a [i64],
}

/// How to read the bundles of a spreading witness.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pair_limit: usize,
    factor: [u64; 2],
    load_factors: [u64; 2],
    load_divisor: u128,
}

impl Spread {
    /// Nets of up to `pair_limit` pins have a traffic for each pair. `factor` is the numerator and the
    /// denominator that turn traffic into weight. A cell's load is its load on side 0.
    pub fn new(pair_limit: usize, factor: [u64; 2]) -> Self {
        Self { pair_limit, factor, load_factors: [1, 0], load_divisor: 1 }
    }

    /// Makes a cell's load the sum of its two loads times `factors`, over `divisor`, rounded down.
    pub fn loads(self, factors: [u64; 2], divisor: u128) -> Self {
        Self { load_factors: factors, load_divisor: divisor, ..self }
    }
}

/// A load that is a mix of a problem's resources, and the bundles that carry it.
#[derive(Clone, Debug)]
pub struct Mix<'a> {
    /// A cell's load is the sum of its loads times these weights, over the divisor, rounded down.
    pub weights: &'a [u64],
    /// It is above 0.
    pub divisor: u64,
    /// The bundles.
    pub bundles: Vec<&'a [u8]>,
}

/// Writes the tree of one subproblem, each node before its children.
#[derive(Clone, Debug)]
pub struct SegmentWriter {
    bytes: Vec<u8>,
}

impl SegmentWriter {
    /// Starts the segment for the subproblem with these decisions.
    pub fn new(subproblem: &[Decision]) -> Self {
        let mut writer = Self { bytes: Vec::new() };
        writer.decisions(subproblem);
        writer
    }

    /// A node with a child for each decision, in the order that their trees follow.
    pub fn branch(&mut self, children: &[Decision]) {
        put(&mut self.bytes, BRANCH);
        self.decisions(children);
    }

    /// A leaf that another segment proves.
    pub fn elsewhere(&mut self) {
        put(&mut self.bytes, ELSEWHERE);
    }

    /// A leaf at which a side is overfull, or the nets cut so far reach the bound.
    pub fn plain_leaf(&mut self) {
        put(&mut self.bytes, PLAIN);
    }

    /// A node with a child for each of the [`group_cases`](crate::group_cases) of each group. The groups
    /// share no net, and there are too many to cut a net in each.
    pub fn groups(&mut self, groups: &[Group]) {
        put(&mut self.bytes, GROUPS);
        self.put_groups(groups);
    }

    fn put_groups(&mut self, groups: &[Group]) {
        put(&mut self.bytes, groups.len() as u64);
        for group in groups {
            put(&mut self.bytes, group.len() as u64);
            for clump in group {
                put(&mut self.bytes, clump.len() as u64);
                for net in clump {
                    put(&mut self.bytes, net.index() as u64);
                }
            }
        }
    }

    /// A leaf at which `shares` prove the bound.
    pub fn shares_leaf(&mut self, shares: &Shares<'_>) {
        put(&mut self.bytes, SHARES);
        self.shares(shares);
    }

    /// A node with one child: `shares` prove the bound wherever one of the cell decisions fails.
    pub fn force(&mut self, shares: &Shares<'_>, forced: &[Decision]) {
        put(&mut self.bytes, FORCE);
        self.shares(shares);
        self.decisions(forced);
    }

    /// A leaf at which, with these prices on the sides' loads, the cells cost more than the capacities.
    pub fn overload_leaf(&mut self, prices: [u64; 2]) {
        for value in [OVERLOAD, prices[0], prices[1]] {
            put(&mut self.bytes, value);
        }
    }

    /// The same once each side's loads and room are divided by its grain, and rounded down.
    pub fn coarse_overload_leaf(&mut self, grains: [u64; 2], prices: [u64; 2]) {
        for value in [COARSE_OVERLOAD, grains[0], grains[1], prices[0], prices[1]] {
            put(&mut self.bytes, value);
        }
    }

    /// A leaf at which the blocks of cells that are too dear to cut cannot be fitted into the sides.
    pub fn no_fit_leaf(&mut self) {
        put(&mut self.bytes, NO_FIT);
    }

    /// A leaf at which the trees and paths of `bundles` prove the bound.
    pub fn spread_leaf(&mut self, spread: &Spread, bundles: &[impl AsRef<[u8]>]) {
        put(&mut self.bytes, SPREAD);
        self.put_spread(spread, bundles);
    }

    /// The same with trees of several loads, at the root of a problem with [parts](crate::parts). The loads of `spread`
    /// are passed over.
    pub fn mixes_leaf(&mut self, spread: &Spread, mixes: &[Mix<'_>]) {
        for value in [MIXES, spread.pair_limit as u64, spread.factor[0], spread.factor[1], mixes.len() as u64]
        {
            put(&mut self.bytes, value);
        }
        for mix in mixes {
            for &value in mix.weights.iter().chain([&mix.divisor]) {
                put(&mut self.bytes, value);
            }
            self.put_bundles(&mix.bundles);
        }
    }

    /// A node with a child for each of the [`group_cases`](crate::group_cases) of each group, each followed by its
    /// mirror image unless the node is symmetric. The `bundles` leave too little of the budget to cut a net in
    /// every group.
    pub fn spare_groups(&mut self, spread: &Spread, bundles: &[impl AsRef<[u8]>], groups: &[Group]) {
        put(&mut self.bytes, SPARE_GROUPS);
        self.put_spread(spread, bundles);
        self.put_groups(groups);
    }

    /// Goes before the root's own step. The transfers of this and all later segments use what `bundles` leave to spare.
    pub fn slack(&mut self, spread: &Spread, bundles: &[impl AsRef<[u8]>]) {
        put(&mut self.bytes, SLACK);
        self.put_spread(spread, bundles);
    }

    /// A leaf at which [too much](Transfer::TOO_MUCH) flows from side 0 to side 1.
    pub fn crossing_leaf(&mut self, crossing: &[Transfer]) {
        put(&mut self.bytes, CROSSING);
        self.put_transfers(crossing);
    }

    /// A node with one child, in which each tie's cell is on its side. A flow from side 0 to side 1 and the tie's own would
    /// be too much otherwise.
    pub fn ties(&mut self, crossing: &[Transfer], ties: &[Tie]) {
        put(&mut self.bytes, TIES);
        self.put_transfers(crossing);
        put(&mut self.bytes, ties.len() as u64);
        for tie in ties {
            put(&mut self.bytes, Decision::Cell(tie.cell, tie.side).code());
            self.put_transfers(&tie.transfers);
        }
    }

    fn put_transfers(&mut self, transfers: &[Transfer]) {
        put(&mut self.bytes, transfers.len() as u64);
        for &Transfer { net, pins: [from, to], amount } in transfers {
            for value in [net.index() as u64, from.into(), to.into(), amount.into()] {
                put(&mut self.bytes, value);
            }
        }
    }

    fn put_spread(&mut self, spread: &Spread, bundles: &[impl AsRef<[u8]>]) {
        put(&mut self.bytes, spread.pair_limit as u64);
        let divisor = [spread.load_divisor as u64, (spread.load_divisor >> u64::BITS) as u64];
        let numbers = [spread.factor, spread.load_factors, divisor];
        for value in numbers.into_iter().flatten() {
            put(&mut self.bytes, value);
        }
        self.put_bundles(bundles);
    }

    fn put_bundles(&mut self, bundles: &[impl AsRef<[u8]>]) {
        put(&mut self.bytes, bundles.len() as u64);
        self.bytes.reserve(bundles.iter().map(|bundle| bundle.as_ref().len() + 4).sum());
        for bundle in bundles {
            put(&mut self.bytes, bundle.as_ref().len() as u64);
            self.bytes.extend(bundle.as_ref());
        }
    }

    /// The number of bytes so far.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The finished segment.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    fn decisions(&mut self, decisions: &[Decision]) {
        put(&mut self.bytes, decisions.len() as u64);
        for decision in decisions {
            put(&mut self.bytes, decision.code());
        }
    }

    fn shares(&mut self, shares: &Shares<'_>) {
        for value in [shares.side.index() as u64, shares.scale, shares.load_divisor, shares.price] {
            put(&mut self.bytes, value);
        }
        for &amount in shares.amounts {
            put(&mut self.bytes, zigzag(amount));
        }
    }
}
