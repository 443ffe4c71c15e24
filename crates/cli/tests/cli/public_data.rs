//! The public circuits against their reference figures. `CUTLINE_DATA` names the folder.

use std::path::PathBuf;

use cutline::netlist_io::Reader;
use cutline::spreading_bound::{Network, Spreading};
use cutline::{
    Balance, CellId, Mode, NetId, Netlist, NetlistBuilder, Problem, Side, Solver, Start, Status, Stop, parts,
};
use serde_json::Value;

/// A proof is given up once its nodes have passed over this many pins.
const EFFORT: u64 = 1_000_000;

fn data() -> PathBuf {
    std::env::var_os("CUTLINE_DATA").map_or(crate::project().join("data"), PathBuf::from)
}

/// Each file's name, netlist and balance rule, with its entry in the manifest.
fn references() -> Vec<(String, Netlist, Balance, Value)> {
    let folder = data();
    let manifest = std::fs::read_to_string(crate::project().join("benchmarks/manifest.toml")).unwrap();
    let manifest: Value = toml::from_str(&manifest).unwrap();
    let mut references = Vec::new();
    for suite in manifest["suite"].as_array().unwrap().iter().filter(|suite| suite["source"].is_string()) {
        for entry in suite["circuit"].as_array().unwrap() {
            let file = format!("{}/{}", suite["name"].as_str().unwrap(), entry["file"].as_str().unwrap());
            if entry["rebuilt"] == true && !folder.join(&file).exists() {
                continue;
            }
            let loaded = Reader::new()
                .read(folder.join(&file))
                .expect("the public data is needed: run `cargo xtask fetch`");
            let balance = suite["epsilon"]
                .as_str()
                .map_or(loaded.balance, |text| Balance::Epsilon(text.parse().unwrap()));
            references.push((file, loaded.netlist, balance, entry.clone()));
        }
    }
    references
}

/// The same netlist with its cells and nets in another order.
fn shuffled(netlist: &Netlist) -> Netlist {
    const PRIME: usize = 7919;
    let graph = netlist.graph();
    let moved = |cell: &CellId| CellId::new((cell.index() + 1) * PRIME % graph.cell_count());
    let mut builder = NetlistBuilder::new();
    builder.add_unit_cells(graph.cell_count()).unwrap();
    for cell in graph.cells() {
        builder.set_size(moved(&cell), Side::BOTH.map(|side| netlist.size(cell, side))).unwrap();
    }
    for net in graph.nets().map(|net| NetId::new(net.index() * PRIME % graph.net_count())) {
        builder.add_net("", graph.weight(net), graph.pins(net).iter().map(moved)).unwrap();
    }
    builder.build()
}

#[test]
#[ignore = "needs the public data"]
fn every_file_loads_and_no_known_optimum_is_contradicted() {
    let references = references();
    assert!(references.len() >= 184);
    let mut proofs = 0;
    for (file, netlist, balance, entry) in references {
        let graph = netlist.graph();
        assert!(entry["cells"] == graph.cell_count() && entry["nets"] == graph.net_count(), "{file}");
        let Some(optimum) = entry["cut"].as_u64().filter(|_| entry["cut"] == entry["bound"]) else {
            continue;
        };
        let start = if graph.cell_count() <= 300 { Start::None } else { Start::Mix };
        for (netlist, start) in [(netlist.clone(), Start::Mix), (shuffled(&netlist), start)] {
            let (problem, stop) = (Problem::new(&netlist, &balance).unwrap(), Stop::new());
            let give_up = |progress: &cutline::Progress| {
                if progress.nodes * graph.pin_count() as u64 > EFFORT {
                    stop.cancel();
                }
            };
            let solver = Solver::new().mode(Mode::Exact).start(start).stop(stop.clone());
            let outcome = solver.solve_observed(&problem, give_up).unwrap();
            assert!(
                outcome.lower_bound <= optimum && outcome.cut().is_none_or(|cut| optimum <= cut),
                "{file}"
            );
            proofs += usize::from(outcome.status == Status::Optimal);
        }
    }
    assert!(proofs >= 150, "only {proofs} proofs");
}

#[test]
#[ignore = "needs the public data"]
fn the_spreading_bound_exceeds_no_known_cut() {
    let mut close = 0;
    for (file, netlist, balance, entry) in references() {
        let Some(cut) = entry["cut"].as_u64().filter(|_| netlist.graph().cell_count() <= 3000) else {
            continue;
        };
        let mut bound = Spreading::new(Network::new(&Problem::new(&netlist, &balance).unwrap()));
        bound.advance(40, &Stop::new());
        assert!(bound.lower_bound() <= cut, "{file}");
        close += usize::from(10 * bound.lower_bound() >= 7 * cut);
    }
    assert!(close >= 80, "only {close} bounds are close");
}

#[test]
#[ignore = "needs the public data"]
fn real_cell_areas_are_split_exactly_at_a_fair_cut() {
    let loaded = Reader::new().read(data().join("areas/ibm01.area.hgr"));
    let netlist = loaded.expect("docs/benchmarks.md says where this file is from").netlist;
    let halves = Solver::new().mode(Mode::Quick).solve(&Problem::new(&netlist, &Balance::Exact).unwrap());
    assert!(halves.unwrap().cut().unwrap() <= 330);
    let problem = parts::Problem::new(&netlist, 4, &parts::Rule::Even).unwrap();
    assert!(Solver::new().mode(Mode::Heuristic).solve_parts(&problem).unwrap().cut().unwrap() <= 560);
}

#[test]
#[ignore = "needs the public data"]
fn the_courses_files_have_their_published_cuts() {
    let desk = crate::Desk::new();
    let folder = data().join("courses");
    for entry in std::fs::read_dir(folder).expect("docs/benchmarks.md has the sources").map(Result::unwrap) {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    for (file, optimum) in [("pairs1", 10), ("pairs2", 21), ("austin.txt", 6), ("small.netD", 3)] {
        let result = desk.run(&format!("solve {file} --json"), 0).json();
        assert!(result["cut"] == optimum && result["status"] == "optimal", "{file}");
    }
    for (files, cut) in
        [("weighted-dies.txt weighted-dies.out", 6268), ("groups.txt groups-4.out -k 4", 3483)]
    {
        assert_eq!(desk.run(&format!("verify {files} --json"), 0).json()["cut"], cut);
    }
}
