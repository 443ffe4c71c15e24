//! A maximum flow that is kept up while sources and sinks are added, by the method of Boykov and Kolmogorov.
//!
//! Each side has trees that grow from its terminals, along arcs with room. Where the two sides' trees touch, flow is
//! pushed from root to root. A node whose arc to its parent is then full is an *orphan*: it finds another parent, or
//! leaves its tree. So a new terminal costs only as much as it changes. Once the flow is maximal, a side's trees hold
//! what one minimum cut puts on that side.

use std::collections::VecDeque;
use std::ops::Range;

use hypergraph::{Side, Stop};

pub(super) const UNLIMITED: i64 = i64::MAX / 2;
/// In place of the arc to a parent.
const ROOT: u32 = u32::MAX;
const ORPHAN: u32 = u32::MAX - 1;
/// Steps between looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    reverse: u32,
    /// The room for each side's trees to grow along it: towards the head for the sources, and from it for the sinks.
    room: [i64; 2],
}

#[derive(Clone, Copy, Default)]
struct Node {
    side: Option<Side>,
    is_active: bool,
    /// The arc from it to its parent.
    parent: u32,
    /// Its distance from the root, and the last push at which that was known to be right.
    depth: u32,
    checked: u32,
}

/// Side 0's terminals are the sources, and side 1's the sinks.
pub(super) struct Network {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
    nodes: Vec<Node>,
    /// Those that may have a neighbour to grow to.
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    pushes: u32,
    /// The nodes that have joined or left a tree since the caller last emptied this. One may be there several times.
    pub changed: Vec<u32>,
    pub flow: i64,
    /// Arcs looked at so far.
    pub work: usize,
}

impl Network {
    /// Each edge is a tail, a head, and its capacities forwards and backwards.
    pub fn new(nodes: usize, edges: &[(u32, u32, i64, i64)]) -> Self {
        let mut starts = vec![0u32; nodes + 1];
        for &(tail, head, ..) in edges {
            starts[tail as usize] += 1;
            starts[head as usize] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let mut arcs = vec![Arc::default(); 2 * edges.len()];
        for &(tail, head, forwards, backwards) in edges {
            let [out, back] = [tail, head].map(|node| {
                starts[node as usize] -= 1;
                starts[node as usize]
            });
            arcs[out as usize] = Arc { head, reverse: back, room: [forwards, backwards] };
            arcs[back as usize] = Arc { head: tail, reverse: out, room: [backwards, forwards] };
        }
        Self {
            starts,
            arcs,
            nodes: vec![Node::default(); nodes],
            active: VecDeque::new(),
            orphans: VecDeque::new(),
            pushes: 0,
            changed: Vec::new(),
            flow: 0,
            work: 0,
        }
    }

    /// The side whose trees have the node.
    #[inline]
    pub fn side(&self, node: u32) -> Option<Side> {
        self.nodes[node as usize].side
    }

    pub fn is_terminal(&self, node: u32) -> bool {
        self.side(node).is_some() && self.nodes[node as usize].parent == ROOT
    }

    /// The node must not be a terminal of the other side.
    pub fn make_terminal(&mut self, node: u32, side: Side) {
        if self.side(node) != Some(side) {
            if let Some(other) = self.side(node) {
                self.leave_tree(node, other);
            }
            self.changed.push(node);
            self.activate(node);
        }
        let own = &mut self.nodes[node as usize];
        (own.side, own.parent, own.depth) = (Some(side), ROOT, 0);
    }

    /// Makes the flow maximal. It gives up, and says `false`, at `too_much` flow, at the `work_limit`, or when stopped.
    pub fn maximise(&mut self, too_much: i64, work_limit: usize, stop: &Stop) -> bool {
        self.adopt_orphans();
        let mut next_look = self.work + CLOCK_INTERVAL;
        while let Some(node) = self.active.pop_front() {
            self.nodes[node as usize].is_active = false;
            for arc in self.arcs_of(node) {
                while let Some(side) = self.grow(node, arc) {
                    self.push_across(node, arc, side);
                    if self.flow >= too_much || self.work > work_limit {
                        return false;
                    }
                    self.adopt_orphans();
                }
            }
            if self.work >= next_look {
                next_look = self.work + CLOCK_INTERVAL;
                if stop.is_due() {
                    return false;
                }
            }
        }
        self.flow < too_much
    }

    #[inline]
    fn arcs_of(&mut self, node: u32) -> Range<usize> {
        let arcs = self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize;
        self.work += arcs.len();
        arcs
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].is_active, true) {
            self.active.push_back(node);
        }
    }

    /// Grows a node's tree along one of its arcs. Gives its side if the arc leads into a tree of the other.
    #[inline]
    fn grow(&mut self, node: u32, arc: usize) -> Option<Side> {
        let (own, Arc { head, reverse, room }) = (self.nodes[node as usize], self.arcs[arc]);
        let side = own.side.filter(|side| room[side.index()] > 0)?;
        let next = &mut self.nodes[head as usize];
        if next.side.is_none() {
            *next = Node { is_active: next.is_active, parent: reverse, depth: own.depth + 1, ..own };
            self.changed.push(head);
            self.activate(head);
            return None;
        }
        (next.side != own.side).then_some(side)
    }

    /// The arcs on the way up to a root.
    fn way_up(&self, node: u32) -> impl Iterator<Item = usize> {
        let up = |node: u32| {
            Some(self.nodes[node as usize].parent).filter(|&arc| arc != ROOT).map(|arc| arc as usize)
        };
        std::iter::successors(up(node), move |&arc| up(self.arcs[arc].head))
    }

    /// Fills the path from root to root through an arc out of one of `side`'s nodes.
    fn push_across(&mut self, node: u32, bridge: usize, side: Side) {
        let ends = [(node, side.other()), (self.arcs[bridge].head, side)];
        let mut amount = self.arcs[bridge].room[side.index()];
        for (end, along) in ends {
            amount = self.way_up(end).map(|arc| self.arcs[arc].room[along.index()]).fold(amount, i64::min);
        }
        self.fill(bridge, side, amount);
        for (mut node, along) in ends {
            while self.nodes[node as usize].parent != ROOT {
                let arc = self.nodes[node as usize].parent as usize;
                self.fill(arc, along, amount);
                if self.arcs[arc].room[along.index()] == 0 {
                    self.nodes[node as usize].parent = ORPHAN;
                    self.orphans.push_front(node);
                }
                node = self.arcs[arc].head;
            }
        }
        self.flow += amount;
    }

    #[inline]
    fn fill(&mut self, arc: usize, along: Side, amount: i64) {
        let Arc { reverse, mut room, .. } = self.arcs[arc];
        room[along.index()] -= amount;
        room[along.other().index()] += amount;
        self.arcs[arc].room = room;
        self.arcs[reverse as usize].room = [room[1], room[0]];
        self.work += 1;
    }

    fn adopt_orphans(&mut self) {
        self.pushes += 1;
        while let Some(orphan) = self.orphans.pop_front() {
            let Node { side: Some(side), parent: ORPHAN, .. } = self.nodes[orphan as usize] else { continue };
            let mut nearest = (u32::MAX, ORPHAN);
            for arc in self.arcs_of(orphan) {
                let Arc { head, room, .. } = self.arcs[arc];
                if room[side.other().index()] > 0
                    && self.side(head) == Some(side)
                    && let Some(depth) = self.depth_of(head)
                {
                    nearest = nearest.min((depth, arc as u32));
                }
            }
            if let (_, ORPHAN) = nearest {
                self.leave_tree(orphan, side);
            } else {
                let own = &mut self.nodes[orphan as usize];
                (own.parent, own.depth, own.checked) = (nearest.1, nearest.0 + 1, self.pushes);
            }
        }
    }

    /// A node's distance from its root, or `None` if an orphan is on the way. It notes the distances that it learns.
    #[inline]
    fn depth_of(&mut self, node: u32) -> Option<u32> {
        let (mut above, mut steps) = (self.nodes[node as usize], 0);
        while above.parent != ROOT && above.checked != self.pushes {
            if above.parent == ORPHAN {
                return None;
            }
            above = self.nodes[self.arcs[above.parent as usize].head as usize];
            steps += 1;
        }
        let mut next = node;
        for below in (1..=steps).rev() {
            let own = &mut self.nodes[next as usize];
            (own.depth, own.checked) = (above.depth + below, self.pushes);
            next = self.arcs[own.parent as usize].head;
        }
        Some(above.depth + steps)
    }

    /// Its children become orphans, and its other neighbours in the side's trees may grow to it again.
    fn leave_tree(&mut self, node: u32, side: Side) {
        self.nodes[node as usize].side = None;
        self.changed.push(node);
        for arc in self.arcs_of(node) {
            let Arc { head, reverse, room } = self.arcs[arc];
            if self.side(head) != Some(side) {
                continue;
            }
            if self.nodes[head as usize].parent == reverse {
                self.nodes[head as usize].parent = ORPHAN;
                self.orphans.push_back(head);
            }
            if room[side.other().index()] > 0 {
                self.activate(head);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn both_sides_trees_are_minimum_cuts_after_each_new_terminal() {
        const NODES: u32 = 9;
        for seed in 0..400 {
            let rng = &mut crate::Random::seed_from_u64(seed);
            let edge = |_| {
                let (tail, step) = (rng.random_range(0..NODES), rng.random_range(1..NODES));
                (tail, (tail + step) % NODES, rng.random_range(0..4), rng.random_range(0..2))
            };
            let edges: Vec<(u32, u32, i64, i64)> = (0..20).map(edge).collect();
            let capacity = |sources: u32| -> i64 {
                let leaves = |tail: u32, head: u32| i64::from(sources >> tail & !(sources >> head) & 1);
                edges
                    .iter()
                    .map(|&(tail, head, on, back)| on * leaves(tail, head) + back * leaves(head, tail))
                    .sum()
            };
            let (mut network, mut terminals) = (Network::new(NODES as usize, &edges), [0; 2]);
            for node in 0..NODES {
                let side = Side::BOTH[rng.random_range(0..2)];
                terminals[side.index()] |= 1 << node;
                network.make_terminal(node, side);
                assert!(network.maximise(UNLIMITED, usize::MAX, &Stop::new()));
                let cuts = (0..1 << NODES).filter(|set| set & (terminals[0] | terminals[1]) == terminals[0]);
                let [sources, sinks] = Side::BOTH.map(|side| {
                    (0..NODES).map(|node| u32::from(network.side(node) == Some(side)) << node).sum::<u32>()
                });
                let least = cuts.map(capacity).min().unwrap();
                assert_eq!([network.flow, capacity(sources), capacity(!sinks)], [least; 3], "seed {seed}");
            }
        }
    }
}
