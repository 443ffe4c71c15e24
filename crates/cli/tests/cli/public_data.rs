//! The public circuits against their reference figures. `CUTLINE_DATA` names the folder.

use std::path::PathBuf;

use cutline::netlist_io::Reader;
use cutline::{Balance, Mode, Netlist, Problem, Solver, Start, Status};

/// Each file's netlist, its counts of cells and nets, and its optimum if one is known.
fn references() -> Vec<(String, Netlist, [usize; 2], Option<u64>)> {
    let folder =
        std::env::var_os("CUTLINE_DATA").map_or(crate::project().join("../shared/data"), PathBuf::from);
    let manifest = std::fs::read_to_string(crate::project().join("benchmarks/manifest.toml")).unwrap();
    let manifest: serde_json::Value = toml::from_str(&manifest).unwrap();
    let mut references = Vec::new();
    for suite in manifest["suite"].as_array().unwrap().iter().filter(|suite| suite["source"].is_string()) {
        for entry in suite["circuit"].as_array().unwrap() {
            let file = format!("{}/{}", suite["name"].as_str().unwrap(), entry["file"].as_str().unwrap());
            let loaded = Reader::new()
                .read(folder.join(&file))
                .expect("the public data is needed: run `cargo xtask fetch`");
            let counts = ["cells", "nets"].map(|count| entry[count].as_u64().unwrap() as usize);
            references.push((
                file,
                loaded.netlist,
                counts,
                entry["cut"].as_u64().filter(|_| entry["cut"] == entry["bound"]),
            ));
        }
    }
    references
}

/// The same netlist with its cells and nets in another order.
fn shuffled(netlist: &Netlist) -> Netlist {
    const PRIME: usize = 7919;
    let graph = netlist.graph();
    let pins = |net: usize| {
        graph
            .pins(cutline::NetId::new(net * PRIME % graph.net_count()))
            .iter()
            .map(|cell| (cell.index() + 1) * PRIME % graph.cell_count())
    };
    Netlist::from_nets(graph.cell_count(), (0..graph.net_count()).map(|net| pins(net).collect::<Vec<_>>()))
        .unwrap()
}

#[test]
#[ignore = "needs the public data"]
fn every_file_loads_and_every_known_optimum_is_proven() {
    let references = references();
    assert_eq!(references.len(), 111);
    for (file, netlist, counts, optimum) in references {
        assert_eq!([netlist.graph().cell_count(), netlist.graph().net_count()], counts, "{file}");
        let start = if counts[0] <= 300 { Start::None } else { Start::Mix };
        for (netlist, start) in
            optimum.into_iter().flat_map(|_| [(netlist.clone(), Start::Mix), (shuffled(&netlist), start)])
        {
            let outcome = Solver::new()
                .mode(Mode::Exact)
                .start(start)
                .solve(&Problem::new(&netlist, &Balance::Exact).unwrap())
                .unwrap();
            assert_eq!((outcome.status, outcome.cut()), (Status::Optimal, optimum), "{file}");
        }
    }
}
