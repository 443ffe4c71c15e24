//! One lane's tree: only the cells on the way from some chosen cells back to the roots.
//!
//! Both passes go through queues and not along paths. No step then waits for the memory of the one
//! before, which makes them several times faster.

use std::hint::select_unpredictable;

use crate::network::Network;
use crate::sweep::Arcs;

/// A cell of the tree, and its step towards a root.
#[derive(Clone, Copy, Default)]
pub(crate) struct Member {
    pub cell: u32,
    pub arc: u32,
    /// The parent's place among the members.
    pub parent: u32,
    pub slot: u32,
}

pub(crate) struct Tree {
    /// The roots, then the chosen cells, and then their ancestors as they are met.
    members: Vec<Member>,
    len: usize,
    roots: usize,
    /// For each cell, its place among the members plus 1, or 0.
    places: Vec<u32>,
    /// For each member, its own load, and after [`gather`](Self::gather) all that lies beneath it.
    pub loads: Vec<u32>,
    children: Vec<u32>,
    /// The members but the roots, each before its parent.
    order: Vec<u32>,
}

impl Tree {
    pub fn new(cells: usize) -> Self {
        // The queues are written without a branch, so one entry past their ends.
        let room = cells + 1;
        Self {
            members: vec![Member::default(); room],
            len: 0,
            roots: 0,
            places: vec![0; cells],
            loads: vec![0; room],
            children: vec![0; room],
            order: vec![0; room],
        }
    }

    /// Starts afresh with these distinct roots.
    pub fn plant(&mut self, roots: impl Iterator<Item = u32>) {
        for member in &self.members[..self.len] {
            self.places[member.cell as usize] = 0;
        }
        self.loads[..self.len].fill(0);
        self.children[..self.len].fill(0);
        self.len = 0;
        for root in roots {
            self.members[self.len].cell = root;
            self.len += 1;
            self.places[root as usize] = self.len as u32;
        }
        self.roots = self.len;
    }

    /// Has the tree reach those of `cells` that are wanted, for their `loads`.
    #[inline(always)]
    pub fn serve(
        &mut self,
        cells: impl Iterator<Item = u32>,
        loads: &[u32],
        is_wanted: impl Iterator<Item = bool>,
    ) {
        let (members, places, own_loads) = (&mut self.members[..], &mut self.places[..], &mut self.loads[..]);
        let mut len = self.len;
        for ((cell, &load), is_wanted) in cells.zip(loads).zip(is_wanted) {
            match places[cell as usize] {
                0 => {
                    members[len].cell = cell;
                    own_loads[len] = select_unpredictable(is_wanted, load, 0);
                    len += usize::from(is_wanted);
                    places[cell as usize] = select_unpredictable(is_wanted, len as u32, 0);
                }
                root => own_loads[root as usize - 1] = select_unpredictable(is_wanted, load, 0),
            }
        }
        self.len = len;
    }

    /// Adds the ancestors of the served cells in `lane`, which must have reached them all from the roots.
    pub fn climb(&mut self, network: &Network, arcs: &[Arcs], lane: usize) {
        let (members, places) = (&mut self.members[..], &mut self.places[..]);
        let (mut next, mut len) = (self.roots, self.len);
        while next < len {
            let generation = next..len;
            next = len;
            for member in &mut members[generation.clone()] {
                let arc = arcs[member.cell as usize].of(lane);
                let way = network.arcs[arc as usize];
                *member = Member { cell: member.cell, arc, parent: way.from, slot: way.slot };
            }
            for at in generation {
                let cell = members[at].parent;
                let known = places[cell as usize];
                members[len].cell = cell;
                len += usize::from(known == 0);
                let place = select_unpredictable(known == 0, len as u32, known);
                places[cell as usize] = place;
                members[at].parent = place - 1;
            }
        }
        self.len = len;
    }

    /// Sums the loads from the leaves up, and calls `carry` with each step's slot and load.
    #[inline(never)]
    pub fn gather(&mut self, mut carry: impl FnMut(u32, u32)) {
        let (members, loads) = (&self.members[..self.len], &mut self.loads[..]);
        let (children, order) = (&mut self.children[..], &mut self.order[..]);
        // A root waits for a child that never comes, and so stays out of the queue.
        children[..self.roots].fill(1);
        for member in &members[self.roots..] {
            children[member.parent as usize] += 1;
        }
        let mut count = 0;
        for (at, &waiting) in (0..).zip(&children[..self.len]) {
            order[count] = at;
            count += usize::from(waiting == 0);
        }
        let mut next = 0;
        while next < count {
            let at = order[next] as usize;
            next += 1;
            let (member, load) = (&members[at], loads[at]);
            let parent = member.parent as usize;
            carry(member.slot, load);
            loads[parent] += load;
            children[parent] -= 1;
            order[count] = member.parent;
            count += usize::from(children[parent] == 0);
        }
        debug_assert_eq!(count, self.len - self.roots, "the ways back have no circle");
    }

    /// The members but the roots, in the order that they joined.
    pub fn steps(&self) -> &[Member] {
        &self.members[self.roots..self.len]
    }

    /// After [`gather`](Self::gather), the place of each member but the roots, parents first.
    pub fn downwards(&self) -> impl Iterator<Item = (usize, Member)> {
        self.order[..self.len - self.roots].iter().rev().map(|&at| (at as usize, self.members[at as usize]))
    }

    /// The step of a cell that is a member and no root.
    pub fn step_of(&self, cell: u32) -> Option<Member> {
        let place = self.places[cell as usize] as usize;
        (place > self.roots).then(|| self.members[place - 1])
    }
}
