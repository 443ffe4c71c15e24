//! hMETIS hypergraphs: `nets cells [fmt]`, then a line per net with cells from 1.

use std::io::{self, Write};

use hypergraph::{CellId, Netlist, Side};

use crate::error::Result;
use crate::header::{Header, expect_end, next_cell};
use crate::lines::lines;

/// With `swapped`, takes the header's counts in the other order, to diagnose that mistake.
pub(crate) fn read(text: &str, swapped: bool) -> Result<Netlist> {
    let mut lines = lines(text);
    let header = Header::read(lines.next(), "`nets cells`, optionally with a weight mode", &[2, 3])?;
    let (nets, cells) = (header.counts[usize::from(swapped)], header.counts[usize::from(!swapped)]);
    let mode = header.extra.first().copied().unwrap_or(0);
    if ![0, 1, 10, 11].contains(&mode) {
        let remedy = "use 1 for net weights, 10 for cell sizes, 11 for both, or leave it out";
        return Err(header.line.error(format!("there is no weight mode {mode}"), remedy));
    }
    let mut builder = header.builder(cells, text)?;
    builder.number_from_one();
    let mut pins = Vec::new();
    for net in 0..nets {
        let mut line = lines.next().ok_or_else(|| header.too_few(net, nets, "nets"))?;
        let weight = if mode % 10 == 1 { line.required("net weight")? } else { 1 };
        while let Some(cell) = next_cell(&mut line, 1, cells)? {
            pins.push(cell);
        }
        if pins.is_empty() {
            return Err(line.error(
                "this net has a weight but no cells",
                "check the net count and the weight mode in the header",
            ));
        }
        line.check(builder.add_net("", weight, pins.drain(..)))?;
    }
    let sizes = if mode >= 10 { cells } else { 0 };
    for cell in 0..sizes {
        let mut line = lines.next().ok_or_else(|| header.too_few(cell, cells, "cell sizes"))?;
        let size = line.required("cell size")?;
        if !line.is_done() {
            return Err(line.error(
                "a cell's size is one number, but this line has more",
                "check the net count in the header",
            ));
        }
        line.check(builder.set_size(CellId::new(cell), [size; 2]))?;
    }
    expect_end(lines.next(), &format!("{nets} nets and {sizes} cell sizes"))?;
    Ok(builder.build())
}

pub(crate) fn write(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let graph = netlist.graph();
    let (has_sizes, has_weights) = (netlist.has_sizes(), netlist.has_weights());
    // A net without cells would be a blank line.
    let nets = graph.nets().filter(|&net| !graph.pins(net).is_empty());
    let mode = ["", " 1", " 10", " 11"][2 * usize::from(has_sizes) + usize::from(has_weights)];
    writeln!(out, "{} {}{mode}", nets.clone().count(), graph.cell_count())?;
    for net in nets {
        let weight = has_weights.then(|| graph.weight(net));
        write_row(out, weight.into_iter().chain(graph.pins(net).iter().map(|cell| cell.index() as u64 + 1)))?;
    }
    if has_sizes {
        for cell in graph.cells() {
            writeln!(out, "{}", netlist.size(cell, Side::Zero))?;
        }
    }
    Ok(())
}

pub(crate) fn write_row(out: &mut dyn Write, numbers: impl Iterator<Item = u64>) -> io::Result<()> {
    for (at, number) in numbers.enumerate() {
        write!(out, "{}{number}", if at == 0 { "" } else { " " })?;
    }
    writeln!(out)
}
