//! Decomposition, after Delling and others: branching on whole groups of nets.
//!
//! Take more net-disjoint, connected groups than the budget can cut a net in. One of them is uncut, so
//! it lies on one side, and by symmetry that is side 0. In a sparse netlist such a group touches
//! several times the nets that any one net does, and its subproblem starts with a far higher bound.

use hypergraph::NetId;

use crate::instance::Instance;
use crate::state::State;

/// Credit for each net of a group, in typical nets. Of two groups that touch as much, the longer one
/// has the smaller subtree.
const LENGTH_CREDIT: f32 = 2.0;
/// Groups must promise this share of the tree that branching on nets would give, as the credit
/// inflates the promise.
const REQUIRED_SAVING: f64 = 0.03;
/// With a larger budget no proof is in reach, and the groups are dear to find.
const MAX_GROUPS: u64 = 64;

struct Grower<'a> {
    instance: &'a Instance<'a>,
    state: &'a State,
    worth: &'a [[f32; 2]],
    /// Of the group being grown: its cells, and the nets that they touch.
    has_cell: Vec<bool>,
    touches: Vec<bool>,
    counted: Vec<usize>,
}

/// The groups, if they promise a smaller tree where a unit of budget multiplies a tree by `growth`.
pub(super) fn decompose(
    instance: &Instance<'_>,
    state: &State,
    worth: &[[f32; 2]],
    budget: u64,
    growth: f64,
) -> Option<Vec<Vec<NetId>>> {
    let typical = instance.typical_weight;
    if budget / typical > MAX_GROUPS {
        return None;
    }
    let (has_cell, touches) = (vec![false; instance.cell_count()], vec![false; instance.net_count()]);
    let mut grower = Grower { instance, state, worth, has_cell, touches, counted: Vec::new() };
    let usable: Vec<usize> = (0..instance.net_count()).filter(|&net| grower.is_usable(net)).collect();
    let mut seeds: Vec<(f32, usize)> = usable.into_iter().map(|net| (grower.gain(net), net)).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));

    // A subproblem that starts with `touched` weight has a tree of about growth^(−touched / 2). Plain
    // branching takes the best net again and again, each time with one net less of budget.
    let plain = growth.powf(-f64::from(seeds.first()?.0) / 2.0) / (1.0 - growth.powf(-(typical as f64)));
    let needed = 2.0 * ((budget / typical + 1) as f64 / (plain * REQUIRED_SAVING)).ln() / growth.ln();
    let (mut low, mut high) = (needed as f32, 6.0 * budget as f32);
    let mut best = grower.groups(&seeds, low, budget).filter(|_| low < high)?;
    while high - low > (1.5 * typical as f32).max(high / 100.0) {
        let level = (low + high) / 2.0;
        match grower.groups(&seeds, level, budget) {
            Some(groups) => (low, best) = (level, groups),
            None => high = level,
        }
    }
    Some(best)
}

impl Grower<'_> {
    fn is_usable(&self, net: usize) -> bool {
        self.state.nets[net].is_live() && self.instance.weights[net] >= self.instance.typical_weight
    }

    /// Grows groups one after another to a score of `level`, until the budget cannot cut them all.
    fn groups(&mut self, seeds: &[(f32, usize)], level: f32, budget: u64) -> Option<Vec<Vec<NetId>>> {
        let (mut is_taken, mut has_failed) =
            (vec![false; self.touches.len()], vec![false; self.touches.len()]);
        let (mut groups, mut cost) = (Vec::new(), 0);
        for &(gain, seed) in seeds {
            if is_taken[seed] || has_failed[seed] {
                continue;
            }
            match self.grow((gain, seed), level, &mut is_taken) {
                Ok(group) => {
                    cost += group.iter().map(|&net| self.instance.weights[net]).min()?;
                    groups.push(group.into_iter().map(NetId::new).collect());
                }
                Err(group) => {
                    group.into_iter().for_each(|net| (is_taken[net], has_failed[net]) = (false, true))
                }
            }
            if cost > budget {
                return Some(groups);
            }
        }
        None
    }

    /// The nets taken, as an error if they are hemmed in below `level`.
    fn grow(
        &mut self,
        mut next: (f32, usize),
        level: f32,
        is_taken: &mut [bool],
    ) -> Result<Vec<usize>, Vec<usize>> {
        let instance = self.instance;
        self.has_cell.fill(false);
        self.touches.fill(false);
        let (mut group, mut border, mut score) = (Vec::new(), Vec::new(), 0.0);
        loop {
            let (gain, net) = next;
            score += gain + LENGTH_CREDIT * instance.typical_weight as f32;
            is_taken[net] = true;
            group.push(net);
            if score >= level {
                return Ok(group);
            }
            for cell in instance.cells_of(net) {
                self.has_cell[cell] = true;
                border.extend(
                    instance.nets_of(cell).filter(|&net| !std::mem::replace(&mut self.touches[net], true)),
                );
            }
            border.retain(|&net| !is_taken[net] && self.is_usable(net));
            // Of the nets that reach the level, the least is best: it leaves the others for later groups.
            let merit = |gain: f32| gain.min(level - score) - 0.01 * gain;
            let gains = border.iter().map(|&net| (self.gain(net) - instance.weights[net] as f32, net));
            match gains.filter(|&(gain, _)| gain >= 0.0).max_by(|a, b| merit(a.0).total_cmp(&merit(b.0))) {
                Some(best) => next = best,
                None => return Err(group),
            }
        }
    }

    /// The worth of the nets that `net` would bring into touch, less those that it would enclose.
    fn gain(&mut self, net: usize) -> f32 {
        let instance = self.instance;
        let mut gain = 0.0;
        for other in instance
            .cells_of(net)
            .filter(|&cell| !self.has_cell[cell])
            .flat_map(|cell| instance.nets_of(cell))
        {
            if other == net {
                continue;
            } else if !std::mem::replace(&mut self.touches[other], true) {
                self.counted.push(other);
                gain += self.worth[other][0];
            } else if self.state.free_pins[other] == 2 {
                gain -= self.worth[other][0];
            }
        }
        self.counted.drain(..).for_each(|other| self.touches[other] = false);
        gain
    }
}
