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
    loads: Vec<u64>,
    /// For each member, its children that are still to be gathered, and after [`measure`](Self::measure) its length.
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

    /// Has the tree reach some distinct cells. Each comes with its load, and with whether it is wanted at all.
    #[inline(always)]
    pub fn serve(&mut self, cells: impl Iterator<Item = (u32, u64, bool)>) {
        let (members, places, own_loads) = (&mut self.members[..], &mut self.places[..], &mut self.loads[..]);
        let mut len = self.len;
        for (cell, load, is_wanted) in cells {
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

    /// Sums the loads from the leaves up, and calls `carry` with each step and its load. That says how much goes on.
    #[inline(never)]
    pub fn gather(&mut self, mut carry: impl FnMut(Member, u64) -> u64) {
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
            loads[parent] += carry(*member, load);
            children[parent] -= 1;
            order[count] = member.parent;
            count += usize::from(children[parent] == 0);
        }
        debug_assert_eq!(count, self.len - self.roots, "the ways back have no circle");
    }

    /// Each root, with the load that has come to it.
    pub fn roots(&self) -> impl Iterator<Item = (u32, u64)> {
        self.members[..self.roots].iter().zip(&self.loads).map(|(root, &load)| (root.cell, load))
    }

    /// Gives the tree up, and lends a 0 for each of `cells`. They must be 0 again for the next tree.
    pub fn scratch(&mut self, cells: usize) -> &mut [u64] {
        self.plant(std::iter::empty());
        &mut self.loads[..cells]
    }

    /// The members but the roots, in the order that they joined.
    pub fn steps(&self) -> &[Member] {
        &self.members[self.roots..self.len]
    }

    /// The cell that a member's step leads to.
    pub fn parent_of(&self, member: Member) -> u32 {
        self.members[member.parent as usize].cell
    }

    /// After [`gather`](Self::gather), sums the lengths of the slots from the roots down.
    pub fn measure(&mut self, lengths: &[u16]) {
        self.children[..self.roots].fill(0);
        for &at in self.order[..self.len - self.roots].iter().rev() {
            let Member { parent, slot, .. } = self.members[at as usize];
            self.children[at as usize] = self.children[parent as usize] + u32::from(lengths[slot as usize]);
        }
    }

    /// After [`measure`](Self::measure), the length of a member's way. It is no more than its distance in the lane.
    pub fn length_to(&self, cell: u32) -> u16 {
        self.children[self.places[cell as usize] as usize - 1] as u16
    }
}
