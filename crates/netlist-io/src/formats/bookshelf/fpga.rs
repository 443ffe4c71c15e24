//! The dialect of the ISPD 2016 contest. A node has a type and no size, and a net ends with `endnet`.

use hypergraph::CellId;

use super::parse::{Design, Net};
use crate::error::{Error, Result};
use crate::header::check_count;
use crate::lines::{Line, lines};
use crate::pin_count::PinsByLine;

const NODE_SHAPE: &str = "write each node as `name type`";
const NET_SHAPE: &str = "write each net as `net name count`, then `node pin` for each pin, and then `endnet`";

/// Whether a text has nets in this dialect.
pub(super) fn resembles(text: &str) -> bool {
    let first: Vec<&str> = lines(text).next().into_iter().flatten().take(4).collect();
    matches!(first[..], ["net", _, count] if count.parse::<u64>().is_ok()) && text.contains("endnet")
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(lines(text).filter(|line| line.words() == 2).map(|line| (line.number, 1)))
}

impl<'a> Design<'a> {
    pub fn read_typed_nodes(&mut self, lines: impl Iterator<Item = Line<'a>>) -> Result<()> {
        for mut line in lines {
            let cell = CellId::new(self.cells.len());
            let (name, cell_type) = (line.word("node's name")?, line.word("node's type")?);
            line.end(NODE_SHAPE)?;
            self.cells.add(&mut self.builder, &line, name, [1, 1])?;
            line.check(self.builder.set_type(cell, cell_type))?;
        }
        Ok(())
    }

    pub fn read_ended_nets(&mut self, mut lines: impl Iterator<Item = Line<'a>>) -> Result<()> {
        while let Some(mut head) = lines.next() {
            if head.next() != Some("net") {
                return Err(head.error("this line is in no net", NET_SHAPE));
            }
            let (name, stated) = (head.word("net's name")?, (head.number, head.required("count of pins")?));
            head.end(NET_SHAPE)?;
            let start = self.pins.len();
            loop {
                let unended = || Error::new("this net has no `endnet`", NET_SHAPE).at(head.number);
                let mut line = lines.next().ok_or_else(unended)?;
                match (line.word("node")?, line.words()) {
                    ("endnet", 0) => break,
                    (node, 1) => self.pins.push(self.cells.find(node, line.number, "the .nodes file")?),
                    ("net", 2) => return Err(unended()),
                    _ => return Err(line.error("this line is no pin", NET_SHAPE)),
                }
            }
            check_count(Some(stated), self.pins.len() - start, "pins")?;
            self.nets.push(Net {
                name,
                stated,
                pins: start..self.pins.len(),
                is_driven: false,
                weight: None,
            });
        }
        Ok(())
    }
}
