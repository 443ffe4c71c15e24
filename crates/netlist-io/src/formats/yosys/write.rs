//! The design again, with its top flattened and a part on each cell. What is not changed is copied as it stands.

use hypergraph::parts::Partition;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;
use serde_json::value::RawValue;

use super::flatten::{Flat, FlatCell, Instance, distinct};
use super::model::{Bit, CONSTANTS, Entries, malformed};
use super::{PARTS_ATTRIBUTE, PORTS_ATTRIBUTE};
use crate::error::{Error, Result};

/// An object whose values are JSON texts.
#[derive(Clone, Default)]
struct Object(Vec<(String, String)>);

impl Object {
    fn parse(text: &str) -> Result<Self> {
        let entries: Entries<&RawValue> = serde_json::from_str(text).map_err(malformed)?;
        Ok(Self(entries.0.into_iter().map(|(key, value)| (key, value.get().to_owned())).collect()))
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    /// The object at a key, which is empty if there is none.
    fn child(&self, key: &str) -> Result<Self> {
        self.get(key).map_or(Ok(Self::default()), Self::parse)
    }

    fn set(&mut self, key: &str, value: String) {
        match self.0.iter_mut().find(|(own, _)| own == key) {
            Some(entry) => entry.1 = value,
            None => self.0.push((key.into(), value)),
        }
    }

    /// Laid out as Yosys does it, for an object that is this deep in the file.
    fn text(&self, depth: usize) -> String {
        let indent = "  ".repeat(depth);
        let entry = |(key, value): &(String, String)| format!("\n{indent}  {}: {value}", Value::from(&**key));
        format!("{{{}\n{indent}}}", self.0.iter().map(entry).collect::<Vec<_>>().join(","))
    }
}

/// What a module has, as it stands in the file.
struct Contents {
    cells: Object,
    netnames: Object,
    memories: Object,
}

struct Writer<'a> {
    flat: &'a Flat<'a>,
    /// Of each module that has an instance.
    contents: FxHashMap<usize, Contents>,
    /// The top's bits keep their numbers, and the others count on from `first_new`.
    numbers: FxHashMap<usize, u32>,
    first_new: u64,
}

pub(super) fn text(flat: &Flat<'_>, partition: &Partition, part_names: &[String]) -> Result<String> {
    let parts: Option<Vec<&str>> =
        partition.parts().iter().map(|part| Some(&**part_names.get(part.index())?)).collect();
    let port_bits = flat.port_bits().count();
    let parts = parts.filter(|parts| parts.len() == port_bits + flat.cells.len()).ok_or_else(|| {
        Error::new(
            "the partition is not of this design's cells and of these parts",
            "give one of its own netlist",
        )
    })?;
    let mut file = Object::parse(flat.file.text)?;
    let mut modules = file.child("modules")?;
    let (writer, top_index) = (Writer::new(flat, &modules)?, flat.instances[0].module);
    let mut top = Object::parse(&modules.0[top_index].1)?;

    let mut attributes = top.child("attributes")?;
    attributes.set("top", attributes.get("top").filter(|_| flat.top().has_flag("top")).unwrap_or("1").into());
    attributes.set(PARTS_ATTRIBUTE, string(&part_names.join(" ")));
    attributes.set(PORTS_ATTRIBUTE, string(&parts[..port_bits].join(" ")));
    top.set("attributes", attributes.text(3));
    top.set("ports", writer.ports(top.child("ports")?)?.text(3));
    let mut cells = Object::default();
    for (cell, part) in flat.cells.iter().zip(&parts[port_bits..]) {
        cells.0.push((cell.name.clone(), writer.cell(cell, part)?.text(4)));
    }
    cells.0.extend(writer.other_cells());
    top.set("cells", cells.text(3));
    let memories = writer.memories();
    if !memories.0.is_empty() {
        top.set("memories", memories.text(3));
    }
    top.set("netnames", writer.netnames()?.text(3));

    modules.0[top_index].1 = top.text(2);
    file.set("modules", modules.text(1));
    Ok(file.text(0))
}

/// Yosys takes a text of only the letters of bits for bits, unless a space follows.
fn string(text: &str) -> String {
    let is_like_bits = text.trim_end().chars().all(|letter| "01xz".contains(letter));
    Value::from(format!("{text}{}", if is_like_bits { " " } else { "" })).to_string()
}

impl<'a> Writer<'a> {
    fn new(flat: &'a Flat<'a>, modules: &Object) -> Result<Self> {
        let mut contents = FxHashMap::default();
        for index in flat.instances.iter().map(|instance| instance.module).collect::<FxHashSet<_>>() {
            let module = Object::parse(&modules.0[index].1)?;
            let (cells, netnames, memories) =
                (module.child("cells")?, module.child("netnames")?, module.child("memories")?);
            contents.insert(index, Contents { cells, netnames, memories });
        }
        let own = &flat.instances[0].signals;
        let first_new = own.keys().max().map_or(2, |&last| u64::from(last) + 1);
        Ok(Self {
            flat,
            contents,
            numbers: own.iter().map(|(&number, &signal)| (signal, number)).collect(),
            first_new,
        })
    }

    fn contents_of(&self, instance: &Instance) -> &Contents {
        &self.contents[&instance.module]
    }

    fn bits(&self, instance: usize, bits: &[Bit]) -> String {
        let bit = |&bit: &Bit| {
            let signal = self.flat.signal(instance, bit);
            match (CONSTANTS.get(signal), self.numbers.get(&signal)) {
                (Some(constant), _) => format!("\"{constant}\""),
                (_, Some(number)) => number.to_string(),
                _ => (self.first_new + signal as u64).to_string(),
            }
        };
        format!("[ {} ]", bits.iter().map(bit).collect::<Vec<_>>().join(", "))
    }

    fn wire(&self, instance: usize, text: &str, bits: &[Bit]) -> Result<String> {
        let mut wire = Object::parse(text)?;
        wire.set("bits", self.bits(instance, bits));
        Ok(wire.text(4))
    }

    fn ports(&self, mut ports: Object) -> Result<Object> {
        for ((_, text), port) in ports.0.iter_mut().zip(self.flat.top().ports.values()) {
            *text = self.wire(0, text, &port.bits)?;
        }
        Ok(ports)
    }

    fn netnames(&self) -> Result<Object> {
        let (mut wires, mut taken) =
            (Object::default(), self.flat.cells.iter().map(|cell| cell.name.clone()).collect());
        for (index, instance) in self.flat.instances.iter().enumerate() {
            let texts = &self.contents_of(instance).netnames.0;
            for ((name, text), wire) in texts.iter().zip(self.flat.module_of(index).netnames.values()) {
                let name =
                    if index == 0 { name.clone() } else { distinct(instance.name_of(name), &mut taken) };
                taken.insert(name.clone());
                wires.0.push((name, self.wire(index, text, &wire.bits)?));
            }
        }
        Ok(wires)
    }

    fn memories(&self) -> Object {
        let of = |instance: &'a Instance| {
            self.contents_of(instance)
                .memories
                .0
                .iter()
                .map(|(name, text)| (instance.name_of(name), text.clone()))
        };
        Object(self.flat.instances.iter().flat_map(of).collect())
    }

    fn cell(&self, own: &FlatCell<'_>, part: &str) -> Result<Object> {
        let instance = &self.flat.instances[own.instance];
        let mut cell = Object::parse(&self.contents_of(instance).cells.0[own.index].1)?;
        let mut parameters = cell.child("parameters")?;
        // A memory's cells name it, with a backslash in front unless the name is made up.
        if let Some(Ok(memory)) = parameters.get("MEMID").map(serde_json::from_str::<String>) {
            let name = instance.name_of(memory.strip_prefix('\\').unwrap_or(&memory));
            parameters.set("MEMID", string(&if name.starts_with('$') { name } else { format!("\\{name}") }));
            cell.set("parameters", parameters.text(5));
        }
        let mut attributes = cell.child("attributes")?;
        attributes.set("submod", string(part));
        cell.set("attributes", attributes.text(5));
        let connections =
            own.cell.connections.0.iter().map(|(port, bits)| (port.clone(), self.bits(own.instance, bits)));
        cell.set("connections", Object(connections.collect()).text(5));
        Ok(cell)
    }

    /// The cells that are neither flattened away nor in the netlist. They have no connections.
    fn other_cells(&self) -> Vec<(String, String)> {
        let placed: FxHashSet<(usize, usize)> =
            self.flat.cells.iter().map(|cell| (cell.instance, cell.index)).collect();
        let mut others = Vec::new();
        for (number, instance) in self.flat.instances.iter().enumerate() {
            let cells =
                self.contents_of(instance).cells.0.iter().zip(self.flat.module_of(number).cells.values());
            for (index, ((name, text), cell)) in cells.enumerate() {
                if self.flat.hierarchy.definition(cell).is_none() && !placed.contains(&(number, index)) {
                    others.push((instance.name_of(name), text.clone()));
                }
            }
        }
        others
    }
}
