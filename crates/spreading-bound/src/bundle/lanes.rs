//! The tree of each lane: its roots, how far it reaches, and what it costs.

use rand::Rng;

use super::Order;
use super::router::{Router, Trunk};
use super::terminals::{Reached, Terminals};
use crate::forest::{FOREST_LANE, Forest};
use crate::mixture::FREE_TREES;
use crate::regions::Piece;
use crate::subproblem::Subproblem;
use crate::sweep::{LANES, ONE, Paths, UNREACHED};

pub(super) const SIDE_ZERO_LANE: usize = FOREST_LANE + 1;
/// A tree with less than this share is not worth following.
const LEAST_SHARE: f32 = 0.003;
/// Rounds of dropping the terminals that are farther than a tree's price, which lowers that price.
const TRIMMINGS: usize = 2;
/// A tree is guessed to cost what one from another root did, and this for each unit of length between them.
const PRICE_SLOPE: f32 = 0.3;

#[derive(Default)]
struct Lane {
    kind: usize,
    roots: Vec<u32>,
    piece: Option<Piece>,
    /// The farthest that a terminal may be.
    reach: u16,
    worth: u64,
    price: f32,
    amount: u32,
}

pub(super) struct Lanes {
    all: [Lane; LANES],
    /// For each cell, how much dearer than the mean its last tree was, or 0 if it has had none.
    scores: Vec<f32>,
}

impl Lanes {
    pub fn new(cells: usize) -> Self {
        Self { all: Default::default(), scores: vec![0.0; cells] }
    }

    /// The two lanes after the forest's are the sides', if they have cells. The last lanes take the pieces.
    pub fn choose_roots(&mut self, order: &Order<'_>, last_paths: &Paths, rng: &mut impl Rng) {
        let (subproblem, style) = (order.subproblem, order.style);
        let last_prices =
            self.all.each_ref().map(|lane| if lane.worth > 0 { lane.price } else { f32::INFINITY });
        let by_neighbours = |cell: u32| {
            let guesses = last_paths.distances[cell as usize].0.iter().zip(last_prices);
            guesses
                .map(|(&distance, price)| price + PRICE_SLOPE / ONE * f32::from(distance))
                .fold(1e3, f32::min)
        };
        let by_itself = |cell: u32| match self.scores[cell as usize] {
            0.0 if style.novelty > 0.0 => -style.novelty * order.map.network.degree(cell) as f32,
            score => score,
        };
        for (index, lane) in self.all.iter_mut().enumerate().skip(SIDE_ZERO_LANE) {
            let is_a_side = subproblem.plans.get(index).is_some_and(|plan| plan.placed_root.is_some());
            lane.kind = if is_a_side { index } else { FREE_TREES };
            lane.piece = order.errand.and_then(|errand| errand.pieces.get(LANES - 1 - index).copied());
            lane.roots.clear();
            if let Some(piece) = lane.piece {
                lane.roots.push(piece.root);
                continue;
            }
            let plan = &subproblem.plans[lane.kind];
            lane.roots.extend(plan.placed_root);
            let guess = |cell: u32| {
                by_itself(cell) + if index <= style.followers { by_neighbours(cell) } else { 0.0 }
            };
            for &component in &plan.components {
                let cells = &subproblem.components[component].roots;
                let entrants = (0..style.tournament).map(|_| cells[rng.random_range(0..cells.len())]);
                let best = entrants.map(|cell| (guess(cell), cell)).min_by(|a, b| a.0.total_cmp(&b.0));
                lane.roots.extend(best.map(|(_, cell)| cell));
            }
        }
    }

    /// Starts each lane at its roots.
    pub fn plant(&self, order: &Order<'_>, paths: &mut Paths) {
        for (index, lane) in self.all.iter().enumerate().skip(SIDE_ZERO_LANE) {
            for &root in &lane.roots {
                paths.add_root(root, index);
            }
            // The sides' lengths also price paths and guide the branching, so they stay true.
            paths.tolls.0[index] = if lane.kind == FREE_TREES { order.style.toll } else { 0 };
        }
    }

    /// Decides how far each tree reaches, and works out its worth and its price.
    pub fn price(&mut self, subproblem: &Subproblem, forest: &Forest, terminals: &Terminals) {
        let mut reach = [UNREACHED - 1; LANES];
        for trimming in 0..=TRIMMINGS {
            let Reached { load: reached, length } = terminals.within(&forest.loads, &reach);
            for (index, lane) in self.all.iter_mut().enumerate().skip(SIDE_ZERO_LANE) {
                let kept = subproblem.plans[lane.kind].kept;
                let worth = kept.map_or(0, |kept| u64::from(reached[index]).saturating_sub(kept));
                if worth > 0 || trimming == 0 {
                    let price = (length[index] + forest.detour * reached[index] as f32) / worth.max(1) as f32;
                    (lane.reach, lane.worth, lane.price) = (reach[index], worth, price / ONE);
                    reach[index] = reach[index].min(price as u16);
                }
            }
        }
    }

    /// The kind and the price of each tree that is worth something.
    pub fn prices(&self) -> impl Iterator<Item = (usize, f32)> {
        self.all.iter().filter(|lane| lane.worth > 0).map(|lane| (lane.kind, lane.price))
    }

    /// Takes a share for each of the [prices](Self::prices).
    pub fn set_amounts(&mut self, order: &Order<'_>, shares: &mut impl Iterator<Item = f32>) {
        let most = f64::from(order.loads().most_amount());
        for lane in &mut self.all {
            let share = if lane.worth > 0 { shares.next() } else { None };
            let amount =
                |share: f32| (order.worth * f64::from(share) / lane.worth as f64).round().min(most) as u32;
            lane.amount = share.filter(|&share| share >= LEAST_SHARE).map_or(0, amount);
        }
    }

    pub fn score_roots(&mut self, mean_price: f32) {
        for lane in self.all.iter().filter(|lane| lane.worth > 0) {
            for &root in &lane.roots {
                self.scores[root as usize] = lane.price / mean_price - 1.0;
            }
        }
    }

    pub fn route(&self, terminals: &mut Terminals, router: &mut Router<'_>) {
        let (reaches, amounts) =
            (self.all.each_ref().map(|own| own.reach), self.all.each_ref().map(|own| own.amount));
        terminals.assign(&router.forest.loads, &reaches, &amounts);
        let used = self.all.iter().enumerate().filter(|(_, lane)| lane.amount > 0 || lane.piece.is_some());
        if let Some(writer) = &mut router.writer {
            writer.count(used.clone().count());
        }
        for (lane, &Lane { ref roots, reach, amount, piece, worth, .. }) in used {
            router.add_tree(&Trunk { lane, roots, reach, amount, piece }, terminals);
            router.bundle.worth += u64::from(amount) * worth;
        }
    }
}
