//! A set of good solutions that are unlike each other, for any number of parts.

use hypergraph::{Model, NetId};
use rand::Rng;

/// A population is stale after this many tasks per member without a gain.
const TASKS_WITHOUT_GAIN: usize = 6;
const MAX_CAPACITY: usize = 64;
/// The share of a full population's tasks that bring new blood.
const NEWCOMER_SHARE: f64 = 0.15;

/// Where a solution comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descent {
    /// From nothing.
    Newcomer,
    /// From members of the population.
    Offspring,
}

/// Members in order of cut. Likeness is measured on cut nets, which are the same however the parts are numbered.
#[derive(Debug)]
pub struct Population<M: Model> {
    members: Vec<(M::Solution, Vec<NetId>)>,
    capacity: usize,
    /// Tasks since its best last fell.
    stale_tasks: usize,
}

impl<M: Model> Population<M> {
    /// An empty one, with room for this many.
    pub fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity, stale_tasks: 0 }
    }

    /// The members that it has room for.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The member of this rank, where the best has 0.
    pub fn get(&self, rank: usize) -> Option<&M::Solution> {
        self.members.get(rank).map(|member| &member.0)
    }

    /// Counts tasks, before their results are inserted.
    pub fn count_tasks(&mut self, tasks: usize) {
        self.stale_tasks += tasks;
    }

    /// Whether it has gone so long without a gain that it should [start again](Self::start_again).
    pub fn is_stale(&self) -> bool {
        self.stale_tasks > TASKS_WITHOUT_GAIN * self.capacity
    }

    /// Makes way for a population with room for this many more.
    pub fn start_again(&mut self, more: usize) {
        *self = Self::new((self.capacity + more).min(MAX_CAPACITY));
    }

    /// The ranks of two parents for the next task, or `None` if that is to be a newcomer.
    pub fn choose_parents(&self, rng: &mut impl Rng) -> Option<[usize; 2]> {
        let members = self.members.len();
        // Where most runs end alike, it never fills.
        let is_filling = members < self.capacity && self.stale_tasks < 2 * self.capacity;
        if members < 2 || is_filling || rng.random_bool(NEWCOMER_SHARE) {
            return None;
        }
        // The lesser of two random ranks favours the better members.
        Some([(); 2].map(|()| rng.random_range(0..members).min(rng.random_range(0..members))))
    }

    /// Adds a solution, whose cut nets are in order. In a full population, or if it is offspring, it takes the place of the
    /// most similar member that is no better, so that one family cannot crowd out the others.
    pub fn insert(&mut self, solution: M::Solution, cut_nets: Vec<NetId>, descent: Descent) {
        let cut = M::cut_of(&solution);
        if self.get(0).is_none_or(|best| cut < M::cut_of(best)) {
            self.stale_tasks = 0;
        }
        let rank = self.members.partition_point(|member| M::cut_of(&member.0) < cut);
        let nearest = (rank..self.members.len())
            .map(|other| (distance(&self.members[other].1, &cut_nets), other))
            .min();
        let must_replace = descent == Descent::Offspring || self.members.len() >= self.capacity;
        match nearest {
            Some((distance, other)) if distance == 0 || must_replace => {
                self.members.remove(other);
            }
            None if must_replace => return,
            _ => {}
        }
        self.members.insert(rank, (solution, cut_nets));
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
