//! Matrix Market files, and the models that make a netlist of a sparse matrix.

mod entries;
mod graph;
mod write;

use hypergraph::{CellId, MAX_COUNT, Netlist, NetlistBuilder};
use rustc_hash::FxHashMap;

use self::entries::Matrix;
pub(crate) use self::entries::resembles;
pub(super) use self::write::write;
pub(crate) use self::write::write_in;
use crate::error::{Error, Result};
use crate::header::check_claimed_cells;
use crate::lines::all_lines;
use crate::matrix_model::MatrixModel;
use crate::parsing::Parsing;

/// The comment that names the model of a file that Cutline wrote.
const MODEL_COMMENT: &str = "% cutline model: ";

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
    let (chosen, matrix) = (parsing.choices.matrix_model.or(stated), Matrix::open(text)?);
    match chosen.unwrap_or_default() {
        MatrixModel::FineGrain => {
            let entries = matrix.positions(MAX_COUNT / 2)?;
            note_oddities(&matrix, entries.clone(), chosen, parsing);
            fine_grain(&entries).map_err(|error| Error::past_limit(error).at(matrix.size_line.number))
        }
        MatrixModel::RowNet => one_dimensional(&matrix, ROW, text),
        MatrixModel::ColumnNet => one_dimensional(&matrix, COLUMN, text),
        MatrixModel::Graph => graph::read(&matrix, text, parsing),
    }
}

fn stated_model(text: &str) -> Option<MatrixModel> {
    let mut comments = all_lines(text).take_while(|line| line.is_done());
    let name = comments.find_map(|line| line.text.trim().strip_prefix(MODEL_COMMENT))?;
    MatrixModel::ALL.iter().copied().find(|model| model.name() == name)
}

/// For the fine-grain model, which the user may have `chosen` or not.
fn note_oddities(
    matrix: &Matrix<'_>,
    mut positions: Vec<[u32; 2]>,
    chosen: Option<MatrixModel>,
    parsing: &mut Parsing,
) {
    let entries = positions.len();
    positions.sort_unstable();
    positions.dedup();
    let repeats = entries - positions.len();
    if repeats > 0 {
        parsing
            .notes
            .push(format!("{repeats} entries repeat a position, mirror images included; each is a cell"));
    }
    if let Some(sign) = chosen.is_none().then(|| graph::sign_of_a_graph(matrix, &positions)).flatten() {
        parsing.doubt(format!(
            "the matrix is {sign}, and is read with a cell for each of its {entries} entries; `--matrix-model graph` reads \
             it as a graph of {} cells, and `--matrix-model fine-grain` confirms this reading",
            matrix.size[ROW]
        ));
    }
}

/// The nets come in the order of their first entries, a row before a column.
fn fine_grain(entries: &[[u32; 2]]) -> std::result::Result<Netlist, hypergraph::Error> {
    let mut builder = NetlistBuilder::new();
    let mut places = [FxHashMap::default(), FxHashMap::default()];
    let (mut nets, mut pins) = (Vec::new(), Vec::with_capacity(2 * entries.len()));
    for entry in entries {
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
    let mut entries = matrix.positions(MAX_COUNT)?;
    check_claimed_cells(line, matrix.size[cells].into(), text)?;
    let mut builder = NetlistBuilder::new();
    for number in 1..=matrix.size[cells] {
        line.check(builder.add_cell(&format!("{}{number}", LETTERS[cells]), [1, 1]))?;
    }
    entries.sort_by_key(|entry| entry[nets]);
    for net in entries.chunk_by(|a, b| a[nets] == b[nets]) {
        let pins = net.iter().map(|entry| CellId::new(entry[cells] as usize - 1));
        line.check(builder.add_net(&format!("{}{}", LETTERS[nets], net[0][nets]), 1, pins))?;
    }
    Ok(builder.build())
}
