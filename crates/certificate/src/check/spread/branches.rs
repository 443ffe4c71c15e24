//! Summing the loads of a forest or a tree from its leaves to its roots.

use super::ways::{Step, TERMINAL};
use crate::error::{Result, require};

/// Cells that each have a step to a parent, or are roots. Parents are given by their places here.
#[derive(Default)]
pub(super) struct Branches {
    pub steps: Vec<Step>,
    pub loads: Vec<u64>,
    children: Vec<u32>,
    /// After `gather`, every place, each before its parent.
    order: Vec<u32>,
}

impl Branches {
    /// Adds each load to its ancestors'. Fails on a circle, whose load would never reach a root.
    pub fn gather(&mut self) -> Result<()> {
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

/// Every cell's way to a terminal.
#[derive(Default)]
pub(super) struct Forest {
    /// Every cell is at its own place.
    pub branches: Branches,
    /// The cells without a step, in order, and the load that comes to each.
    pub terminals: Vec<u32>,
    pub gathered: Vec<u64>,
    /// For each cell, the place of its terminal among those.
    pub terminal_of: Vec<u32>,
}

impl Forest {
    /// Finds the rest from the steps.
    pub fn follow_steps(&mut self, loads: &[u32]) -> Result<()> {
        let branches = &mut self.branches;
        branches.loads.clear();
        branches.loads.extend(loads.iter().copied().map(u64::from));
        branches.gather()?;
        self.terminals.clear();
        self.terminals
            .extend((0..).zip(&branches.steps).filter(|(_, step)| step.to == TERMINAL).map(|(cell, _)| cell));
        self.gathered = self.terminals.iter().map(|&cell| branches.loads[cell as usize]).collect();
        self.terminal_of.resize(loads.len(), 0);
        for (terminal, &cell) in (0..).zip(&self.terminals) {
            self.terminal_of[cell as usize] = terminal;
        }
        for &cell in branches.order.iter().rev() {
            if let Some(&terminal) = self.terminal_of.get(branches.steps[cell as usize].to as usize) {
                self.terminal_of[cell as usize] = terminal;
            }
        }
        Ok(())
    }

    /// Adds the traffic that brings each cell's load, times the `amount` for that cell and its terminal, to the terminal.
    pub fn route(&mut self, loads: &[u32], amount: impl Fn(usize, usize) -> u64, traffic: &mut [u64]) {
        let Branches { steps, loads: flows, order, .. } = &mut self.branches;
        for (cell, (&load, &terminal)) in loads.iter().zip(&self.terminal_of).enumerate() {
            flows[cell] = amount(cell, terminal as usize).saturating_mul(load.into());
        }
        for &cell in order.iter() {
            let (Step { to, slot }, flow) = (steps[cell as usize], flows[cell as usize]);
            if to != TERMINAL {
                flows[to as usize] = flows[to as usize].saturating_add(flow);
                traffic[slot as usize] = traffic[slot as usize].saturating_add(flow);
            }
        }
    }
}
