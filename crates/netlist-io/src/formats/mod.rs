//! The netlist formats. Each has a module that reads it, and a row in [`TABLE`] that all other code follows.

mod austin;
mod blif;
pub(crate) mod bookshelf;
pub(crate) mod edge_list;
mod groups;
pub(crate) mod hmetis;
mod ispd98;
pub(crate) mod matrix;
pub(crate) mod metis;
pub(crate) mod nthu;
pub(crate) mod ntu;
pub(crate) mod patoh;
mod row;
mod toronto;
mod two_dies;
pub(crate) mod ubc;
pub(crate) mod yosys;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use hypergraph::Balance;

pub(crate) use self::row::{Files, Holds, ResultForm, Row, Sign};
use crate::companion::extension;
use crate::error::{Error, quoted};
use crate::{pin_count, statements};

/// A netlist format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// UBC's course files, `.txt`.
    Ubc,
    /// hMETIS hypergraphs, `.hgr`.
    Hmetis,
    /// METIS graphs, `.graph`.
    Metis,
    /// NTHU's course files, `.cells` with `.nets`.
    Nthu,
    /// The Berkeley Logic Interchange Format, `.blif`. It is read, not written.
    Blif,
    /// Toronto's ECE1387 course files, which have no extension. Read, not written.
    Toronto,
    /// NTU's course files, `.dat` or `.in`. Read, not written.
    Ntu,
    /// NTHU's two-die course files, `.txt`. Read, not written.
    TwoDies,
    /// Bookshelf designs: `.aux`, or `.nodes` with `.nets`, also in the ISPD 2016 dialect. Read, not written.
    Bookshelf,
    /// Matrix Market files, `.mtx`.
    MatrixMarket,
    /// NTHU's course files for two or four groups, `.txt`. Read, not written.
    Groups,
    /// UT Austin's EE382M course files, `.txt`. Read, not written.
    Austin,
    /// The ISPD98 suite's own files: `.netD` or `.net`, with `.are`. Read, not written.
    Ispd98,
    /// PaToH hypergraphs, `.u` or `.patoh`. Read, not written.
    Patoh,
    /// Lists of a graph's edges, such as `.csv`. Read, not written.
    EdgeList,
    /// What Yosys's `write_json` writes, `.json`. A [`YosysDesign`](crate::YosysDesign) writes a partition back.
    Yosys,
}

/// Where two formats share an extension, it stands for the first.
static TABLE: [(Format, Row); 16] = [
    (
        Format::Ubc,
        Row::new("ubc", "UBC", Sign::Numbers, ubc::read, ubc::pins_by_line)
            .common_extensions(&["txt"])
            .written(ubc::write, Holds::NETS),
    ),
    (
        Format::Hmetis,
        Row::new("hmetis", "hMETIS", Sign::Numbers, hmetis::read, hmetis::pins_by_line)
            .extensions(&["hgr", "hmetis"])
            .written(hmetis::write, Holds::WEIGHTS_AND_SIZE),
    ),
    (
        Format::Metis,
        Row::new("metis", "METIS", Sign::Numbers, metis::read, metis::pins_by_line)
            .extensions(&["graph", "metis", "mgraph"])
            .written(metis::write, Holds::WEIGHTS_AND_SIZE),
    ),
    (
        Format::Nthu,
        Row::new("nthu", "NTHU", Sign::Keywords(nthu::resembles), nthu::read_joined, nthu::pins_by_line)
            .extensions(&["cells", "nets"])
            .files(Files::Several(nthu::read_files))
            .balance(nthu::balance)
            .result(ResultForm::Nthu)
            .written(nthu::write_joined, Holds::TWO_SIZES),
    ),
    (
        Format::Blif,
        Row::new("blif", "BLIF", Sign::Keywords(blif::resembles), blif::read, blif::pins_by_line)
            .extensions(&["blif", "eblif"]),
    ),
    (
        Format::Toronto,
        Row::new(
            "toronto",
            "Toronto",
            Sign::Keywords(toronto::resembles),
            toronto::read,
            toronto::pins_by_line,
        ),
    ),
    (
        Format::Ntu,
        Row::new("ntu", "NTU", Sign::Keywords(ntu::resembles), ntu::read, ntu::pins_by_line)
            .common_extensions(&["dat", "in"])
            .result(ResultForm::Ntu),
    ),
    (
        Format::TwoDies,
        Row::new(
            "two-dies",
            "NTHU two-die",
            Sign::Keywords(two_dies::resembles),
            two_dies::read,
            statements::pins_by_line,
        )
        .common_extensions(&["txt"])
        .result(ResultForm::TwoDies),
    ),
    (
        Format::Bookshelf,
        Row::new(
            "bookshelf",
            "Bookshelf",
            Sign::Keywords(bookshelf::resembles),
            bookshelf::read_joined,
            bookshelf::pins_by_line,
        )
        .extensions(&["aux", "nodes", "nets"])
        .files(Files::Several(bookshelf::read_files))
        .result(ResultForm::Bookshelf),
    ),
    (
        Format::MatrixMarket,
        Row::new(
            "mtx",
            "Matrix Market",
            Sign::Keywords(matrix::resembles),
            matrix::read,
            pin_count::left_to_the_reader,
        )
        .extensions(&["mtx", "mm", "matrix-market", "matrixmarket"])
        .written(matrix::write, Holds::NETS),
    ),
    (
        Format::Groups,
        Row::new(
            "groups",
            "NTHU groups",
            Sign::Keywords(groups::resembles),
            groups::read,
            statements::pins_by_line,
        )
        .common_extensions(&["txt"])
        .balance(groups::balance)
        .result(ResultForm::Groups),
    ),
    (
        Format::Austin,
        Row::new("austin", "Austin", Sign::Keywords(austin::resembles), austin::read, austin::pins_by_line)
            .common_extensions(&["txt"])
            .result(ResultForm::Austin),
    ),
    (
        Format::Ispd98,
        Row::new(
            "ispd98",
            "ISPD98",
            Sign::Keywords(ispd98::resembles),
            ispd98::read_joined,
            pin_count::left_to_the_reader,
        )
        .extensions(&["netd", "are"])
        .common_extensions(&["net"])
        .files(Files::OneOrMore(ispd98::read_files)),
    ),
    (
        Format::Patoh,
        Row::new("patoh", "PaToH", Sign::Numbers, patoh::read, patoh::pins_by_line)
            .extensions(&["u", "patoh"]),
    ),
    (
        Format::EdgeList,
        Row::new("edges", "edge list", Sign::None, edge_list::read, edge_list::pins_by_line)
            .extensions(&["csv", "tsv", "edges", "edgelist", "el"])
            .result(ResultForm::ByName),
    ),
    (
        Format::Yosys,
        Row::new(
            "yosys",
            "Yosys JSON",
            Sign::Keywords(yosys::resembles),
            yosys::read,
            pin_count::left_to_the_reader,
        )
        .common_extensions(&["json"])
        .result(ResultForm::ByName),
    ),
];

impl Format {
    /// Every format.
    pub const ALL: &'static [Format] = &{
        let (mut all, mut at) = ([Format::Ubc; TABLE.len()], 0);
        while at < all.len() {
            all[at] = TABLE[at].0;
            assert!(all[at] as usize == at, "the table has the formats in their own order");
            at += 1;
        }
        all
    };

    pub(crate) fn row(self) -> &'static Row {
        &TABLE[self as usize].1
    }

    /// The name that [`FromStr`] takes.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The extensions that its files have, in lower case.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.row().extensions.iter().chain(self.row().common_extensions).copied()
    }

    /// Whether [`write_netlist`](crate::write_netlist) writes it.
    pub fn is_written(self) -> bool {
        self.row().writer.is_some()
    }

    /// The format that a path's extension stands for, in any case and before any `.gz`.
    pub fn from_path(path: &Path) -> Option<Format> {
        Self::from_extension(&extension(path))
    }

    /// The same, if the extension is not one that files of any kind have.
    pub(crate) fn declared_by(path: &Path) -> Option<Format> {
        Self::from_path(path).filter(|format| format.row().extensions.contains(&extension(path).as_str()))
    }

    fn from_extension(extension: &str) -> Option<Format> {
        Self::ALL.iter().copied().find(|format| format.extensions().any(|own| own == extension))
    }

    /// The balance rule that goes with the format unless another is chosen. Some files state their own, which is in
    /// [`Loaded::balance`](crate::Loaded::balance).
    pub fn default_balance(self) -> Balance {
        (self.row().balance)()
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Takes a format's name or one of its extensions, in any case.
    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let named = Self::ALL.iter().copied().find(|format| format.name() == lower);
        named.or(Self::from_extension(&lower)).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::new(
                format!("there is no format {}", quoted(name)),
                format!("choose from {}", names.join(", ")),
            )
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.row().title)
    }
}
