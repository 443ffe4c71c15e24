//! A flow network whose sources and sinks can grow between augmentations.

use hypergraph::Side;

pub(super) const UNLIMITED: i64 = i64::MAX / 2;

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    reverse: u32,
    residual: i64,
}

/// Side 0's terminals are the sources, and side 1's the sinks.
pub(super) struct Network {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
    pub terminals: Vec<Option<Side>>,
    levels: Vec<u32>,
    cursors: Vec<u32>,
    queue: Vec<u32>,
    path: Vec<u32>,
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
            arcs[out as usize] = Arc { head, reverse: back, residual: forwards };
            arcs[back as usize] = Arc { head: tail, reverse: out, residual: backwards };
        }
        let (levels, cursors) = (vec![0; nodes], vec![0; nodes]);
        Self {
            starts,
            arcs,
            terminals: vec![None; nodes],
            levels,
            cursors,
            queue: Vec::new(),
            path: Vec::new(),
            work: 0,
        }
    }

    /// The neighbours of a node, each with whether `side`'s search can step there: along residual
    /// arcs for the sources, and against them for the sinks.
    #[inline]
    pub fn steps(&self, node: u32, side: Side) -> impl Iterator<Item = (u32, bool)> {
        let arcs = &self.arcs[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize];
        arcs.iter().map(move |arc| (arc.head, self.arcs_along(arc, side).residual > 0))
    }

    #[inline]
    fn arcs_along<'a>(&'a self, arc: &'a Arc, side: Side) -> &'a Arc {
        if side == Side::Zero { arc } else { &self.arcs[arc.reverse as usize] }
    }

    /// Dinic's algorithm from `origin`, a terminal of `side`, to the other side's terminals. The other
    /// terminals of `side` must have no residual path there. Stops once it has added `enough`.
    pub fn augment(&mut self, origin: u32, side: Side, enough: i64) -> i64 {
        let mut added = 0;
        while added < enough && self.label(origin, side) {
            added += self.block(origin, side);
        }
        added
    }

    fn label(&mut self, origin: u32, side: Side) -> bool {
        let mut queue = std::mem::take(&mut self.queue);
        for node in queue.drain(..) {
            self.levels[node as usize] = 0;
        }
        queue.push(origin);
        self.levels[origin as usize] = 1;
        let (mut at, mut arrives) = (0, false);
        while let Some(&node) = queue.get(at) {
            at += 1;
            let (first, end) = (self.starts[node as usize], self.starts[node as usize + 1]);
            self.cursors[node as usize] = first;
            self.work += (end - first) as usize;
            for arc in &self.arcs[first as usize..end as usize] {
                if self.levels[arc.head as usize] == 0 && self.arcs_along(arc, side).residual > 0 {
                    match self.terminals[arc.head as usize] {
                        Some(terminal) => arrives |= terminal != side,
                        None => {
                            self.levels[arc.head as usize] = self.levels[node as usize] + 1;
                            queue.push(arc.head);
                        }
                    }
                }
            }
        }
        self.queue = queue;
        arrives
    }

    /// Fills every path that climbs the levels to a terminal, whatever its length.
    fn block(&mut self, origin: u32, side: Side) -> i64 {
        let along = |arcs: &[Arc], arc: u32| match side {
            Side::Zero => arc as usize,
            Side::One => arcs[arc as usize].reverse as usize,
        };
        let mut added = 0;
        self.path.clear();
        loop {
            let node = self.path.last().map_or(origin, |&arc| self.arcs[arc as usize].head) as usize;
            if self.terminals[node] == Some(side.other()) {
                let amount = self
                    .path
                    .iter()
                    .map(|&arc| self.arcs[along(&self.arcs, arc)].residual)
                    .min()
                    .unwrap_or(0);
                for &arc in &self.path {
                    let forwards = along(&self.arcs, arc);
                    let backwards = self.arcs[forwards].reverse as usize;
                    self.arcs[forwards].residual -= amount;
                    self.arcs[backwards].residual += amount;
                }
                added += amount;
                let full = self.path.iter().position(|&arc| self.arcs[along(&self.arcs, arc)].residual == 0);
                self.path.truncate(full.unwrap_or(0));
                continue;
            }
            let is_open = |&arc: &u32| {
                let head = self.arcs[arc as usize].head as usize;
                (self.levels[head] == self.levels[node] + 1 || self.terminals[head] == Some(side.other()))
                    && self.arcs[along(&self.arcs, arc)].residual > 0
            };
            match (self.cursors[node]..self.starts[node + 1]).find(is_open) {
                Some(arc) => {
                    self.cursors[node] = arc;
                    self.path.push(arc);
                }
                None if self.path.pop().is_none() => return added,
                None => self.levels[node] = 0,
            }
        }
    }
}
