//! How far a forest's terminals are in each lane, and which of them each tree reaches.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, u16x32, u32x16};

use crate::forest::Forest;
use crate::sweep::{Distances, LANES, Paths, UNREACHED};

#[derive(Default)]
pub(crate) struct Terminals {
    /// The length to each in each lane, less the tolls of a typical way.
    distances: Vec<Distances>,
    /// For each, a bit for every lane whose tree reaches it, and the sum of the amounts that reach it.
    pub lanes: Vec<u32>,
    pub amounts: Vec<u64>,
}

/// For each lane, the load within its reach, and the sum of that load times its distance.
pub(crate) struct Reached {
    pub load: [u32; LANES],
    pub length: [f32; LANES],
}

impl Terminals {
    pub fn read_distances(&mut self, forest: &Forest, paths: &Paths, tolls: u16) {
        self.distances.clear();
        self.distances.extend(forest.terminals.iter().map(|&cell| paths.distances[cell as usize]));
        let tolls = paths.tolls.0.map(|toll| if toll > 0 { tolls } else { 0 });
        for distances in &mut self.distances {
            for (distance, tolls) in distances.0.iter_mut().zip(tolls) {
                *distance = distance.saturating_sub(if *distance == UNREACHED { 0 } else { tolls });
            }
        }
    }

    pub fn within(&self, loads: &[u32], reach: &[u16; LANES]) -> Reached {
        dispatch!(Level::new(), simd => self.sum_within(simd, loads, reach))
    }

    #[inline(always)]
    fn sum_within<S: Simd>(&self, simd: S, own_loads: &[u32], reach: &[u16; LANES]) -> Reached {
        let (reach, none) = (u16x32::load_array_ref(simd, reach), u32x16::splat(simd, 0));
        let (mut loads, mut lengths) = ([none; 2], [f32x16::splat(simd, 0.0); 2]);
        for (distances, &load) in self.distances.iter().zip(own_loads) {
            let distance = u16x32::load_array_ref(simd, &distances.0);
            let is_near: [_; 2] = distance.simd_le(reach).widen().into();
            let distance: [u32x16<S>; 2] = distance.widen().into();
            for half in 0..2 {
                loads[half] += is_near[half].select(u32x16::splat(simd, load), none);
                let counted: f32x16<S> = is_near[half].select(distance[half], none).cast_signed().to_float();
                lengths[half] = counted.mul_add(load as f32, lengths[half]);
            }
        }
        Reached {
            load: std::array::from_fn(|lane| loads[lane / (LANES / 2)][lane % (LANES / 2)]),
            length: std::array::from_fn(|lane| lengths[lane / (LANES / 2)][lane % (LANES / 2)]),
        }
    }

    /// Has each tree serve the terminals with a load that are within its reach.
    pub fn assign(&mut self, loads: &[u32], reach: &[u16; LANES], amounts: &[u32; LANES]) {
        self.lanes.resize(loads.len(), 0);
        self.amounts.resize(loads.len(), 0);
        dispatch!(Level::new(), simd => self.mark_lanes(simd, reach));
        // Nearly every tree reaches nearly every terminal, so it is the others that are added up.
        let all: u64 = amounts.iter().copied().map(u64::from).sum();
        for ((lanes, amount), &load) in self.lanes.iter_mut().zip(&mut self.amounts).zip(loads) {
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
    fn mark_lanes<S: Simd>(&mut self, simd: S, reach: &[u16; LANES]) {
        let reach = u16x32::load_array_ref(simd, reach);
        for (lanes, distances) in self.lanes.iter_mut().zip(&self.distances) {
            *lanes = u16x32::load_array_ref(simd, &distances.0).simd_le(reach).to_bitmask() as u32;
        }
    }
}
