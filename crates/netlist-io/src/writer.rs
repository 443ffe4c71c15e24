//! Writing a netlist, and what each format leaves out.

use std::fmt;
use std::io::{self, Write};

use hypergraph::Netlist;

use crate::formats::{Format, matrix, metis, nthu};
use crate::matrix_model::MatrixModel;

/// Something that changes the best cut, and that a format cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// Every net gets weight 1.
    NetWeights,
    /// Every cell gets size 1.
    CellSizes,
    /// Every cell keeps its size on side 0 only.
    PerSideSizes,
    /// Every cell gets size 1 in place of its several loads.
    Resources,
}

impl fmt::Display for Loss {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Loss::NetWeights => "net weights",
            Loss::CellSizes => "cell sizes",
            Loss::PerSideSizes => "the cells' sizes on side 1",
            Loss::Resources => "several resources",
        })
    }
}

/// What [`write_netlist`] would drop, apart from names, types and drivers.
pub fn losses(netlist: &Netlist, format: Format) -> Vec<Loss> {
    let Some((_, holds)) = format.row().writer else { return Vec::new() };
    let checks = [
        (Loss::NetWeights, !holds.weights && netlist.has_weights()),
        (Loss::CellSizes, holds.sizes == 0 && netlist.has_sizes()),
        (Loss::PerSideSizes, holds.sizes == 1 && netlist.has_per_side_sizes()),
        (Loss::Resources, holds.sizes != 1 && netlist.several_resources().is_some()),
    ];
    checks.into_iter().filter_map(|(loss, applies)| applies.then_some(loss)).collect()
}

/// Why the format's own tools would reject what [`write_netlist`] writes, though Cutline reads it.
pub fn objection(netlist: &Netlist, format: Format) -> Option<String> {
    (format == Format::Metis).then(|| metis::objection(netlist))?
}

/// Writes a netlist, dropping its [`losses`]. NTHU's cells and nets come as one text.
///
/// Fails with [`io::ErrorKind::InvalidInput`], before writing anything, for a format that is only read,
/// and for a METIS graph with a net of more than two cells.
pub fn write_netlist(mut out: impl Write, netlist: &Netlist, format: Format) -> io::Result<()> {
    let cause = match format.row().writer {
        Some((write, _)) => return write(&mut out, netlist),
        None if format == Format::Blif => "BLIF cannot be written, since a netlist holds no logic".into(),
        None => {
            let written = Format::ALL.iter().filter(|format| format.is_written());
            let names: Vec<&str> = written.map(|format| format.name()).collect();
            format!("{format} files are read, not written; choose from {}", names.join(", "))
        }
    };
    Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
}

/// Writes a Matrix Market file that reads back in `model`. Only a netlist that was read in the
/// fine-grain model can be written in it. Only the graph model keeps the nets' weights.
pub fn write_matrix(mut out: impl Write, netlist: &Netlist, model: MatrixModel) -> io::Result<()> {
    matrix::write_in(&mut out, netlist, Some(model))
}

/// Writes NTHU's `.cells` and `.nets` files.
pub fn write_nthu(mut cells: impl Write, mut nets: impl Write, netlist: &Netlist) -> io::Result<()> {
    nthu::write_cells(&mut cells, netlist)?;
    nthu::write_nets(&mut nets, netlist)
}
