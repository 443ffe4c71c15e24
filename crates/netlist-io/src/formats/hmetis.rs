//! hMETIS hypergraphs: `nets cells [fmt [resources]]`, then a line per net with cells from 1, and one per cell.

use std::io::{self, Write};

use hypergraph::{CellId, Netlist};

use crate::cell_loads::{self, CellLoads};
use crate::error::{Error, Result};
use crate::header::{Header, Order, count_and_mode, expect_end, next_cell};
use crate::lines::{Line, all_lines, lines};
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    read_in(text, Order::AsWritten, parsing)
}

pub(crate) fn read_in(text: &str, order: Order, parsing: &mut Parsing) -> Result<Netlist> {
    let header = Header::read(lines(text).next(), "`nets cells`, optionally with a weight mode", &[2, 3, 4])?;
    let [nets, cells] = header.counts_in(order);
    let mode = header.mode();
    if ![0, 1, 10, 11].contains(&mode) {
        let remedy = "use 1 for net weights, 10 for cell sizes, 11 for both, or leave it out";
        return Err(header.line.error(format!("there is no weight mode {mode}"), remedy));
    }
    if header.extra.get(1).is_some_and(|&resources| resources == 0 || resources > 1 && mode < 10) {
        let remedy = "a fourth number counts each cell's weights, and goes with the weight mode 10 or 11";
        return Err(header.line.error("the header has 4 numbers", remedy));
    }
    let sizes = if mode >= 10 { cells } else { 0 };
    read_body(text, &header, Counts { nets, cells, sizes, has_weights: mode % 10 == 1 }, parsing)
        .map_err(|error| blank_for_a_net(text, &header, nets + sizes).unwrap_or(error))
}

/// What the header promises.
struct Counts {
    nets: usize,
    cells: usize,
    sizes: usize,
    has_weights: bool,
}

fn read_body(text: &str, header: &Header<'_>, counts: Counts, parsing: &mut Parsing) -> Result<Netlist> {
    let Counts { nets, cells, sizes, has_weights } = counts;
    let mut lines = lines(text).skip(1);
    let (first, mut builder) = (parsing.first_cell(), header.builder(cells, text)?);
    if first == 1 {
        builder.number_from_one();
    }
    let mut pins = Vec::new();
    for net in 0..nets {
        let mut line = lines.next().ok_or_else(|| header.too_few(net, nets, "nets"))?;
        let weight = if has_weights { parsing.weight_scale.required(&mut line, "net weight")? } else { 1 };
        while let Some(cell) = next_cell(&mut line, first, cells)? {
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
    let mut loads = CellLoads::new(header.extra.get(1).copied().unwrap_or(1), &header.line)?;
    // Without a count in the header, the first line gives it. A wrong count of nets must not pass for that.
    if let Some(first) = lines.clone().next().filter(|first| header.extra.len() < 2 && first.words() > 1)
        && lines.clone().count() == sizes
    {
        loads = CellLoads::new(first.words() as u64, &first)?;
    }
    for cell in 0..sizes {
        let mut line = lines.next().ok_or_else(|| header.too_few(cell, cells, "cell sizes"))?;
        let whole = line;
        if loads.count() > 1 && whole.words() < loads.count() as isize {
            return Err(wrong_count(&whole, loads.count()));
        }
        loads.read(CellId::new(cell), &mut line, "cell size", &mut parsing.scale, &mut builder)?;
        if !line.is_done() {
            return Err(wrong_count(&whole, loads.count()));
        }
    }
    expect_end(lines.next(), &format!("{nets} nets and {sizes} cell sizes"))?;
    loads.add_to(builder.build(), &header.line)
}

/// The error of a file that is short by just its blank lines. They are not read as empty nets, as a
/// file that is cut short would then pass too.
fn blank_for_a_net(text: &str, header: &Header<'_>, wanted: usize) -> Option<Error> {
    let body = all_lines(text).skip(header.line.number).filter(|line| !line.is_comment());
    let blank = body.clone().take(wanted).find(Line::is_done)?;
    let is_accounted_for =
        body.clone().nth(wanted - 1).is_some() && body.skip(wanted).all(|line| line.is_done());
    is_accounted_for.then(|| {
        blank.error(
            "this line is blank, and without it the file has too few lines: a net needs a cell",
            "remove empty nets and lower the header's count, or check that the file is whole",
        )
    })
}

fn wrong_count(line: &Line<'_>, count: usize) -> Error {
    let cause = match count {
        1 => "a cell's size is one number, but this line has more".into(),
        _ => format!("each cell has {count} weights, but this line has {}", line.words()),
    };
    line.error(cause, "give every cell as many weights, and check the net count in the header")
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let (nets, mode) = count_and_mode(text);
    let weights = isize::from(mode % 10 == 1);
    Box::new(lines(text).skip(1).take(nets).map(move |line| (line.number, line.words() - weights)))
}

pub(super) fn write(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let graph = netlist.graph();
    let (has_sizes, has_weights) =
        (netlist.has_sizes() || netlist.several_resources().is_some(), netlist.has_weights());
    // A net without cells would be a blank line.
    let nets = graph.nets().filter(|&net| !graph.pins(net).is_empty());
    let mode = ["", " 1", " 10", " 11"][2 * usize::from(has_sizes) + usize::from(has_weights)];
    writeln!(out, "{} {}{mode}", nets.clone().count(), graph.cell_count())?;
    for net in nets {
        let weight = has_weights.then(|| graph.weight(net));
        write_row(out, weight.into_iter().chain(graph.pins(net).iter().map(|cell| cell.index() as u64 + 1)))?;
    }
    if has_sizes {
        for loads in graph.cells().map(cell_loads::to_write(netlist)) {
            write_row(out, loads.into_iter())?;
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
