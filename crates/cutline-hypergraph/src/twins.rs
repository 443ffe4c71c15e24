//! Nets on the same cells.

use rustc_hash::FxHashMap;

use crate::{CellId, Hypergraph, NetId, PerNet};

impl Hypergraph {
    /// Moves the `weights` of nets on the same cells to the first of them: such nets are cut together.
    /// Only the cells for which `counts` holds are compared.
    pub fn merge_twins(&self, weights: &mut PerNet<u64>, counts: impl Fn(CellId) -> bool) {
        let mut sorted = Vec::with_capacity(self.pin_count());
        let mut ends = vec![0];
        for net in self.nets() {
            sorted.extend(self.pins(net).iter().copied().filter(|&cell| counts(cell)));
            sorted[ends[net.index()]..].sort_unstable();
            ends.push(sorted.len());
        }
        let mut first_with: FxHashMap<&[CellId], NetId> =
            FxHashMap::with_capacity_and_hasher(self.net_count(), Default::default());
        for net in self.nets() {
            let cells = &sorted[ends[net.index()]..ends[net.index() + 1]];
            let first = *first_with.entry(cells).or_insert(net);
            let weight = std::mem::take(&mut weights[net]);
            weights[first] += weight;
        }
    }
}
