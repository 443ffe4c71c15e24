//! UBC course files: `cells nets`, then a line per net with its pin count and cells from 0.

use std::io::{self, Write};

use hypergraph::Netlist;

use crate::error::Result;
use crate::header::{Header, Order, expect_end, next_cell};
use crate::lines::lines;
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const SHAPE: &str = "`cells nets`, optionally with two chip dimensions";

pub(super) fn read(text: &str, _: &mut Parsing) -> Result<Netlist> {
    read_in(text, Order::AsWritten)
}

pub(crate) fn read_in(text: &str, order: Order) -> Result<Netlist> {
    let mut lines = lines(text);
    let header = Header::read(lines.next(), SHAPE, &[2, 4])?;
    let [cells, nets] = header.counts_in(order);
    let mut builder = header.builder(cells, text)?;
    let mut pins = Vec::new();
    for net in 0..nets {
        let mut line = lines.next().ok_or_else(|| header.too_few(net, nets, "nets"))?;
        let count = line.required("pin count")?;
        while let Some(cell) = next_cell(&mut line, 0, cells)? {
            pins.push(cell);
        }
        if pins.len() as u64 != count {
            let cause = format!("the pin count is {count}, but the line lists {} cells", pins.len());
            return Err(line.error(cause, "start each net's line with the number of cells that follow"));
        }
        line.check(builder.add_driven_net("", 1, pins.drain(..)))?;
    }
    expect_end(lines.next(), &format!("{nets} nets"))?;
    Ok(builder.build())
}

/// Whether most of the first lines start with their own pin count.
pub(crate) fn resembles(text: &str) -> bool {
    const SAMPLE: usize = 50;
    let votes = lines(text).skip(1).take(SAMPLE).map(|mut line| match line.number("") {
        Ok(Some(count)) if count == line.count() as u64 => 1,
        _ => -1,
    });
    votes.sum::<i32>() >= 0
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(lines(text).skip(1).map(|line| (line.number, line.words() - 1)))
}

pub(super) fn write(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let graph = netlist.graph();
    writeln!(out, "{} {}", graph.cell_count(), graph.net_count())?;
    for net in graph.nets() {
        write!(out, "{}", graph.pins(net).len())?;
        for cell in graph.pins(net) {
            write!(out, " {}", cell.index())?;
        }
        writeln!(out)?;
    }
    Ok(())
}
