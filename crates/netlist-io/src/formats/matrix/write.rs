//! Writing a netlist as a matrix.

use std::io::{self, Write};

use hypergraph::Netlist;

use super::{COLUMN, LETTERS, MODEL_COMMENT, ROW};
use crate::formats::metis::neighbours;
use crate::matrix_model::MatrixModel;

pub(crate) fn write(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    write_in(out, netlist, None)
}

/// Without a `model`, a netlist that came from a matrix's entries is written as that matrix, and any
/// other with a row for each net.
pub(crate) fn write_in(out: &mut dyn Write, netlist: &Netlist, model: Option<MatrixModel>) -> io::Result<()> {
    let graph = netlist.graph();
    let (model, size, entries) = match (model, fine_grain_entries(netlist)) {
        (None | Some(MatrixModel::FineGrain), Some(entries)) => {
            let last = |direction: usize| entries.iter().map(|entry| entry[direction]).max().unwrap_or(0);
            (MatrixModel::FineGrain, [last(ROW), last(COLUMN)], entries)
        }
        (Some(MatrixModel::FineGrain), None) => {
            let cause =
                "only a netlist that was read in the fine-grain model can be written in it; choose row-net";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        (Some(MatrixModel::Graph), _) => return write_graph(out, netlist),
        (model, _) => {
            let model = model.unwrap_or(MatrixModel::RowNet);
            let place = |net: usize, cell: usize| {
                if model == MatrixModel::RowNet { [net, cell] } else { [cell, net] }
            };
            // A row without an entry would be no net when it is read.
            let nets = graph.nets().map(|net| graph.pins(net)).filter(|pins| !pins.is_empty());
            let mut entries = Vec::with_capacity(graph.pin_count());
            for (net, pins) in nets.clone().enumerate() {
                entries.extend(pins.iter().map(|cell| place(net + 1, cell.index() + 1)));
            }
            (model, place(nets.count(), graph.cell_count()), entries)
        }
    };
    writeln!(out, "%%MatrixMarket matrix coordinate pattern general")?;
    if model != MatrixModel::FineGrain {
        writeln!(out, "{MODEL_COMMENT}{model}")?;
    }
    writeln!(out, "{} {} {}", size[ROW], size[COLUMN], entries.len())?;
    for [row, column] in entries {
        writeln!(out, "{row} {column}")?;
    }
    Ok(())
}

/// The lower triangle, with the weights. Repeated nets become one entry.
fn write_graph(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let graph = netlist.graph();
    if graph.nets().any(|net| graph.pins(net).len() > 2) {
        let cause = "a graph cannot hold a net of more than two cells; choose row-net";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let (neighbours, cells) = (neighbours(graph), graph.cell_count());
    let edges = neighbours.iter().map(|others| others.len()).sum::<usize>() / 2;
    writeln!(out, "%%MatrixMarket matrix coordinate integer symmetric")?;
    writeln!(out, "{MODEL_COMMENT}{}\n{cells} {cells} {edges}", MatrixModel::Graph)?;
    for (row, others) in neighbours.iter().enumerate() {
        for (column, weight) in others.range(..row) {
            writeln!(out, "{} {} {weight}", row + 1, column + 1)?;
        }
    }
    Ok(())
}

/// Each cell's row and column, if it is on just one net named for each, and no two nets share a name.
fn fine_grain_entries(netlist: &Netlist) -> Option<Vec<[usize; 2]>> {
    let graph = netlist.graph();
    let mut entries = vec![[0; 2]; graph.cell_count()];
    let mut taken = rustc_hash::FxHashSet::default();
    for net in graph.nets() {
        let name = netlist.net_name(net);
        let direction = LETTERS.iter().position(|&letter| name.starts_with(letter))?;
        let number = name[1..]
            .parse::<u32>()
            .ok()
            .filter(|&number| number > 0 && taken.insert((direction, number)))?;
        for cell in graph.pins(net) {
            if std::mem::replace(&mut entries[cell.index()][direction], number as usize) != 0 {
                return None;
            }
        }
    }
    entries.iter().all(|entry| !entry.contains(&0)).then_some(entries)
}
