//! The open subproblems that no worker holds, in the order of a strategy.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use crate::interface::Strategy;
use crate::node::Subproblem;

/// A subproblem's memory, with the allocator's overhead and a heap's spare capacity.
fn bytes_of(subproblem: &Subproblem) -> usize {
    2 * size_of::<Entry>() + size_of_val(&subproblem.decisions[..]) + 16
}

/// The greatest entry is taken first: the lowest key, and then the newest.
struct Entry {
    key: f32,
    serial: u64,
    subproblem: Subproblem,
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.total_cmp(&self.key).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Entry {}

/// Heaps by level, visited in a cycle. Only the cyclic strategy has more than one level.
#[derive(Default)]
pub(crate) struct Frontier {
    strategy: Strategy,
    levels: BTreeMap<u32, BinaryHeap<Entry>>,
    /// What came while the heaps were full. It is taken first and depth-first, so it stays small.
    overflow: Vec<Subproblem>,
    next_level: u32,
    serial: u64,
    count: usize,
    bytes: usize,
    pub max_bytes: usize,
}

impl Frontier {
    pub fn new(strategy: Strategy, max_bytes: usize) -> Self {
        Self { strategy, max_bytes, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_full(&self) -> bool {
        self.bytes >= self.max_bytes
    }

    pub fn push(&mut self, subproblem: Subproblem) {
        self.count += 1;
        if self.is_full() {
            self.overflow.push(subproblem);
            return;
        }
        let (level, key) = match self.strategy {
            Strategy::DepthFirst => (0, 0.0),
            Strategy::BestFirst => (0, subproblem.estimate.likely_bound),
            Strategy::CyclicBestFirst => (subproblem.estimate.depth, subproblem.estimate.likely_bound),
        };
        self.serial += 1;
        self.bytes += bytes_of(&subproblem);
        self.levels.entry(level).or_default().push(Entry { key, serial: self.serial, subproblem });
    }

    pub fn pop(&mut self) -> Option<Subproblem> {
        let subproblem = self.overflow.pop().or_else(|| self.pop_heap())?;
        self.count -= 1;
        Some(subproblem)
    }

    fn pop_heap(&mut self) -> Option<Subproblem> {
        let level = *self.levels.range(self.next_level..).next().or(self.levels.first_key_value())?.0;
        let heap = self.levels.get_mut(&level)?;
        let subproblem = heap.pop()?.subproblem;
        if heap.is_empty() {
            self.levels.remove(&level);
        }
        self.next_level = level + 1;
        self.bytes -= bytes_of(&subproblem);
        Some(subproblem)
    }

    /// Every subproblem, in an order that pushing them anew would keep the overflow in.
    pub fn iter(&self) -> impl Iterator<Item = &Subproblem> + Clone {
        self.levels.values().flatten().map(|entry| &entry.subproblem).chain(&self.overflow)
    }
}
