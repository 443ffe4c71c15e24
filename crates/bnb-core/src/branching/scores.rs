//! How much placing each cell or net would add to the nets that touch a side.

use hypergraph::{CellId, NetId, PerCell, PerNet, Side};

use super::Recounter;
use crate::model::instance::Instance;
use crate::model::state::{NetState, State};

/// What touching a net is worth, per unit of weight, where 1 is for an untouched net. A net that leads
/// only to cells with no other net carries little flow.
pub(crate) const DEAD_END: f32 = 0.2;
/// A net on the other side becomes cut, but no longer counts there.
pub(crate) const CROSSING: f32 = 1.0;
/// Placing a net's last free cell takes it out of touch.
pub(crate) const CLOSING: f32 = -0.5;
/// The discount on a candidate that touches a side already: its cut child gains only half.
pub(crate) const TOUCHING: f32 = 0.5;
/// The quick score counts a net once for each cell that touches it. This many of the best are recounted.
const RECOUNTED: usize = 12;

pub(super) struct Scores {
    /// For each net, what it adds if a cell of it goes to side 0, and to side 1.
    pub worth: PerNet<[f32; 2]>,
    /// The state and free pins of each net, with leaning cells taken as placed.
    nets: PerNet<(NetState, u32)>,
    /// For each cell, the sum of its nets' worth.
    gains: PerCell<[f32; 2]>,
    has_other_nets: PerCell<bool>,
    candidates: Vec<(f32, NetId)>,
    recounter: Recounter,
}

impl Scores {
    pub fn new(instance: &Instance<'_>) -> Self {
        let graph = instance.graph();
        Self {
            worth: PerNet::filled(graph, [0.0; 2]),
            nets: PerNet::filled(graph, (NetState::Whole, 0)),
            gains: PerCell::filled(graph, [0.0; 2]),
            has_other_nets: PerCell::filled(graph, false),
            candidates: Vec::new(),
            recounter: Recounter::new(instance),
        }
    }

    pub fn update(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        leanings: Option<&PerCell<Option<Side>>>,
    ) {
        let sides = leanings.unwrap_or(&state.sides);
        self.place_leaning_cells(instance, state, sides);
        for (cell, has_other_nets) in instance.graph().cells().zip(self.has_other_nets.iter_mut()) {
            let live: u32 =
                instance.nets_of(cell).iter().map(|&net| u32::from(self.nets[net].0.is_live())).sum();
            *has_other_nets = live > 1;
        }
        self.gains.fill([0.0; 2]);
        for ((net, &(net_state, free)), worth) in self.nets.entries().zip(self.worth.iter_mut()) {
            let own = if free == 1 { CLOSING } else { 0.0 };
            let leads_on =
                || instance.cells_of(net).iter().filter(|&&cell| self.has_other_nets[cell]).count() >= 2;
            let shares = match net_state {
                NetState::Untouched if leads_on() => [1.0; 2],
                NetState::Untouched => [DEAD_END; 2],
                NetState::OnZero => [own, CROSSING],
                NetState::OnOne => [CROSSING, own],
                NetState::Whole | NetState::Paid => {
                    *worth = [0.0; 2];
                    continue;
                }
            };
            *worth = shares.map(|share| share * instance.weights[net].as_f32());
            for &cell in instance.cells_of(net) {
                add(&mut self.gains[cell], *worth);
            }
        }
        for (gain, side) in self.gains.iter_mut().zip(sides.iter()) {
            if side.is_some() {
                *gain = [0.0; 2];
            }
        }
    }

    fn place_leaning_cells(&mut self, instance: &Instance<'_>, state: &State, sides: &PerCell<Option<Side>>) {
        for (net, (&net_state, &free)) in
            self.nets.iter_mut().zip(state.nets.iter().zip(state.free_pins.iter()))
        {
            *net = (net_state, free);
        }
        for (cell, &side) in sides.entries() {
            if let Some(side) = side
                && state.is_free(cell)
            {
                for &net in instance.nets_of(cell) {
                    let (net_state, free) = &mut self.nets[net];
                    *free -= 1;
                    *net_state = net_state.after_placing(side, *free);
                }
            }
        }
    }

    pub fn of_cell(&self, cell: CellId) -> f32 {
        self.gains[cell][0] + self.gains[cell][1]
    }

    /// The cell that adds most on both sides, if one adds anything, and what it adds on each.
    pub fn best_cell(&self) -> Option<(CellId, [f32; 2])> {
        let (mut best, mut best_score) = (None, 0.0);
        for (cell, &gains) in self.gains.entries() {
            let score = gains[0].max(0.0) * gains[1];
            if score > best_score {
                (best, best_score) = (Some((cell, gains)), score);
            }
        }
        best
    }

    /// The live net to branch on, and what it adds on each side.
    pub fn best_net(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        sides: &PerCell<Option<Side>>,
    ) -> Option<(NetId, [f32; 2])> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        // The least score on the list, once it is full.
        let mut threshold = f32::NEG_INFINITY;
        for (net, _) in state.live_nets() {
            let mut gains = self.worth[net].map(|worth| -worth * self.nets[net].1 as f32);
            for &cell in instance.cells_of(net) {
                add(&mut gains, self.gains[cell]);
            }
            let score = self.score(instance, net, gains);
            if score > threshold {
                candidates.truncate(RECOUNTED - 1);
                candidates.insert(candidates.partition_point(|other| other.0 >= score), (score, net));
                threshold = candidates.get(RECOUNTED - 1).map_or(threshold, |last| last.0);
            }
        }
        let recount = |&(_, net): &(f32, NetId)| {
            let gains = self.recounter.gains(
                instance,
                net,
                |cell| sides[cell].is_none(),
                |_, other| self.worth[other],
            );
            (self.score(instance, net, gains), net, gains)
        };
        let best = candidates.iter().rev().map(recount).max_by(|a, b| a.0.total_cmp(&b.0));
        self.candidates = candidates;
        best.map(|(_, net, gains)| (net, gains))
    }

    /// The product of what the side children and the cut child gain.
    fn score(&self, instance: &Instance<'_>, net: NetId, gains: [f32; 2]) -> f32 {
        let weight = instance.weights[net].as_f32();
        match self.nets[net].0 {
            NetState::Untouched => weight * (gains[0] + gains[1]) / 2.0,
            NetState::OnZero => weight * gains[0] * TOUCHING,
            NetState::OnOne => weight * gains[1] * TOUCHING,
            NetState::Whole | NetState::Paid => f32::MIN,
        }
    }
}

#[inline]
fn add(total: &mut [f32; 2], worth: [f32; 2]) {
    *total = [total[0] + worth[0], total[1] + worth[1]];
}
