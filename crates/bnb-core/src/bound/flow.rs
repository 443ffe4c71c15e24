//! Maximum flow from nodes with a supply to nodes with a demand, by push–relabel.
//!
//! Flow need not be conserved: what is left at a node is its excess, and the unmet demand is the sum
//! of the negative ones. So a run may stop at any point, and demands may change between runs.
//!
//! Circuits are largely trees once their big nets are paid for. Those parts are peeled off, and settle
//! with their parents in one pass.

use hypergraph::Stop;

/// The label of a node that cannot reach a demand.
const STRANDED: u32 = u32::MAX - 1;
/// The label of a peeled node.
const PEELED: u32 = u32::MAX;
/// Exact labels are restored after this many relabels per node. They cost a pass, and save pushes.
const RELABELS_PER_NODE: f32 = 1.3;
/// Discharges between looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 15;

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    reverse: u32,
    residual: i64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    start: u32,
    end: u32,
    excess: i64,
}

pub(super) enum Run {
    /// The unmet demand fell below the goal.
    Reached,
    /// It cannot. The stranded nodes are the supply side of a cut that leaves this much unmet.
    Blocked(i64),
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
    core: Vec<u32>,
    queue: Vec<u32>,
    active: Vec<u32>,
    pub unmet: i64,
}

impl Flow {
    /// Keeps the first `count` nodes, without their arcs and excess.
    pub fn reset(&mut self, count: usize) {
        self.slots = self.nodes.get(count).map_or(self.slots, |node| node.start);
        self.nodes.truncate(count);
        self.nodes.iter_mut().for_each(|node| (node.end, node.excess) = (node.start, 0));
    }

    /// Adds a node with room for `degree` arcs.
    #[inline]
    pub fn add_node(&mut self, degree: u32, excess: i64) -> usize {
        self.nodes.push(Node { start: self.slots, end: self.slots, excess });
        self.slots += degree;
        if self.arcs.len() < self.slots as usize {
            self.arcs.resize(self.slots as usize, Arc::default());
        }
        self.nodes.len() - 1
    }

    /// Joins two nodes, with a capacity each way. Returns the arc from `tail`.
    #[inline(always)]
    pub fn join(&mut self, tail: usize, head: usize, forwards: i64, backwards: i64) -> usize {
        let (out, back) = (self.nodes[tail].end, self.nodes[head].end);
        self.nodes[tail].end += 1;
        self.nodes[head].end += 1;
        self.arcs[out as usize] = Arc { head: head as u32, reverse: back, residual: forwards };
        self.arcs[back as usize] = Arc { head: tail as u32, reverse: out, residual: backwards };
        out as usize
    }

    #[inline]
    pub fn excess(&self, node: usize) -> i64 {
        self.nodes[node].excess
    }

    #[inline]
    pub fn supply(&mut self, node: usize, amount: i64) {
        self.nodes[node].excess += amount;
    }

    #[inline]
    pub fn residual(&self, arc: usize) -> i64 {
        self.arcs[arc].residual
    }

    /// The heads and residuals of a node's arcs, in the order that they were joined.
    #[inline]
    pub fn arcs_of(&self, node: usize) -> impl Iterator<Item = (usize, i64)> {
        let Node { start, end, .. } = self.nodes[node];
        self.arcs[start as usize..end as usize].iter().map(|arc| (arc.head as usize, arc.residual))
    }

    /// Finds the trees that hang off the graph. Call it after the last `join`.
    pub fn peel(&mut self) {
        self.degrees.clear();
        self.degrees.extend(self.nodes.iter().map(|node| node.end - node.start));
        self.labels.clear();
        self.labels.resize(self.nodes.len(), STRANDED);
        self.peeled.clear();
        for first in 0..self.nodes.len() {
            let mut leaf = first;
            while leaf <= first && self.degrees[leaf] == 1 {
                let mut arc = self.nodes[leaf].start;
                while self.degrees[self.arcs[arc as usize].head as usize] == 0 {
                    arc += 1;
                }
                (self.degrees[leaf], self.labels[leaf]) = (0, PEELED);
                self.peeled.push((leaf as u32, arc));
                leaf = self.arcs[arc as usize].head as usize;
                self.degrees[leaf] -= 1;
            }
        }
        self.core.clear();
        self.core.extend((0..self.nodes.len() as u32).filter(|&node| self.labels[node as usize] != PEELED));
        self.queue.resize(self.core.len() + 1, 0);
    }

    /// Pushes until less than `goal` is unmet, or that is out of reach. With `to_the_end` it goes on
    /// to a maximum flow even then.
    pub fn run(&mut self, goal: i64, to_the_end: bool, stop: &Stop) -> Run {
        for &(leaf, at) in &self.peeled {
            let Arc { head, reverse, residual } = self.arcs[at as usize];
            let amount =
                self.nodes[leaf as usize].excess.clamp(-self.arcs[reverse as usize].residual, residual);
            self.arcs[at as usize].residual -= amount;
            self.arcs[reverse as usize].residual += amount;
            self.nodes[leaf as usize].excess -= amount;
            self.nodes[head as usize].excess += amount;
            self.labels[leaf as usize] = PEELED;
        }
        self.unmet = self.nodes.iter().map(|node| (-node.excess).max(0)).sum();
        while self.unmet >= goal {
            let movable = self.relabel_all();
            if movable == 0 || !to_the_end && self.unmet - movable >= goal {
                self.label_peeled();
                return Run::Blocked(self.unmet - movable);
            }
            if !self.discharge(goal, stop) {
                return Run::Stopped;
            }
        }
        Run::Reached
    }

    /// After [`Run::Blocked`], whether the node is on the supply side of the cut.
    #[inline]
    pub fn is_stranded(&self, node: usize) -> bool {
        self.labels[node] == STRANDED
    }

    /// Sets exact labels, lists the nodes whose excess can reach a demand, and sums that excess.
    fn relabel_all(&mut self) -> i64 {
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
                if labels[arc.head as usize] == STRANDED && arcs[arc.reverse as usize].residual > 0 {
                    labels[arc.head as usize] = label + 1;
                    queue[count] = arc.head;
                    count += 1;
                }
            }
        }
        // The farthest go first, and pick up the excess of those that they pass.
        self.active.reverse();
        movable
    }

    /// Empties active nodes in turn, until the labels are stale. Returns false if stopped.
    fn discharge(&mut self, goal: i64, stop: &Stop) -> bool {
        let (nodes, arcs, labels) = (&mut self.nodes[..], &mut self.arcs[..], &mut self.labels[..]);
        let mut relabels_left = (self.core.len() as f32 * RELABELS_PER_NODE) as i64 + 4;
        let (mut unmet, mut next, mut is_stopped) = (self.unmet, 0, false);
        while next < self.active.len() && relabels_left > 0 && unmet >= goal && !is_stopped {
            let node = self.active[next] as usize;
            next += 1;
            let (Node { start, end, mut excess }, mut label) = (nodes[node], labels[node]);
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
            (nodes[node].excess, labels[node]) = (excess, label);
            is_stopped = next % CLOCK_INTERVAL == 0 && stop.is_due();
        }
        self.unmet = unmet;
        !(is_stopped || self.core.len() > CLOCK_INTERVAL / 8 && stop.is_due())
    }

    /// A peeled node is with the supply if it has excess, and with its parent if it is even.
    fn label_peeled(&mut self) {
        for &(leaf, arc) in self.peeled.iter().rev() {
            self.labels[leaf as usize] = match self.nodes[leaf as usize].excess {
                0 => self.labels[self.arcs[arc as usize].head as usize],
                1.. => STRANDED,
                _ => 0,
            };
        }
    }
}
