//! How strongly a cell is tied to each cluster around it.

use hypergraph::{CellId, Hypergraph};

/// A larger net is rated through this many of its cells. Such a net says little about any one pair,
/// and rating all its pairs would be quadratic.
const RATED_PINS: usize = 24;

/// A sparse sum by cluster, reused from cell to cell.
pub(super) struct Ratings {
    totals: Vec<f32>,
    touched: Vec<u32>,
}

impl Ratings {
    pub fn new(clusters: usize) -> Self {
        Self { totals: vec![0.0; clusters], touched: Vec::new() }
    }

    /// Each neighbouring cluster with its rating: a net of k cells ties each pair by weight / (k − 1).
    #[inline]
    pub fn around(
        &mut self,
        graph: &Hypergraph,
        cell: CellId,
        clusters: &[u32],
    ) -> impl Iterator<Item = (u32, f32)> {
        for &net in graph.nets_of(cell) {
            let (pins, weight) = (graph.pins(net), graph.weight(net));
            if weight == 0 {
                continue;
            }
            let tie = weight as f32 / (pins.len() - 1) as f32;
            let first =
                if pins.len() > RATED_PINS { cell.index() % (pins.len() - RATED_PINS + 1) } else { 0 };
            for other in pins[first..].iter().take(RATED_PINS).filter(|&&other| other != cell) {
                let cluster = clusters[other.index()];
                if self.totals[cluster as usize] == 0.0 {
                    self.touched.push(cluster);
                }
                self.totals[cluster as usize] += tie;
            }
        }
        self.touched.drain(..).map(|cluster| (cluster, std::mem::take(&mut self.totals[cluster as usize])))
    }
}

/// Renumbers labels from 0 in order of first use, and counts them. Each must be below their number.
pub(crate) fn renumber(labels: &[u32]) -> (Vec<CellId>, usize) {
    let (mut numbers, mut count) = (vec![u32::MAX; labels.len()], 0);
    let number = |&label: &u32| {
        if numbers[label as usize] == u32::MAX {
            numbers[label as usize] = count as u32;
            count += 1;
        }
        CellId::new(numbers[label as usize] as usize)
    };
    (labels.iter().map(number).collect(), count)
}

/// The cells in random order, shuffled within blocks so that neighbours in memory stay close in time.
pub(super) fn visiting_order(graph: &Hypergraph, rng: &mut crate::Random) -> Vec<CellId> {
    use rand::seq::SliceRandom;
    const BLOCK: usize = 4096;
    let mut order: Vec<CellId> = graph.cells().collect();
    for block in order.chunks_mut(BLOCK) {
        block.shuffle(rng);
    }
    order
}
