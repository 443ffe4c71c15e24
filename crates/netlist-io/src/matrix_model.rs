//! The ways in which a matrix stands for a netlist.

use std::fmt;

/// How a matrix becomes a netlist. Every cell has size 1, and only a graph's nets have weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatrixModel {
    /// A cell for each entry, and a net for each row and each column.
    #[default]
    FineGrain,
    /// A cell for each column, and a net for each row.
    RowNet,
    /// A cell for each row, and a net for each column.
    ColumnNet,
    /// A cell for each row of a square matrix, and a net for each pair of them with an entry on either side of the
    /// diagonal. Its weight is the entry's size, or the larger of the two.
    Graph,
}

impl MatrixModel {
    /// Every model.
    pub const ALL: &'static [Self] = &[Self::FineGrain, Self::RowNet, Self::ColumnNet, Self::Graph];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["fine-grain", "row-net", "column-net", "graph"][self as usize]
    }
}

impl fmt::Display for MatrixModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
