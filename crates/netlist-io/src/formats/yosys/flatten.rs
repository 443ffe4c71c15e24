//! From a hierarchy of modules to one level of cells, on signals that are numbered throughout.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::{Hierarchy, RUN_HIERARCHY};
use super::model::{Bit, CONSTANTS, Cell, Direction, File, Module};
use crate::error::{Result, quoted};

/// Newer versions of Yosys leave one of these where they flatten an instance. It is no hardware.
const SCOPE_INFO: &str = "$scopeinfo";

/// One copy of a module. The top is the first.
pub(super) struct Instance {
    pub module: usize,
    /// The names of the instances down to it, each with a dot behind it.
    path: String,
    /// Its signal for each of its module's bits.
    pub signals: FxHashMap<u32, usize>,
}

pub(super) struct FlatCell<'a> {
    pub name: String,
    pub cell: &'a Cell,
    /// Its instance, and its place among that module's cells.
    pub instance: usize,
    pub index: usize,
}

pub(super) struct PortBit {
    pub name: String,
    pub direction: Option<Direction>,
    pub signal: usize,
}

pub(super) struct Flat<'a> {
    pub file: &'a File<'a>,
    pub hierarchy: Hierarchy<'a>,
    pub instances: Vec<Instance>,
    pub cells: Vec<FlatCell<'a>>,
    /// A union-find forest over the signals. The constants are the first, and a root is the lowest of its set.
    parents: Vec<usize>,
}

impl Instance {
    /// What Yosys's `flatten` would call something of this instance. A name with a `$` in front stays a made-up one.
    pub fn name_of(&self, own: &str) -> String {
        let is_made_up = !self.path.is_empty() && (own.starts_with('$') || self.path.starts_with('$'));
        format!("{}{}{own}", if is_made_up { "$flatten\\" } else { "" }, self.path)
    }
}

impl<'a> Flat<'a> {
    pub fn of(file: &'a File<'a>) -> Result<Self> {
        let (hierarchy, parents) = (Hierarchy::new(file), (0..CONSTANTS.len()).collect());
        let top = hierarchy.top()?;
        let mut flat = Self { file, hierarchy, instances: Vec::new(), cells: Vec::new(), parents };
        flat.add_instance(top, String::new());
        let mut next = 0;
        while next < flat.instances.len() {
            flat.expand(next)?;
            next += 1;
        }
        for signal in 0..flat.parents.len() {
            flat.parents[signal] = flat.parents[flat.parents[signal]];
        }
        let mut taken: FxHashSet<String> = flat.port_bits().map(|bit| bit.name).collect();
        for cell in &mut flat.cells {
            cell.name = distinct(std::mem::take(&mut cell.name), &mut taken);
        }
        Ok(flat)
    }

    pub fn top(&self) -> &'a Module {
        self.module_of(0)
    }

    pub fn module_of(&self, instance: usize) -> &'a Module {
        &self.file.modules.0[self.instances[instance].module].1
    }

    /// Those below the count of [`CONSTANTS`] are constants. Some are joined to others, and so unused.
    pub fn signal_count(&self) -> usize {
        self.parents.len()
    }

    /// What a bit of an instance is joined to.
    pub fn signal(&self, instance: usize, bit: Bit) -> usize {
        self.parents[self.own_signal(instance, bit)]
    }

    /// The bits of the top's ports, in order.
    pub fn port_bits(&self) -> impl Iterator<Item = PortBit> {
        self.top().ports.0.iter().flat_map(move |(name, port)| {
            port.bits.iter().enumerate().map(move |(at, &bit)| PortBit {
                name: port.bit_name(name, at),
                direction: port.direction,
                signal: self.signal(0, bit),
            })
        })
    }

    fn own_signal(&self, instance: usize, bit: Bit) -> usize {
        match bit {
            Bit::Constant(constant) => constant,
            Bit::Signal(number) => self.instances[instance].signals[&number],
        }
    }

    fn add_instance(&mut self, module: usize, path: String) -> usize {
        let (own, mut signals) = (&self.file.modules.0[module].1, FxHashMap::default());
        let wires = own.ports.values().chain(own.netnames.values()).map(|wire| &wire.bits);
        for bit in wires.chain(own.cells.values().flat_map(|cell| cell.connections.values())).flatten() {
            if let Bit::Signal(number) = *bit {
                signals.entry(number).or_insert_with(|| {
                    self.parents.push(self.parents.len());
                    self.parents.len() - 1
                });
            }
        }
        self.instances.push(Instance { module, path, signals });
        self.instances.len() - 1
    }

    fn expand(&mut self, instance: usize) -> Result<()> {
        for (index, (name, cell)) in self.module_of(instance).cells.0.iter().enumerate() {
            if let Some(module) = self.hierarchy.definition(cell) {
                let inner = self.add_instance(module, format!("{}{name}.", self.instances[instance].path));
                self.connect(instance, cell, inner).map_err(|fault| {
                    self.file.error_at(name, format!("the instance {} {fault}", quoted(name)), RUN_HIERARCHY)
                })?;
            } else if cell.cell_type != SCOPE_INFO {
                self.cells.push(FlatCell {
                    name: self.instances[instance].name_of(name),
                    cell,
                    instance,
                    index,
                });
            }
        }
        Ok(())
    }

    /// Joins the ports of an `inner` instance to what its `cell` has on them, or says what is wrong with that.
    fn connect(&mut self, outer: usize, cell: &Cell, inner: usize) -> std::result::Result<(), String> {
        if !cell.parameters.0.is_empty() {
            return Err("has parameters, which its module is not made for yet".into());
        }
        let ports: FxHashMap<&str, _> =
            self.module_of(inner).ports.0.iter().map(|(name, port)| (&**name, port)).collect();
        for (name, bits) in cell.connections.0.iter().filter(|(_, bits)| !bits.is_empty()) {
            let port = ports.get(&**name).ok_or_else(|| format!("has no port {}", quoted(name)))?;
            if port.bits.len() != bits.len() {
                return Err(format!(
                    "has {} bits on its port {} of {}",
                    bits.len(),
                    quoted(name),
                    port.bits.len()
                ));
            }
            for (&inside, &outside) in port.bits.iter().zip(bits) {
                // An output that leads to a constant is open, and keeps the net that it has inside.
                if port.direction != Some(Direction::Output) || matches!(outside, Bit::Signal(_)) {
                    self.join(self.own_signal(inner, inside), self.own_signal(outer, outside));
                }
            }
        }
        Ok(())
    }

    fn root(&mut self, mut signal: usize) -> usize {
        while self.parents[signal] != signal {
            self.parents[signal] = self.parents[self.parents[signal]];
            signal = self.parents[signal];
        }
        signal
    }

    /// Two constants stay apart.
    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a.max(b) >= CONSTANTS.len() {
            self.parents[a.max(b)] = a.min(b);
        }
    }
}

/// The name, with a number behind it if it is taken. `a.b` may be a name of its own, and also `b` in the instance `a`.
pub(super) fn distinct(mut name: String, taken: &mut FxHashSet<String>) -> String {
    while !taken.insert(name.clone()) {
        name = format!("{name}_{}", taken.len());
    }
    name
}
