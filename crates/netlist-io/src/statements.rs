//! Files with a keyword at the start of each line, as NTHU's courses have had since 2023.

use hypergraph::{CellId, Netlist, NetlistBuilder};

use crate::cell_index::CellIndex;
use crate::error::{Error, Result, quoted};
use crate::header::expect_end;
use crate::lines::{Line, lines};
use crate::pin_count::PinsByLine;
use crate::scale::Scale;

const REMEDY: &str = "check this line and the count before it, and that the file is whole";

pub(crate) struct Statements<Lines> {
    lines: Lines,
    last_line: usize,
}

impl<'a, Lines: Iterator<Item = Line<'a>>> Statements<Lines> {
    pub fn new(lines: Lines) -> Self {
        Self { lines, last_line: 1 }
    }

    /// Reads the next line, which has to be `keyword` and then `shape`. `read` takes the words after the keyword.
    #[inline]
    pub fn take<T>(
        &mut self,
        keyword: &str,
        shape: &str,
        read: impl FnOnce(&mut Line<'a>) -> Result<T>,
    ) -> Result<T> {
        let line = self.next_line(keyword, shape)?;
        read_statement(line, keyword, shape, read)
    }

    #[inline]
    fn next_line(&mut self, keyword: &str, shape: &str) -> Result<Line<'a>> {
        let Some(line) = self.lines.next() else {
            let cause = format!("the file ends where `{keyword} {shape}` should follow");
            return Err(Error::new(cause, REMEDY).at(self.last_line));
        };
        self.last_line = line.number;
        Ok(line)
    }

    /// Most lines of a file are pins, so their usual spelling is looked up as it stands.
    #[inline]
    fn take_pin(&mut self, cells: &CellIndex<'_>) -> Result<CellId> {
        let line = self.next_line("Cell", "name")?;
        if let Some(cell) = line.text.strip_prefix("Cell ").and_then(|name| cells.get(name)) {
            return Ok(cell);
        }
        let find =
            |line: &mut Line<'_>| cells.find(line.word("cell's name")?, line.number, "the list of cells");
        read_statement(line, "Cell", "name", find)
    }

    pub fn count(&mut self, keyword: &str) -> Result<u64> {
        self.take(keyword, "count", |line| line.required("count"))
    }

    /// Reads the nets, which end the file. Either each has a weight after its degree, or none has.
    pub fn finish_with_nets(
        mut self,
        mut builder: NetlistBuilder,
        cells: &CellIndex<'_>,
        scale: &mut Scale,
    ) -> Result<Netlist> {
        let nets = self.count("NumNets")?;
        let (mut pins, mut has_weights) = (Vec::new(), None);
        for _ in 0..nets {
            let (name, degree, weight, head) = self.take("Net", "name degree", |line| {
                Ok((
                    line.word("net's name")?,
                    line.required("degree")?,
                    scale.next(line, "net weight")?,
                    *line,
                ))
            })?;
            if *has_weights.get_or_insert(weight.is_some()) != weight.is_some() {
                let remedy = "write each net as `Net name degree weight`, or each as `Net name degree`";
                return Err(head.error("only one of this net and the first has a weight", remedy));
            }
            for _ in 0..degree {
                pins.push(self.take_pin(cells)?);
            }
            head.check(builder.add_net(name, weight.unwrap_or(1), pins.drain(..)))?;
        }
        expect_end(self.lines.next(), &format!("{nets} nets"))?;
        Ok(builder.build())
    }
}

#[inline]
fn read_statement<'a, T>(
    mut line: Line<'a>,
    keyword: &str,
    shape: &str,
    read: impl FnOnce(&mut Line<'a>) -> Result<T>,
) -> Result<T> {
    let found = line.word("keyword")?;
    if found != keyword && !found.eq_ignore_ascii_case(keyword) {
        return Err(line.error(format!("expected `{keyword} {shape}`, found {}", quoted(found)), REMEDY));
    }
    let value = read(&mut line)?;
    line.end(REMEDY)?;
    Ok(value)
}

pub(crate) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    Box::new(
        lines(text).filter(|line| line.starts_with("Cell") && line.words() == 2).map(|line| (line.number, 1)),
    )
}
