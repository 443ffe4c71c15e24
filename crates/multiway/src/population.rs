//! Good partitions that differ from each other.

use hypergraph::Hypergraph;
use hypergraph::parts::Solution;

struct Member {
    solution: Solution,
    /// A bit for each net that it cuts. Unlike the cells' parts, that is the same however the parts are numbered.
    cut_nets: Vec<u64>,
}

impl Member {
    fn new(graph: &Hypergraph, solution: Solution) -> Self {
        let (mut cut_nets, partition) = (vec![0; graph.net_count().div_ceil(64)], solution.partition());
        for net in graph.nets() {
            cut_nets[net.index() / 64] |= u64::from(partition.cuts(graph, net)) << (net.index() % 64);
        }
        Self { solution, cut_nets }
    }

    fn distance(&self, other: &Self) -> u32 {
        self.cut_nets.iter().zip(&other.cut_nets).map(|(own, other)| (own ^ other).count_ones()).sum()
    }
}

/// The best come first.
#[derive(Default)]
pub(crate) struct Population {
    members: Vec<Member>,
}

impl Population {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn get(&self, rank: usize) -> Option<&Solution> {
        self.members.get(rank).map(|member| &member.solution)
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }

    /// Once there are `room` members, it takes the place of the most similar one that is no better, if there is one.
    pub fn insert(&mut self, graph: &Hypergraph, solution: Solution, room: usize) {
        let new = Member::new(graph, solution);
        let rank = self.members.partition_point(|member| member.solution.cut() < new.solution.cut());
        if self.len() >= room {
            let Some(similar) = (rank..self.len()).min_by_key(|&at| self.members[at].distance(&new)) else {
                return;
            };
            self.members.remove(similar);
        }
        self.members.insert(rank, new);
    }
}
