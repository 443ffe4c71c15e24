//! The lines of Bookshelf's three files.

use std::ops::Range;

use hypergraph::{CellId, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use crate::cell_index::CellIndex;
use crate::error::{Error, ONE_RESOURCE, Result, quoted};
use crate::header::check_count;
use crate::lines::Line;
use crate::number::Exact;
use crate::parsing::Parsing;

const NODE_SHAPE: &str = "write each node as `name width height`, optionally with `terminal`";
const NET_SHAPE: &str = "write each net as `NetDegree : count [name]`, and then a line for each pin";

#[derive(Default)]
pub(super) struct Design<'a> {
    pub builder: NetlistBuilder,
    pub cells: CellIndex<'a>,
    has_dimensions: bool,
    pub nets: Vec<Net<'a>>,
    pub pins: Vec<CellId>,
    /// The weight of a net that the weights file leaves out, once it gives some net a weight.
    unit_weight: Option<u64>,
}

pub(super) struct Net<'a> {
    pub name: &'a str,
    /// Its line, and the degree stated there.
    pub stated: (usize, u64),
    pub pins: Range<usize>,
    pub is_driven: bool,
    pub weight: Option<u64>,
}

/// What follows `keyword :`, if the line starts so. The colon may touch either neighbour.
fn after<'a>(keyword: &str, line: Line<'a>) -> Option<Line<'a>> {
    let text = line.text.trim_start_matches(|c: char| c <= ' ');
    let (start, rest) = text.split_at_checked(keyword.len())?;
    let rest = rest.trim_start().strip_prefix(':').filter(|_| start.eq_ignore_ascii_case(keyword))?;
    Some(Line { text: rest, ..line })
}

/// The line and the number of a statement such as `NumNodes : 4`.
fn stated(mut rest: Line<'_>) -> Result<(usize, u64)> {
    Ok((rest.number, rest.required("count")?))
}

fn is_terminal_mark(word: &str) -> bool {
    ["terminal", "terminal_NI"].iter().any(|mark| mark.eq_ignore_ascii_case(word))
}

impl<'a> Design<'a> {
    pub fn read_nodes(&mut self, lines: impl Iterator<Item = Line<'a>>, parsing: &mut Parsing) -> Result<()> {
        let mut count = None;
        let mut bare = Vec::new();
        for mut line in lines {
            if let Some(rest) = after("NumNodes", line) {
                count = Some(stated(rest)?);
                continue;
            } else if after("NumTerminals", line).is_some() {
                continue;
            }
            let name = line.word("node's name")?;
            // A colon starts the node's symmetries.
            line.text = line.text.split(':').next().unwrap_or_default();
            // ABC puts the mark before the dimensions.
            let mut ahead = line;
            if ahead.next().is_some_and(is_terminal_mark) {
                line = ahead;
            }
            let mut size = 1;
            if !line.is_done() {
                let area = line.decimal("width")?.times(line.decimal("height")?);
                size = parsing.scale.apply(area, "area").map_err(|error| error.at(line.number))?;
                self.has_dimensions = true;
            } else {
                bare.push(CellId::new(self.cells.len()));
            }
            if let Some(word) = line.find(|word| !is_terminal_mark(word)) {
                return Err(line.error(format!("{} is out of place", quoted(word)), NODE_SHAPE));
            }
            self.cells.add(&mut self.builder, &line, name, [size; 2])?;
        }
        // Among nodes with an area, one without is a point.
        for cell in bare.into_iter().filter(|_| self.has_dimensions) {
            self.builder.set_size(cell, [0, 0]).map_err(Error::past_limit)?;
        }
        check_count(count, self.cells.len(), "nodes")
    }

    pub fn read_nets(&mut self, lines: impl Iterator<Item = Line<'a>>) -> Result<()> {
        let (mut net_count, mut pin_count) = (None, None);
        for mut line in lines {
            if let Some(mut rest) = after("NetDegree", line) {
                let stated = (rest.number, rest.required("degree")?);
                let (name, start) = (rest.next().unwrap_or_default(), self.pins.len());
                rest.end(NET_SHAPE)?;
                self.nets.push(Net { name, stated, pins: start..start, is_driven: false, weight: None });
            } else if let Some(rest) = after("NumNets", line) {
                net_count = Some(stated(rest)?);
            } else if let Some(rest) = after("NumPins", line) {
                pin_count = Some(stated(rest)?);
            } else {
                let net =
                    self.nets.last_mut().ok_or_else(|| line.error("this line is in no net", NET_SHAPE))?;
                self.pins.push(self.cells.find(line.word("node")?, line.number, "the .nodes file")?);
                net.pins.end += 1;
                if !net.is_driven
                    && line.next().is_some_and(|direction| matches!(direction, "O" | "o" | "O:"))
                {
                    self.pins[net.pins.clone()].rotate_right(1);
                    net.is_driven = true;
                }
            }
        }
        for net in &self.nets {
            check_count(Some(net.stated), net.pins.len(), "pins")?;
        }
        check_count(net_count, self.nets.len(), "nets")?;
        check_count(pin_count, self.pins.len(), "pins")
    }

    /// The file may weigh nodes, nets or both. Nets are often named after their drivers, so a name that
    /// is both is a net's, unless it stands in a list of all the nodes at the start.
    pub fn read_weights(
        &mut self,
        lines: impl Iterator<Item = Line<'a>> + Clone,
        parsing: &mut Parsing,
    ) -> Result<()> {
        let nets: FxHashMap<&str, usize> = self.nets.iter().map(|net| net.name).zip(0..).collect();
        let names = lines.clone().filter_map(|mut line| line.next());
        let starts_with_all_nodes =
            names.clone().take(self.cells.len()).filter(|name| self.cells.get(name).is_some()).count()
                == self.cells.len();
        let weighs_nodes =
            names.clone().any(|name| self.cells.get(name).is_some() && !nets.contains_key(name));
        let (mut has_unused_weights, mut strangers) = (false, Vec::new());
        for (at, mut line) in lines.enumerate() {
            let name = line.word("name")?;
            let is_in_node_list = starts_with_all_nodes && at < self.cells.len();
            match (nets.get(name).filter(|_| !is_in_node_list), self.cells.get(name)) {
                (Some(&net), _) => {
                    self.nets[net].weight = Some(parsing.weight_scale.required(&mut line, "net weight")?);
                    if self.unit_weight.is_none() {
                        self.unit_weight = Some(parsing.weight_scale.apply(Exact::new(1, 0), "weight")?);
                    }
                }
                (None, Some(_)) if self.has_dimensions => {
                    has_unused_weights = true;
                    continue;
                }
                (None, Some(cell)) => {
                    let size = parsing.scale.required(&mut line, "node weight")?;
                    line.check(self.builder.set_size(cell, [size; 2]))?;
                }
                // IBM-PLACE lists its pads here, and nowhere else.
                (None, None) if weighs_nodes => {
                    strangers.push(name);
                    continue;
                }
                (None, None) => {
                    return Err(
                        line.error(format!("{} is no node and no net", quoted(name)), "correct the name")
                    );
                }
            }
            if !line.is_done() {
                let cause = format!("{} has several weights, which is not supported", quoted(name));
                return Err(line.error(cause, ONE_RESOURCE));
            }
        }
        if let Some(first) = strangers.first() {
            let (count, first) = (strangers.len(), quoted(first));
            parsing.notes.push(format!("{count} of the weights are passed over, as they are for no node and no net; the first is for {first}"));
        }
        if has_unused_weights {
            parsing.notes.push("the nodes' weights are passed over, as their areas are their sizes".into());
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Netlist> {
        for net in self.nets {
            let (weight, pins) =
                (net.weight.or(self.unit_weight).unwrap_or(1), self.pins[net.pins].iter().copied());
            let added = if net.is_driven {
                self.builder.add_driven_net(net.name, weight, pins)
            } else {
                self.builder.add_net(net.name, weight, pins)
            };
            added.map_err(Error::past_limit)?;
        }
        Ok(self.builder.build())
    }
}
