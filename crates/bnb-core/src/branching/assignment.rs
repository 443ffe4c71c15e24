//! Assigning nets to groups whose few connected clumps touch as many other nets as they can.

use certificate::Group;
use hypergraph::{NetId, PerCell, PerNet};

use crate::model::instance::Instance;
use crate::model::state::{NetState, State};

/// Each clump doubles a group's subproblems.
const MAX_CLUMPS: usize = 6;
/// How many of the best free nets are tried as the start of a clump.
const SEEDS_TRIED: usize = 4;
/// A clump grows by one of the nets that it touched last, if it can. That stretches it, and saves time.
const TIPS: usize = 64;
/// Credit for each net that extends a clump, in typical nets. Of two groups that touch as much, the
/// one with more nets has the smaller subtrees.
const LENGTH_CREDIT: f32 = 0.3;
/// The work of weighing a net for a group, for each net of its cells.
const WEIGHING_WORK: u64 = 4;
const NO_CLUMP: u8 = u8::MAX;

#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub groups: usize,
    /// What each clump after the first takes off a group's score.
    pub clump_charge: f32,
    /// A group stops growing at this score.
    pub enough: f32,
}

/// A group under construction.
#[derive(Clone)]
pub(super) struct Growing {
    pub clumps: Group,
    /// The worth of the nets that it touches, less a charge for each clump after the first.
    pub score: f32,
    clump_of: PerCell<u8>,
    touches: PerNet<bool>,
    border: Vec<NetId>,
    is_hemmed_in: bool,
}

pub(super) struct Assigner<'a> {
    instance: &'a Instance<'a>,
    state: &'a State,
    worth: &'a PerNet<[f32; 2]>,
    is_free: PerNet<bool>,
    counted: Vec<NetId>,
    pub work: u64,
}

impl<'a> Assigner<'a> {
    /// An assigner of those of `nets` that are untouched. `worth` is what touching each net adds.
    pub fn new(
        instance: &'a Instance<'a>,
        state: &'a State,
        worth: &'a PerNet<[f32; 2]>,
        nets: impl Iterator<Item = NetId>,
    ) -> Self {
        let mut is_free = PerNet::filled(instance.graph(), false);
        for net in nets {
            is_free[net] = state.nets[net] == NetState::Untouched;
        }
        Self { instance, state, worth, is_free, counted: Vec::new(), work: 0 }
    }

    /// The free nets with what each would touch alone, the best first.
    pub fn seeds(&mut self) -> Vec<(f32, NetId)> {
        let mut empty = Growing::new(self.instance);
        let free: Vec<NetId> = self.instance.graph().nets().filter(|&net| self.is_free[net]).collect();
        let mut seeds: Vec<(f32, NetId)> =
            free.into_iter().map(|net| (self.gain(&mut empty, net), net)).collect();
        seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
        seeds
    }

    /// Grows the weakest group, until each is hemmed in or scores enough. There must be a seed for each.
    pub fn assign(&mut self, mut seeds: &[(f32, NetId)], terms: Terms) -> Vec<Growing> {
        let mut groups = vec![Growing::new(self.instance); terms.groups];
        let weakest = |a: &&mut Growing, b: &&mut Growing| {
            (b.clumps.is_empty().cmp(&a.clumps.is_empty())).then(a.score.total_cmp(&b.score))
        };
        while let Some(group) = groups.iter_mut().filter(|group| !group.is_hemmed_in).min_by(weakest) {
            seeds = &seeds[seeds.iter().take_while(|seed| !self.is_free[seed.1]).count()..];
            self.grow(group, seeds, terms);
            group.is_hemmed_in |= group.score > terms.enough;
        }
        groups
    }

    /// Gives the group the free net that adds most, on one of its clumps or as a new one.
    fn grow(&mut self, group: &mut Growing, seeds: &[(f32, NetId)], terms: Terms) {
        let (instance, clump_charge) = (self.instance, terms.clump_charge);
        let may_seed =
            |net: &NetId| group.clumps.len() < MAX_CLUMPS && self.is_free[*net] && !group.touches[*net];
        let fresh: Vec<NetId> = seeds.iter().map(|seed| seed.1).filter(may_seed).take(SEEDS_TRIED).collect();
        let mut border = std::mem::take(&mut group.border);
        let (mut best, mut untried) = (None, border.len());
        while best.is_none() && untried > 0 {
            let tips = untried.saturating_sub(TIPS)..untried;
            untried = tips.start;
            // A net on two clumps is left alone, so that no two clumps share a cell.
            let is_barred = |net: &mut NetId| !self.is_free[*net] || group.clump_on(instance, *net).is_none();
            let barred = border.extract_if(tips.clone(), is_barred).count();
            best = self.best_of(group, &border[tips.start..tips.end - barred], None, clump_charge);
        }
        let best = self.best_of(group, &fresh, best, clump_charge);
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

    /// The net that adds most to the group, if that is more than `best` does and no loss.
    fn best_of(
        &mut self,
        group: &mut Growing,
        nets: &[NetId],
        mut best: Option<(f32, NetId)>,
        clump_charge: f32,
    ) -> Option<(f32, NetId)> {
        for &net in nets {
            let charge = match group.touches[net] {
                true => self.worth[net][0] - LENGTH_CREDIT * self.instance.profile.typical.as_f32(),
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
        best
    }

    /// The worth of the nets that `net` would bring into touch, less those that it would enclose.
    fn gain(&mut self, group: &mut Growing, net: NetId) -> f32 {
        let instance = self.instance;
        let mut gain = 0.0;
        let new_cells = instance.cells_of(net).iter().filter(|&&cell| group.clump_of[cell] == NO_CLUMP);
        for &other in new_cells.flat_map(|&cell| instance.nets_of(cell)).filter(|&&other| other != net) {
            self.work += WEIGHING_WORK;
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
    fn new(instance: &Instance<'_>) -> Self {
        let graph = instance.graph();
        Self {
            clumps: Vec::new(),
            score: 0.0,
            clump_of: PerCell::filled(graph, NO_CLUMP),
            touches: PerNet::filled(graph, false),
            border: Vec::new(),
            is_hemmed_in: false,
        }
    }

    /// The clump that the net has cells in, if there is exactly one.
    fn clump_on(&self, instance: &Instance<'_>, net: NetId) -> Option<u8> {
        let mut clumps =
            instance.cells_of(net).iter().map(|&cell| self.clump_of[cell]).filter(|&clump| clump != NO_CLUMP);
        clumps.next().filter(|&first| clumps.all(|other| other == first))
    }
}
