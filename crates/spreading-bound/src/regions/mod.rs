//! Flow between regions, where a tree alone is weak.
//!
//! A tree is worth its least over all solutions, and each tree has another worst solution. Flow between all pairs of
//! cells can be judged as a whole. Split the cells into a few *regions*, and send flow between each pair of cells at
//! a *density* that depends only on their regions. What a solution cuts off then depends only on how much of each
//! region it puts on side 1, and [`worth`] finds the least of that.
//!
//! A *round* routes one such flow. It has a forest of its own, which gathers the flow at a few hundred terminals. Each of
//! those in turn is the root of a tree that delivers the flow of its load, or of a *piece* of it. The lengths that the
//! trees meet give the next round its regions.

mod clusters;
mod delivery;
mod densities;
mod pieces;
mod simplex;
mod survey;
mod worth;

use rand::Rng;

pub(crate) use self::delivery::{Carried, Delivery};
pub(crate) use self::pieces::Piece;
pub(crate) use self::survey::Survey;
use self::worth::Densities;
use crate::forest::Forest;
use crate::loads::Loads;
use crate::network::Network;
use crate::witness;

/// More are stronger in the end, and noisier. A certificate allows 12.
pub(crate) const REGIONS: usize = 8;

/// What a round is to be.
pub(crate) struct Wish<'a> {
    pub network: &'a Network,
    pub loads: &'a Loads,
    pub kept: [u64; 2],
    pub terminals: f32,
    pub threads: usize,
    /// The worth of each bundle's pieces.
    pub worth: f64,
}

/// What a round asks of one bundle.
#[derive(Clone, Copy)]
pub(crate) struct Errand<'a> {
    pub round: &'a Round,
    pub pieces: &'a [Piece],
}

pub(crate) struct Round {
    forest: Forest,
    /// The region of each cell, which is that of its terminal.
    region_of: Vec<u8>,
    densities: Densities,
    /// Each bundle's share of the forest's traffic, and of that times the lengths.
    gathering: Vec<u64>,
    gathering_length: f64,
    /// The pieces of each bundle that is still to be made, the next one last.
    bundles: Vec<Vec<Piece>>,
    carried: Carried,
    witnesses: Vec<Vec<u8>>,
}

impl Round {
    /// Without a survey, all the cells are one region.
    pub fn new(forest: Forest, survey: Option<Survey>, wish: &Wish<'_>, rng: &mut impl Rng) -> Self {
        let (regions, lengths) = match survey {
            Some(survey) => survey.regions_of(&forest, rng),
            None => (vec![0; forest.terminals.len()], [[1.0; REGIONS]; REGIONS]),
        };
        let mut loads = [0; REGIONS];
        for (&region, &load) in regions.iter().zip(&forest.loads) {
            loads[usize::from(region)] += u64::from(load);
        }
        let corners = worth::corners(&loads, wish.kept);
        let shape = densities::cheapest(&loads, &corners, &lengths);
        let per_load =
            shape.map(|row| row.iter().zip(loads).map(|(density, load)| density * load as f64).sum());
        let bundles = pieces::deal(&forest, &regions, per_load, wish, rng);

        // A tree's amount is its piece times a density.
        let amount = |piece: &Piece| {
            f64::from(piece.load) * shape[usize::from(piece.region)].into_iter().fold(0.0, f64::max)
        };
        let largest_amount = bundles.iter().flatten().map(amount).fold(f64::MIN_POSITIVE, f64::max);
        let scale =
            (wish.worth * bundles.len() as f64).min(f64::from(wish.loads.most_amount() - 1) / largest_amount);
        let mut round = Self {
            region_of: forest.terminal_of.iter().map(|&terminal| regions[terminal as usize]).collect(),
            forest,
            densities: Densities::new(loads, shape.map(|row| row.map(|density| density * scale)), &corners),
            gathering: vec![0; wish.network.slots],
            gathering_length: 0.0,
            bundles,
            carried: Carried::default(),
            witnesses: Vec::new(),
        };
        round.gather(wish.loads);
        round
    }

    /// Works out a bundle's share of the forest's traffic. The shares are rounded up, so they sum to no less than it.
    fn gather(&mut self, loads: &Loads) {
        let per_load = self.densities.per_load().map(|whole| whole.div_ceil(self.bundles.len() as u64));
        let flow = |(&load, &region): (&u32, &u8)| u64::from(load) * per_load[usize::from(region)];
        let mut flows: Vec<u64> = loads.of_cell.iter().zip(&self.region_of).map(flow).collect();
        self.gathering_length = flows.iter().sum::<u64>() as f64 * f64::from(self.forest.detour);
        self.forest.route(&mut flows, &mut self.gathering);
    }

    /// What it asks of one thread in the next step, if anything.
    pub fn errand(&self, thread: usize) -> Option<Errand<'_>> {
        self.bundles.iter().rev().nth(thread).map(|pieces| Errand { round: self, pieces })
    }

    pub fn bundles_left(&self) -> usize {
        self.bundles.len()
    }

    /// About what a bundle adds to the round's worth. Until the round is done, that is not proven.
    pub fn worth_of(&self, carried: &Carried) -> u64 {
        self.densities.share_of_worth(carried.asked, carried.reached)
    }

    /// Takes in the bundle of the next errand.
    pub fn add(&mut self, mut carried: Carried, witness: Option<Vec<u8>>) {
        self.bundles.pop();
        self.carried.reached += carried.reached;
        self.carried.length += carried.length;
        self.carried.rows.append(&mut carried.rows);
        self.witnesses.extend(witness);
    }

    /// The worth and the length of what has been carried.
    pub fn worth_and_length(&self) -> (u64, f64) {
        (self.densities.worth(self.carried.reached), self.carried.length)
    }

    pub fn witness(&self, network: &Network) -> Vec<u8> {
        let regions = self.forest.terminals.iter().map(|&cell| self.region_of[cell as usize]);
        witness::round(network, &self.forest, regions, self.densities.all(), &self.witnesses)
    }

    /// `None` if no tree has carried a piece.
    pub fn into_survey(self) -> Option<Survey> {
        (!self.carried.rows.is_empty()).then_some(Survey { forest: self.forest, rows: self.carried.rows })
    }
}
