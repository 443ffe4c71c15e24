//! The part with the highest of some changing values.

use hypergraph::parts::PartId;

/// A tournament: each node has the winner of its two children, and the leaves are the parts. The later part wins a tie.
pub(super) struct Ranking {
    nodes: Vec<(i64, PartId)>,
}

impl Ranking {
    /// There is a value for each part, and at least one.
    pub fn new(values: impl ExactSizeIterator<Item = i64>) -> Self {
        let parts = values.len();
        let mut nodes = vec![(i64::MIN, PartId::default()); parts];
        nodes.extend(values.zip((0..parts).map(PartId::new)));
        for node in (1..parts).rev() {
            nodes[node] = nodes[2 * node].max(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub fn first(&self) -> PartId {
        self.nodes[1].1
    }

    /// The first part's value.
    pub fn highest(&self) -> i64 {
        self.nodes[1].0
    }

    pub fn set(&mut self, part: PartId, value: i64) {
        let mut node = self.nodes.len() / 2 + part.index();
        self.nodes[node].0 = value;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].max(self.nodes[2 * node + 1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_is_the_last_of_the_highest() {
        for parts in 1..20 {
            let mut values = vec![0; parts];
            let mut ranking = Ranking::new(values.iter().copied());
            for step in 0..100 {
                let (part, value) = (step * 7 % parts, (step * step % 11) as i64 - 5);
                values[part] = value;
                ranking.set(PartId::new(part), value);
                assert_eq!(Some(ranking.first().index()), (0..parts).max_by_key(|&part| values[part]));
            }
        }
    }
}
