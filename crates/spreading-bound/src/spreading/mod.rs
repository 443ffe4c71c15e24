//! The bound as its caller sees it: steps that each add a bundle per thread to the flow, and reprice.

mod steering;

use std::sync::Arc;

use certificate::SegmentWriter;
use engine::{Pool, pool};
use hypergraph::{CellId, NetId, Side, Stop};

use crate::bundle::{Bundle, Bundler, Order};
use crate::evaluation::Evaluation;
use crate::mixes::Rota;
use crate::mixture::Spending;
use crate::network::{Network, Witness};
use crate::prices::{Prices, Rates, Sums, Tables};
use crate::slack::Slack;
use crate::subproblem::Subproblem;
use crate::sweep::{Map, ONE, UNREACHED};

const FIRST_TERMINALS: f32 = 200.0;
/// The amounts of step t add up to about this times t. They are whole, and later steps are the better.
const AMOUNTS: f64 = 256.0;
/// A flow is started afresh from its prices at this size of its traffic.
const MAX_VOLUME: u64 = 1 << 56;
/// All threads together may hold tables for this many cells.
const THREAD_CELLS: usize = 2_500_000;
/// Past this many nets, a flow that is started afresh keeps no slack. That would hold a third witness, and no
/// such bound comes near enough to the cut for a shortcut.
const SLACK_NETS: usize = 300_000;
/// Below this many pins, a step is too short to share.
const PARALLEL_PINS: usize = 1_000;

/// The bundles since the flow was last started afresh.
#[derive(Default)]
struct Flow {
    steps: u64,
    worth: u64,
    volume: u64,
    /// Each with the number of the loads that it carries.
    bundles: Vec<(usize, Witness)>,
    bytes: usize,
    /// The step at which it was last evaluated.
    evaluated: u64,
}

/// The best flow so far.
#[derive(Default)]
struct Record {
    evaluation: Evaluation,
    bundles: Vec<(usize, Witness)>,
}

/// A lower bound that rises for as long as it runs.
///
/// Without a deadline, the same seed, threads and calls give the same bounds.
pub struct Spreading {
    network: Arc<Network>,
    /// One for each of the network's loads that has any flow, or else just one, and that of the last step.
    subproblems: Vec<Subproblem>,
    current: usize,
    rota: Rota,
    prices: Prices,
    tables: Tables,
    bundlers: Vec<Bundler>,
    threads: usize,
    pool: Pool,
    seed: u64,
    is_recorded: bool,
    witness_limit: usize,
    flow: Flow,
    best: Record,
    /// That of the best flow that was started afresh.
    earlier_slack: Option<Slack>,
    is_confined: bool,
    /// The steps on this subproblem, and how many of them in a row found no flow.
    steps: u64,
    misses: u32,
    work: u64,
    total_work: u64,
    ceiling: f32,
}

impl Spreading {
    /// The default [limit on the witness](Self::witness_limit), in bytes.
    pub const WITNESS_LIMIT: usize = 160_000_000;

    /// A bound of only what the fixed cells cut, on one thread.
    pub fn new(network: impl Into<Arc<Network>>) -> Self {
        let network: Arc<Network> = network.into();
        let mut weights: Vec<u64> = network.nets.iter().map(|net| net.weight).collect();
        let middle = weights.len() / 2;
        let typical = if weights.is_empty() { 1 } else { *weights.select_nth_unstable(middle).1 };
        let strength = typical as f32 * (network.nets.len() as f32).sqrt().max(2.0) / 2.0;
        let root = |mix: usize| Subproblem::new(&network, mix, |cell| network.problem.fixed(cell), |_| false);
        let mut subproblems: Vec<Subproblem> = (0..network.loads.len()).map(root).collect();
        subproblems.sort_by_key(|subproblem| !subproblem.has_flow());
        subproblems.truncate(subproblems.partition_point(Subproblem::has_flow).max(1));
        let mut spreading = Self {
            rota: Rota::new(subproblems.len()),
            subproblems,
            current: 0,
            prices: Prices::first(&network, strength, FIRST_TERMINALS),
            tables: Tables::new(&network),
            bundlers: Vec::new(),
            threads: 1,
            pool: Pool::new(1),
            seed: 0,
            is_recorded: false,
            witness_limit: Self::WITNESS_LIMIT,
            flow: Flow::default(),
            best: Record::default(),
            earlier_slack: None,
            is_confined: false,
            steps: 0,
            misses: 0,
            work: 0,
            total_work: 0,
            ceiling: 0.0,
            network,
        };
        spreading.begin();
        spreading
    }

    /// Uses up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        let mut spreading = self.pool(Pool::new(threads));
        spreading.set_threads(threads);
        spreading
    }

    /// Takes its threads from a pool that others use too. It has one until it is [given more](Self::set_threads).
    pub fn pool(self, pool: Pool) -> Self {
        Self { pool, ..self }
    }

    /// Makes the next steps for up to this many threads.
    pub fn set_threads(&mut self, threads: usize) {
        let most =
            if self.network.pins.len() < PARALLEL_PINS { 1 } else { THREAD_CELLS / self.network.cells.len() };
        self.threads = threads.min(most).max(1);
    }

    /// Seeds the choice of roots.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether to keep the [witness](Self::write_witness). It starts the bound afresh.
    pub fn record_witness(mut self, is_recorded: bool) -> Self {
        self.is_recorded = is_recorded;
        self.begin();
        self
    }

    /// The size at which a recorded flow starts afresh from its prices, so that the bound all but stops rising.
    /// A witness is at most one step larger, and recording holds two.
    pub fn witness_limit(self, bytes: usize) -> Self {
        Self { witness_limit: bytes, ..self }
    }

    /// Starts afresh on the solutions that have some cells on their sides, and some nets cut. The fixed
    /// cells count only if they are among those.
    ///
    /// A network [for more parts](Network::for_parts) has no sides, so its bound stays that of the whole problem.
    pub fn confine(&mut self, side_of: impl Fn(CellId) -> Option<Side>, is_cut: impl Fn(NetId) -> bool) {
        if !self.network.has_sides {
            return;
        }
        self.subproblems = vec![Subproblem::new(&self.network, 0, side_of, is_cut)];
        self.is_confined = true;
        self.begin();
    }

    /// The network, to share with another bound.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// The prices as they are now.
    pub fn prices(&self) -> &Prices {
        &self.prices
    }

    /// Goes on from other prices. They are passed over unless they are of this network's shape.
    pub fn set_prices(&mut self, prices: &Prices) {
        if prices.pressures.len() == self.prices.pressures.len() {
            self.prices.pressures.copy_from_slice(&prices.pressures);
            self.prices = Prices { pressures: std::mem::take(&mut self.prices.pressures), ..*prices };
            self.restart_flow();
        }
    }

    /// Runs until `stop` is due, or it is plain that the bound cannot rise.
    pub fn run(&mut self, stop: &Stop) {
        self.advance(u64::MAX, stop);
    }

    /// Makes up to `steps` steps, each of 31 trees for each thread. A few hundred come close to the limit.
    pub fn advance(&mut self, steps: u64, stop: &Stop) {
        if self.threads > 1 {
            self.pool.clone().run(|| self.make_steps(steps, stop));
        } else {
            self.make_steps(steps, stop);
        }
    }

    /// Frees the threads' tables, which are most of the memory. The next step makes new ones.
    pub fn shrink(&mut self) {
        self.bundlers.clear();
    }

    /// No solution has a smaller cut.
    pub fn lower_bound(&self) -> u64 {
        let bound = self.subproblem().cost.saturating_add(self.best.evaluation.whole());
        bound.min(self.network.total_weight + 1) * self.network.unit
    }

    /// The bound before it is rounded up, to watch it rise. Only [`lower_bound`](Self::lower_bound) is exact.
    pub fn fractional_bound(&self) -> f64 {
        (self.subproblem().cost as f64 + self.best.evaluation.fraction()) * self.network.unit as f64
    }

    /// A guess from above at the most that more steps could give.
    pub fn ceiling(&self) -> f64 {
        ((self.subproblem().cost as f64 + f64::from(self.ceiling)) * self.network.unit as f64)
            .max(self.fractional_bound())
    }

    /// Whether more steps are of no use at all.
    pub fn is_exhausted(&self) -> bool {
        const STEPS_WITHOUT_FLOW: u32 = 30;
        !self.subproblem().has_flow() || self.misses >= STEPS_WITHOUT_FLOW || self.is_infeasible()
    }

    /// Whether the bound is above any cut, which proves that there is no solution.
    pub fn is_infeasible(&self) -> bool {
        self.lower_bound() > self.network.total_weight * self.network.unit
    }

    /// The steps since it was started or confined.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The effort of one thread so far, counted and not timed, in units of about a nanosecond.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// That of all threads.
    pub fn total_work(&self) -> u64 {
        self.total_work
    }

    /// How much the relaxation cuts each net that is still open, from 0 to 1.
    pub fn cut_chances(&self) -> impl Iterator<Item = (NetId, f32)> {
        let open =
            self.network.nets.iter().enumerate().filter(|&(index, _)| self.subproblem().is_open[index]);
        open.map(|(index, net)| (net.id, self.tables.chances[Tables::place(&self.network, index)]))
    }

    /// How likely the relaxation finds each cell to be cut off from the cells of side 0, and of side 1. It is
    /// one half for a side without cells.
    pub fn separations(&self) -> impl Iterator<Item = (CellId, [f32; 2])> {
        let cells = self.network.cells.iter().enumerate();
        cells.map(|(own, &cell)| {
            let from = |side: Side| match self.bundlers.first() {
                Some(bundler) if !self.subproblem().placed[side.index()].is_empty() => {
                    bundler.distance(side, own).min(1.0)
                }
                _ => 0.5,
            };
            (cell, Side::BOTH.map(from))
        })
    }

    /// Adds the leaf that proves the [lower bound](Self::lower_bound), if the witness was recorded. The
    /// segment has to be at the subproblem that this is confined to, or at the root.
    pub fn write_witness(&self, segment: &mut SegmentWriter) {
        self.network.write_leaf(self.best.evaluation.factor, &self.best.bundles, segment);
    }

    /// What the flow leaves of the nets' weights. There is none before the first flow, or once it is confined.
    pub fn slack(&self) -> Option<Slack> {
        if self.is_confined || self.flow.steps == 0 {
            return self.earlier_slack.clone();
        }
        let evaluation = self.evaluation();
        match &self.earlier_slack {
            Some(earlier) if earlier.evaluation.fraction() > evaluation.fraction() => Some(earlier.clone()),
            _ => {
                let bundles =
                    self.is_recorded.then(|| self.flow.bundles.iter().map(|own| own.1.clone()).collect());
                Some(Slack::new(
                    &self.network,
                    &self.tables.traffic,
                    evaluation,
                    self.subproblem().cost,
                    bundles,
                ))
            }
        }
    }

    fn subproblem(&self) -> &Subproblem {
        &self.subproblems[self.current]
    }

    fn begin(&mut self) {
        for (index, net) in self.network.nets.iter().enumerate() {
            let weight = if self.subproblem().is_open[index] { net.weight as f32 } else { 0.0 };
            self.tables.weights[Tables::place(&self.network, index)] = weight;
        }
        (self.best, self.earlier_slack) = (Record::default(), None);
        (self.steps, self.misses, self.ceiling) = (0, 0, 0.0);
        self.restart_flow();
    }

    fn restart_flow(&mut self) {
        self.flow = Flow::default();
        self.tables.traffic.fill(0);
    }

    fn make_steps(&mut self, steps: u64, stop: &Stop) {
        while self.bundlers.len() < self.threads {
            let seed = self.seed.wrapping_add(((self.bundlers.len() as u64) << 32) + (self.steps << 44));
            self.bundlers.push(Bundler::new(&self.network, seed));
        }
        for _ in 0..steps {
            if self.is_exhausted() || stop.is_due() || self.step(stop).is_none() {
                break;
            }
            if self.flow.bytes >= self.witness_limit || self.flow.volume >= MAX_VOLUME {
                self.evaluate();
                if self.network.nets.len() <= SLACK_NETS {
                    self.earlier_slack = self.slack();
                }
                self.restart_flow();
            } else if self.flow.steps >= self.flow.evaluated + self.flow.evaluated / 4 + 3 {
                self.evaluate();
            }
        }
        self.evaluate();
    }

    /// `None` if it was stopped, and has changed nothing.
    fn step(&mut self, stop: &Stop) -> Option<()> {
        if self.flow.steps == 0 {
            self.reprice(0, Rates::default());
        }
        self.current = self.rota.next();
        let bundles = self.make_bundles(stop)?;
        self.steps += 1;
        self.count_work(&bundles[0]);
        let spending = bundles.iter().map(|bundle| bundle.spending).fold(Spending::default(), Spending::join);
        let worth: u64 = bundles.iter().map(|bundle| bundle.worth).sum();
        let price = spending.mean_price().filter(|_| worth > 0);
        if !self.rota.accepts(self.current, price) {
            return Some(());
        }
        let Some(price) = price else {
            self.shorten_lengths();
            return Some(());
        };
        self.misses = 0;
        self.prices.favours.follow(&spending, price);
        self.adapt_terminals(bundles[0].detour / ONE, price);
        self.prices.age += 1;
        self.flow.steps += 1;
        self.flow.worth += worth;
        for bundle in bundles {
            self.flow.volume += bundle.volume;
            if let Some(witness) = bundle.witness {
                self.flow.bytes += witness.len();
                self.flow.bundles.push((self.subproblem().mix, witness));
            }
        }
        self.follow_flow(worth, price);
        Some(())
    }

    fn make_bundles(&mut self, stop: &Stop) -> Option<Vec<Bundle>> {
        let (network, subproblem, tournament) =
            (&*self.network, &self.subproblems[self.current], self.tournament());
        let full_worth = self.subproblems.iter().map(|own| own.full_worth).fold(1, u64::max);
        let order = Order {
            map: Map { network, lengths: &self.tables.lengths, placed: &subproblem.placed },
            subproblem,
            favours: self.prices.favours,
            terminals: self.prices.terminals,
            tournament,
            worth: AMOUNTS * (self.flow.steps + 1) as f64 * full_worth as f64,
            is_recorded: self.is_recorded,
        };
        pool::map_mut(&mut self.bundlers[..self.threads], |bundler| bundler.make(&order, stop))
            .into_iter()
            .collect()
    }

    /// Takes in the traffic of the first `fresh` bundlers, and sets the lengths.
    fn reprice(&mut self, fresh: usize, rates: Rates) -> Sums {
        let fresh: Vec<&[u64]> = self.bundlers[..fresh].iter().map(|bundler| &bundler.traffic[..]).collect();
        let count = if self.threads > 1 { 2 * self.threads } else { 1 };
        let mut portions = self.tables.portions(&self.network, &mut self.prices, count);
        let sums = pool::map_mut(&mut portions, |portion| portion.reprice(&fresh, rates));
        for &net in &self.subproblems[0].closed_nets {
            self.tables.lengths[self.network.slots_of(&self.network.nets[net as usize])].fill(UNREACHED);
        }
        sums.into_iter().fold(Sums::default(), Sums::join)
    }

    fn count_work(&mut self, bundle: &Bundle) {
        let sweep = self.network.pins.len() + self.network.arcs.len() / 2;
        let work = (bundle.sweeps * sweep + 12 * bundle.tree_steps + 5 * self.network.slots + 5_000) as u64;
        self.work += work;
        self.total_work += work * self.threads as u64;
    }

    fn evaluation(&self) -> Evaluation {
        let scale = f64::from(self.prices.strength) / self.flow.worth as f64;
        Evaluation::of(&self.network, &self.tables.traffic, self.flow.worth, scale)
    }

    fn evaluate(&mut self) {
        if self.flow.evaluated == self.flow.steps {
            return;
        }
        self.flow.evaluated = self.flow.steps;
        let evaluation = self.evaluation();
        let best = self.best.evaluation;
        if (evaluation.whole(), evaluation.fraction()) > (best.whole(), best.fraction()) {
            self.best = Record { evaluation, bundles: self.flow.bundles.clone() };
        }
        tracing::trace!(
            steps = self.steps,
            bound = self.fractional_bound(),
            ceiling = self.ceiling(),
            "spreading"
        );
    }
}
