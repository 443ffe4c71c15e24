//! NTHU's files for two or four groups: `Cell name size` for each cell, and then the nets as for two dies.

use hypergraph::{Balance, Netlist, NetlistBuilder};

use crate::cell_index::CellIndex;
use crate::error::Result;
use crate::lines::{has_first_word, lines};
use crate::parsing::Parsing;
use crate::statements::Statements;

/// Each of K groups holds from 0.9 / K to 1.1 / K of the whole.
pub(super) fn balance() -> Balance {
    Balance::Leeway(10.into())
}

pub(super) fn resembles(text: &str) -> bool {
    has_first_word(text, "NumCells")
}

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut statements = Statements::new(lines(text));
    let (mut builder, mut cells) = (NetlistBuilder::new(), CellIndex::default());
    for _ in 0..statements.count("NumCells")? {
        statements.take("Cell", "name size", |line| {
            let (name, size) = (line.word("cell's name")?, parsing.scale.required(line, "cell size")?);
            cells.add(&mut builder, line, name, [size; 2])
        })?;
    }
    statements.finish_with_nets(builder, &cells, &mut parsing.weight_scale)
}
