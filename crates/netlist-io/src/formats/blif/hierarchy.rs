//! Which BLIF model is the top, and whether it can be flattened within the limits.

use rustc_hash::FxHashMap;

use super::model::{Element, Kind, Model};
use crate::error::{Error, Result, quoted};

/// Output ports of the usual cell libraries, for instances whose model the file does not declare.
const OUTPUT_PORTS: [&str; 7] = ["y", "q", "o", "z", "zn", "qn", "out"];
const MAX_DEPTH: usize = 200;
/// How many cells, instances, signals and pins flattening may add to those written in the file.
const MAX_ADDED_ITEMS: u64 = 10_000_000;

pub(super) struct Design<'a> {
    pub models: Vec<Model<'a>>,
    by_name: FxHashMap<&'a str, usize>,
}

/// What flattening a model makes.
#[derive(Clone, Copy)]
enum Extent {
    Unknown,
    Measuring,
    Known { items: u64, depth: usize },
}

impl<'a> Design<'a> {
    pub fn new(models: Vec<Model<'a>>) -> Result<Self> {
        let mut by_name = FxHashMap::default();
        for (index, model) in models.iter().enumerate() {
            if by_name.insert(model.name, index).is_some() {
                let cause = format!("the model {} is defined twice", quoted(model.name));
                return Err(Error::new(cause, "rename or remove one of them").at(model.line));
            }
        }
        Ok(Self { models, by_name })
    }

    /// The model that an element is an instance of, if the file declares it.
    pub fn declaration(&self, element: &Element<'_>) -> Option<usize> {
        let Kind::Instance(instance) = &element.kind else { return None };
        self.by_name.get(instance.model).copied()
    }

    /// The model that replaces an element, if the file gives its contents.
    pub fn definition(&self, element: &Element<'_>) -> Option<usize> {
        self.declaration(element).filter(|&model| !self.models[model].is_black_box)
    }

    /// Whether an element drives the signal on one of its pins.
    pub fn drives(&self, element: &Element<'_>, pin: usize) -> bool {
        match (&element.kind, self.declaration(element)) {
            (Kind::Instance(instance), Some(model)) => {
                self.models[model].signal(instance.ports[pin]).is_some_and(|signal| signal.is_output)
            }
            (Kind::Instance(instance), None) => {
                OUTPUT_PORTS.iter().any(|port| port.eq_ignore_ascii_case(instance.ports[pin]))
            }
            (Kind::Output | Kind::Alias, _) => false,
            _ => pin == 0,
        }
    }

    /// The first model that no other uses. Yosys writes the top model first only if it is told which.
    pub fn top(&self, notes: &mut Vec<String>) -> Result<usize> {
        let mut extents = vec![Extent::Unknown; self.models.len()];
        let mut is_root: Vec<bool> = self.models.iter().map(|model| !model.is_black_box).collect();
        for (index, model) in self.models.iter().enumerate() {
            self.measure(index, 0, &mut extents)?;
            for used in model.elements.iter().filter_map(|element| self.declaration(element)) {
                is_root[used] = false;
            }
        }
        let mut roots = (0..self.models.len()).filter(|&model| is_root[model]);
        let none = || {
            Error::new("the file has no model with contents", "check that it is a whole BLIF netlist").at(1)
        };
        let top = roots.next().ok_or_else(none)?;
        let name = quoted(self.models[top].name);
        if let Some(other) = roots.next() {
            let other = quoted(self.models[other].name);
            notes.push(format!(
                "took the model {name} as the top; to take {other}, move it to the start of the file"
            ));
        }
        let written: u64 = self.models.iter().map(Model::items).sum();
        if self.measure(top, 0, &mut extents)?.0 > written + MAX_ADDED_ITEMS {
            let cause = format!(
                "the model {name} expands past the limit of {MAX_ADDED_ITEMS} added cells, signals and pins"
            );
            return Err(Error::new(cause, "flatten it with Yosys or ABC, or mark inner models `.blackbox`")
                .at(self.models[top].line));
        }
        Ok(top)
    }

    /// The number of items and levels in a flattened model, without flattening it.
    fn measure(&self, index: usize, above: usize, extents: &mut [Extent]) -> Result<(u64, usize)> {
        if let Extent::Known { items, depth } = extents[index] {
            return Ok((items, depth));
        }
        extents[index] = Extent::Measuring;
        let (mut items, mut depth) = (self.models[index].items(), 0);
        for element in &self.models[index].elements {
            let Some(inner) = self.definition(element) else { continue };
            if matches!(extents[inner], Extent::Measuring) {
                let cause =
                    format!("the model {} is recursive: it contains itself", quoted(self.models[inner].name));
                return Err(Error::new(cause, "break the cycle of `.subckt` statements").at(element.line));
            }
            let below =
                if above < MAX_DEPTH { self.measure(inner, above + 1, extents)? } else { (0, MAX_DEPTH) };
            (items, depth) = (items.saturating_add(below.0), depth.max(below.1 + 1));
            if depth > MAX_DEPTH {
                let cause = format!("models are nested past the depth limit of {MAX_DEPTH}");
                return Err(Error::new(cause, "flatten the design with Yosys or ABC").at(element.line));
            }
        }
        extents[index] = Extent::Known { items, depth };
        Ok((items, depth))
    }
}

impl Model<'_> {
    fn items(&self) -> u64 {
        (self.signals.len() + self.elements.iter().map(|element| 1 + element.pins.len()).sum::<usize>())
            as u64
    }
}
