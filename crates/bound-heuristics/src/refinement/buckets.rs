//! The cells that FM may move, by side and gain.

use std::collections::BinaryHeap;

use hypergraph::{CellId, Hypergraph, Side};

const NONE: u32 = u32::MAX;

/// A cell's place in the doubly linked list of its bucket.
#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
    /// Its bucket, or in a heap the stamp of its newest entry. `NONE` if it is not queued.
    key: u32,
}

/// Gain buckets, last in first out. Where weights make the range of gains wider than the netlist is
/// large, a heap takes their place, so that neither time nor memory depends on the weights.
pub(super) struct GainQueue {
    links: Vec<Link>,
    /// The first cell of bucket `2 (gain + max_gain) + side`. Empty if the heaps are in use.
    heads: Vec<u32>,
    max_gain: i64,
    /// No bucket of the side above this one holds a cell.
    tops: [usize; 2],
    heaps: [BinaryHeap<(i64, u32, CellId)>; 2],
    stamp: u32,
}

impl GainQueue {
    pub fn new(graph: &Hypergraph) -> Self {
        let degree = |cell| graph.nets_of(cell).iter().map(|&net| graph.weight(net)).sum::<u64>();
        let max_gain = graph.cells().map(degree).max().unwrap_or(0);
        let buckets = if max_gain <= graph.pin_count() as u64 { 4 * max_gain as usize + 2 } else { 0 };
        Self {
            links: vec![Link { previous: NONE, next: NONE, key: NONE }; graph.cell_count()],
            heads: vec![NONE; buckets],
            max_gain: max_gain as i64,
            tops: [0, 1],
            heaps: Default::default(),
            stamp: 0,
        }
    }

    #[inline]
    pub fn contains(&self, cell: CellId) -> bool {
        self.links[cell.index()].key != NONE
    }

    /// Queues a cell, or changes its gain.
    #[inline]
    pub fn set(&mut self, cell: CellId, side: Side, gain: i64) {
        if self.heads.is_empty() {
            self.stamp = (self.stamp + 1) % NONE;
            self.links[cell.index()].key = self.stamp;
            self.heaps[side.index()].push((gain, self.stamp, cell));
            return;
        }
        self.remove(cell);
        let bucket = 2 * (gain + self.max_gain) as usize + side.index();
        let next = std::mem::replace(&mut self.heads[bucket], cell.index() as u32);
        self.links[cell.index()] = Link { previous: NONE, next, key: bucket as u32 };
        if next != NONE {
            self.links[next as usize].previous = cell.index() as u32;
        }
        self.tops[side.index()] = self.tops[side.index()].max(bucket);
    }

    #[inline]
    pub fn remove(&mut self, cell: CellId) {
        let Link { previous, next, key } = self.links[cell.index()];
        self.links[cell.index()].key = NONE;
        if key == NONE || self.heads.is_empty() {
            return;
        }
        match previous {
            NONE => self.heads[key as usize] = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
    }

    /// The cell of highest gain on a side.
    #[inline]
    pub fn best(&mut self, side: Side) -> Option<CellId> {
        if self.heads.is_empty() {
            let heap = &mut self.heaps[side.index()];
            while heap.peek().is_some_and(|&(_, stamp, cell)| self.links[cell.index()].key != stamp) {
                heap.pop();
            }
            return heap.peek().map(|entry| entry.2);
        }
        let top = &mut self.tops[side.index()];
        while self.heads[*top] == NONE {
            *top = top.checked_sub(2)?;
        }
        Some(CellId::new(self.heads[*top] as usize))
    }

    pub fn clear(&mut self) {
        for link in &mut self.links {
            link.key = NONE;
        }
        self.heads.fill(NONE);
        for heap in &mut self.heaps {
            heap.clear();
        }
        self.tops = [0, 1];
    }
}
