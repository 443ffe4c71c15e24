//! How fast files are read.

mod writers;

use std::path::Path;
use std::time::Instant;

use anyhow::ensure;
use cutline::netlist_io::{Format, MatrixModel, Reader, write_netlist};
use cutline::{Netlist, NetlistBuilder};

use self::writers::{GRAPH_FILES, NETLIST_FILES};
use crate::generate::{local_netlist, unstructured_netlist};
use crate::results::{Table, range_text, row};

const RUNS: usize = 7;

/// The seconds that it takes. The file must have the pins of `netlist`, perhaps in another order.
fn time(path: &Path, netlist: &Netlist) -> anyhow::Result<f64> {
    let started = Instant::now();
    let loaded = Reader::new().matrix_model(MatrixModel::Graph).read(path)?;
    let seconds = started.elapsed().as_secs_f64();
    let counts = |netlist: &Netlist| (netlist.graph().net_count(), netlist.graph().pin_count());
    ensure!(counts(&loaded.netlist) == counts(netlist), "{} was misread", path.display());
    Ok(seconds)
}

fn write_hmetis(path: &Path, netlist: &Netlist) -> anyhow::Result<()> {
    Ok(cutline::write_atomically(path, |out| write_netlist(out, netlist, Format::Hmetis))?)
}

fn generated(kind: &str, cells: usize) -> anyhow::Result<Netlist> {
    Ok(if kind == "local" { local_netlist(cells, 0)? } else { unstructured_netlist(cells, 0)? })
}

pub fn hmetis() -> anyhow::Result<Table> {
    let about =
        format!("A generated hMETIS file, from the page cache to a finished netlist; the best of {RUNS}.");
    let mut table = Table::new("Reading", about, "cargo xtask bench reading");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("generated.hgr");
    for (kind, cells) in
        [("local", 330_000), ("local", 3_300_000), ("random", 310_000), ("random", 3_100_000)]
    {
        let netlist = generated(kind, cells)?;
        write_hmetis(&path, &netlist)?;
        let mut seconds = f64::MAX;
        for _ in 0..RUNS {
            seconds = seconds.min(time(&path, &netlist)?);
        }
        let megabytes = path.metadata()?.len() as f64 / 1e6;
        table.push(row! { "netlist": kind, "pins": netlist.graph().pin_count(), "MB": megabytes, "seconds": seconds, "MB/s": megabytes / seconds });
    }
    table.summary.push(format!("It reads {} MB a second.", range_text(table.numbers("MB/s"), 0)));
    Ok(table)
}

pub fn formats() -> anyhow::Result<Table> {
    let about = format!(
        "The same netlists of a million pins in other formats, each read in turns with its hMETIS file; the best of {RUNS}. \
         For the formats of graphs, each net is made a path. The speed is hMETIS's time divided by the format's."
    );
    let mut table = Table::new("Reading: other formats", about, "cargo xtask bench reading");
    let folder = tempfile::tempdir()?;
    let plain_path = folder.path().join("generated.hgr");
    for kind in ["local", "random"] {
        let (netlist, graph) = (generated(kind, 320_000)?, as_paths(&generated(kind, 230_000)?)?);
        for (netlist, files) in [(netlist, &NETLIST_FILES[..]), (graph, &GRAPH_FILES[..])] {
            write_hmetis(&plain_path, &netlist)?;
            for file in files {
                let path = folder.path().join(file.name);
                cutline::write_atomically(&path, |out| (file.write)(out, netlist.graph()))?;
                let (mut seconds, mut plain_seconds) = (f64::MAX, f64::MAX);
                for _ in 0..RUNS {
                    plain_seconds = plain_seconds.min(time(&plain_path, &netlist)?);
                    seconds = seconds.min(time(&path, &netlist)?);
                }
                table.push(row! {
                    "netlist": kind, "format": file.title, "pins": netlist.graph().pin_count(),
                    "MB": path.metadata()?.len() as f64 / 1e6, "seconds": seconds, "speed": plain_seconds / seconds
                });
            }
        }
    }
    table
        .summary
        .push(format!("They are read at {} of hMETIS's speed.", range_text(table.numbers("speed"), 2)));
    Ok(table)
}

/// A graph with an edge between each two pins that follow each other in a net.
fn as_paths(netlist: &Netlist) -> anyhow::Result<Netlist> {
    let (graph, mut edges) = (netlist.graph(), cutline::hypergraph::Edges::pattern());
    for pair in graph.nets().flat_map(|net| graph.pins(net).windows(2)) {
        edges.add(pair[0], pair[1], 1);
    }
    let mut builder = NetlistBuilder::new();
    builder.add_unit_cells(graph.cell_count())?;
    edges.add_to(&mut builder)?;
    Ok(builder.build())
}
