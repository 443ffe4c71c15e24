//! The bound as its caller sees it: steps that each add a bundle per thread to the flow, and reprice.

mod flow;
mod rounds;
mod saved;
mod steering;
mod step;
mod style;

use std::sync::Arc;

use certificate::SegmentWriter;
use engine::Pool;
use hypergraph::{CellId, NetId, Side, Stop};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use self::flow::{Flow, Record};
use self::rounds::{FIRST_ROUND, OpenRound};
use crate::bundle::Bundler;
use crate::evaluation::Evaluation;
use crate::forest::Forest;
use crate::mixes::Rota;
use crate::network::Network;
use crate::prices::{Prices, Tables};
use crate::regions::Survey;
use crate::slack::Slack;
use crate::subproblem::Subproblem;

const FIRST_TERMINALS: f32 = 200.0;
/// A flow is started afresh from its prices at this size of its traffic.
const MAX_VOLUME: u64 = 1 << 56;
/// All threads together may hold tables for this many cells.
const THREAD_CELLS: usize = 2_500_000;
/// Below this many pins, a step is too short to share.
const PARALLEL_PINS: usize = 1_000;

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
    rng: Xoshiro256PlusPlus,
    typical_weight: f32,
    is_recorded: bool,
    witness_limit: usize,
    /// In bytes of the witness.
    largest_bundle: usize,
    flow: Flow,
    round: Option<OpenRound>,
    /// The step before which no further round starts.
    next_round: u64,
    /// The forest of the next round, and what the last one has found out.
    next_forest: Option<Forest>,
    survey: Option<Survey>,
    /// The best flow so far, its traffic unless it is confined, and the first flow that rounds up as high.
    best: Record,
    best_traffic: Vec<u64>,
    proof: Record,
    is_confined: bool,
    /// The steps on this subproblem, and how many of them in a row found no flow.
    steps: u64,
    misses: u32,
    /// Those of the runs that it resumes.
    earlier_steps: u64,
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
            rng: Xoshiro256PlusPlus::seed_from_u64(0),
            typical_weight: typical as f32,
            is_recorded: false,
            witness_limit: Self::WITNESS_LIMIT,
            largest_bundle: 0,
            flow: Flow::default(),
            round: None,
            next_round: FIRST_ROUND,
            next_forest: None,
            survey: None,
            best: Record::default(),
            best_traffic: Vec::new(),
            proof: Record::default(),
            is_confined: false,
            steps: 0,
            misses: 0,
            earlier_steps: 0,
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
        Self { seed, rng: Xoshiro256PlusPlus::seed_from_u64(!seed), ..self }
    }

    /// Whether to keep the [witness](Self::write_witness). It starts the bound afresh.
    pub fn record_witness(mut self, is_recorded: bool) -> Self {
        self.is_recorded = is_recorded;
        self.begin();
        self
    }

    /// The size at which a recorded flow starts afresh from its prices, so that the bound all but stops rising.
    /// A witness is at most about one step larger, and recording holds three.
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

    /// The most threads worth having for a netlist of `size` pins and cells.
    ///
    /// A small netlist needs many steps, and gains nothing from more trees in each.
    pub fn threads_for_size(size: u64) -> usize {
        const SIZE_PER_THREAD: u64 = 30_000;
        1 + (size / SIZE_PER_THREAD) as usize
    }

    /// The most threads worth having, if there is time for this many more steps.
    ///
    /// Once its roots are many, a flow gains far more from another step than from another bundle in a step. So a witness
    /// with little room left is better filled by one thread.
    pub fn useful_threads(&self, steps_left: f64) -> usize {
        const MANY_ROOTS: f32 = 0.4;
        if self.flow.bytes == 0 || self.maturity() < MANY_ROOTS {
            return usize::MAX;
        }
        let per_bundle = self.flow.bytes as f64 / self.flow.bundle_count as f64;
        let room = self.witness_limit.saturating_sub(self.flow.bytes) as f64;
        ((room / per_bundle / steps_left).ceil() as usize).max(1)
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

    /// Whether it has made so many steps that further ones add little.
    pub fn is_settled(&self) -> bool {
        self.steps as f32 >= steering::COOLING_STEPS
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
        self.network.write_leaf(self.proof.evaluation.factor, &self.proof.bundles, segment);
    }

    /// What the best flow leaves of the nets' weights. There is none before the first flow, or once it is confined.
    pub fn slack(&self) -> Option<Slack> {
        let Record { evaluation, bundles, .. } = &self.best;
        let bundles = self.is_recorded.then(|| bundles.iter().map(|own| own.1.clone()).collect());
        (!self.best_traffic.is_empty())
            .then(|| Slack::new(&self.network, &self.best_traffic, *evaluation, self.subproblem(), bundles))
    }

    fn subproblem(&self) -> &Subproblem {
        &self.subproblems[self.current]
    }

    fn begin(&mut self) {
        for (index, net) in self.network.nets.iter().enumerate() {
            let weight = if self.subproblem().is_open[index] { net.weight as f32 } else { 0.0 };
            self.tables.weights[Tables::place(&self.network, index)] = weight;
        }
        (self.best, self.proof) = (Record::default(), Record::default());
        (self.next_forest, self.survey) = (None, None);
        self.best_traffic.clear();
        self.next_round = FIRST_ROUND;
        (self.steps, self.earlier_steps, self.misses, self.ceiling) = (0, 0, 0, 0.0);
        self.restart_flow();
    }

    fn restart_flow(&mut self) {
        self.flow = Flow { steps_before: self.steps, ..Flow::default() };
        self.round = None;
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
            if self.round.is_some() {
                continue;
            }
            // The caller's steps may end within a round, where the flow cannot be evaluated.
            let interval =
                if self.wants_rounds() { self.flow.evaluated / 64 } else { self.flow.evaluated / 4 + 3 };
            if self.flow.bytes >= self.witness_limit || self.flow.volume >= MAX_VOLUME {
                self.evaluate();
                self.restart_flow();
            } else if self.flow.steps >= self.flow.evaluated + interval {
                self.evaluate();
            }
        }
        self.evaluate();
    }

    fn evaluate(&mut self) {
        if self.flow.evaluated == self.flow.steps || self.round.is_some() {
            return;
        }
        self.flow.evaluated = self.flow.steps;
        let scale = f64::from(self.prices.strength) / self.flow.worth as f64;
        let evaluation = Evaluation::of(&self.network, &self.tables.traffic, self.flow.worth, scale);
        let best = self.best.evaluation;
        if (evaluation.whole(), evaluation.fraction()) > (best.whole(), best.fraction()) {
            self.best = Record { evaluation, bundles: self.flow.bundles.clone(), bytes: self.flow.bytes };
            if !self.is_confined {
                self.best_traffic.clone_from(&self.tables.traffic);
            }
            if evaluation.whole() > best.whole() || self.best.bytes < self.proof.bytes {
                self.proof = self.best.clone();
            }
        }
        tracing::trace!(
            steps = self.steps,
            bound = self.fractional_bound(),
            ceiling = self.ceiling(),
            "spreading"
        );
    }
}
