//! What a search for paths has met. It can be wound back, so that the next path does not start it again.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

pub(super) struct Explored {
    /// The nodes in the order that they were met, and for each node whether it was, and by which arc.
    pub met: Vec<u32>,
    is_met: Vec<bool>,
    came_by: Vec<Option<u32>>,
    /// The nodes that wait for their turn, by their distance. None is nearer than `nearest`.
    waiting: Vec<Vec<u32>>,
    nearest: usize,
    /// The nodes that have had their turn, each with its distance and the number of nodes met before.
    turns: Vec<(u32, u32, usize)>,
}

impl Explored {
    pub fn new(nodes: usize) -> Self {
        Self {
            met: Vec::new(),
            is_met: vec![false; nodes],
            came_by: vec![None; nodes],
            waiting: Vec::new(),
            nearest: 0,
            turns: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.forget_from(0);
        self.waiting.iter_mut().for_each(Vec::clear);
        self.turns.clear();
    }

    #[inline]
    pub fn has_met(&self, node: u32) -> bool {
        self.is_met[node as usize]
    }

    /// The arc that led to a node, unless the search started there.
    pub fn came_by(&self, node: u32) -> Option<u32> {
        self.came_by[node as usize]
    }

    #[inline]
    pub fn meet(&mut self, node: u32, distance: u32, by: Option<u32>) {
        self.met.push(node);
        (self.is_met[node as usize], self.came_by[node as usize]) = (true, by);
        self.wait(node, distance);
    }

    #[inline]
    fn wait(&mut self, node: u32, distance: u32) {
        if self.waiting.len() <= distance as usize {
            self.waiting.resize(distance as usize + 1, Vec::new());
        }
        self.waiting[distance as usize].push(node);
        self.nearest = self.nearest.min(distance as usize);
    }

    /// The nearest node that waits.
    #[inline]
    pub fn next(&mut self) -> Option<u32> {
        loop {
            match self.waiting.get_mut(self.nearest)?.pop() {
                Some(node) if self.has_met(node) => {
                    self.turns.push((node, self.nearest as u32, self.met.len()));
                    return Some(node);
                }
                Some(_) => {}
                None => self.nearest += 1,
            }
        }
    }

    /// Takes turns back until a node is not met.
    pub fn wind_back(&mut self, node: u32) {
        while self.has_met(node)
            && let Some((last, distance, met)) = self.turns.pop()
        {
            self.forget_from(met);
            self.wait(last, distance);
        }
    }

    fn forget_from(&mut self, count: usize) {
        for node in self.met.drain(count..) {
            self.is_met[node as usize] = false;
        }
    }
}
