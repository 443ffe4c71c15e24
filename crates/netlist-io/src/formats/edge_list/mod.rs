//! Edge lists: two names or numbers on each line, and perhaps a weight.

mod cells;
mod columns;
mod doubts;
mod fields;

use std::ops::Range;

use hypergraph::{Edges, Netlist, NetlistBuilder};

use self::columns::Columns;
use self::fields::{Separator, is_number, weight_in};
use crate::error::{Error, Result, quoted};
use crate::header::check_claimed_cells;
use crate::lines::{Line, all_lines, lines};
use crate::number::Exact;
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

const SHAPE: &str = "write two names and perhaps a weight on each line, with quotes around a name that has the separator or a `#`";
const NAME_COLUMNS: &str =
    "start the file with a line that names the columns, among them `source`, `target` and perhaps `weight`";
const NO_EDGE: &str = "name both ends; if the line is a title or a total, start it with `#`";
const IF_AN_EDGE: &str = "if it is an edge, put a line `source target` before it";
/// This many lines tell whether a text looks like an edge list.
const SAMPLE_LINES: usize = 50;

/// A text's lines, and how to split them.
struct Table<'a> {
    text: &'a str,
    separator: Separator,
    first: Line<'a>,
}

/// The edges as they are listed.
#[derive(Default)]
struct Listed<'a> {
    /// Two for each edge.
    ends: Vec<&'a str>,
    /// It ends at the last edge that has one.
    weights: Vec<Option<u64>>,
    /// The first line that may be an edge from a name such as `#tag`.
    commented_edge: Option<usize>,
}

/// Whether the first lines could be edges. Names that each have numbers are more likely cells with sizes or sides.
pub(crate) fn resembles(text: &str) -> bool {
    let Ok(table) = Table::of(text) else { return false };
    let Some(mut sample) = table.sample(SAMPLE_LINES) else { return false };
    for fields in &mut sample {
        table.drop_aligning_tabs(fields);
    }
    let rest = sample.get(1..).unwrap_or_default();
    let is_edge = |row: &Vec<&str>| match row[..] {
        [_, _] => true,
        [_, _, weight] => weight_in(weight).is_none_or(is_number),
        _ => false,
    };
    let is_all = |column: usize, test: fn(&str) -> bool| {
        sample.iter().all(|row| row.get(column).is_some_and(|field| test(field)))
    };
    let are_sizes = is_all(0, |field| !is_number(field)) && is_all(1, is_number);
    let is_regular = rest.iter().all(|row| is_edge(row) && row.len() == rest[0].len());
    !rest.is_empty() && (table.named_columns().is_some() || is_edge(&sample[0]) && is_regular && !are_sizes)
}

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let table = Table::of(text)?;
    let named = table.named_columns().filter(|columns| !table.is_header_an_edge(columns));
    let has_header = named.is_some();
    let columns = named.unwrap_or(Columns::PLAIN);
    let mut listed = table.list(has_header, &columns, parsing)?;
    let mut builder = NetlistBuilder::new();
    let numbers = cells::numbers(&listed.ends);
    let counted = match &numbers {
        Some(numbers) if !has_header => table.counted_cells(numbers, &listed, parsing)?,
        _ => None,
    };
    let cells = match (&numbers, counted) {
        (Some(numbers), Some(range)) => {
            listed.weights.drain(..listed.weights.len().min(1));
            cells::in_range(&numbers[2..], range, &mut builder)
        }
        (Some(numbers), None) => cells::by_number(numbers, &mut builder),
        (None, _) => cells::by_name(&listed.ends, &mut builder),
    };
    let cells = cells.map_err(Error::past_limit)?;
    let may_have_a_header = !has_header && listed.weights.is_empty();
    let doubts = [
        columns.doubt,
        listed.commented_edge.map(doubts::commented_edge),
        may_have_a_header.then(|| doubts::unknown_header(table.first, &listed.ends, &cells)).flatten(),
        numbers.is_none().then(|| doubts::name_among_numbers(&listed.ends)).flatten(),
    ];
    for doubt in doubts.into_iter().flatten() {
        parsing.doubt(doubt);
    }
    let unit = unit_weight(&listed.weights, cells.len() / 2, parsing)?;
    let mut edges = Edges::new();
    for (at, &[from, to]) in cells.as_chunks().0.iter().enumerate() {
        edges.add(from, to, listed.weights.get(at).copied().flatten().unwrap_or(unit));
    }
    edges.add_to(&mut builder).map_err(Error::past_limit)?;
    let netlist = builder.build();
    let (edges, nets) = (cells.len() / 2, netlist.graph().net_count());
    if nets < edges {
        parsing.notes.push(format!(
            "the {edges} edges make {nets} nets: loops are left out, repeats add up, and of two directions the heavier counts"
        ));
    }
    Ok(netlist)
}

/// The weight of an edge that states none. Among others that do, it is scaled as they are.
fn unit_weight(weights: &[Option<u64>], edges: usize, parsing: &mut Parsing) -> Result<u64> {
    let stated = weights.iter().flatten().count();
    if stated == 0 || stated == edges {
        return Ok(1);
    }
    parsing
        .doubt(format!("{} of the {edges} edges have no weight, and are read as weighing 1", edges - stated));
    parsing.weight_scale.apply(Exact::new(1, 0), "weight")
}

impl<'a> Table<'a> {
    fn of(text: &'a str) -> Result<Self> {
        // Excel may start a file with a line such as `sep=;`.
        let is_hint = |line: &Line<'_>| line.text.len() == 5 && line.text.starts_with("sep=");
        let first = lines(text).find(|line| !is_hint(line));
        let first = first.ok_or_else(|| Error::new("the file is empty", SHAPE).at(1))?;
        Ok(Self { text, separator: Separator::of(first), first })
    }

    /// The fields of the first lines that have any.
    fn sample(&self, count: usize) -> Option<Vec<Vec<&'a str>>> {
        let (mut rows, mut fields) = (Vec::new(), Vec::new());
        for line in lines(self.text).skip_while(|line| line.number < self.first.number).take(count) {
            self.separator.split(line, &mut fields).ok()?;
            rows.extend((!fields.is_empty()).then(|| fields.clone()));
        }
        Some(rows)
    }

    /// Without a header to say otherwise, several tabs only line the columns up.
    fn drop_aligning_tabs(&self, fields: &mut Vec<&str>) {
        if self.separator == Separator::Mark(b'\t') {
            fields.retain(|field| !field.is_empty());
        }
    }

    fn named_columns(&self) -> Option<Columns> {
        let sample = self.sample(SAMPLE_LINES)?;
        Columns::named_by(sample.first()?, sample.get(1).map_or(&[], Vec::as_slice))
    }

    /// A network may well have cells called `source` or `u`. Then they are on other lines too.
    fn is_header_an_edge(&self, columns: &Columns) -> bool {
        let (mut header, mut fields) = (Vec::new(), Vec::new());
        _ = self.separator.split(self.first, &mut header);
        let could_be_an_edge = match header[..] {
            [_, _] => true,
            [_, _, weight] => weight_in(weight).is_none_or(is_number),
            _ => false,
        };
        if !could_be_an_edge {
            return false;
        }
        let names = columns.ends.map(|column| header[column]);
        header.len() == 3
            || lines(self.text).filter(|line| line.number > self.first.number).any(|line| {
                names.iter().any(|name| line.text.contains(name))
                    && self.separator.split(line, &mut fields).is_ok()
                    && fields.iter().take(2).any(|field| names.contains(field))
            })
    }

    fn list(&self, has_header: bool, columns: &Columns, parsing: &mut Parsing) -> Result<Listed<'a>> {
        let (mut listed, mut fields) = (Listed::default(), Vec::new());
        for line in all_lines(self.text).skip(self.first.number - usize::from(!has_header)) {
            self.separator.split(line, &mut fields)?;
            if !has_header {
                self.drop_aligning_tabs(&mut fields);
            }
            if fields.is_empty() {
                if listed.commented_edge.is_none() && self.separator.may_hide_an_edge(line) {
                    listed.commented_edge = Some(line.number);
                }
                continue;
            } else if fields.len() > columns.count {
                let remedy = if listed.ends.is_empty() { NAME_COLUMNS } else { SHAPE };
                return Err(
                    line.error(format!("this line has {} fields, which is too many", fields.len()), remedy)
                );
            }
            if let Some(text) = columns.weight.and_then(|column| weight_in(fields.get(column)?)) {
                if !is_number(text) {
                    return Err(line.error(format!("the weight {} is not a number", quoted(text)), SHAPE));
                }
                let mut field = Line { text, ..line };
                listed.weights.resize(listed.ends.len() / 2, None);
                listed.weights.push(Some(parsing.weight_scale.required(&mut field, "weight")?));
                field.end(SHAPE)?;
            }
            for column in columns.ends {
                let end = fields.get(column).filter(|end| !end.is_empty());
                listed.ends.push(end.ok_or_else(|| line.error("this line has no two ends", NO_EDGE))?);
            }
        }
        Ok(listed)
    }

    /// The cells' numbers, if the first line is no edge, but `cells edges` or `cells cells edges`.
    fn counted_cells(
        &self,
        ends: &[u64],
        listed: &Listed<'_>,
        parsing: &mut Parsing,
    ) -> Result<Option<Range<u64>>> {
        let (cells, edges) = match self.first.numbers().as_deref() {
            Some(&[cells, edges]) => (cells, edges),
            Some(&[cells, columns, edges]) if cells == columns => (cells, edges),
            _ => return Ok(None),
        };
        let (others, line) = (&ends[2..], self.first.number);
        let (Some(&lowest), Some(&highest)) = (others.iter().min(), others.iter().max()) else {
            return Ok(None);
        };
        let first = lowest.min(1);
        if highest - first >= cells {
            return Ok(None);
        }
        let found = others.len() as u64 / 2;
        let is_like_the_others = self.first.words() == if listed.weights.len() > 1 { 3 } else { 2 };
        if edges != found {
            if !is_like_the_others || edges > highest {
                parsing.doubt(format!(
                    "line {line} is read as an edge, but may be the counts of a file that is not whole, as {found} edges follow"
                ));
            }
            return Ok(None);
        }
        check_claimed_cells(&self.first, cells, self.text)?;
        let note = format!("line {line} is read as the counts of cells and edges");
        if is_like_the_others && edges <= highest {
            parsing.doubt(format!("{note}; {IF_AN_EDGE}"));
        } else {
            parsing.notes.push(note);
        }
        Ok(Some(first..first + cells))
    }
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(lines(text).map(|line| (line.number, 2)))
}
