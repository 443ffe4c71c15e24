//! From the flattened cells and signals to a netlist: which of them count, and which are implied.

use std::ops::Range;

use hypergraph::{CellId, NetRole, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use super::model::{Global, Signal};
use crate::error::{Error, Result};

/// When a cell counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    /// If nothing else drives its signal.
    Clock,
    /// If it is on a net.
    SpareConstant,
    /// Always, and it comes first, as if it had been declared.
    InferredPort,
}

/// Sorting puts the pins of a signal together, with its drivers first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pin {
    signal: u32,
    only_reads: bool,
    cell: u32,
}

pub(super) struct Flat<'a> {
    /// The path of each instance. The top's is empty.
    pub paths: Vec<String>,
    /// Each signal's instance and name. The globals are the first.
    signals: Vec<(u32, &'a str)>,
    /// A union-find forest over signals, for aliases.
    parents: Vec<u32>,
    /// Each cell's role, its part of `names`, and its type.
    cells: Vec<(Role, Range<usize>, &'a str)>,
    names: String,
    pins: Vec<Pin>,
    /// The signals that are clocks or constants.
    net_roles: Vec<(u32, NetRole)>,
}

impl<'a> Flat<'a> {
    pub fn new() -> Self {
        Self {
            paths: Vec::new(),
            signals: Global::ALL.iter().map(|global| (0, global.name())).collect(),
            parents: (0..Global::ALL.len() as u32).collect(),
            cells: Vec::new(),
            names: String::new(),
            pins: Vec::new(),
            net_roles: Vec::new(),
        }
    }

    /// Adds the signals of an instance, and returns the number of the first.
    pub fn add_instance(&mut self, path: String, signals: &[Signal<'a>]) -> u32 {
        let first = self.signals.len() as u32;
        for (signal, own) in signals.iter().zip(first..) {
            self.signals.push((self.paths.len() as u32, signal.name));
            self.parents.push(signal.global.map_or(own, |global| global as u32));
            if signal.is_clock || signal.clocks_a_latch {
                self.net_roles.push((own, NetRole::Clock));
            }
        }
        self.paths.push(path);
        first
    }

    /// Each pin is a signal, and whether the cell drives it.
    pub fn add_cell(
        &mut self,
        name: &str,
        cell_type: &'a str,
        role: Role,
        pins: impl IntoIterator<Item = (u32, bool)>,
    ) {
        let (cell, start) = (self.cells.len() as u32, self.names.len());
        self.names.push_str(name);
        self.cells.push((role, start..self.names.len(), cell_type));
        self.pins.extend(pins.into_iter().map(|(signal, drives)| Pin { signal, only_reads: !drives, cell }));
    }

    pub fn mark_constant(&mut self, signal: u32) {
        self.net_roles.push((signal, NetRole::Constant));
    }

    fn root(&mut self, mut signal: u32) -> u32 {
        while self.parents[signal as usize] != signal {
            self.parents[signal as usize] = self.parents[self.parents[signal as usize] as usize];
            signal = self.parents[signal as usize];
        }
        signal
    }

    /// The earlier signal is the outer one, so the net takes its name.
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// Moves each pin to its signal's root, sorts them, and drops those that are on no net by name.
    fn gather_pins(&mut self) {
        for at in 0..self.pins.len() {
            self.pins[at].signal = self.root(self.pins[at].signal);
        }
        self.pins.retain(|pin| pin.signal != Global::Unconnected as u32);
        self.pins.sort_unstable();
    }

    /// Adds an input for each signal of the top that nothing drives, and an output for each that nothing
    /// reads, as the BLIF specification says. Returns the note for the user.
    pub fn infer_ports(&mut self) -> String {
        self.gather_pins();
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for pins in self.pins.chunk_by(|a, b| a.signal == b.signal) {
            let is_in_top = self.signals[pins[0].signal as usize].0 == 0;
            if is_in_top && pins[0].only_reads {
                inputs.push(pins[0].signal);
            } else if is_in_top && pins.iter().all(|pin| !pin.only_reads && self.role(pin) == Role::Plain) {
                outputs.push(pins[0].signal);
            }
        }
        for &signal in &inputs {
            self.add_cell(self.signals[signal as usize].1, ".input", Role::InferredPort, [(signal, true)]);
        }
        for &signal in &outputs {
            self.add_cell(
                &format!("out:{}", self.signals[signal as usize].1),
                ".output",
                Role::InferredPort,
                [(signal, false)],
            );
        }
        format!(
            "the model declares no ports, so {} inputs and {} outputs are inferred",
            inputs.len(),
            outputs.len()
        )
    }

    fn role(&self, pin: &Pin) -> Role {
        self.cells[pin.cell as usize].0
    }

    fn counted_cells(&self) -> Vec<bool> {
        let mut counts = vec![false; self.cells.len()];
        for pins in self.pins.chunk_by(|a, b| a.signal == b.signal) {
            let drivers = pins.iter().take_while(|pin| !pin.only_reads).count();
            for pin in pins {
                counts[pin.cell as usize] |= match self.role(pin) {
                    Role::Clock => drivers == 1,
                    _ => pins.len() > 1,
                };
            }
        }
        for (counts, (role, ..)) in counts.iter_mut().zip(&self.cells) {
            *counts |= matches!(role, Role::Plain | Role::InferredPort);
        }
        counts
    }

    pub fn into_netlist(mut self) -> Result<Netlist> {
        self.gather_pins();
        let counts = self.counted_cells();
        let marked = std::mem::take(&mut self.net_roles);
        let net_roles: FxHashMap<u32, NetRole> =
            marked.into_iter().map(|(signal, role)| (self.root(signal), role)).collect();
        let inferred = self.cells.iter().rev().take_while(|(role, ..)| *role == Role::InferredPort).count();
        let written = self.cells.len() - inferred;
        let mut builder = NetlistBuilder::new();
        let mut ids = vec![CellId::new(0); self.cells.len()];
        for cell in (written..self.cells.len()).chain(0..written).filter(|&cell| counts[cell]) {
            ids[cell] = builder
                .add_cell(&self.names[self.cells[cell].1.clone()], [1, 1])
                .map_err(Error::past_limit)?;
            builder.set_type(ids[cell], self.cells[cell].2).map_err(Error::past_limit)?;
        }
        self.pins.retain(|pin| counts[pin.cell as usize]);
        for pins in self.pins.chunk_by(|a, b| a.signal == b.signal) {
            if pins.iter().all(|pin| pin.cell == pins[0].cell) {
                continue;
            }
            let (instance, name) = self.signals[pins[0].signal as usize];
            let name = format!("{}{name}", self.paths[instance as usize]);
            let cells = pins.iter().map(|pin| ids[pin.cell as usize]);
            let added = if pins[0].only_reads {
                builder.add_net(&name, 1, cells)
            } else {
                builder.add_driven_net(&name, 1, cells)
            };
            let net = added.map_err(Error::past_limit)?;
            if let Some(&role) = net_roles.get(&pins[0].signal) {
                builder.set_role(net, role);
            }
        }
        Ok(builder.build())
    }
}
