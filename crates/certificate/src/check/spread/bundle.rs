//! The worth and the traffic of a bundle: a forest, trees that reach its terminals, and paths. A round is several
//! bundles whose trees also carry a flow between regions.

use std::ops::Range;

use super::bits::{Streams, take_part};
use super::branches::{Branches, Forest};
use super::keep::Loads;
use super::regions::Regions;
use super::ways::{Batch, Step, TERMINAL, Ways};
use crate::check::node::Node;
use crate::error::{Error, Result, require};

const TOO_MUCH_WORTH: Error = Error::Invalid("the trees' worth is too large");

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

/// A bundle's part in a round. Both tables have a row for each of its terminals, with an entry for each region.
struct Delivery<'a> {
    regions: &'a mut Regions,
    /// The load that the terminal gathers from the region, and what the pieces send to a unit of it.
    loads: Vec<u64>,
    amounts: Vec<u64>,
}

/// The sums over the bundles so far. A traffic that is too large stays at `u64::MAX`.
pub(super) struct Tally<'a> {
    node: &'a Node<'a>,
    ways: &'a Ways,
    loads: &'a Loads,
    pub worth: u64,
    pub needs_two_sides: bool,
    pub traffic: Vec<u64>,
    forest: Forest,
    /// For each terminal, the amounts of the trees that reach it.
    amounts: Vec<u64>,
    tree: Branches,
    /// The places among the terminals of those that the tree reaches.
    served: Vec<usize>,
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
            needs_two_sides: false,
            traffic: vec![0; ways.slot_count()],
            forest: Forest::default(),
            amounts: Vec::new(),
            tree: Branches::default(),
            served: Vec::new(),
            members: vec![0; cells + 1],
            places: vec![0; cells],
            batch: Batch::default(),
        }
    }

    pub fn add(&mut self, bundle: &[u8]) -> Result<()> {
        // No main stream is empty, so that marks a round.
        match bundle.strip_prefix(&[0; 4]) {
            Some(parts) => self.add_round(parts),
            None => self.add_bundle(bundle, None),
        }
    }

    fn add_round(&mut self, mut parts: &[u8]) -> Result<()> {
        let head = &mut Streams::of(take_part(&mut parts)?)?;
        self.read_forest(head)?;
        let mut regions = Regions::read(&mut head.main, &self.forest)?;
        head.check()?;
        let per_load = regions.per_load();
        self.forest.route(&self.loads.of_cell, |cell, _| per_load[regions.of_cell[cell]], &mut self.traffic);
        while !parts.is_empty() {
            self.add_bundle(take_part(&mut parts)?, Some(&mut regions))?;
        }
        self.needs_two_sides = true;
        self.add_worth(regions.worth(self.loads.kept).ok_or(TOO_MUCH_WORTH)?)
    }

    fn add_bundle(&mut self, bundle: &[u8], regions: Option<&mut Regions>) -> Result<()> {
        let bits = &mut Streams::of(bundle)?;
        self.read_forest(bits)?;
        self.amounts = vec![0; self.forest.terminals.len()];
        let mut delivery = regions.map(|regions| self.new_delivery(regions));
        for _ in 0..bits.main.take(32) {
            self.add_tree(bits, delivery.as_mut())?;
            bits.check()?;
        }
        for _ in 0..bits.main.take(32) {
            self.add_path(bits)?;
        }
        let amount = |cell: usize, terminal: usize| {
            let sent =
                |own: &Delivery<'_>| own.amounts[terminal * own.regions.count() + own.regions.of_cell[cell]];
            self.amounts[terminal].saturating_add(delivery.as_ref().map_or(0, sent))
        };
        self.forest.route(&self.loads.of_cell, amount, &mut self.traffic);
        bits.check()
    }

    fn new_delivery<'b>(&self, regions: &'b mut Regions) -> Delivery<'b> {
        let mut loads = vec![0; self.forest.terminals.len() * regions.count()];
        for (cell, &terminal) in self.forest.terminal_of.iter().enumerate() {
            loads[terminal as usize * regions.count() + regions.of_cell[cell]] +=
                u64::from(self.loads.of_cell[cell]);
        }
        Delivery { regions, amounts: vec![0; loads.len()], loads }
    }

    /// Adds the sums over other bundles.
    pub fn join(&mut self, other: &Self) -> Result<()> {
        for (own, &other) in self.traffic.iter_mut().zip(&other.traffic) {
            *own = own.saturating_add(other);
        }
        self.needs_two_sides |= other.needs_two_sides;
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
        std::mem::swap(&mut self.forest.branches.steps, &mut self.tree.steps);
        self.forest.follow_steps(&self.loads.of_cell)
    }

    fn add_tree(&mut self, bits: &mut Streams<'_>, delivery: Option<&mut Delivery<'_>>) -> Result<()> {
        let (amount, mut count) = (u64::from(bits.main.take(32)), 0);
        for _ in 0..=bits.main.take(3) {
            admit(self.ways.cell(&mut bits.main)?, &mut self.members, &mut self.places, &mut count);
        }
        let roots = count;
        self.needs_two_sides |= roots > 1;
        let piece = if delivery.is_some() { bits.main.take(32).into() } else { 0 };
        self.served.clear();
        self.served.extend((0..self.forest.terminals.len()).filter(|_| bits.main.take(1) == 1));
        self.tree.loads.clear();
        self.tree.loads.resize(roots + self.served.len(), 0);
        for &terminal in &self.served {
            let place =
                admit(self.forest.terminals[terminal], &mut self.members, &mut self.places, &mut count);
            self.tree.loads[place] = self.forest.gathered[terminal];
            self.amounts[terminal] = self.amounts[terminal].saturating_add(amount);
        }
        let gathered = match delivery.filter(|_| piece > 0) {
            Some(delivery) => {
                require(roots == 1, "a piece has several roots")?;
                let reached = self.tree.loads.iter().sum();
                self.add_piece(delivery, piece, amount)?;
                self.follow_tree(roots, count, 1, bits)?;
                vec![reached]
            }
            None => {
                self.follow_tree(roots, count, amount, bits)?;
                self.tree.loads[..roots].to_vec()
            }
        };
        let sides = self.members.iter().map(|&cell| self.node.sides[cell as usize]);
        self.add_worth(amount * self.loads.cut_off(&sides.zip(gathered).collect::<Vec<_>>()))
    }

    /// Turns the tree's loads into flows: its own `amount` of each, and what a piece of its root's load sends.
    fn add_piece(&mut self, delivery: &mut Delivery<'_>, piece: u64, amount: u64) -> Result<()> {
        let count = delivery.regions.count();
        let row_of = |terminal: usize| terminal * count..(terminal + 1) * count;
        let mut reached = vec![0; count];
        for &terminal in &self.served {
            reached.iter_mut().zip(&delivery.loads[row_of(terminal)]).for_each(|(sum, load)| *sum += load);
        }
        let sent = delivery.regions.carry(self.members[0], piece, &reached)?;
        require(
            sent.iter().all(|&more| more <= u64::from(u32::MAX) - amount),
            "a piece's flow is too large",
        )?;
        for &terminal in &self.served {
            let flows =
                delivery.loads[row_of(terminal)].iter().zip(&sent).map(|(load, more)| load * (amount + more));
            self.tree.loads[self.places[self.forest.terminals[terminal] as usize] as usize - 1] = flows.sum();
            for (sum, &more) in delivery.amounts[row_of(terminal)].iter_mut().zip(&sent) {
                *sum = sum.saturating_add(more);
            }
        }
        Ok(())
    }

    /// Reads the steps from a tree's first `count` members back to the first `roots` of them. Each step's traffic is
    /// the load beneath it times the `factor`.
    fn follow_tree(
        &mut self,
        roots: usize,
        mut count: usize,
        factor: u64,
        bits: &mut Streams<'_>,
    ) -> Result<()> {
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
            *traffic = traffic.saturating_add(factor * load);
        }
        Ok(())
    }

    /// Past the end of the bundle every step is the mark of a terminal, so a path ends.
    fn add_path(&mut self, bits: &mut Streams<'_>) -> Result<()> {
        let amount = bits.main.take_long();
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
        self.worth = self.worth.checked_add(worth).ok_or(TOO_MUCH_WORTH)?;
        Ok(())
    }
}
