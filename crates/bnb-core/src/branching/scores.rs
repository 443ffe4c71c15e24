//! How much placing each cell or net would add to the nets that touch a side.

use hypergraph::Side;

use crate::instance::Instance;
use crate::state::{NetState, State};

/// What touching a net is worth, per unit of weight, where 1 is for an untouched net. A net that leads
/// only to cells with no other net carries little flow.
const DEAD_END: f32 = 0.2;
/// A net on the other side becomes cut, but no longer counts there.
const CROSSING: f32 = 0.5;
/// Placing a net's last free cell takes it out of touch.
const CLOSING: f32 = -0.5;
/// The worth of a net when a second cell of the same candidate touches it.
const REPEAT: f32 = 0.2;
/// The discount on a candidate that touches a side already: its cut child gains only half.
const TOUCHING: f32 = 0.5;
/// The quick score counts a net once for each cell that touches it. This many of the best are recounted.
const RECOUNTED: usize = 12;

pub(super) struct Scores {
    /// For each net, what it adds if a cell of it goes to side 0, and to side 1.
    pub worth: Vec<[f32; 2]>,
    /// The state and free pins of each net, with leaning cells taken as placed.
    nets: Vec<(NetState, u32)>,
    /// For each cell, the sum of its nets' worth.
    gains: Vec<[f32; 2]>,
    has_other_nets: Vec<bool>,
    candidates: Vec<(f32, u32)>,
    /// The last recount that each net was met in.
    met: Vec<u64>,
    recounts: u64,
}

impl Scores {
    pub fn new(instance: &Instance<'_>) -> Self {
        let (cells, nets) = (instance.cell_count(), instance.net_count());
        Self {
            worth: vec![[0.0; 2]; nets],
            nets: vec![(NetState::Whole, 0); nets],
            gains: vec![[0.0; 2]; cells],
            has_other_nets: vec![false; cells],
            candidates: Vec::new(),
            met: vec![0; nets],
            recounts: 0,
        }
    }

    pub fn update(&mut self, instance: &Instance<'_>, state: &State, leanings: Option<&[Option<Side>]>) {
        self.nets
            .iter_mut()
            .zip(state.nets.iter().zip(&state.free_pins))
            .for_each(|(net, (&state, &free))| *net = (state, free));
        let sides = leanings.unwrap_or(&state.sides);
        for (cell, side) in sides
            .iter()
            .enumerate()
            .filter_map(|(cell, side)| Some((cell, side.filter(|_| state.sides[cell].is_none())?)))
        {
            for net in instance.nets_of(cell) {
                let (net_state, free) = &mut self.nets[net];
                *free -= 1;
                *net_state = net_state.after_placing(side, *free);
            }
        }
        for (cell, has_other_nets) in self.has_other_nets.iter_mut().enumerate() {
            *has_other_nets =
                instance.nets_of(cell).map(|net| u32::from(self.nets[net].0.is_live())).sum::<u32>() > 1;
        }
        self.gains.fill([0.0; 2]);
        for (net, (&(net_state, free), worth)) in self.nets.iter().zip(&mut self.worth).enumerate() {
            let own = if free == 1 { CLOSING } else { 0.0 };
            *worth = match net_state {
                NetState::Untouched
                    if instance.cells_of(net).filter(|&cell| self.has_other_nets[cell]).count() < 2 =>
                {
                    [DEAD_END; 2]
                }
                NetState::Untouched => [1.0; 2],
                NetState::OnZero => [own, CROSSING],
                NetState::OnOne => [CROSSING, own],
                NetState::Whole | NetState::Paid => {
                    *worth = [0.0; 2];
                    continue;
                }
            }
            .map(|share| share * instance.weights[net] as f32);
            instance.cells_of(net).for_each(|cell| add(&mut self.gains[cell], *worth, 1.0));
        }
        self.gains
            .iter_mut()
            .zip(sides)
            .filter(|(_, side)| side.is_some())
            .for_each(|(gain, _)| *gain = [0.0; 2]);
    }

    pub fn of_cell(&self, cell: usize) -> f32 {
        self.gains[cell][0] + self.gains[cell][1]
    }

    /// The live net to branch on, and what it adds on each side.
    pub fn best_net(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        sides: &[Option<Side>],
    ) -> Option<(usize, [f32; 2])> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        // The least score on the list, once it is full.
        let mut threshold = f32::NEG_INFINITY;
        for net in (0..instance.net_count()).filter(|&net| state.nets[net].is_live()) {
            let mut gains = self.worth[net].map(|worth| -worth * self.nets[net].1 as f32);
            instance.cells_of(net).for_each(|cell| add(&mut gains, self.gains[cell], 1.0));
            let score = self.score(instance, net, gains);
            if score > threshold {
                candidates.truncate(RECOUNTED - 1);
                candidates.insert(candidates.partition_point(|other| other.0 >= score), (score, net as u32));
                threshold = candidates.get(RECOUNTED - 1).map_or(threshold, |last| last.0);
            }
        }
        let recount = |&(_, net): &(f32, u32)| {
            let gains = self.recount(instance, sides, net as usize);
            (self.score(instance, net as usize, gains), net as usize, gains)
        };
        let best = candidates.iter().rev().map(recount).max_by(|a, b| a.0.total_cmp(&b.0));
        self.candidates = candidates;
        best.map(|(_, net, gains)| (net, gains))
    }

    /// The product of what the side children and the cut child gain.
    fn score(&self, instance: &Instance<'_>, net: usize, gains: [f32; 2]) -> f32 {
        let weight = instance.weights[net] as f32;
        match self.nets[net].0 {
            NetState::Untouched => weight * (gains[0] + gains[1]) / 2.0,
            NetState::OnZero => weight * gains[0] * TOUCHING,
            NetState::OnOne => weight * gains[1] * TOUCHING,
            NetState::Whole | NetState::Paid => f32::MIN,
        }
    }

    fn recount(&mut self, instance: &Instance<'_>, sides: &[Option<Side>], net: usize) -> [f32; 2] {
        self.recounts += 1;
        let mut gains = [0.0; 2];
        for other in instance
            .cells_of(net)
            .filter(|&cell| sides[cell].is_none())
            .flat_map(|cell| instance.nets_of(cell))
        {
            let is_new = std::mem::replace(&mut self.met[other], self.recounts) != self.recounts;
            add(
                &mut gains,
                self.worth[other],
                if other == net {
                    0.0
                } else if is_new {
                    1.0
                } else {
                    REPEAT
                },
            );
        }
        gains
    }
}

#[inline]
fn add(total: &mut [f32; 2], worth: [f32; 2], times: f32) {
    *total = [total[0] + times * worth[0], total[1] + times * worth[1]];
}
