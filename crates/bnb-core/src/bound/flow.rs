//! Maximum flow from nodes with a supply to nodes with a demand, by push–relabel.
//!
//! Flow need not be conserved: what is left at a node is its excess, and the unmet demand is the sum
//! of the negative ones. So a run may stop at any point, and demands may change between runs.
//!
//! Circuits are largely trees once their big nets are paid for. Those parts are peeled off, and settle
//! with their parents in one pass. Nodes with just two neighbours settle with them, and are bypassed.

use hypergraph::Stop;

use crate::model::weight::Amount;

/// The label of a node that cannot reach a demand.
const STRANDED: u32 = u32::MAX - 1;
/// The label of a peeled or bypassed node.
const PEELED: u32 = u32::MAX;
/// Exact labels are restored after this many relabels per node. They cost a pass, and save pushes.
const RELABELS_PER_NODE: f32 = 1.3;
const RELABELS_AFTER_GATHERING: f32 = 0.6;
/// The work of gathering a node's demand, of giving it its exact label, and of emptying it.
const GATHER_WORK: u64 = 24;
const RELABEL_WORK: u64 = 12;
const DISCHARGE_WORK: u64 = 30;
/// Arcs to scan between looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 18;

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    reverse: u32,
    residual: Amount,
}

#[derive(Clone, Copy, Default)]
struct Node {
    start: u32,
    end: u32,
    excess: Amount,
}

/// A node that flow only passes through, taken out for the length of a run.
struct Bypass {
    node: u32,
    /// Its two arcs, and the residuals of their reverses.
    arcs: [(u32, Amount); 2],
    /// The residual of the shortcut from the first neighbour, when it was made.
    residual: Amount,
}

/// How far a run goes once its goal is out of reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// No further.
    UntilDecided,
    /// On to a maximum flow.
    InFull,
}

pub(super) enum FlowEnd {
    /// The unmet demand fell below the goal.
    Reached,
    /// It cannot. The stranded nodes are the supply side of a cut that leaves this much unmet.
    Blocked(Amount),
    Stopped,
}

#[derive(Default)]
pub(super) struct Flow {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    /// The number of arc slots that nodes have claimed.
    slots: u32,
    /// A lower bound on each node's distance to a demand.
    labels: Vec<u32>,
    degrees: Vec<u32>,
    /// Peeled nodes from the leaves inwards, each with its arc to its parent.
    peeled: Vec<(u32, u32)>,
    bypasses: Vec<Bypass>,
    core: Vec<u32>,
    queue: Vec<u32>,
    active: Vec<u32>,
    /// From this many nodes in the core, the demands are gathered first.
    pub large_core: usize,
    pub unmet: Amount,
    pub work: u64,
}

impl Flow {
    /// Keeps the first `count` nodes, without their arcs and excess.
    pub fn reset(&mut self, count: usize) {
        self.slots = self.nodes.get(count).map_or(self.slots, |node| node.start);
        self.nodes.truncate(count);
        for node in &mut self.nodes {
            node.end = node.start;
            node.excess = 0;
        }
    }

    /// Adds a node with room for `degree` arcs.
    #[inline]
    pub fn add_node(&mut self, degree: u32, excess: Amount) -> usize {
        self.nodes.push(Node { start: self.slots, end: self.slots, excess });
        self.slots += degree;
        if self.arcs.len() < self.slots as usize {
            self.arcs.resize(self.slots as usize, Arc::default());
        }
        self.nodes.len() - 1
    }

    /// Joins two nodes, with a capacity each way. Returns the arc from `tail`.
    #[inline(always)]
    pub fn join(&mut self, tail: usize, head: usize, forwards: Amount, backwards: Amount) -> usize {
        let (out, back) = (self.nodes[tail].end, self.nodes[head].end);
        self.nodes[tail].end += 1;
        self.nodes[head].end += 1;
        self.arcs[out as usize] = Arc { head: head as u32, reverse: back, residual: forwards };
        self.arcs[back as usize] = Arc { head: tail as u32, reverse: out, residual: backwards };
        out as usize
    }

    #[inline]
    pub fn excess(&self, node: usize) -> Amount {
        self.nodes[node].excess
    }

    #[inline]
    pub fn supply(&mut self, node: usize, amount: Amount) {
        self.nodes[node].excess += amount;
    }

    #[inline]
    pub fn residual(&self, arc: usize) -> Amount {
        self.arcs[arc].residual
    }

    /// The heads and residuals of a node's arcs, in the order that they were joined.
    #[inline]
    pub fn arcs_of(&self, node: usize) -> impl Iterator<Item = (usize, Amount)> {
        let Node { start, end, .. } = self.nodes[node];
        self.arcs[start as usize..end as usize].iter().map(|arc| (arc.head as usize, arc.residual))
    }

    /// Finds the trees that hang off the graph. Call it after the last `join`.
    pub fn peel(&mut self) {
        self.degrees.clear();
        self.degrees.extend(self.nodes.iter().map(|node| node.end - node.start));
        self.labels.resize(self.nodes.len(), STRANDED);
        self.peeled.clear();
        for first in 0..self.nodes.len() {
            let mut leaf = first;
            while leaf <= first && self.degrees[leaf] == 1 {
                let mut arc = self.nodes[leaf].start;
                while self.degrees[self.arcs[arc as usize].head as usize] == 0 {
                    arc += 1;
                }
                self.degrees[leaf] = 0;
                self.peeled.push((leaf as u32, arc));
                leaf = self.arcs[arc as usize].head as usize;
                self.degrees[leaf] -= 1;
            }
        }
        self.queue.resize(self.nodes.len() + 1, 0);
    }

    /// Pushes until less than `goal` is unmet, or that is out of reach.
    pub fn run(&mut self, goal: Amount, depth: Depth, stop: &Stop) -> FlowEnd {
        self.reduce();
        if self.is_large() {
            self.gather();
        }
        self.unmet = self.count_unmet();
        let end = loop {
            if self.unmet < goal {
                break FlowEnd::Reached;
            }
            let movable = self.relabel_all();
            let is_out_of_reach = self.unmet - movable >= goal;
            if movable == 0 || is_out_of_reach && depth == Depth::UntilDecided {
                break FlowEnd::Blocked(self.unmet - movable);
            }
            if !self.discharge(goal, stop) && self.unmet >= goal {
                break FlowEnd::Stopped;
            }
        };
        self.restore();
        debug_assert_eq!(self.unmet, self.count_unmet());
        debug_assert!(self.has_sound_arcs());
        end
    }

    fn is_large(&self) -> bool {
        self.core.len() >= self.large_core
    }

    fn count_unmet(&self) -> Amount {
        self.nodes.iter().map(|node| (-node.excess).max(0)).sum()
    }

    /// Whether every arc is within its capacity, and is the reverse of its reverse.
    fn has_sound_arcs(&self) -> bool {
        let mut in_use = self.nodes.iter().flat_map(|node| node.start..node.end);
        in_use.all(|at| {
            let arc = self.arcs[at as usize];
            arc.residual >= 0 && self.arcs[arc.reverse as usize].reverse == at
        })
    }

    /// Moves as much of a node's excess or demand as one of its arcs allows.
    #[inline(always)]
    fn settle(&mut self, node: usize, at: usize) {
        let Arc { head, reverse, residual } = self.arcs[at];
        let amount = self.nodes[node].excess.min(residual).max(-self.arcs[reverse as usize].residual);
        self.arcs[at].residual -= amount;
        self.arcs[reverse as usize].residual += amount;
        self.nodes[node].excess -= amount;
        self.nodes[head as usize].excess += amount;
    }

    /// Settles the trees and the chains, and lists the nodes that are left.
    fn reduce(&mut self) {
        self.labels.fill(STRANDED);
        for index in 0..self.peeled.len() {
            let (leaf, at) = self.peeled[index];
            self.settle(leaf as usize, at as usize);
            self.labels[leaf as usize] = PEELED;
        }
        self.core.clear();
        for node in 0..self.nodes.len() {
            if self.degrees[node] == 2 && self.bypass(node) {
                self.labels[node] = PEELED;
            } else if self.labels[node] != PEELED {
                self.core.push(node as u32);
            }
        }
    }

    /// Joins a node's two neighbours directly, if they can take all its excess or demand.
    fn bypass(&mut self, node: usize) -> bool {
        let Node { start, end, .. } = self.nodes[node];
        let mut live = (start..end).filter(|&at| self.degrees[self.arcs[at as usize].head as usize] > 0);
        let (Some(first), Some(second)) = (live.next(), live.next()) else { return false };
        self.settle(node, first as usize);
        self.settle(node, second as usize);
        let (a, b) = (self.arcs[first as usize], self.arcs[second as usize]);
        if self.nodes[node].excess != 0 || a.head == b.head {
            return false;
        }
        let (from_a, from_b) =
            (self.arcs[a.reverse as usize].residual, self.arcs[b.reverse as usize].residual);
        self.arcs[a.reverse as usize] = Arc { residual: from_a.min(b.residual), ..b };
        self.arcs[b.reverse as usize] = Arc { residual: from_b.min(a.residual), ..a };
        self.bypasses.push(Bypass {
            node: node as u32,
            arcs: [(first, from_a), (second, from_b)],
            residual: from_a.min(b.residual),
        });
        true
    }

    /// Puts the bypassed nodes back with their flow, and labels every node that was left out.
    fn restore(&mut self) {
        while let Some(Bypass { node, arcs, residual }) = self.bypasses.pop() {
            let passed = residual - self.arcs[self.arcs[arcs[0].0 as usize].reverse as usize].residual;
            let mut is_stranded = true;
            for ((at, before), inflow) in arcs.into_iter().zip([passed, -passed]) {
                self.arcs[at as usize].residual += inflow;
                let arc = self.arcs[at as usize];
                self.arcs[arc.reverse as usize] = Arc { head: node, reverse: at, residual: before - inflow };
                is_stranded &= (arc.residual == 0) | (self.labels[arc.head as usize] == STRANDED);
            }
            self.labels[node as usize] = if is_stranded { STRANDED } else { 0 };
        }
        // A peeled node is with the supply if it has excess, and with its parent if it is even.
        for &(leaf, arc) in self.peeled.iter().rev() {
            let (excess, parent) = (self.nodes[leaf as usize].excess, self.arcs[arc as usize].head);
            let is_stranded = (excess > 0) | (excess == 0) & (self.labels[parent as usize] == STRANDED);
            self.labels[leaf as usize] = if is_stranded { STRANDED } else { 0 };
        }
    }

    /// After [`FlowEnd::Blocked`], whether the node is on the supply side of the cut.
    #[inline]
    pub fn is_stranded(&self, node: usize) -> bool {
        self.labels[node] == STRANDED
    }

    /// Moves the demands towards the supplies along shortest paths, from the farthest node inwards. That meets
    /// most of them in one pass, and leaves the rest in a few heaps behind full arcs.
    fn gather(&mut self) {
        let (nodes, arcs, labels, queue) =
            (&mut self.nodes[..], &mut self.arcs[..], &mut self.labels[..], &mut self.queue[..]);
        let mut count = 0;
        for &node in &self.core {
            let has_supply = nodes[node as usize].excess > 0;
            labels[node as usize] = if has_supply { 0 } else { STRANDED };
            queue[count] = node;
            count += usize::from(has_supply);
        }
        let mut next = 0;
        while next < count {
            let (node, label) = (nodes[queue[next] as usize], labels[queue[next] as usize]);
            next += 1;
            for arc in &arcs[node.start as usize..node.end as usize] {
                let old = labels[arc.head as usize];
                let is_new = (old == STRANDED) & (arc.residual > 0);
                labels[arc.head as usize] = std::hint::select_unpredictable(is_new, label + 1, old);
                queue[count] = arc.head;
                count += usize::from(is_new);
            }
        }
        for &node in queue[..count].iter().rev() {
            let (Node { start, end, excess }, label) = (nodes[node as usize], labels[node as usize]);
            let mut wanted = (-excess).max(0);
            if wanted == 0 {
                continue;
            }
            let before = wanted;
            for at in start as usize..end as usize {
                let arc = arcs[at];
                let is_nearer = labels[arc.head as usize] < label;
                let room = std::hint::select_unpredictable(is_nearer, arcs[arc.reverse as usize].residual, 0);
                let amount = wanted.min(room);
                arcs[arc.reverse as usize].residual -= amount;
                arcs[at].residual += amount;
                nodes[arc.head as usize].excess -= amount;
                wanted -= amount;
            }
            nodes[node as usize].excess += before - wanted;
        }
        self.work += GATHER_WORK * count as u64;
    }

    /// Sets exact labels, lists the nodes whose excess can reach a demand, and sums that excess.
    fn relabel_all(&mut self) -> Amount {
        let (nodes, arcs, labels, queue) =
            (&self.nodes[..], &self.arcs[..], &mut self.labels[..], &mut self.queue[..]);
        let mut count = 0;
        for &node in &self.core {
            let has_demand = nodes[node as usize].excess < 0;
            labels[node as usize] = if has_demand { 0 } else { STRANDED };
            queue[count] = node;
            count += usize::from(has_demand);
        }
        self.active.clear();
        let (mut next, mut movable) = (0, 0);
        while next < count {
            let (node, label) = (nodes[queue[next] as usize], labels[queue[next] as usize]);
            if node.excess > 0 {
                movable += node.excess;
                self.active.push(queue[next]);
            }
            next += 1;
            for arc in &arcs[node.start as usize..node.end as usize] {
                let old = labels[arc.head as usize];
                let is_new = (old == STRANDED) & (arcs[arc.reverse as usize].residual > 0);
                labels[arc.head as usize] = std::hint::select_unpredictable(is_new, label + 1, old);
                queue[count] = arc.head;
                count += usize::from(is_new);
            }
        }
        self.work += RELABEL_WORK * self.core.len() as u64;
        // The farthest go first, and pick up the excess of those that they pass.
        self.active.reverse();
        movable
    }

    /// Empties active nodes in turn, until the labels are stale. Returns false if stopped.
    fn discharge(&mut self, goal: Amount, stop: &Stop) -> bool {
        let relabels_per_node = if self.is_large() { RELABELS_AFTER_GATHERING } else { RELABELS_PER_NODE };
        let (nodes, arcs, labels) = (&mut self.nodes[..], &mut self.arcs[..], &mut self.labels[..]);
        let mut relabels_left = (self.core.len() as f32 * relabels_per_node) as i64 + 4;
        let (mut unmet, mut next, mut is_stopped) = (self.unmet, 0, false);
        let mut scanned = self.core.len();
        while next < self.active.len() && relabels_left > 0 && unmet >= goal && !is_stopped {
            let node = self.active[next] as usize;
            next += 1;
            let (Node { start, end, mut excess }, mut label) = (nodes[node], labels[node]);
            scanned += (end - start) as usize;
            while excess > 0 {
                // The open arc to the lowest label, without a branch: a full arc's key is all ones.
                let key = |(at, arc): (usize, &Arc)| {
                    u64::from(labels[arc.head as usize]) << 32 | at as u64 | ((arc.residual - 1) >> 63) as u64
                };
                let lowest =
                    arcs[start as usize..end as usize].iter().enumerate().map(key).fold(u64::MAX, u64::min);
                let (below, at) = ((lowest >> 32) as u32, start as usize + lowest as u32 as usize);
                if below >= STRANDED {
                    label = STRANDED;
                    break;
                }
                relabels_left -= i64::from(below >= label);
                label = label.max(below + 1);
                let arc = arcs[at];
                let (amount, before) = (excess.min(arc.residual), nodes[arc.head as usize].excess);
                arcs[at].residual -= amount;
                arcs[arc.reverse as usize].residual += amount;
                nodes[arc.head as usize].excess += amount;
                excess -= amount;
                unmet -= amount.min((-before).max(0));
                if (before <= 0) & (before + amount > 0) {
                    self.active.push(arc.head);
                }
            }
            nodes[node].excess = excess;
            labels[node] = label;
            if scanned >= CLOCK_INTERVAL {
                scanned = 0;
                is_stopped = stop.is_due();
            }
        }
        self.unmet = unmet;
        self.work += DISCHARGE_WORK * next as u64;
        // Relabelling a large network takes long enough to be worth a look at the clock.
        !(is_stopped || self.is_large() && stop.is_due())
    }
}
