//! From a checked hierarchy of BLIF models to one level of cells.

use super::assemble::{Flat, Role};
use super::hierarchy::Design;
use super::model::{Element, Global, Instance, Kind, Model};
use crate::error::{Error, Result, quoted};

/// A deep path is cut to its last bytes, so that names cannot outgrow the netlist.
const MAX_PATH_BYTES: usize = 64;
/// The names inside instances may take this much memory in all.
const MAX_INNER_NAME_BYTES: usize = 256 << 20;

struct Flattener<'a> {
    design: &'a Design<'a>,
    flat: Flat<'a>,
    name_bytes: usize,
}

/// One copy of a model.
#[derive(Clone, Copy)]
struct Placed<'a> {
    model: &'a Model<'a>,
    /// Its number, which is 0 for the top, and that of its first signal.
    instance: usize,
    first: u32,
}

pub(super) fn flatten<'a>(design: &'a Design<'a>, top: usize) -> Result<Flat<'a>> {
    let mut flattener = Flattener { design, flat: Flat::new(), name_bytes: 0 };
    flattener.expand(&design.models[top], String::new(), &[])?;
    Ok(flattener.flat)
}

impl<'a> Flattener<'a> {
    /// Adds the cells of one instance. `bound` pairs its own signals with those outside.
    fn expand(&mut self, model: &'a Model<'a>, path: String, bound: &[(u32, u32)]) -> Result<()> {
        let instance = self.flat.paths.len();
        let own_bytes: usize = model.signals.iter().map(|signal| signal.name.len()).sum();
        self.count_name(instance, path.len() * (1 + model.signals.len()) + own_bytes, model.line)?;
        let first = self.flat.add_instance(path, &model.signals);
        for &(inner, outer) in bound {
            self.flat.join(first + inner, outer);
        }

        let copy = Placed { model, instance, first };
        let is_port =
            |element: &Element<'_>| matches!(element.kind, Kind::Input | Kind::Clock | Kind::Output);
        let (ports, body) =
            model.elements.split_at(model.elements.iter().take_while(|element| is_port(element)).count());
        if instance == 0 {
            for port in ports {
                self.add_cell(copy, port)?;
            }
            // This is where Yosys defines them, unless it is told to leave them implicit.
            for constant in [Global::False, Global::True, Global::Undefined] {
                self.flat.add_cell(
                    constant.name(),
                    ".constant",
                    Role::SpareConstant,
                    [(constant as u32, true)],
                );
                self.flat.mark_constant(constant as u32);
            }
        }
        let mut instances = 0;
        for element in body {
            match (&element.kind, self.design.definition(element)) {
                _ if is_port(element) && instance > 0 => {}
                (Kind::Alias, _) => self.flat.join(first + element.pins[0], first + element.pins[1]),
                (Kind::Instance(call), Some(inner)) => {
                    instances += 1;
                    self.expand_instance(copy, element, call, &self.design.models[inner], instances)?;
                }
                _ => self.add_cell(copy, element)?,
            }
        }
        Ok(())
    }

    fn expand_instance(
        &mut self,
        outer: Placed<'a>,
        element: &Element<'_>,
        call: &Instance<'_>,
        inner: &'a Model<'a>,
        number: usize,
    ) -> Result<()> {
        let mut bound = Vec::new();
        for (port, pin) in call.ports.iter().zip(&element.pins) {
            let Some(&signal) = inner.signal_ids.get(port) else {
                let cause = format!("the model {} has no port {}", quoted(inner.name), quoted(port));
                return Err(Error::new(cause, "correct the port's name").at(element.line));
            };
            // A port on `unconn` is left open, and keeps whatever net it has inside.
            if outer.model.signals[*pin as usize].global != Some(Global::Unconnected) {
                bound.push((signal, outer.first + pin));
            }
        }
        let label = element.name.map_or_else(|| format!("{}.{number}", inner.name), str::to_owned);
        let path = format!("{}{label}/", self.flat.paths[outer.instance]);
        self.count_name(1, label.len(), element.line)?;
        let tail = path.ceil_char_boundary(path.len().saturating_sub(MAX_PATH_BYTES));
        self.expand(inner, path[tail..].to_owned(), &bound)
    }

    fn add_cell(&mut self, copy: Placed<'a>, element: &Element<'a>) -> Result<()> {
        let design = self.design;
        let drives = |pin: usize| design.drives(element, pin);
        let signal = |pin: usize| copy.model.signals[element.pins[pin] as usize].name;
        let path = &self.flat.paths[copy.instance];
        let name = match (
            &element.kind,
            element.name.or((0..element.pins.len()).find(|&pin| drives(pin)).map(signal)),
        ) {
            (_, Some(name)) => format!("{path}{name}"),
            (Kind::Instance(call), None) => format!("{path}{}@{}", call.model, element.line),
            _ => format!("out:{}", signal(0)),
        };
        self.count_name(copy.instance, name.len(), element.line)?;
        if element.is_constant() || matches!(element.kind, Kind::SpareConstant) {
            self.flat.mark_constant(copy.first + element.pins[0]);
        }
        let role = match element.kind {
            Kind::Clock => Role::Clock,
            Kind::SpareConstant => Role::SpareConstant,
            _ => Role::Plain,
        };
        self.flat.add_cell(
            &name,
            element.cell_type(),
            role,
            element.pins.iter().enumerate().map(|(at, &pin)| (copy.first + pin, drives(at))),
        );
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
}
