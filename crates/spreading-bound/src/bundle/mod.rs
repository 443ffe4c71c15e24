//! One thread's share of a step: the trees and paths that one set of sweeps gives.
//!
//! Each flow first says what it costs. The bundle's worth is then shared out by those prices, and each flow is routed.

mod crossings;
mod lanes;
mod router;
mod terminals;

use hypergraph::{Side, Stop};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use self::crossings::Crossings;
use self::lanes::{Lanes, SIDE_ZERO_LANE};
use self::router::Router;
use self::terminals::Terminals;
use crate::forest::{self, Forest, Sample};
use crate::loads::Loads;
use crate::mixture::{Favours, PATHS, Spending};
use crate::network::Network;
use crate::regions::{Carried, Errand};
use crate::subproblem::Subproblem;
use crate::sweep::{Map, ONE, Paths};
use crate::tree::Tree;

/// What a step asks of a thread.
#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub map: Map<'a>,
    pub subproblem: &'a Subproblem,
    pub favours: Favours,
    pub terminals: f32,
    pub style: Style,
    /// The worth that its own trees and paths are to have, in units of traffic.
    pub worth: f64,
    pub errand: Option<Errand<'a>>,
    /// Whether its forest is to be that of the next round too.
    pub is_for_round: bool,
    pub is_recorded: bool,
}

/// How a bundle chooses its flows.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Of so many random cells, the one that promises the cheapest tree becomes a root.
    pub tournament: usize,
    /// How much cheaper a cell that has not been a root counts for each of its nets.
    pub novelty: f32,
    /// The lanes that look for a root near the last bundle's cheapest.
    pub followers: usize,
    /// A share falls with this power of the price.
    pub choosiness: i32,
    /// The length that a tree from a free cell pays for each net, and what that comes to on a typical way.
    pub toll: u16,
    pub tolls: u16,
}

impl Order<'_> {
    fn sample(&self) -> Sample<'_> {
        Sample {
            map: self.map,
            loads: self.loads(),
            terminals: self.terminals,
            is_for_round: self.is_for_round,
        }
    }

    fn loads(&self) -> &Loads {
        &self.map.network.loads[self.subproblem.mix]
    }
}

/// What a bundle came to. Its traffic is in the [`Bundler`].
#[derive(Default)]
pub(crate) struct Bundle {
    /// That of its own trees and paths, without its pieces.
    pub worth: u64,
    /// Its traffic times the lengths, and the part of that in the forest.
    pub length: f64,
    pub forest_length: f64,
    /// No slot's traffic is far above this.
    pub volume: u64,
    pub spending: Spending,
    pub carried: Option<Carried>,
    /// The mean number of nets on a tree's ways, by load, if it has a tree.
    pub hops: Option<f32>,
    pub sweeps: usize,
    pub tree_steps: usize,
    pub witness: Option<Vec<u8>>,
    pub round_forest: Option<Forest>,
}

pub(crate) struct Bundler {
    pub traffic: Vec<u64>,
    paths: Paths,
    forest: Forest,
    terminals: Terminals,
    lanes: Lanes,
    crossings: Crossings,
    tree: Tree,
    rng: Xoshiro256PlusPlus,
}

impl Bundler {
    pub fn new(network: &Network, seed: u64) -> Self {
        let cells = network.cells.len();
        Self {
            traffic: vec![0; network.slots],
            paths: Paths::new(cells),
            forest: Forest::default(),
            terminals: Terminals::default(),
            lanes: Lanes::new(cells),
            crossings: Crossings::default(),
            tree: Tree::new(cells),
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// `None` if it was stopped.
    pub fn make(&mut self, order: &Order<'_>, stop: &Stop) -> Option<Bundle> {
        self.lanes.choose_roots(order, &self.paths, &mut self.rng);
        self.paths.clear();
        self.lanes.plant(order, &mut self.paths);
        forest::sample_terminals(&order.sample(), &mut self.paths, &mut self.rng);
        let sweeps = self.paths.find(order.map, stop)?;

        self.forest.grow(&order.sample(), &self.paths, &mut self.tree);
        self.terminals.read_distances(&self.forest, &self.paths, order.style.tolls);
        self.lanes.price(order.subproblem, &self.forest, &self.terminals);
        self.crossings.find(order, &self.paths);
        let spending = self.share_out(order);
        let bundle = self.route(order);
        let round_forest = order.is_for_round.then(|| std::mem::take(&mut self.forest));
        Some(Bundle { spending, sweeps, round_forest, ..bundle })
    }

    /// The last bundle's length from the placed cells of a side to a cell.
    pub fn distance(&self, side: Side, cell: usize) -> f32 {
        f32::from(self.paths.distances[cell].0[SIDE_ZERO_LANE + side.index()]) / ONE
    }

    /// Gives every flow its amount, and notes which roots were cheap.
    fn share_out(&mut self, order: &Order<'_>) -> Spending {
        let paths = self.crossings.prices().map(|price| (PATHS, price));
        let flows: Vec<(usize, f32)> = self.lanes.prices().chain(paths).collect();
        let shares = order.favours.share_out(&flows, order.style.choosiness);
        let spending = Spending::of(&flows, &shares);

        let shares = &mut shares.into_iter();
        self.lanes.set_amounts(order, shares);
        self.crossings.set_amounts(order, shares);
        if let Some(mean) = spending.mean_price() {
            self.lanes.score_roots(mean);
        }
        spending
    }

    fn route(&mut self, order: &Order<'_>) -> Bundle {
        let mut router = Router::new(order, &self.forest, &self.paths, &mut self.traffic, &mut self.tree);
        self.lanes.route(&mut self.terminals, &mut router);
        self.crossings.route(&mut router);
        router.finish(&self.terminals.amounts)
    }
}
