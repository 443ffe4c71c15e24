//! METIS graphs: `vertices edges [fmt [ncon]]`, then a line per vertex with its neighbours from 1.

mod listed_edges;

use std::collections::BTreeMap;
use std::io::{self, Write};

use hypergraph::{CellId, Hypergraph, MAX_RESOURCES, Netlist, NetlistBuilder};

use self::listed_edges::{HalfEdge, ListedEdges};
use super::hmetis::write_row;
use crate::cell_loads::{self, CellLoads};
use crate::error::{Error, Result};
use crate::header::{Header, count_and_mode, expect_end, next_cell};
use crate::lines::{Line, all_lines, lines};
use crate::parsing::Parsing;
use crate::pin_count::PinsByLine;

/// METIS holds weights in 32 bits.
const MAX_WEIGHT: u64 = i32::MAX as u64;

/// A graph whose lines have been read, and may not agree with each other.
struct Listed<'a> {
    header: Header<'a>,
    builder: NetlistBuilder,
    loads: CellLoads,
    /// The number of the first vertex.
    first: u64,
    edges: ListedEdges,
}

pub(crate) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let mut listed = list(text, parsing)?;
    listed.check()?;
    listed.edges.add_to(&mut listed.builder)?;
    drop(listed.edges);
    listed.loads.add_to(listed.builder.build(), &listed.header.line)
}

/// The fault of a text that is plainly meant as a graph: two thirds of what it lists is listed both ways.
pub(crate) fn near_miss(text: &str, parsing: &mut Parsing) -> Option<Error> {
    let listed = list(text, parsing).ok()?;
    let is_plain = listed.edges.pairs >= 2 && 3 * listed.edges.pairs >= listed.edges.mentions;
    listed.check().err().filter(|_| is_plain)
}

fn list<'a>(text: &'a str, parsing: &mut Parsing) -> Result<Listed<'a>> {
    let header =
        Header::read(lines(text).next(), "`vertices edges`, optionally with a weight mode", &[2, 3, 4])?;
    let cells = header.counts[0];
    let mode = header.mode();
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&mode) {
        return Err(header
            .line
            .error(format!("there is no weight mode {mode}"), "use up to three digits, each 0 or 1"));
    }
    let mut loads = CellLoads::new(header.extra.get(1).copied().unwrap_or(1), &header.line)?;
    if loads.count() > 1 && mode % 100 < 10 {
        let cause =
            format!("the header counts {} weights per vertex, but its weight mode has none", loads.count());
        return Err(header.line.error(cause, "use the weight mode 010, or 011 with edge weights"));
    }
    let (first, mut builder) = (parsing.first_cell(), header.builder(cells, text)?);
    if first == 1 {
        builder.number_from_one();
    }

    let vertex_lines = vertex_lines(text, &header, mode, first)?;
    // An edge takes at least four bytes.
    let (mut edges, mut neighbours) =
        (ListedEdges::new(cells, header.counts[1].min(text.len() / 4)), Vec::new());
    for (cell, mut line) in vertex_lines {
        if mode >= 100 {
            line.required("communication size")?;
        }
        if mode % 100 >= 10 {
            loads.read(cell, &mut line, "vertex weight", &mut parsing.scale, &mut builder)?;
        }
        while let Some(other) = next_cell(&mut line, first, cells)? {
            let weight =
                if mode % 10 == 1 { parsing.weight_scale.required(&mut line, "edge weight")? } else { 1 };
            if other == cell {
                let vertex = cell.index() as u64 + first;
                return Err(line.error(format!("vertex {vertex} lists itself"), "remove the loop"));
            }
            neighbours.push((other, weight));
        }
        edges.add_line(cell, line.number, &mut neighbours);
        neighbours.clear();
    }
    edges.finish();
    Ok(Listed { header, builder, loads, first, edges })
}

/// Pairs vertices with their lines. A blank line may be a vertex with no edges, or just a blank line.
fn vertex_lines<'a>(
    text: &'a str,
    header: &Header<'_>,
    mode: u64,
    first: u64,
) -> Result<Vec<(CellId, Line<'a>)>> {
    let cells = header.counts[0];
    let filled = lines(text).skip(1);
    let mut in_order = (0..).map(CellId::new).zip(filled.clone());
    let numbered: Vec<(CellId, Line<'_>)> = in_order.by_ref().take(cells).collect();
    expect_end(in_order.next().map(|(_, line)| line), &format!("{cells} vertices"))?;
    let count = numbered.len();
    if count == cells {
        return Ok(numbered);
    }
    // Edges are listed from both ends, so the vertices with edges are those that some line mentions.
    let mut mentioned = vec![false; cells];
    for mut line in filled.clone().filter(|_| mode < 10) {
        while let Some(cell) = next_cell(&mut line, first, cells)? {
            mentioned[cell.index()] = true;
            if mode == 1 {
                line.next();
            }
        }
    }
    let connected = (0..cells).filter(|&cell| mentioned[cell]).map(CellId::new);
    if mode < 10 && connected.clone().count() == count {
        return Ok(connected.zip(filled).collect());
    }
    let body = all_lines(text).skip(header.line.number).filter(|line| !line.is_comment());
    match body.clone().count() {
        found if found < cells => Err(header.too_few(found, cells, "vertices")),
        _ => {
            expect_end(body.clone().skip(cells).find(|line| !line.is_done()), &format!("{cells} vertices"))?;
            Ok((0..cells).map(CellId::new).zip(body).collect())
        }
    }
}

impl Listed<'_> {
    /// METIS's own checks: every edge is listed from both ends, and the header counts them.
    fn check(&self) -> Result<()> {
        let Self { edges, header, first, .. } = self;
        if let Some(HalfEdge { low, high, line, .. }) = edges.one_way {
            let [low, high] = [low, high].map(|vertex| vertex.index() as u64 + first);
            let cause = format!(
                "the edge between {low} and {high} is one-way: it is not listed from both ends with one weight"
            );
            return Err(Error::new(cause, "list every edge on the lines of both its vertices").at(line));
        }
        if edges.count() != header.counts[1] {
            let cause = format!(
                "the header promises {} edges, but the lines hold {}",
                header.counts[1],
                edges.count()
            );
            return Err(header.line.error(cause, "count each edge once in the header"));
        }
        Ok(())
    }
}

pub(super) fn pins_by_line(text: &str) -> PinsByLine<'_> {
    let (_, mode) = count_and_mode(text);
    let has = |digit: u64| isize::from(mode / digit % 10 == 1);
    let resources = lines(text).next().and_then(|header| header.numbers()?.get(3).copied()).unwrap_or(1);
    let (per_edge, per_vertex) =
        (has(1), has(10) * resources.clamp(1, MAX_RESOURCES as u64) as isize + has(100));
    Box::new(lines(text).skip(1).map(move |line| (line.number, (line.words() - per_vertex) / (1 + per_edge))))
}

/// Each cell's neighbours, with the weight of all the two-cell nets between them if that is above 0.
pub(super) fn neighbours(graph: &Hypergraph) -> Vec<BTreeMap<usize, u64>> {
    let mut neighbours = vec![BTreeMap::new(); graph.cell_count()];
    for net in graph.nets().filter(|&net| graph.weight(net) > 0) {
        if let &[a, b] = graph.pins(net) {
            *neighbours[a.index()].entry(b.index()).or_default() += graph.weight(net);
            *neighbours[b.index()].entry(a.index()).or_default() += graph.weight(net);
        }
    }
    neighbours
}

/// Why METIS's own tools would reject the graph.
pub(crate) fn objection(netlist: &Netlist) -> Option<String> {
    let neighbours = neighbours(netlist.graph());
    let weights = neighbours.iter().flat_map(BTreeMap::values).copied();
    let sizes = netlist.graph().cells().flat_map(cell_loads::to_write(netlist));
    if weights.clone().next().is_none() {
        return Some("METIS takes no graph without an edge".into());
    }
    let largest = weights.chain(sizes).max()?;
    (largest > MAX_WEIGHT)
        .then(|| format!("METIS takes weights up to {MAX_WEIGHT}, and this graph has {largest}"))
}

/// Repeated nets become one edge. Nets of no weight, or of fewer than two cells, are left out.
pub(crate) fn write(out: &mut dyn Write, netlist: &Netlist) -> io::Result<()> {
    let graph = netlist.graph();
    if graph.nets().any(|net| graph.pins(net).len() > 2) {
        let cause = "a METIS graph cannot hold a net of more than two cells; write hMETIS instead";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let neighbours = neighbours(graph);
    let has_weights = neighbours.iter().flat_map(BTreeMap::values).any(|&weight| weight != 1);
    let resources = netlist.several_resources().map(|resources| format!(" {}", resources.count()));
    let (has_sizes, loads_of) = (netlist.has_sizes() || resources.is_some(), cell_loads::to_write(netlist));
    let mode = ["", " 001", " 010", " 011"][2 * usize::from(has_sizes) + usize::from(has_weights)];
    writeln!(
        out,
        "{} {}{mode}{}",
        graph.cell_count(),
        neighbours.iter().map(BTreeMap::len).sum::<usize>() / 2,
        resources.unwrap_or_default()
    )?;
    for (cell, others) in graph.cells().zip(&neighbours) {
        let edges = others
            .iter()
            .flat_map(|(&other, &weight)| [Some(other as u64 + 1), has_weights.then_some(weight)]);
        write_row(out, loads_of(cell).into_iter().chain(edges.flatten()))?;
    }
    Ok(())
}
