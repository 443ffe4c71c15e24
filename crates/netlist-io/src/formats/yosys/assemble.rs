//! From a flattened design to a netlist.

use hypergraph::{CellId, Error, NetId, Netlist, NetlistBuilder};

use super::flatten::Flat;
use super::model::{CONSTANTS, Direction};

/// Sorting puts the pins of a signal together, with its drivers first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pin {
    signal: usize,
    only_reads: bool,
    cell: CellId,
}

/// The port bits are its first cells. `aliases` gets the further names of its nets.
pub(super) fn netlist(flat: &Flat<'_>, aliases: &mut Vec<(NetId, String)>) -> Result<Netlist, Error> {
    let (mut builder, mut pins) = (NetlistBuilder::new(), Vec::new());
    for bit in flat.port_bits() {
        let cell = builder.add_cell(&bit.name, [1, 1])?;
        let cell_type = match bit.direction {
            Some(Direction::Input) => ".input",
            Some(Direction::Output) => ".output",
            _ => ".inout",
        };
        builder.set_type(cell, cell_type)?;
        pins.push(Pin { signal: bit.signal, only_reads: bit.direction != Some(Direction::Input), cell });
    }
    for own in &flat.cells {
        let cell = builder.add_cell(&own.name, [1, 1])?;
        builder.set_type(cell, &own.cell.cell_type)?;
        for (port, bits) in &own.cell.connections.0 {
            let only_reads = own.cell.port_directions.get(port) != Some(&Direction::Output);
            pins.extend(bits.iter().map(|&bit| Pin {
                signal: flat.signal(own.instance, bit),
                only_reads,
                cell,
            }));
        }
    }
    pins.retain(|pin| pin.signal >= CONSTANTS.len());
    pins.sort_unstable();
    let mut names = names_of_signals(flat);
    for pins in pins.chunk_by(|a, b| a.signal == b.signal) {
        if pins.iter().all(|pin| pin.cell == pins[0].cell) {
            continue;
        }
        let mut own_names = std::mem::take(&mut names[pins[0].signal]).into_iter();
        let name = own_names.next().unwrap_or_else(|| format!("${}", pins[0].signal));
        let cells = pins.iter().map(|pin| pin.cell);
        let net = if pins[0].only_reads {
            builder.add_net(&name, 1, cells)?
        } else {
            builder.add_driven_net(&name, 1, cells)?
        };
        aliases.extend(own_names.map(|alias| (net, alias)));
    }
    Ok(builder.build())
}

/// For each signal its names, the most telling first: a port's, and then the shortest that Yosys has not made up.
fn names_of_signals(flat: &Flat<'_>) -> Vec<Vec<String>> {
    let mut names = vec![Vec::new(); flat.signal_count()];
    for (index, instance) in flat.instances.iter().enumerate() {
        for (name, wire) in &flat.module_of(index).netnames.0 {
            let name = instance.name_of(name);
            for (at, &bit) in wire.bits.iter().enumerate() {
                names[flat.signal(index, bit)].push(wire.bit_name(&name, at));
            }
        }
    }
    for own in &mut names {
        own.sort_by_key(|name| (name.starts_with('$'), name.len()));
    }
    for bit in flat.port_bits().filter(|bit| bit.signal >= CONSTANTS.len()) {
        names[bit.signal].insert(0, bit.name);
    }
    names
}
