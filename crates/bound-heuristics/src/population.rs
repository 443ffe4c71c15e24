//! A set of good solutions that are unlike each other.

use hypergraph::{Hypergraph, NetId, Solution};

/// Where a solution comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Newcomer,
    /// From members of the population.
    Offspring,
}

/// Members in order of cut, each with its cut nets. Likeness is measured on cut nets, so that a
/// mirror image counts as the same.
#[derive(Default)]
pub(crate) struct Population {
    members: Vec<(Solution, Vec<NetId>)>,
}

impl Population {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn get(&self, rank: usize) -> Option<&Solution> {
        self.members.get(rank).map(|member| &member.0)
    }

    /// Adds a solution. Past `capacity`, or if it is offspring, it takes the place of the most similar
    /// member that is no better, so that one family cannot crowd out the others.
    pub fn insert(&mut self, graph: &Hypergraph, solution: Solution, capacity: usize, origin: Origin) {
        let Ok(nets) = solution.partition().cut_nets(graph).map(Vec::from_iter) else { return };
        let rank = self.members.partition_point(|member| member.0.cut() < solution.cut());
        let nearest = (rank..self.len()).map(|other| (distance(&self.members[other].1, &nets), other)).min();
        let must_replace = origin == Origin::Offspring || self.len() >= capacity;
        match nearest {
            Some((distance, other)) if distance == 0 || must_replace => {
                self.members.remove(other);
            }
            None if must_replace => return,
            _ => {}
        }
        self.members.insert(rank, (solution, nets));
        debug_assert!(self.members.is_sorted_by_key(|member| member.0.cut()));
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }
}

/// The number of nets in just one of two sorted lists.
fn distance(a: &[NetId], b: &[NetId]) -> usize {
    let mut rest = b.iter().peekable();
    let shared = a.iter().filter(|&net| {
        while rest.next_if(|&other| other < net).is_some() {}
        rest.next_if_eq(&net).is_some()
    });
    a.len() + b.len() - 2 * shared.count()
}
