//! PaToH hypergraphs: `base cells nets pins [scheme]`, a line per net, and then the cells' sizes.

use hypergraph::{CellId, MAX_COUNT, Netlist, NetlistBuilder};

use crate::error::{Error, ONE_RESOURCE, Result};
use crate::header::{check_claimed_cells, check_count, expect_end, next_cell, too_few};
use crate::lines::{Line, lines};
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const SHAPE: &str = "the first line must be `base cells nets pins`, with a base of 0 or 1, and optionally a scheme from 0 to 3";

struct Header<'a> {
    line: Line<'a>,
    /// The number of the first cell.
    base: u64,
    cells: usize,
    nets: usize,
    pins: u64,
    has_sizes: bool,
    has_weights: bool,
}

impl<'a> Header<'a> {
    fn read(line: Option<Line<'a>>) -> Result<Self> {
        let line = line.ok_or_else(|| Error::new("the file is empty", SHAPE).at(1))?;
        let numbers = line.numbers().unwrap_or_default();
        let (&[base @ (0 | 1), cells, nets, pins, ref rest @ ..], ..=6) = (&numbers[..], numbers.len())
        else {
            return Err(line.error("this is not PaToH's header", SHAPE));
        };
        let (scheme, resources) = (rest.first().copied().unwrap_or(0), rest.get(1).copied().unwrap_or(1));
        if scheme > 3 {
            return Err(line.error(format!("there is no weight scheme {scheme}"), SHAPE));
        } else if resources > 1 {
            return Err(line.error("each cell has several weights, which is not supported", ONE_RESOURCE));
        } else if cells.max(nets) > MAX_COUNT as u64 {
            return Err(line.error(format!("a count is over the limit of {MAX_COUNT}"), SHAPE));
        }
        let (cells, nets) = (cells as usize, nets as usize);
        Ok(Self { line, base, cells, nets, pins, has_sizes: scheme % 2 == 1, has_weights: scheme >= 2 })
    }
}

/// Whether the first line is such a header. In UBC's header of four numbers, that would be a netlist of one cell.
pub(crate) fn resembles(text: &str) -> bool {
    let numbers = lines(text).next().and_then(Line::numbers).unwrap_or_default();
    matches!(numbers[..], [0 | 1, cells, nets, pins, ..] if cells > 1 && pins >= nets) && numbers.len() <= 6
}

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut lines = lines(text);
    let header = Header::read(lines.next())?;
    check_claimed_cells(&header.line, header.cells as u64, text)?;
    let mut builder = NetlistBuilder::new();
    header.line.check(builder.add_unit_cells(header.cells))?;
    if header.base == 1 {
        builder.number_from_one();
    }
    let (mut pins, mut pin_count) = (Vec::new(), 0);
    for net in 0..header.nets {
        let mut line = lines.next().ok_or_else(|| too_few(&header.line, net, header.nets, "nets"))?;
        let weight =
            if header.has_weights { parsing.weight_scale.required(&mut line, "net weight")? } else { 1 };
        while let Some(cell) = next_cell(&mut line, header.base, header.cells)
            .map_err(|error| error.with_remedy("correct the cell, or the header's base, count or scheme"))?
        {
            pins.push(cell);
        }
        pin_count += pins.len();
        line.check(builder.add_net("", weight, pins.drain(..)))?;
    }
    check_count(Some((header.line.number, header.pins)), pin_count, "pins")?;
    if header.has_sizes {
        read_sizes(&mut lines, &header, &mut builder, parsing)?;
    }
    expect_end(lines.next(), &format!("{} nets", header.nets))?;
    Ok(builder.build())
}

/// They may stand on any number of lines.
fn read_sizes<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    header: &Header<'_>,
    builder: &mut NetlistBuilder,
    parsing: &mut Parsing,
) -> Result<()> {
    let mut count = 0;
    for mut line in lines {
        while let Some(size) = parsing.scale.next(&mut line, "cell size")? {
            if count < header.cells {
                line.check(builder.set_size(CellId::new(count), [size; 2]))?;
            }
            count += 1;
        }
    }
    check_count(Some((header.line.number, header.cells as u64)), count, "cell sizes")
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let header = Header::read(lines(text).next());
    let (nets, weights) = header.map_or((0, 0), |header| (header.nets, isize::from(header.has_weights)));
    Box::new(lines(text).skip(1).take(nets).map(move |line| (line.number, line.words() - weights)))
}
