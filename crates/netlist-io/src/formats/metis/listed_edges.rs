//! Matching the two mentions of each edge, as the lines come.
//!
//! The lines are in the order of their vertices. So the higher ends of a vertex's edges answer in order too, and each
//! mention only has to be compared with the next one that is waiting.

use hypergraph::{CellId, NetlistBuilder};

use crate::error::{Error, Result};

/// One mention of an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HalfEdge {
    pub low: CellId,
    pub high: CellId,
    weight: u64,
    pub line: usize,
}

/// Where a vertex's edges to higher ones are.
#[derive(Clone, Copy, Default)]
struct Row {
    start: usize,
    /// The first that its other end has not listed yet.
    waiting: usize,
    end: usize,
    line: usize,
}

pub(super) struct ListedEdges {
    rows: Vec<Row>,
    /// The higher end and the weight of each edge, as its lower end lists it. Each row is sorted.
    upward: Vec<(CellId, u64)>,
    /// The least of those without a twin of the same weight.
    pub one_way: Option<HalfEdge>,
    /// How many mentions there are, and how many edges have two, whatever their weights.
    pub mentions: usize,
    pub pairs: usize,
}

impl ListedEdges {
    pub fn new(vertices: usize, expected_edges: usize) -> Self {
        let (rows, upward) = (vec![Row::default(); vertices], Vec::with_capacity(expected_edges));
        Self { rows, upward, one_way: None, mentions: 0, pairs: 0 }
    }

    /// The edges that their lower ends list.
    pub fn count(&self) -> usize {
        self.upward.len()
    }

    /// Takes a vertex's neighbours, each with a weight. It must be higher than the vertex before.
    pub fn add_line(&mut self, vertex: CellId, line: usize, neighbours: &mut [(CellId, u64)]) {
        neighbours.sort_unstable();
        self.mentions += neighbours.len();
        let start = self.upward.len();
        for &(other, weight) in &*neighbours {
            if other > vertex {
                self.upward.push((other, weight));
            } else {
                self.answer(HalfEdge { low: other, high: vertex, weight, line });
            }
        }
        self.rows[vertex.index()] = Row { start, waiting: start, end: self.upward.len(), line };
    }

    fn answer(&mut self, half: HalfEdge) {
        let (low, wanted) = (half.low.index(), (half.high, half.weight));
        while self.next_waiting(half.low).is_some_and(|next| next < wanted) {
            self.give_up_on_next(half.low);
        }
        if self.next_waiting(half.low) == Some(wanted) {
            self.rows[low].waiting += 1;
            self.pairs += 1;
        } else {
            let own = &self.upward[self.rows[low].start..self.rows[low].end];
            self.pairs += usize::from(own.binary_search_by_key(&half.high, |edge| edge.0).is_ok());
            self.note_one_way(half);
        }
    }

    fn next_waiting(&self, low: CellId) -> Option<(CellId, u64)> {
        let row = &self.rows[low.index()];
        (row.waiting < row.end).then(|| self.upward[row.waiting])
    }

    fn give_up_on_next(&mut self, low: CellId) {
        let Row { waiting, line, .. } = self.rows[low.index()];
        let (high, weight) = self.upward[waiting];
        self.rows[low.index()].waiting += 1;
        self.note_one_way(HalfEdge { low, high, weight, line });
    }

    fn note_one_way(&mut self, half: HalfEdge) {
        self.one_way = Some(self.one_way.map_or(half, |least| least.min(half)));
    }

    /// After the last line, what is still waiting is one-way.
    pub fn finish(&mut self) {
        for low in (0..self.rows.len()).map(CellId::new) {
            if self.next_waiting(low).is_some() {
                self.give_up_on_next(low);
            }
        }
    }

    /// Adds a net for each edge, in the order of their lower and then their higher ends.
    pub fn add_to(&self, builder: &mut NetlistBuilder) -> Result<()> {
        for (low, row) in self.rows.iter().enumerate() {
            for &(high, weight) in &self.upward[row.start..row.end] {
                let added = builder.add_net("", weight, [CellId::new(low), high]);
                added.map_err(|error| Error::past_limit(error).at(row.line))?;
            }
        }
        Ok(())
    }
}
