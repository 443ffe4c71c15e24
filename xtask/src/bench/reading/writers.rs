//! Files in the formats that Cutline only reads, with names like those of the real ones.

use std::collections::HashSet;
use std::io::{self, Write};

use cutline::NetId;
use cutline::hypergraph::Hypergraph;

pub struct File {
    pub title: &'static str,
    pub name: &'static str,
    pub write: fn(&mut dyn Write, &Hypergraph) -> io::Result<()>,
}

pub const NETLIST_FILES: [File; 5] = [
    File { title: "two dies with weights", name: "dies.txt", write: two_dies },
    File { title: "groups", name: "groups.txt", write: groups },
    File { title: "Austin", name: "austin.txt", write: austin },
    File { title: "ISPD98", name: "generated.netD", write: ispd98 },
    File { title: "PaToH", name: "generated.u", write: patoh },
];

pub const GRAPH_FILES: [File; 4] = [
    File {
        title: "edge list of numbers",
        name: "numbers.txt",
        write: |out, graph| edges(out, graph, "", " "),
    },
    File {
        title: "edge list of numbered names",
        name: "names.csv",
        write: |out, graph| edges(out, graph, "v", ","),
    },
    File { title: "matrix as a graph", name: "generated.mtx", write: matrix },
    File { title: "Toronto's pairs", name: "pairs", write: toronto_pairs },
];

/// The net's cells from 1, each after the prefix, with the separator between them.
fn pins(graph: &Hypergraph, net: NetId, prefix: &str, separator: &str) -> String {
    let names: Vec<String> =
        graph.pins(net).iter().map(|cell| format!("{prefix}{}", cell.index() + 1)).collect();
    names.join(separator)
}

fn two_dies(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    writeln!(out, "NumTechs 1\nTech TA 1\nLibCell MC1 2 3\nDieSize 9999 9999\nDieA TA 80\nDieB TA 80")?;
    cells_and_nets(out, graph, "MC1", " 7")
}

fn groups(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    cells_and_nets(out, graph, "12", "")
}

fn cells_and_nets(out: &mut dyn Write, graph: &Hypergraph, size: &str, weight: &str) -> io::Result<()> {
    writeln!(out, "NumCells {}", graph.cell_count())?;
    for cell in 1..=graph.cell_count() {
        writeln!(out, "Cell C{cell} {size}")?;
    }
    writeln!(out, "NumNets {}", graph.net_count())?;
    for net in graph.nets() {
        writeln!(out, "Net N{} {}{weight}", net.index() + 1, graph.pins(net).len())?;
        writeln!(out, "{}", pins(graph, net, "Cell C", "\n"))?;
    }
    Ok(())
}

fn austin(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    let listed: HashSet<_> = graph.nets().flat_map(|net| graph.pins(net)).collect();
    writeln!(out, "{}\n{}", listed.len(), graph.net_count())?;
    for net in graph.nets() {
        writeln!(out, "n{} {}", net.index(), pins(graph, net, "a", " "))?;
    }
    writeln!(out, "0.45")
}

fn ispd98(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    let cells = graph.cell_count();
    writeln!(out, "0\n{}\n{}\n{cells}\n{}", graph.pin_count(), graph.net_count(), cells - 1)?;
    for net in graph.nets() {
        for (at, cell) in graph.pins(net).iter().enumerate() {
            writeln!(out, "a{} {}", cell.index(), if at == 0 { "s O" } else { "l I" })?;
        }
    }
    Ok(())
}

fn patoh(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    writeln!(out, "1 {} {} {}", graph.cell_count(), graph.net_count(), graph.pin_count())?;
    for net in graph.nets() {
        writeln!(out, "{}", pins(graph, net, "", " "))?;
    }
    Ok(())
}

fn edges(out: &mut dyn Write, graph: &Hypergraph, prefix: &str, separator: &str) -> io::Result<()> {
    for net in graph.nets() {
        writeln!(out, "{}", pins(graph, net, prefix, separator))?;
    }
    Ok(())
}

fn matrix(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    let cells = graph.cell_count();
    writeln!(out, "%%MatrixMarket matrix coordinate pattern general\n{cells} {cells} {}", graph.net_count())?;
    edges(out, graph, "", " ")
}

fn toronto_pairs(out: &mut dyn Write, graph: &Hypergraph) -> io::Result<()> {
    for cell in 1..=graph.cell_count() {
        writeln!(out, "{cell} -1")?;
    }
    writeln!(out, "-1")?;
    edges(out, graph, "", " ")?;
    writeln!(out, "-1")
}
