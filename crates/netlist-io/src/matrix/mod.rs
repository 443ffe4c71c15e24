//! Matrix Market files, and the models that make a netlist of a sparse matrix.

mod entries;
mod write;

use std::fmt;

use hypergraph::{CellId, MAX_COUNT, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use self::entries::Matrix;
pub(crate) use self::entries::resembles;
pub(crate) use self::write::write;
use crate::error::{Error, Result};
use crate::header::check_claimed_cells;
use crate::lines::all_lines;
use crate::parsing::Parsing;

/// The comment that names the model of a file that Cutline wrote.
const MODEL_COMMENT: &str = "% cutline model: ";

/// How a matrix becomes a netlist. Every cell has size 1, and every net weight 1.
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
}

impl MatrixModel {
    /// Every model.
    pub const ALL: &'static [Self] = &[Self::FineGrain, Self::RowNet, Self::ColumnNet];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["fine-grain", "row-net", "column-net"][self as usize]
    }
}

impl fmt::Display for MatrixModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// A matrix's two directions, as they index an entry.
const ROW: usize = 0;
const COLUMN: usize = 1;
/// What the name of a row or a column starts with.
const LETTERS: [char; 2] = ['r', 'c'];

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let stated = stated_model(text).filter(|_| parsing.choices.matrix_model.is_none());
    if let Some(model) = stated {
        parsing
            .notes
            .push(format!("read in the {model} model, as the file says; `--matrix-model` chooses another"));
    }
    let model = parsing.choices.matrix_model.or(stated).unwrap_or_default();
    let matrix = Matrix::read(text, if model == MatrixModel::FineGrain { MAX_COUNT / 2 } else { MAX_COUNT })?;
    match model {
        MatrixModel::FineGrain => {
            parsing.notes.extend(repeats_note(&matrix));
            fine_grain(&matrix).map_err(|error| Error::past_limit(error).at(matrix.size_line.number))
        }
        MatrixModel::RowNet => one_dimensional(&matrix, ROW, text),
        MatrixModel::ColumnNet => one_dimensional(&matrix, COLUMN, text),
    }
}

fn stated_model(text: &str) -> Option<MatrixModel> {
    let mut comments = all_lines(text).take_while(|line| line.is_done());
    let name = comments.find_map(|line| line.text.trim().strip_prefix(MODEL_COMMENT))?;
    MatrixModel::ALL.iter().copied().find(|model| model.name() == name)
}

fn repeats_note(matrix: &Matrix<'_>) -> Option<String> {
    let mut positions = matrix.entries.clone();
    positions.sort_unstable();
    positions.dedup();
    let repeats = matrix.entries.len() - positions.len();
    (repeats > 0)
        .then(|| format!("{repeats} entries repeat a position, mirror images included; each is a cell"))
}

/// The nets come in the order of their first entries, a row before a column.
fn fine_grain(matrix: &Matrix<'_>) -> std::result::Result<Netlist, hypergraph::Error> {
    let mut builder = NetlistBuilder::new();
    let mut places = [FxHashMap::default(), FxHashMap::default()];
    let (mut nets, mut pins) = (Vec::new(), Vec::with_capacity(2 * matrix.entries.len()));
    for entry in &matrix.entries {
        let cell = builder.add_cell(&format!("{},{}", entry[ROW], entry[COLUMN]), [1, 1])?;
        for direction in [ROW, COLUMN] {
            let place = *places[direction].entry(entry[direction]).or_insert(nets.len() as u32);
            if place as usize == nets.len() {
                nets.push((direction, entry[direction]));
            }
            pins.push((place, cell));
        }
    }
    pins.sort_unstable();
    for (pins, (direction, number)) in pins.chunk_by(|a, b| a.0 == b.0).zip(nets) {
        builder.add_net(&format!("{}{number}", LETTERS[direction]), 1, pins.iter().map(|pin| pin.1))?;
    }
    Ok(builder.build())
}

/// A net for each line in the direction `nets` that has an entry, and a cell for each line across.
fn one_dimensional(matrix: &Matrix<'_>, nets: usize, text: &str) -> Result<Netlist> {
    let (cells, line) = (1 - nets, &matrix.size_line);
    check_claimed_cells(line, matrix.size[cells].into(), text)?;
    let mut builder = NetlistBuilder::new();
    for number in 1..=matrix.size[cells] {
        line.check(builder.add_cell(&format!("{}{number}", LETTERS[cells]), [1, 1]))?;
    }
    let mut entries = matrix.entries.clone();
    entries.sort_by_key(|entry| entry[nets]);
    for net in entries.chunk_by(|a, b| a[nets] == b[nets]) {
        let pins = net.iter().map(|entry| CellId::new(entry[cells] as usize - 1));
        line.check(builder.add_net(&format!("{}{}", LETTERS[nets], net[0][nets]), 1, pins))?;
    }
    Ok(builder.build())
}
