//! Decomposition, after Delling and others: branching on whole groups of nets.
//!
//! Deal the nets into more groups than the budget can cut a net in. Then some group is uncut, and each
//! connected clump of it lies on one side. In a sparse netlist a group touches many times the nets that
//! any one net does, so its few subproblems start with a far higher bound.

use certificate::Group;
use hypergraph::{NetId, PerCell, PerNet};

use crate::instance::Instance;
use crate::state::{NetState, State};
use crate::weight::Weight;

/// Each clump doubles a group's subproblems.
const MAX_CLUMPS: usize = 6;
/// How many of the best free nets are tried as the start of a clump.
const SEEDS_TRIED: usize = 4;
/// With a larger budget no proof is in reach, and the groups are dear to find.
const MAX_GROUPS: u64 = 64;
/// Credit for each net that extends a clump, in typical nets. Of two groups that touch as much, the
/// one with more nets has the smaller subtrees.
const LENGTH_CREDIT: f32 = 1.0;
/// Groups must promise this share of the tree of plain branching, as the credit inflates the promise.
const REQUIRED_SAVING: f64 = 0.03;
/// A group stops growing at this score per unit of the gap, where the bound alone closes it.
const ENOUGH: f32 = 2.5;
const NO_CLUMP: u8 = u8::MAX;

/// A group under construction.
#[derive(Clone)]
struct Growing {
    clumps: Group,
    /// The worth of the nets that it touches, less a charge for each clump after the first.
    score: f32,
    clump_of: PerCell<u8>,
    touches: PerNet<bool>,
    border: Vec<NetId>,
    is_hemmed_in: bool,
}

struct Dealer<'a> {
    instance: &'a Instance<'a>,
    state: &'a State,
    worth: &'a PerNet<[f32; 2]>,
    is_free: PerNet<bool>,
    counted: Vec<NetId>,
}

/// The groups, if they promise a smaller tree where a unit of budget multiplies a tree by `growth`.
/// `gap` is how far the bound is below the budget.
pub(super) fn decompose(
    instance: &Instance<'_>,
    state: &State,
    worth: &PerNet<[f32; 2]>,
    budget: Weight,
    gap: f64,
    growth: f64,
) -> Option<Vec<Group>> {
    let (graph, typical) = (instance.graph(), instance.profile.typical);
    let count = budget.0 / typical.0 + 1;
    if count > MAX_GROUPS {
        return None;
    }
    let count = count as usize;
    let is_free = graph
        .nets()
        .map(|net| state.nets[net] == NetState::Untouched && instance.weights[net] >= typical)
        .collect();
    let mut dealer = Dealer { instance, state, worth, is_free, counted: Vec::new() };
    let mut empty = Growing {
        clumps: Vec::new(),
        score: 0.0,
        clump_of: PerCell::filled(graph, NO_CLUMP),
        touches: PerNet::filled(graph, false),
        border: Vec::new(),
        is_hemmed_in: false,
    };
    let free: Vec<NetId> = graph.nets().filter(|&net| dealer.is_free[net]).collect();
    let mut seeds: Vec<(f32, NetId)> =
        free.into_iter().map(|net| (dealer.gain(&mut empty, net), net)).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best_net = seeds.get(..count)?[0].0;

    // A subproblem that touches nets of worth w has a tree of about growth^(−w / 2).
    let tree = |worth: f32| growth.powf(-f64::from(worth) / 2.0);
    let clump_charge = (2.0 * 2f64.ln() / growth.ln()) as f32;
    let mut groups = vec![empty; count];
    let weakest = |a: &&mut Growing, b: &&mut Growing| {
        (b.clumps.is_empty().cmp(&a.clumps.is_empty())).then(a.score.total_cmp(&b.score))
    };
    while let Some(group) = groups.iter_mut().filter(|group| !group.is_hemmed_in).min_by(weakest) {
        dealer.grow(group, &seeds, clump_charge);
        group.is_hemmed_in |= group.score > ENOUGH * gap as f32;
    }
    // Plain branching takes the best net again and again, each time with one net less of budget.
    let plain = tree(best_net) / (1.0 - growth.powf(-typical.as_f64()));
    let is_better = groups.iter().map(|group| tree(group.score)).sum::<f64>() < REQUIRED_SAVING * plain;
    is_better.then(|| groups.into_iter().map(|group| group.clumps).collect())
}

impl Dealer<'_> {
    /// Gives the group the free net that adds most, on one of its clumps or as a new one.
    fn grow(&mut self, group: &mut Growing, seeds: &[(f32, NetId)], clump_charge: f32) {
        let instance = self.instance;
        let may_seed =
            |net: &NetId| group.clumps.len() < MAX_CLUMPS && self.is_free[*net] && !group.touches[*net];
        let fresh: Vec<NetId> = seeds.iter().map(|seed| seed.1).filter(may_seed).take(SEEDS_TRIED).collect();
        let mut border = std::mem::take(&mut group.border);
        // A net on two clumps is left alone, so that no two clumps share a cell.
        border.retain(|&net| self.is_free[net] && group.clump_on(instance, net).is_some());
        let mut best = None::<(f32, NetId)>;

        for &net in border.iter().chain(&fresh) {
            let charge = match group.touches[net] {
                true => self.worth[net][0] - LENGTH_CREDIT * instance.profile.typical.as_f32(),
                false if group.clumps.is_empty() => 0.0,
                false => clump_charge,
            };
            let gain = self.gain(group, net) - charge;
            let is_best = match best {
                Some((most, _)) => gain > most,
                None => gain >= 0.0 || group.clumps.is_empty(),
            };
            if is_best {
                best = Some((gain, net));
            }
        }
        group.border = border;
        let Some((gain, net)) = best else {
            group.is_hemmed_in = true;
            return;
        };
        let clump = group.clump_on(instance, net).unwrap_or_else(|| {
            group.clumps.push(Vec::new());
            group.clumps.len() as u8 - 1
        });
        group.clumps[usize::from(clump)].push(net);
        group.score += gain;
        self.is_free[net] = false;
        for &cell in instance.cells_of(net) {
            group.clump_of[cell] = clump;
            for &other in instance.nets_of(cell) {
                if !group.touches[other] {
                    group.touches[other] = true;
                    group.border.push(other);
                }
            }
        }
    }

    /// The worth of the nets that `net` would bring into touch, less those that it would enclose.
    fn gain(&mut self, group: &mut Growing, net: NetId) -> f32 {
        let instance = self.instance;
        let mut gain = 0.0;
        let new_cells = instance.cells_of(net).iter().filter(|&&cell| group.clump_of[cell] == NO_CLUMP);
        for &other in new_cells.flat_map(|&cell| instance.nets_of(cell)).filter(|&&other| other != net) {
            if !group.touches[other] {
                group.touches[other] = true;
                self.counted.push(other);
                gain += self.worth[other][0];
            } else if self.state.free_pins[other] == 2 {
                gain -= self.worth[other][0];
            }
        }
        for other in self.counted.drain(..) {
            group.touches[other] = false;
        }
        gain
    }
}

impl Growing {
    /// The clump that the net has cells in, if there is exactly one.
    fn clump_on(&self, instance: &Instance<'_>, net: NetId) -> Option<u8> {
        let mut clumps =
            instance.cells_of(net).iter().map(|&cell| self.clump_of[cell]).filter(|&clump| clump != NO_CLUMP);
        clumps.next().filter(|&first| clumps.all(|other| other == first))
    }
}
