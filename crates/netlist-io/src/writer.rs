//! Writing a netlist, and what each format leaves out.

use std::fmt;
use std::io::{self, Write};

use hypergraph::Netlist;

use crate::format::Format;
use crate::matrix::MatrixModel;
use crate::{hmetis, matrix, metis, nthu, ubc};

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
}

impl fmt::Display for Loss {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Loss::NetWeights => "net weights",
            Loss::CellSizes => "cell sizes",
            Loss::PerSideSizes => "the cells' sizes on side 1",
        })
    }
}

/// What [`write_netlist`] would drop, apart from names and drivers.
pub fn losses(netlist: &Netlist, format: Format) -> Vec<Loss> {
    let is_bare = matches!(format, Format::Ubc | Format::MatrixMarket);
    let checks = [
        (Loss::NetWeights, (is_bare || format == Format::Nthu) && netlist.has_weights()),
        (Loss::CellSizes, is_bare && netlist.has_sizes()),
        (
            Loss::PerSideSizes,
            matches!(format, Format::Hmetis | Format::Metis) && netlist.has_per_side_sizes(),
        ),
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
    match format {
        Format::Ubc => ubc::write(&mut out, netlist),
        Format::Hmetis => hmetis::write(&mut out, netlist),
        Format::Metis => metis::write(&mut out, netlist),
        Format::Nthu => {
            nthu::write_cells(&mut out, netlist).and_then(|()| nthu::write_nets(&mut out, netlist))
        }
        Format::MatrixMarket => matrix::write(&mut out, netlist, None),
        Format::Toronto | Format::Ntu | Format::TwoDies | Format::Bookshelf => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("{format} files are read, not written; write ubc, hmetis, metis, nthu or mtx"),
        )),
        Format::Blif => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "BLIF cannot be written, since a netlist holds no logic",
        )),
    }
}

/// Writes a Matrix Market file that reads back in `model`. Only a netlist that was read in the
/// fine-grain model can be written in it.
pub fn write_matrix(mut out: impl Write, netlist: &Netlist, model: MatrixModel) -> io::Result<()> {
    matrix::write(&mut out, netlist, Some(model))
}

/// Writes NTHU's `.cells` and `.nets` files.
pub fn write_nthu(mut cells: impl Write, mut nets: impl Write, netlist: &Netlist) -> io::Result<()> {
    nthu::write_cells(&mut cells, netlist)?;
    nthu::write_nets(&mut nets, netlist)
}
