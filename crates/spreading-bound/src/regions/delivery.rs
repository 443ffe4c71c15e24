//! One bundle's part in a round: its trees take pieces to the cells, through the bundle's own forest.

use super::survey::Row;
use super::{Piece, REGIONS, Round};
use crate::forest::Forest;
use crate::loads::Loads;

/// What a bundle has carried for a round.
#[derive(Default)]
pub(crate) struct Carried {
    /// The loads at both ends times the densities, for all that it was to carry, and for what its trees reached.
    pub(super) asked: u128,
    pub(super) reached: u128,
    /// Its traffic times the lengths, and the part of that in the round's forest.
    pub length: f64,
    pub gathering_length: f64,
    pub(super) rows: Vec<Row>,
}

/// The load that one terminal of the bundle gathers from one region.
struct Parcel {
    terminal: usize,
    region: usize,
    load: u64,
}

pub(crate) struct Delivery<'a> {
    round: &'a Round,
    forest: &'a Forest,
    loads: &'a Loads,
    parcels: Vec<Parcel>,
    /// For each terminal and region, what the trees send to a unit of load.
    amounts: Vec<[u64; REGIONS]>,
    carried: Carried,
}

impl<'a> Delivery<'a> {
    pub fn new(round: &'a Round, forest: &'a Forest, loads: &'a Loads) -> Self {
        let mut table = vec![[0; REGIONS]; forest.terminals.len()];
        for ((&terminal, &region), &load) in
            forest.terminal_of.iter().zip(&round.region_of).zip(&loads.of_cell)
        {
            table[terminal as usize][usize::from(region)] += u64::from(load);
        }
        let mut parcels = Vec::new();
        for (terminal, own) in table.iter_mut().enumerate() {
            let loads = std::mem::take(own).into_iter().enumerate().filter(|&(_, load)| load > 0);
            parcels.extend(loads.map(|(region, load)| Parcel { terminal, region, load }));
        }
        Self { round, forest, loads, parcels, amounts: table, carried: Carried::default() }
    }

    /// Adds what a piece sends to each terminal that its tree serves to `flows`.
    pub fn send(&mut self, piece: Piece, is_served: impl Fn(usize) -> bool, flows: &mut [u64]) {
        let (densities, mut reached) = (&self.round.densities, [0; REGIONS]);
        let amounts = densities.amounts(piece.region, piece.load);
        for parcel in self.parcels.iter().filter(|parcel| is_served(parcel.terminal)) {
            flows[parcel.terminal] += amounts[parcel.region] * parcel.load;
            self.amounts[parcel.terminal][parcel.region] += amounts[parcel.region];
            reached[parcel.region] += parcel.load;
        }
        self.carried.asked += densities.flow(piece.region, piece.load.into(), &densities.loads);
        self.carried.reached += densities.flow(piece.region, piece.load.into(), &reached);
    }

    /// Takes in the lengths of a piece's tree to the terminals that it serves. The others are beyond its `reach`.
    pub fn note_lengths(&mut self, piece: Piece, lengths: &[Option<u16>], reach: u16) {
        let (detour, mut sums) = (self.forest.detour as u64, [0; REGIONS]);
        for parcel in &self.parcels {
            sums[parcel.region] +=
                lengths[parcel.terminal].map_or(0, |own| (u64::from(own) + detour) * parcel.load);
        }
        let amounts = self.round.densities.amounts(piece.region, piece.load);
        self.carried.length +=
            amounts.iter().zip(sums).map(|(&amount, sum)| amount as f64 * sum as f64).sum::<f64>();
        if piece.is_surveyed {
            let length_to =
                |&cell: &u32| lengths[self.forest.terminal_of[cell as usize] as usize].unwrap_or(reach);
            let lengths = self.round.forest.terminals.iter().map(length_to).collect();
            self.carried.rows.push(Row { terminal: piece.terminal, lengths, detour: self.forest.detour });
        }
    }

    /// Adds what the pieces have sent to each cell to `flows`, and the bundle's share of the round's forest to `traffic`.
    pub fn finish(mut self, flows: &mut [u64], traffic: &mut [u64]) -> Carried {
        let cells = self.forest.terminal_of.iter().zip(&self.round.region_of).zip(&self.loads.of_cell);
        for (flow, ((&terminal, &region), &load)) in flows.iter_mut().zip(cells) {
            *flow += self.amounts[terminal as usize][usize::from(region)] * u64::from(load);
        }
        for (own, gathering) in traffic.iter_mut().zip(&self.round.gathering) {
            *own += gathering;
        }
        self.carried.gathering_length = self.round.gathering_length;
        self.carried.length += self.round.gathering_length;
        self.carried
    }
}
