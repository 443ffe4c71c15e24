//! The open subproblems that no worker holds, in the order of a strategy.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use certificate::Decision;

use crate::Strategy;
use crate::tree::Place;

/// What is known of a node before it is visited.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prospect {
    /// A lower bound on its cuts.
    pub bound: u64,
    /// A guess at its bound, to order by.
    pub estimate: f32,
    /// Its share of all partitions.
    pub share: f64,
    pub depth: u32,
    /// How many of its last decisions its parent does not have.
    pub own_decisions: u32,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Subproblem {
    pub decisions: Vec<Decision>,
    pub prospect: Prospect,
}

impl Subproblem {
    /// Its memory, with the allocator's overhead and a heap's spare capacity.
    fn bytes(&self) -> usize {
        2 * size_of::<Entry>() + size_of_val(&self.decisions[..]) + 16
    }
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
    next_level: u32,
    serial: u64,
    pub count: usize,
    pub bytes: usize,
}

impl Frontier {
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, ..Self::default() }
    }

    pub fn push(&mut self, subproblem: Subproblem) {
        let (level, key) = match self.strategy {
            Strategy::DepthFirst => (0, 0.0),
            Strategy::BestFirst => (0, subproblem.prospect.estimate),
            Strategy::CyclicBestFirst => (subproblem.prospect.depth, subproblem.prospect.estimate),
        };
        self.serial += 1;
        self.count += 1;
        self.bytes += subproblem.bytes();
        self.levels.entry(level).or_default().push(Entry { key, serial: self.serial, subproblem });
    }

    pub fn pop(&mut self) -> Option<Subproblem> {
        let level = *self.levels.range(self.next_level..).next().or(self.levels.first_key_value())?.0;
        let heap = self.levels.get_mut(&level)?;
        let subproblem = heap.pop()?.subproblem;
        if heap.is_empty() {
            self.levels.remove(&level);
        }
        self.next_level = level + 1;
        self.count -= 1;
        self.bytes -= subproblem.bytes();
        Some(subproblem)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Subproblem> {
        self.levels.values().flatten().map(|entry| &entry.subproblem)
    }
}
