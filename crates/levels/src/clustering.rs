//! Clustering: each cell that is still alone joins the neighbouring cluster that it is most tied to.

use hypergraph::{CellId, Stop};
use rand::Rng;

use crate::ratings::Ratings;
use crate::sweep::{Labelling, sweep};
use crate::{Clusters, Wiring};

/// The pins of a net that a cell looks at.
const RATED_PINS: usize = 16;
/// If more than this share of the cells is left, those that found no room pair up through a common neighbour.
const CROWDED: f64 = 0.7;

/// It leaves room in 32 bits for rounding each cell up.
const SIZE_BITS: u32 = 30;

/// How far to merge.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// Merging ends at this many clusters.
    pub cells: usize,
    /// No cell joins a cluster that would then be larger than this.
    pub max_size: u64,
}

/// A cluster, stored at the cell that started it. Its size is rounded up, in a unit that gives the total `SIZE_BITS`.
#[derive(Clone, Copy)]
struct Cluster {
    size: u32,
    zone: u32,
}

struct Clustering<'a> {
    wiring: &'a Wiring,
    labels: Vec<u32>,
    clusters: Vec<Cluster>,
    is_alone: Vec<bool>,
    mean_size: f32,
    max_size: u32,
    /// The cells that have joined a cluster, and how many should.
    joined: usize,
    wanted: usize,
}

/// One level's clusters, or `None` if stopped. Cells merge only within their zones, if each has one.
pub fn cluster(
    wiring: &Wiring,
    size_of: impl Fn(CellId) -> u64 + Sync,
    zones: Option<&[u32]>,
    goal: Goal,
    rng: &mut impl Rng,
    stop: &Stop,
) -> Option<Clusters> {
    let (cells, total) = (wiring.cell_count(), wiring.cells().map(&size_of).sum::<u64>().max(1));
    let shift = (total.ilog2() + 1).saturating_sub(SIZE_BITS);
    let single = |cell: usize| Cluster {
        size: ((size_of(CellId::new(cell)) + (1 << shift) - 1) >> shift) as u32,
        zone: zones.map_or(0, |zones| zones[cell]),
    };
    let start = || Clustering {
        wiring,
        labels: (0..cells as u32).collect(),
        clusters: (0..cells).map(single).collect(),
        is_alone: vec![true; cells],
        mean_size: ((total >> shift) as f64 / cells as f64) as f32,
        max_size: u32::try_from(goal.max_size >> shift).unwrap_or(u32::MAX),
        joined: 0,
        wanted: cells.saturating_sub(goal.cells),
    };
    let mut clustering = sweep(wiring, start, 1, rng, stop)?;
    if (cells - clustering.joined) as f64 > CROWDED * cells as f64 {
        clustering.pair_through_neighbours();
    }
    Some(Clusters::from_labels(&clustering.labels))
}

impl Clustering<'_> {
    #[inline]
    fn may_join(&self, cell: CellId, label: u32) -> bool {
        let (own, other) = (self.clusters[cell.index()], self.clusters[label as usize]);
        (own.zone == other.zone) & (own.size + other.size <= self.max_size)
    }

    /// The leaves of a hub have no other neighbour, and the hub is soon full. So cells that are still alone join those
    /// with the same first neighbour, and cells without any join each other.
    fn pair_through_neighbours(&mut self) {
        let (wiring, cells) = (self.wiring, self.labels.len());
        let mut waiting: Vec<Option<CellId>> = vec![None; cells + 1];
        for cell in wiring.cells() {
            if !self.is_alone[cell.index()] || self.is_done_before(cells) {
                continue;
            }
            let by_edge = wiring.edges(cell).max_by_key(|edge| edge.weight).map(|edge| edge.to);
            let neighbour = by_edge.or_else(|| Some(wiring.pins(*wiring.nets_of(cell).first()?)[0]));
            let place = neighbour.map_or(cells, |neighbour| self.labels[neighbour.index()] as usize);
            match waiting[place].take() {
                Some(other) if self.may_join(cell, other.index() as u32) => {
                    self.take(cell, other.index() as u32)
                }
                _ => waiting[place] = Some(cell),
            }
        }
    }
}

impl Labelling for Clustering<'_> {
    #[inline]
    fn choose(&self, cell: CellId, ratings: &mut Ratings) -> Option<u32> {
        if !self.is_alone[cell.index()] {
            return None;
        }
        // The score and then the label, in one number. Positive floats are ordered as their bits are.
        let mut best = 0u64;
        for (label, rating) in ratings.around(self.wiring, cell, &self.labels, RATED_PINS) {
            let score = rating / (self.clusters[label as usize].size as f32 + self.mean_size);
            let ranked = u64::from(score.to_bits()) << 32 | u64::from(label);
            best = best.max(ranked * u64::from(self.may_join(cell, label)));
        }
        (best > 0).then_some(best as u32)
    }

    #[inline]
    fn take(&mut self, cell: CellId, label: u32) {
        // The cell that it chose may have joined another.
        let label = self.labels[label as usize];
        if self.is_alone[cell.index()] && self.may_join(cell, label) {
            self.labels[cell.index()] = label;
            self.clusters[label as usize].size += self.clusters[cell.index()].size;
            self.is_alone[cell.index()] = false;
            self.is_alone[label as usize] = false;
            self.joined += 1;
        }
    }

    /// Each stretch of the cells has its share of the merges.
    #[inline]
    fn is_done_before(&self, end: usize) -> bool {
        self.joined as u64 * self.labels.len() as u64 >= self.wanted as u64 * end as u64
    }
}
