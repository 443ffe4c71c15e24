//! The bound that a spreading witness proves.
//!
//! A tree brings some cells' loads to its roots. Whatever sides the roots take, the load that finds no room
//! there lies across the cut from its root, and so passes between two pins that the cut separates. The same
//! holds for all of a path between the sides, and for some of a flow between [regions]. So the traffic that the cut separates is at least the worth
//! of the trees and paths, and the cut is at least that worth less every net's overload, plus
//! the weight that the cut nets have to spare.

mod bits;
mod branches;
mod bundle;
mod keep;
mod regions;
mod ways;

use std::thread;

use hypergraph::NetId;

use self::bundle::Tally;
pub(crate) use self::keep::Loads;
use self::ways::Ways;
use super::node::Node;
use crate::error::{Result, require};
use crate::varint::{take, take_slice};

/// The splits of a net are tried one by one, so it may have no more pins than this.
const MAX_PAIR_LIMIT: u64 = 12;
/// With this, an overload that saturates a `u128` is still more than any worth.
const MAX_NUMERATOR: u64 = 1 << 62;
/// Each kind of load takes a table of its own.
const MAX_MIXES: u64 = 64;
const OUT_OF_RANGE: &str = "a factor is out of range";
/// A thread pays for itself, and for its tables, with this many bytes and one more for each slot.
const THREAD_BYTES: usize = 50_000;

pub(crate) type ReadLoads<'a> = &'a dyn Fn(&mut &[u8]) -> Result<Loads>;

/// The traffic of a witness. Its amounts are weights times the denominator.
pub(super) struct Flow<'a> {
    node: &'a Node<'a>,
    ways: Ways,
    traffic: Vec<u64>,
    numerator: u128,
    denominator: u128,
    /// The budget less the bound, or `None` if the bound is over it.
    pub gap: Option<u128>,
    /// Whether it counts the worst split of a net, or has regions or a tree with several roots.
    pub needs_two_sides: bool,
}

impl<'a> Flow<'a> {
    /// Reads a witness, and works out its bound.
    pub fn read(bytes: &mut &[u8], node: &'a Node<'a>) -> Result<Self> {
        Self::read_with(bytes, node, |_| Ok(1), &|bytes| {
            let factors = [take(bytes)?, take(bytes)?];
            let divisor = u128::from(take(bytes)?) | u128::from(take(bytes)?) << u64::BITS;
            require(divisor > 0, OUT_OF_RANGE)?;
            keep::loads(node, factors, divisor)
        })
    }

    /// The same for a witness that has several kinds of load, each followed by its bundles.
    pub fn read_mixes(bytes: &mut &[u8], node: &'a Node<'a>, read_loads: ReadLoads<'_>) -> Result<Self> {
        Self::read_with(bytes, node, take, read_loads)
    }

    fn read_with(
        bytes: &mut &[u8],
        node: &'a Node<'a>,
        read_count: impl FnOnce(&mut &[u8]) -> Result<u64>,
        read_loads: ReadLoads<'_>,
    ) -> Result<Self> {
        let (pair_limit, numerator, denominator) = (take(bytes)?, take(bytes)?, take(bytes)?);
        let are_in_range = numerator <= MAX_NUMERATOR && denominator > 0;
        require(are_in_range && (2..=MAX_PAIR_LIMIT).contains(&pair_limit), OUT_OF_RANGE)?;
        let (ways, count) = (Ways::new(node.problem.graph(), pair_limit as usize)?, read_count(bytes)?);
        require((1..=MAX_MIXES).contains(&count), OUT_OF_RANGE)?;
        let mut mixes: Vec<(Loads, Vec<&[u8]>)> = Vec::new();
        for _ in 0..count {
            mixes.push((
                read_loads(bytes)?,
                (0..take(bytes)?).map(|_| take_slice(bytes)).collect::<Result<_>>()?,
            ));
        }
        let mut tally: Option<Tally<'_>> = None;
        for (loads, bundles) in &mixes {
            let own = sum_up(bundles, ways.slot_count(), &|| Tally::new(node, &ways, loads))?;
            match &mut tally {
                Some(tally) => tally.join(&own)?,
                None => tally = Some(own),
            }
        }
        let Tally { worth, traffic, needs_two_sides, .. } = tally.expect("there is a mix");

        let mut flow = Self {
            node,
            ways,
            traffic,
            numerator: numerator.into(),
            denominator: denominator.into(),
            gap: None,
            needs_two_sides: pair_limit > 2 || needs_two_sides,
        };
        let mut bound = flow.numerator * u128::from(worth);
        for net in node.problem.graph().nets() {
            let traffic = &flow.traffic[flow.ways.slots_of(net)];
            require(!traffic.contains(&u64::MAX), "a net's traffic is too large")?;
            if flow.numerator.saturating_mul(traffic.iter().copied().map(u128::from).sum()) > flow.room(net) {
                bound = bound.saturating_sub(flow.separated(net).saturating_sub(flow.room(net)));
            }
        }
        flow.gap = u128::try_from(node.budget())
            .ok()
            .and_then(|budget| (flow.denominator * budget).checked_sub(bound));
        Ok(flow)
    }

    /// What cutting a net costs beyond what the bound has counted for it.
    pub fn spare(&self, net: NetId) -> u128 {
        self.room(net).saturating_sub(self.separated(net))
    }

    /// A paid net is in the budget already, so it has no weight left to carry anything.
    fn room(&self, net: NetId) -> u128 {
        if self.node.paid[net.index()] {
            0
        } else {
            self.denominator * u128::from(self.node.weights[net.index()])
        }
    }

    fn separated(&self, net: NetId) -> u128 {
        let pins = self.node.problem.graph().pins(net).len();
        self.numerator.saturating_mul(most_separated(pins, &self.traffic[self.ways.slots_of(net)]))
    }
}

/// The sums over all the bundles, which are dealt out among the cores.
fn sum_up<'a>(
    bundles: &[&[u8]],
    slots: usize,
    new_tally: &(dyn Fn() -> Tally<'a> + Sync),
) -> Result<Tally<'a>> {
    let useful = bundles.iter().map(|bundle| bundle.len()).sum::<usize>() / (THREAD_BYTES + slots);
    let threads =
        if useful < 2 { 1 } else { thread::available_parallelism().map_or(1, usize::from).min(useful) };
    let share = |first: usize| {
        let mut tally = new_tally();
        bundles.iter().skip(first).step_by(threads).try_for_each(|bundle| tally.add(bundle))?;
        Ok(tally)
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads)
            .map(|first| thread::Builder::new().spawn_scoped(scope, move || share(first)))
            .collect();
        let mut tally: Tally<'a> = share(0)?;
        for other in others {
            let other: Result<Tally<'a>> =
                other?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            tally.join(&other?)?;
        }
        Ok(tally)
    })
}

/// The most traffic that one split of a net separates. The splits are walked one moved pin at a time.
fn most_separated(pins: usize, traffic: &[u64]) -> u128 {
    if let [all] = traffic {
        return u128::from(*all);
    }
    let (mut sides, mut separated, mut most) = (0usize, 0u128, 0);
    for split in 1..1usize << pins.saturating_sub(1) {
        let moved = split.trailing_zeros() as usize;
        sides ^= 1 << moved;
        for other in (0..pins).filter(|&other| other != moved) {
            let between = u128::from(traffic[ways::pair(moved, other)]);
            if (sides >> moved ^ sides >> other) & 1 == 1 {
                separated += between;
            } else {
                separated -= between;
            }
        }
        most = most.max(separated);
    }
    most
}
