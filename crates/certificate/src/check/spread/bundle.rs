//! The worth and the traffic of a bundle: a forest, trees that reach its terminals, and paths.

use std::ops::Range;

use super::bits::Streams;
use super::keep::Loads;
use super::ways::{Batch, Step, TERMINAL, Ways};
use crate::check::node::Node;
use crate::error::{Error, Result, require};

/// Cells that each have a step to a parent, or are roots. Parents are given by their places here.
#[derive(Default)]
struct Branches {
    steps: Vec<Step>,
    loads: Vec<u32>,
    children: Vec<u32>,
    /// After `gather`, every place, each before its parent.
    order: Vec<u32>,
}

impl Branches {
    /// Adds each load to its ancestors'. Fails on a circle, whose load would never reach a root.
    fn gather(&mut self) -> Result<()> {
        let count = self.steps.len();
        // The roots are children of a last place, which waits for ever.
        self.loads.resize(count + 1, 0);
        self.children.clear();
        self.children.resize(count + 1, 0);
        self.children[count] = 1;
        self.order.resize(count + 1, 0);
        let (loads, children, order) =
            (&mut self.loads[..=count], &mut self.children[..=count], &mut self.order[..=count]);
        let parent_of = |step: &Step| (step.to as usize).min(count);
        for step in &self.steps {
            children[parent_of(step)] += 1;
        }
        let mut ready = 0;
        for (place, &waiting) in (0..).zip(&children[..count]) {
            order[ready] = place;
            ready += usize::from(waiting == 0);
        }
        for next in 0..count {
            require(next < ready, "a tree has a circle")?;
            let place = order[next] as usize;
            let parent = parent_of(&self.steps[place]);
            loads[parent] += loads[place];
            children[parent] -= 1;
            order[ready] = parent as u32;
            ready += usize::from(children[parent] == 0);
        }
        self.order.truncate(count);
        Ok(())
    }
}

/// The place of a cell in a tree, which it joins if it is not one of the first `count` members.
#[inline(always)]
fn admit(cell: u32, members: &mut [u32], places: &mut [u32], count: &mut usize) -> usize {
    let known = places[cell as usize];
    members[*count] = cell;
    *count += usize::from(known == 0);
    let place = std::hint::select_unpredictable(known == 0, *count as u32, known);
    places[cell as usize] = place;
    place as usize - 1
}

/// The sums over the bundles so far. A traffic that is too large stays at `u64::MAX`.
pub(super) struct Tally<'a> {
    node: &'a Node<'a>,
    ways: &'a Ways,
    loads: &'a Loads,
    pub worth: u64,
    pub most_roots: usize,
    pub traffic: Vec<u64>,
    /// The forest has every cell at its own place.
    forest: Branches,
    terminals: Vec<u32>,
    /// For each cell, the amounts of the trees that reach its terminal.
    amounts: Vec<u64>,
    tree: Branches,
    /// The tree's cells, and each cell's place in the tree plus 1, or 0.
    members: Vec<u32>,
    places: Vec<u32>,
    batch: Batch,
}

impl<'a> Tally<'a> {
    pub fn new(node: &'a Node<'a>, ways: &'a Ways, loads: &'a Loads) -> Self {
        let cells = loads.of_cell.len();
        Self {
            node,
            ways,
            loads,
            worth: 0,
            most_roots: 0,
            traffic: vec![0; ways.slot_count()],
            forest: Branches::default(),
            terminals: Vec::new(),
            amounts: vec![0; cells],
            tree: Branches::default(),
            members: vec![0; cells + 1],
            places: vec![0; cells],
            batch: Batch::default(),
        }
    }

    pub fn add(&mut self, bundle: &[u8]) -> Result<()> {
        let bits = &mut Streams::of(bundle).ok_or(Error::Invalid("a bundle ends too soon"))?;
        self.read_forest(bits)?;
        for _ in 0..bits.main.take(32) {
            self.add_tree(bits)?;
            bits.main.check()?;
        }
        self.add_forest_traffic();
        for _ in 0..bits.main.take(32) {
            self.add_path(bits)?;
        }
        bits.main.check().and(bits.ends.check())
    }

    /// Adds the sums over other bundles.
    pub fn join(&mut self, other: &Self) -> Result<()> {
        for (own, &other) in self.traffic.iter_mut().zip(&other.traffic) {
            *own = own.saturating_add(other);
        }
        self.most_roots = self.most_roots.max(other.most_roots);
        self.add_worth(other.worth)
    }

    /// Adds a step out of each of these members to the tree.
    fn read_steps(&mut self, members: Range<usize>, bits: &mut Streams<'_>) -> Result<()> {
        let side = |cell: u32| self.node.sides[cell as usize];
        let are_on_one_side = |a: u32, b: u32| side(a).is_some() && side(a) == side(b);
        self.ways.read(&self.members[members], bits, are_on_one_side, &mut self.batch, &mut self.tree.steps)
    }

    fn read_forest(&mut self, bits: &mut Streams<'_>) -> Result<()> {
        for (cell, member) in (0..).zip(&mut self.members) {
            *member = cell;
        }
        self.tree.steps.clear();
        self.read_steps(0..self.places.len(), bits)?;
        std::mem::swap(&mut self.forest.steps, &mut self.tree.steps);
        self.terminals.clear();
        for (cell, _) in (0..).zip(&self.forest.steps).filter(|(_, step)| step.to == TERMINAL) {
            self.terminals.push(cell);
            self.amounts[cell as usize] = 0;
        }
        self.forest.loads.clone_from(&self.loads.of_cell);
        self.forest.gather()
    }

    fn add_tree(&mut self, bits: &mut Streams<'_>) -> Result<()> {
        let (amount, mut count) = (u64::from(bits.main.take(32)), 0);
        for _ in 0..=bits.main.take(3) {
            admit(self.ways.cell(&mut bits.main)?, &mut self.members, &mut self.places, &mut count);
        }
        let roots = count;
        self.most_roots = self.most_roots.max(roots);
        self.tree.loads.clear();
        self.tree.loads.resize(roots + self.terminals.len(), 0);
        for at in 0..self.terminals.len() {
            if bits.main.take(1) == 1 {
                let terminal = self.terminals[at];
                let place = admit(terminal, &mut self.members, &mut self.places, &mut count);
                self.tree.loads[place] = self.forest.loads[terminal as usize];
                self.amounts[terminal as usize] += amount;
            }
        }
        self.tree.steps.clear();
        self.tree.steps.resize(roots, Step { to: TERMINAL, slot: 0 });
        while self.tree.steps.len() < count {
            let generation = self.tree.steps.len()..count;
            self.read_steps(generation.clone(), bits)?;
            let (members, places) = (&mut self.members[..], &mut self.places[..]);
            for step in &mut self.tree.steps[generation] {
                require(step.to != TERMINAL, "a tree does not reach its root")?;
                step.to = admit(step.to, members, places, &mut count) as u32;
            }
        }
        for &cell in &self.members[..count] {
            self.places[cell as usize] = 0;
        }
        self.tree.gather()?;

        let traffic = &mut self.traffic[..];
        for (step, &load) in self.tree.steps[roots..].iter().zip(&self.tree.loads[roots..]) {
            let traffic = &mut traffic[step.slot as usize];
            *traffic = traffic.saturating_add(amount * u64::from(load));
        }
        let root = |place: usize| (self.node.sides[self.members[place] as usize], self.tree.loads[place]);
        self.add_worth(amount * self.loads.cut_off(&(0..roots).map(root).collect::<Vec<_>>()))
    }

    fn add_forest_traffic(&mut self) {
        for &cell in self.forest.order.iter().rev() {
            let (step, load) = (self.forest.steps[cell as usize], self.forest.loads[cell as usize]);
            if step.to != TERMINAL {
                let amount = self.amounts[step.to as usize];
                self.amounts[cell as usize] = amount;
                let traffic = &mut self.traffic[step.slot as usize];
                *traffic = traffic.saturating_add(amount.saturating_mul(load.into()));
            }
        }
    }

    /// Past the end of the bundle every step is the mark of a terminal, so a path ends.
    fn add_path(&mut self, bits: &mut Streams<'_>) -> Result<()> {
        let amount = u64::from(bits.main.take(32)) | u64::from(bits.main.take(32)) << 32;
        let mut cell = self.ways.cell(&mut bits.main)?;
        let far_side =
            self.node.sides[cell as usize].ok_or(Error::Invalid("a path starts at a free cell"))?.other();
        while self.node.sides[cell as usize] != Some(far_side) {
            self.members[0] = cell;
            self.tree.steps.clear();
            self.read_steps(0..1, bits)?;
            let step = self.tree.steps[0];
            require(step.to != TERMINAL, "a path does not reach the other side")?;
            let traffic = &mut self.traffic[step.slot as usize];
            *traffic = traffic.saturating_add(amount);
            cell = step.to;
        }
        self.add_worth(amount)
    }

    fn add_worth(&mut self, worth: u64) -> Result<()> {
        self.worth = self.worth.checked_add(worth).ok_or(Error::Invalid("the trees' worth is too large"))?;
        Ok(())
    }
}
