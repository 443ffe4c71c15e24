//! A square matrix as a graph.

use hypergraph::{CellId, Edges, MAX_COUNT, Netlist, NetlistBuilder};

use super::entries::{Matrix, check_number};
use crate::error::Result;
use crate::header::check_claimed_cells;
use crate::lines::Line;
use crate::number::Exact;
use crate::parsing::Parsing;

pub(super) fn read(matrix: &Matrix<'_>, text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let ([rows, columns], header) = (matrix.size, &matrix.size_line);
    if rows != columns {
        let cause = format!("a graph's matrix is square, but this one has {rows} rows and {columns} columns");
        return Err(header.error(cause, "choose another `--matrix-model`"));
    }
    check_claimed_cells(header, rows.into(), text)?;
    let mut builder = NetlistBuilder::new();
    builder.number_from_one();
    header.check(builder.add_unit_cells(rows as usize))?;
    let mut edges = if matrix.is_pattern() { Edges::pattern() } else { Edges::new() };
    matrix.visit(MAX_COUNT, |position, line| {
        let [from, to] = position.map(|number| CellId::new(number as usize - 1));
        if from == to {
            matrix.value(line, check_number)?;
        } else if let Some(size) = size_of_entry(matrix, line)? {
            // A dense file has to list the pairs that are no edge.
            if !(matrix.is_dense() && size == Exact::new(0, 0)) {
                let weight = parsing.weight_scale.apply(size, "entry, which is an edge's weight,");
                edges.add(from, to, weight.map_err(|error| error.at(line.number))?);
            }
        } else {
            edges.add(from, to, 1);
        }
        Ok(())
    })?;
    header.check(edges.add_to(&mut builder))?;
    Ok(builder.build())
}

/// Its absolute value, or `None` in a pattern.
fn size_of_entry(matrix: &Matrix<'_>, line: Line<'_>) -> Result<Option<Exact>> {
    Ok(match matrix.value(line, |word| Exact::parse(word.strip_prefix('-').unwrap_or(word)))? {
        [Some(real), Some(imaginary)] => Some(real.hypot(imaginary)),
        [real, _] => real,
    })
}

/// Whether a matrix with these sorted positions may be meant as a graph, and what suggests it.
pub(super) fn sign_of_a_graph(matrix: &Matrix<'_>, positions: &[[u32; 2]]) -> Option<&'static str> {
    let has_upper = positions.iter().any(|[row, column]| row < column);
    let has_lower = positions.iter().any(|[row, column]| row > column);
    let has_mirror_image = |&[row, column]: &[u32; 2]| positions.binary_search(&[column, row]).is_ok();
    if matrix.size[0] != matrix.size[1] || !has_upper && !has_lower {
        None
    } else if has_upper != has_lower {
        Some("triangular")
    } else {
        (matrix.is_mirrored() || positions.iter().all(has_mirror_image)).then_some("symmetric")
    }
}
