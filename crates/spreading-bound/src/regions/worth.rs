//! What a flow between regions is worth, in integers.
//!
//! With X of a region's load W on side 1, a solution cuts off the sum over all ordered pairs of regions a and b of
//! density(a, b) · 2 · X(a) · (W(b) − X(b)). Say that no density between two regions is above the mean of those within
//! them. The sum is then concave when load on side 1 moves from one region to another, so it is least at a *corner*:
//! every region is whole on one side, but perhaps one that fills a side up.

use super::REGIONS;

/// Densities are whole multiples of 2 to the minus this.
const DENSITY_BITS: u32 = 24;

/// A load for each region.
pub(super) type PerRegion = [u64; REGIONS];

/// The load of each region on side 1, at every corner in which the sides hold no more than they can keep.
pub(super) fn corners(loads: &PerRegion, kept: [u64; 2]) -> Vec<PerRegion> {
    let (least, most) = (loads.iter().sum::<u64>().saturating_sub(kept[0]), kept[1]);
    let empty = (0..REGIONS).filter(|&region| loads[region] == 0).fold(0, |set, region| set | 1 << region);
    let mut corners = Vec::new();
    for set in (0..1usize << REGIONS).filter(|set| set & empty == 0) {
        let whole: PerRegion = std::array::from_fn(|region| loads[region] * (set >> region & 1) as u64);
        let sum: u64 = whole.iter().sum();
        if (least..=most).contains(&sum) {
            corners.push(whole);
        }
        for rest in [least, most].into_iter().filter_map(|limit| limit.checked_sub(sum)) {
            for split in
                (0..REGIONS).filter(|&region| whole[region] == 0 && (1..loads[region]).contains(&rest))
            {
                let mut corner = whole;
                corner[split] = rest;
                corners.push(corner);
            }
        }
    }
    corners
}

fn rounded_up(flow: u128) -> u64 {
    flow.div_ceil(1 << DENSITY_BITS) as u64
}

pub(super) struct Densities {
    pub loads: PerRegion,
    between: [PerRegion; REGIONS],
    /// The whole flow, and the least of it that a solution cuts off, before the densities' bits are shifted out.
    all: u128,
    cut_off: u128,
}

impl Densities {
    /// Rounds symmetric densities down until their worth is found at the corners.
    pub fn new(loads: PerRegion, wanted: [[f64; REGIONS]; REGIONS], corners: &[PerRegion]) -> Self {
        let whole = wanted.map(|row| row.map(|density| (density * f64::from(1 << DENSITY_BITS)) as u64));
        let between = std::array::from_fn(|a| {
            std::array::from_fn(|b| whole[a][b].min(whole[a][a].midpoint(whole[b][b])))
        });
        let mut densities = Self { loads, between, all: 0, cut_off: 0 };
        let flow = |from: &PerRegion, to: &PerRegion| -> u128 {
            (0..).zip(from).map(|(region, &load)| densities.flow(region, load, to)).sum()
        };
        let cut_off =
            |one: &PerRegion| 2 * flow(one, &std::array::from_fn(|region| loads[region] - one[region]));
        (densities.all, densities.cut_off) =
            (flow(&loads, &loads), corners.iter().map(cut_off).min().unwrap_or(0));
        densities
    }

    pub fn all(&self) -> &[PerRegion; REGIONS] {
        &self.between
    }

    /// What some load of a region sends to a unit of load in each, rounded up.
    pub fn amounts(&self, region: u8, load: u32) -> PerRegion {
        self.between[usize::from(region)].map(|density| rounded_up(u128::from(density) * u128::from(load)))
    }

    /// What a unit of load in each region sends in all, rounded up.
    pub fn per_load(&self) -> PerRegion {
        std::array::from_fn(|region| rounded_up(self.flow(region as u8, 1, &self.loads)))
    }

    /// The flow from some load of a region to some of each.
    pub fn flow(&self, region: u8, load: u64, to: &PerRegion) -> u128 {
        let each = self.between[usize::from(region)].into_iter().zip(to);
        each.map(|(density, &other)| u128::from(density) * u128::from(load * other)).sum()
    }

    /// The worth once this much of the flow has been routed. The rest might all have been cut off.
    pub fn worth(&self, reached: u128) -> u64 {
        (self.cut_off.saturating_sub(self.all - reached) >> DENSITY_BITS) as u64
    }

    /// The share of the worth that goes with the flow `asked`, of which `reached` has been routed.
    pub fn share_of_worth(&self, asked: u128, reached: u128) -> u64 {
        let share = self.cut_off as f64 * asked as f64 / self.all.max(1) as f64;
        ((share - (asked - reached) as f64) / f64::from(1 << DENSITY_BITS)) as u64
    }
}
