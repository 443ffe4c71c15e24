//! A graph's edges, as nets of two cells.

use crate::{CellId, Error, NetlistBuilder};

/// Edges that may be listed from one end or from both, as in a matrix, an edge list or lists of neighbours.
///
/// Each pair of cells becomes one net. Edges in the same direction add up, and the net has the weight of the heavier
/// direction. A loop can never be cut, and is left out.
///
/// ```
/// use cutline_hypergraph::{CellId, Edges, NetlistBuilder};
///
/// let (mut builder, mut edges) = (NetlistBuilder::new(), Edges::new());
/// builder.add_unit_cells(2)?;
/// edges.add(CellId::new(0), CellId::new(1), 3);
/// edges.add(CellId::new(1), CellId::new(0), 5);
/// edges.add_to(&mut builder)?;
/// assert_eq!(builder.build().graph().total_weight(), 5);
/// # Ok::<(), cutline_hypergraph::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Edges {
    listed: Vec<Edge>,
    is_pattern: bool,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    /// The lower end, the higher end, and in the last bit whether it leads downwards. One word sorts fastest.
    key: u64,
    weight: u64,
}

impl Edge {
    fn new(from: CellId, to: CellId, weight: u64) -> Self {
        let [low, high] = [from.min(to), from.max(to)].map(|cell| cell.index() as u64);
        Self { key: low << 32 | high << 1 | u64::from(from > to), weight }
    }

    fn ends(self) -> [CellId; 2] {
        [self.key >> 32, u64::from(self.key as u32 >> 1)].map(|index| CellId::new(index as usize))
    }

    fn direction(self) -> usize {
        (self.key & 1) as usize
    }
}

impl Edges {
    /// No edges yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same, but every net has weight 1, however often its edge is listed.
    pub fn pattern() -> Self {
        Self { is_pattern: true, ..Self::default() }
    }

    /// Lists an edge.
    #[inline]
    pub fn add(&mut self, from: CellId, to: CellId, weight: u64) {
        if from != to {
            self.listed.push(Edge::new(from, to, weight));
        }
    }

    /// Adds the nets to a builder that has the cells, in the order of their lower and then their higher ends.
    pub fn add_to(mut self, builder: &mut NetlistBuilder) -> Result<(), Error> {
        self.listed.sort_unstable_by_key(|edge| edge.key);
        for pair in self.listed.chunk_by(|a, b| a.ends() == b.ends()) {
            let mut weights = [0u64; 2];
            for edge in pair {
                weights[edge.direction()] = weights[edge.direction()].saturating_add(edge.weight);
            }
            let weight = if self.is_pattern { 1 } else { weights[0].max(weights[1]) };
            builder.add_net("", weight, pair[0].ends())?;
        }
        Ok(())
    }
}
