//! What each idea is worth: from the textbook search to the default, one change at a time.

use std::time::Duration;

use cutline::bnb_core::{Bound, BranchOn, Options, Strategy};
use cutline::{Mode, Solver, Start, Status};
use serde_json::json;

use crate::Selection;
use crate::manifest::Manifest;
use crate::results::{Table, row};

const LIMIT: Duration = Duration::from_secs(1);
type Source = (&'static str, &'static [&'static str]);
/// Each table's key, and the circuits that it takes from each suite.
const TABLES: [(&str, &[Source]); 2] = [
    ("bundled", &[("bundled", &["adder4", "alu4", "multiplier4", "crossbar4"])]),
    ("public", &[("ubc-a3", &["cm138a", "cm162a", "cm150a", "cc", "twocm"]), ("ubc-a2", &["alu2", "C880"])]),
];

fn methods() -> Vec<(&'static str, Solver)> {
    let textbook = Options::new().branch_on(BranchOn::Cells).bound(Bound::Cut);
    let with = |start: Start, options: &Options| {
        Solver::new().mode(Mode::Exact).threads(1).start(start).search(options.clone())
    };
    vec![
        ("textbook: cells, cut bound, no start", with(Start::None, &textbook)),
        ("textbook, random start", with(Start::Random, &textbook)),
        ("textbook, annealing start", with(Start::Annealing, &textbook)),
        ("textbook, FM start", with(Start::Fm, &textbook)),
        ("FM start, best-first", with(Start::Fm, &textbook.clone().strategy(Strategy::BestFirst))),
        (
            "FM start, cyclic best-first",
            with(Start::Fm, &textbook.clone().strategy(Strategy::CyclicBestFirst)),
        ),
        ("FM start, two threads", with(Start::Fm, &textbook).threads(2)),
        ("FM start, flow bound", with(Start::Fm, &textbook.clone().bound(Bound::Flow))),
        ("FM start, packing bound", with(Start::Fm, &textbook.clone().bound(Bound::Packing))),
        ("FM start, nets, cut bound", with(Start::Fm, &Options::new().bound(Bound::Cut))),
        ("FM start, nets, flow bound", with(Start::Fm, &Options::new().bound(Bound::Flow))),
        ("FM start, nets, packing bound", with(Start::Fm, &Options::new().bound(Bound::Packing))),
        ("default", Solver::new().mode(Mode::Exact)),
    ]
}

pub fn run(manifest: &Manifest, selection: &Selection) -> anyhow::Result<()> {
    let limit = selection.time_limit.unwrap_or(LIMIT);
    'tables: for (key, sources) in TABLES {
        let mut circuits = Vec::new();
        for (suite, names) in sources {
            let Some(loaded) = manifest.suite(suite)?.load(&selection.folders)? else { continue 'tables };
            circuits.extend(loaded.into_iter().filter(|circuit| names.contains(&circuit.name.as_str())));
        }
        let about = format!(
            "Nodes and time to a proof, within {} s, on one thread unless stated. The default uses all cores.",
            limit.as_secs_f64()
        );
        let mut table =
            Table::new(format!("Ablation on {key} circuits"), about, selection.command("report", "ablation"));
        let mut counts = Vec::new();
        for (method, solver) in methods() {
            let (mut cells, mut proven) = (row! { "method": method }, 0);
            for circuit in &circuits {
                let outcome = circuit.solve(&solver.clone().time_limit(limit))?;
                let is_proven = outcome.status == Status::Optimal;
                proven += usize::from(is_proven);
                let result = json!({ "proven": is_proven, "nodes": outcome.statistics.nodes, "seconds": outcome.seconds() });
                cells.push((circuit.name.clone(), result));
            }
            table.push(cells);
            counts.push(proven);
        }
        if let [textbook, .., default] = counts[..] {
            table.summary.push(format!(
                "Within the limit, the textbook search proves {textbook} of {}, and the default {default}.",
                circuits.len()
            ));
        }
        table.save(&selection.folders.root, &format!("ablation {key}"))?;
    }
    Ok(())
}
