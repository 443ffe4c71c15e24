//! One step: a bundle from each thread goes into the flow, and the lengths are set anew.

use engine::pool;
use hypergraph::Stop;

use super::Spreading;
use crate::bundle::{Bundle, Bundler, Order};
use crate::mixture::Spending;
use crate::prices::{Rates, Sums};
use crate::sweep::{LANES, Map, ONE, UNREACHED};

/// The amounts of a bundle add up to about this times its step's weight. They are whole.
const AMOUNTS: f64 = 256.0;

impl Spreading {
    /// `None` if it was stopped, and has changed nothing.
    pub(super) fn step(&mut self, stop: &Stop) -> Option<()> {
        if self.flow.steps == 0 {
            self.reprice(0, Rates::default());
        }
        self.current = self.rota.next();
        let weight = self.next_weight();
        let full_worth = self.subproblems.iter().map(|own| own.full_worth).fold(1, u64::max);
        let bundle_worth = AMOUNTS * weight * full_worth as f64;
        self.open_round(bundle_worth);
        let bundles = self.make_bundles(bundle_worth, stop)?;
        self.steps += 1;
        self.count_work(&bundles[0]);

        let of_pieces = |bundle: &Bundle| {
            self.round
                .as_ref()
                .zip(bundle.carried.as_ref())
                .map_or(0, |(open, carried)| open.round.worth_of(carried))
        };
        let worth: u64 = bundles.iter().map(|bundle| bundle.worth + of_pieces(bundle)).sum();
        let length: f64 = bundles.iter().map(|bundle| bundle.length).sum();
        let price = (worth > 0).then(|| ((length / worth as f64) as f32 / ONE).max(f32::MIN_POSITIVE));
        if !self.rota.accepts(self.current, price) {
            return Some(());
        }
        let Some(price) = price else {
            self.drop_round();
            self.shorten_lengths();
            return Some(());
        };
        self.misses = 0;
        let spending = bundles.iter().map(|bundle| bundle.spending).fold(Spending::default(), Spending::join);
        self.prices.favours.follow(&spending);
        self.adapt_toll(bundles[0].hops);
        let detour =
            (bundles.iter().map(|bundle| bundle.forest_length).sum::<f64>() / worth as f64) as f32 / ONE;
        self.prices.age += 1;
        self.flow.steps += 1;
        self.flow.weight = weight;
        self.flow.likely_worth += worth;
        for bundle in bundles {
            self.take_in(bundle);
        }
        self.close_round_if_done();
        self.adapt_terminals(detour / price.max(1.0));
        self.follow_flow(worth, price);
        Some(())
    }

    fn make_bundles(&mut self, worth: f64, stop: &Stop) -> Option<Vec<Bundle>> {
        let (network, subproblem) = (&*self.network, &self.subproblems[self.current]);
        let order = Order {
            map: Map { network, lengths: &self.tables.lengths, placed: &subproblem.placed },
            subproblem,
            favours: self.prices.favours,
            terminals: self.prices.terminals,
            style: self.style(),
            worth,
            errand: None,
            is_for_round: false,
            is_recorded: self.is_recorded,
        };
        let round_terminals = self.next_round_terminals();
        let for_thread = |thread: usize| {
            let errand = self.round.as_ref().and_then(|open| Some((open.round.errand(thread)?, open.share)));
            errand.map_or(order, |(errand, share)| Order {
                errand: Some(errand),
                worth: worth * (1.0 - share),
                ..order
            })
        };
        let mut tasks: Vec<(&mut Bundler, Order<'_>)> =
            self.bundlers.iter_mut().zip((0..self.threads).map(for_thread)).collect();
        if let Some(terminals) = round_terminals {
            tasks[0].1 = Order { terminals, is_for_round: true, ..tasks[0].1 };
        }
        pool::map_mut(&mut tasks, |(bundler, order)| bundler.make(order, stop)).into_iter().collect()
    }

    fn take_in(&mut self, bundle: Bundle) {
        self.next_forest = self.next_forest.take().or(bundle.round_forest);
        self.flow.bundle_count += 1;
        self.largest_bundle = self.largest_bundle.max(bundle.witness.as_ref().map_or(0, Vec::len));
        self.prices.lanes += LANES as u64;
        self.flow.worth += bundle.worth;
        self.flow.volume += bundle.volume;
        if let Some((open, carried)) = self.round.as_mut().zip(bundle.carried) {
            open.other_worth += bundle.worth;
            open.other_length += bundle.length - carried.length;
            open.round.add(carried, bundle.witness);
        } else if let Some(witness) = bundle.witness {
            self.flow.record(self.subproblems[self.current].mix, witness);
        }
    }

    /// Takes in the traffic of the first `fresh` bundlers, and sets the lengths.
    pub(super) fn reprice(&mut self, fresh: usize, rates: Rates) -> Sums {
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
}
