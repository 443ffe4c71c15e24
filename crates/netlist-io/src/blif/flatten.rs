//! From a checked hierarchy of BLIF models to one netlist.

use hypergraph::{CellId, Netlist, NetlistBuilder};

use super::hierarchy::Design;
use super::parse::{Element, Kind, Model};
use crate::error::{Error, Result, quoted};

/// Output ports of the usual cell libraries, for instances whose model the file does not declare.
const OUTPUT_PORTS: [&str; 7] = ["y", "q", "o", "z", "zn", "qn", "out"];
/// A deep path is cut to its last bytes, so that names cannot outgrow the netlist.
const MAX_PATH_BYTES: usize = 64;
/// The names inside instances may take this much memory in all.
const MAX_INNER_NAME_BYTES: usize = 256 << 20;

struct Flattener<'a> {
    design: &'a Design<'a>,
    builder: NetlistBuilder,
    /// The path of each instance so far. The top's is empty.
    paths: Vec<String>,
    /// Each signal's instance and name.
    signals: Vec<(u32, &'a str)>,
    /// A union-find forest over signals, for aliases.
    parents: Vec<u32>,
    /// A signal, whether this pin only reads it, and the cell.
    pins: Vec<(u32, bool, CellId)>,
    name_bytes: usize,
}

pub(super) fn flatten(design: &Design<'_>, top: usize) -> Result<Netlist> {
    let mut flat = Flattener {
        design,
        builder: NetlistBuilder::new(),
        paths: Vec::new(),
        signals: Vec::new(),
        parents: Vec::new(),
        pins: Vec::new(),
        name_bytes: 0,
    };
    flat.expand(&design.models[top], String::new(), &[])?;
    flat.finish()
}

impl<'a> Flattener<'a> {
    /// Adds the cells of one instance. `bound` pairs its own signals with those outside.
    fn expand(&mut self, model: &Model<'a>, path: String, bound: &[(u32, u32)]) -> Result<()> {
        let (instance, first) = (self.paths.len(), self.signals.len() as u32);
        self.count_name(
            instance,
            path.len() * (1 + model.signals.len())
                + model.signals.iter().map(|name| name.len()).sum::<usize>(),
            model.line,
        )?;
        self.paths.push(path);
        self.signals.extend(model.signals.iter().map(|&name| (instance as u32, name)));
        self.parents.extend(first..self.signals.len() as u32);
        for &(inner, outer) in bound {
            self.join(first + inner, outer);
        }

        let mut instances = 0;
        for element in &model.elements {
            match (&element.kind, self.design.definition(element)) {
                (Kind::Input | Kind::Output, _) if instance > 0 => {}
                (Kind::Alias, _) => self.join(first + element.pins[0], first + element.pins[1]),
                (Kind::Instance { ports, .. }, Some(inner)) => {
                    let inner = &self.design.models[inner];
                    let bind = |(&port, &pin): (&&str, &u32)| match inner.signal_ids.get(port) {
                        Some(&signal) => Ok((signal, first + pin)),
                        None => {
                            let cause =
                                format!("the model {} has no port {}", quoted(inner.name), quoted(port));
                            Err(Error::new(cause, "correct the port's name").at(element.line))
                        }
                    };
                    let bound = ports.iter().zip(&element.pins).map(bind).collect::<Result<Vec<_>>>()?;
                    instances += 1;
                    let label =
                        element.name.map_or_else(|| format!("{}.{instances}", inner.name), str::to_owned);
                    let path = format!("{}{label}/", self.paths[instance]);
                    self.count_name(1, label.len(), element.line)?;
                    let tail = path.ceil_char_boundary(path.len().saturating_sub(MAX_PATH_BYTES));
                    self.expand(inner, path[tail..].to_owned(), &bound)?;
                }
                _ => self.add_cell(model, element, instance, first)?,
            }
        }
        Ok(())
    }

    fn add_cell(
        &mut self,
        model: &Model<'_>,
        element: &Element<'_>,
        instance: usize,
        first: u32,
    ) -> Result<()> {
        let declared = self.design.declaration(element).map(|index| &self.design.models[index]);
        let drives = |pin: usize| match (&element.kind, declared) {
            (Kind::Instance { ports, .. }, Some(declared)) => {
                declared.signal_ids.get(ports[pin]).is_some_and(|&signal| declared.is_output[signal as usize])
            }
            (Kind::Instance { ports, .. }, None) => {
                OUTPUT_PORTS.iter().any(|port| port.eq_ignore_ascii_case(ports[pin]))
            }
            (Kind::Output, _) => false,
            _ => pin == 0,
        };
        let signal = |pin: usize| model.signals[element.pins[pin] as usize];
        let path = &self.paths[instance];
        let name = match (
            &element.kind,
            element.name.or((0..element.pins.len()).find(|&pin| drives(pin)).map(signal)),
        ) {
            (_, Some(name)) => format!("{path}{name}"),
            (Kind::Instance { model, .. }, None) => format!("{path}{model}@{}", element.line),
            _ => format!("out:{}", signal(0)),
        };
        self.count_name(instance, name.len(), element.line)?;
        let cell = self
            .builder
            .add_cell(&name, [1, 1])
            .map_err(|error| Error::past_limit(error).at(element.line))?;
        self.pins.extend(element.pins.iter().enumerate().map(|(at, &pin)| (first + pin, !drives(at), cell)));
        Ok(())
    }

    fn count_name(&mut self, instance: usize, bytes: usize, line: usize) -> Result<()> {
        self.name_bytes += if instance > 0 { bytes } else { 0 };
        if self.name_bytes > MAX_INNER_NAME_BYTES {
            let cause = format!(
                "the names in this hierarchy expand past the limit of {} MiB",
                MAX_INNER_NAME_BYTES >> 20
            );
            return Err(Error::new(cause, "flatten the design with Yosys or ABC").at(line));
        }
        Ok(())
    }

    fn root(&mut self, mut signal: u32) -> u32 {
        while self.parents[signal as usize] != signal {
            self.parents[signal as usize] = self.parents[self.parents[signal as usize] as usize];
            signal = self.parents[signal as usize];
        }
        signal
    }

    /// The earlier signal is the outer one, so the net takes its name.
    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    fn finish(mut self) -> Result<Netlist> {
        for at in 0..self.pins.len() {
            self.pins[at].0 = self.root(self.pins[at].0);
        }
        self.pins.sort_unstable();
        for net in self.pins.chunk_by(|a, b| a.0 == b.0).filter(|net| net.iter().any(|pin| pin.2 != net[0].2))
        {
            let (instance, name) = self.signals[net[0].0 as usize];
            let (name, cells) =
                (format!("{}{name}", self.paths[instance as usize]), net.iter().map(|pin| pin.2));
            match net[0].1 {
                false => self.builder.add_driven_net(&name, 1, cells),
                true => self.builder.add_net(&name, 1, cells),
            }
            .map_err(Error::past_limit)?;
        }
        Ok(self.builder.build())
    }
}
