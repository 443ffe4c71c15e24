//! Ports that are connected by position, as `$1=signal` or `$2[0]=signal`.
//!
//! BLIF lists a model's inputs and outputs apart, so a Verilog module that mixes them has lost its order.
//! Its positions then put an output on a signal that is driven already, and are refused.

use super::hierarchy::Design;
use super::model::{Element, Kind, Model};
use crate::error::{Error, Result, quoted};

const REMEDY: &str = "connect the ports by name; in Yosys, run `hierarchy` before `write_blif`";

/// Gives every such port the name that its model has for it.
pub(super) fn name_ports(design: &mut Design<'_>) -> Result<()> {
    let ports: Vec<Ports<'_>> = design.models.iter().map(Ports::of).collect();
    for index in 0..design.models.len() {
        let mut renamed = Vec::new();
        for at in 0..design.models[index].elements.len() {
            let element = &design.models[index].elements[at];
            let Some(inner) = design.declaration(element) else { continue };
            let names = match ports[inner].names_for(element, &design.models[inner]) {
                Ok(Some(names)) => names,
                // A black box is one cell whatever its ports are.
                Err(error) if !design.models[inner].is_black_box => return Err(error.at(element.line)),
                _ => continue,
            };
            if let Kind::Instance(instance) = &mut design.models[index].elements[at].kind {
                instance.ports = names;
            }
            if !design.models[inner].is_black_box {
                renamed.push(at);
            }
        }
        if !renamed.is_empty() {
            check_drivers(design, &design.models[index], &renamed)?;
        }
    }
    Ok(())
}

/// A model's ports in the order of their declaration.
struct Ports<'a> {
    bits: Vec<&'a str>,
    /// The same, with the bits of each bus together.
    buses: Vec<Vec<&'a str>>,
}

impl<'a> Ports<'a> {
    fn of(model: &Model<'a>) -> Self {
        let ports =
            model.elements.iter().filter(|element| matches!(element.kind, Kind::Input | Kind::Output));
        let bits: Vec<&str> = ports.map(|port| model.signals[port.pins[0] as usize].name).collect();
        let bus_of = |bit: &'a str| bit.rsplit_once('[').map(|(bus, _)| bus);
        let buses =
            bits.chunk_by(|a, b| bus_of(a).is_some() && bus_of(a) == bus_of(b)).map(<[_]>::to_vec).collect();
        Self { bits, buses }
    }

    /// The names of an instance's ports, or `None` if they all have one.
    fn names_for(&self, element: &Element<'a>, inner: &Model<'a>) -> Result<Option<Vec<&'a str>>> {
        let Kind::Instance(instance) = &element.kind else { return Ok(None) };
        let position_of = |port: &str| position(port).filter(|_| inner.signal(port).is_none());
        let Some(last) =
            instance.ports.iter().filter_map(|port| position_of(port)).map(|(place, _)| place).max()
        else {
            return Ok(None);
        };
        let counts_bits = last >= self.buses.len();
        let name = |&port: &&'a str| match position_of(port) {
            None => Ok(port),
            Some((place, bit)) => {
                let found = match counts_bits {
                    true => self.bits.get(place).filter(|_| bit.is_none()),
                    false => self.buses[place].get(bit.unwrap_or(0)),
                };
                let missing = || {
                    Error::new(
                        format!("the model {} has no port {}", quoted(inner.name), quoted(port)),
                        REMEDY,
                    )
                };
                found.copied().ok_or_else(missing)
            }
        };
        instance.ports.iter().map(name).collect::<Result<_>>().map(Some)
    }
}

/// The place from 0, and the bit, of a port such as `$2[0]`.
fn position(port: &str) -> Option<(usize, Option<usize>)> {
    let rest = port.strip_prefix('$')?;
    let (place, bit) = match rest.split_once('[') {
        Some((place, bit)) => (place, Some(bit.strip_suffix(']')?.parse().ok()?)),
        None => (rest, None),
    };
    Some((place.parse::<usize>().ok()?.checked_sub(1)?, bit))
}

fn check_drivers(design: &Design<'_>, model: &Model<'_>, renamed: &[usize]) -> Result<()> {
    let driven = |element: &'_ Element<'_>| -> Vec<usize> {
        let pins = (0..element.pins.len()).filter(|&pin| design.drives(element, pin));
        pins.map(|pin| element.pins[pin] as usize).collect()
    };
    let mut drivers = vec![0u32; model.signals.len()];
    for signal in
        model.elements.iter().filter(|element| !matches!(element.kind, Kind::Clock)).flat_map(driven)
    {
        drivers[signal] += 1;
    }
    for element in renamed.iter().map(|&at| &model.elements[at]) {
        if let Some(signal) = driven(element).into_iter().find(|&signal| drivers[signal] > 1) {
            let name = quoted(model.signals[signal].name);
            let cause = format!(
                "by position, this instance drives {name}, which has a driver: its ports are in another order"
            );
            return Err(Error::new(cause, REMEDY).at(element.line));
        }
    }
    Ok(())
}
