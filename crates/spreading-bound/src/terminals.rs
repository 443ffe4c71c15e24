//! The terminals of a bundle, and which of them each tree reaches.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, u16x32, u32x16};

use crate::sweep::{Distances, LANES};

#[derive(Default)]
pub(crate) struct Terminals {
    /// In the order of the problem's cells, as a witness has them.
    pub cells: Vec<u32>,
    /// The load that the forest brings to each.
    pub loads: Vec<u32>,
    /// For each, a bit for every lane whose tree reaches it, and the sum of those trees' amounts.
    pub lanes: Vec<u32>,
    pub amounts: Vec<u64>,
}

/// For each lane, the load within its reach, and the sum of that load times its distance.
pub(crate) struct Reached {
    pub load: [u32; LANES],
    pub length: [f32; LANES],
}

impl Terminals {
    pub fn within(&self, distances: &[Distances], reach: &[u16; LANES]) -> Reached {
        dispatch!(Level::new(), simd => self.sum_within(simd, distances, reach))
    }

    #[inline(always)]
    fn sum_within<S: Simd>(&self, simd: S, distances: &[Distances], reach: &[u16; LANES]) -> Reached {
        let (reach, none) = (u16x32::load_array_ref(simd, reach), u32x16::splat(simd, 0));
        let (mut loads, mut lengths) = ([none; 2], [f32x16::splat(simd, 0.0); 2]);
        for at in 0..self.cells.len() {
            let distance = u16x32::load_array_ref(simd, &distances[self.cells[at] as usize].0);
            let is_near: [_; 2] = distance.simd_le(reach).widen().into();
            let distance: [u32x16<S>; 2] = distance.widen().into();
            for half in 0..2 {
                loads[half] += is_near[half].select(u32x16::splat(simd, self.loads[at]), none);
                let counted: f32x16<S> = is_near[half].select(distance[half], none).cast_signed().to_float();
                lengths[half] = counted.mul_add(self.loads[at] as f32, lengths[half]);
            }
        }
        Reached {
            load: std::array::from_fn(|lane| loads[lane / (LANES / 2)][lane % (LANES / 2)]),
            length: std::array::from_fn(|lane| lengths[lane / (LANES / 2)][lane % (LANES / 2)]),
        }
    }

    /// Has each tree serve the terminals with a load that are within its reach.
    pub fn assign(&mut self, distances: &[Distances], reach: &[u16; LANES], amounts: &[u32; LANES]) {
        self.lanes.resize(self.cells.len(), 0);
        self.amounts.resize(self.cells.len(), 0);
        dispatch!(Level::new(), simd => self.mark_lanes(simd, distances, reach));
        // Nearly every tree reaches nearly every terminal, so it is the others that are added up.
        let all: u64 = amounts.iter().copied().map(u64::from).sum();
        for ((lanes, amount), &load) in self.lanes.iter_mut().zip(&mut self.amounts).zip(&self.loads) {
            let mut others = !*lanes;
            *amount = all;
            while others != 0 {
                *amount -= u64::from(amounts[others.trailing_zeros() as usize]);
                others &= others - 1;
            }
            if load == 0 {
                *lanes = 0;
            }
        }
    }

    #[inline(always)]
    fn mark_lanes<S: Simd>(&mut self, simd: S, distances: &[Distances], reach: &[u16; LANES]) {
        let reach = u16x32::load_array_ref(simd, reach);
        for at in 0..self.cells.len() {
            let distance = u16x32::load_array_ref(simd, &distances[self.cells[at] as usize].0);
            self.lanes[at] = distance.simd_le(reach).to_bitmask() as u32;
        }
    }
}
