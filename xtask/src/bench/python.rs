//! The installed Python package, alone and inside cotengra. `xtask/python_bench.py` does the measuring.

use std::path::Path;

use anyhow::ensure;
use cutline::render_svg::duration_text;
use serde_json::Value;

use crate::commands::output;
use crate::peer::Peers;
use crate::results::{Table, geometric_mean, range_text};

pub fn calls(peers: &Peers, data: &Path, seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "The calls of ten random trials of cotengra's KaHyPar method, for each of {seeds} seeds, on one thread. Times are means: \
         Cutline's from the tensors' indices to the list of parts, and KaHyPar's of its `partition` alone. Ratios are geometric \
         means. Both may leave parts empty, which Cutline uses more. So the last columns take only the calls in which KaHyPar \
         fills every part, and make Cutline fill them too."
    );
    let command = format!("cargo xtask bench python-calls --seeds {seeds}");
    let mut table = Table::new("Python: the calls of cotengra", about, command);
    measure(&mut table, peers, "calls", data, seeds)?;
    table.summary.push(format!(
        "Over the networks, Cutline is {} times as fast as KaHyPar. Its cut is {} of KaHyPar's, and {} with every part filled.",
        range_text(table.numbers("speed-up"), 1),
        range_text(table.numbers("cut_ratio"), 3),
        range_text(table.numbers("filled_cut_ratio"), 3)
    ));
    Ok(table)
}

pub fn search(peers: &Peers, data: &Path, seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "The cost in multiplications after 20 s of cotengra's `HyperOptimizer` with Optuna and its default refinement, on one \
         thread with {seeds} seeds. The ratio is the geometric mean over the seeds. The method's settings were chosen on the \
         published networks, and not on the generated ones."
    );
    let command = format!("cargo xtask bench python-search --seeds {seeds}");
    let mut table = Table::new("Python: the search of cotengra", about, command);
    measure(&mut table, peers, "search", data, seeds)?;
    table.summary.push(format!(
        "The cost with Cutline is {} of that with KaHyPar, and {:.2} in the geometric mean.",
        range_text(table.numbers("cost_ratio"), 2),
        geometric_mean(table.numbers("cost_ratio"))
    ));
    Ok(table)
}

pub fn overhead(peers: &Peers, data: &Path) -> anyhow::Result<Table> {
    let about =
        "Whole calls from Python, with default options. A netlist is made and checked, but not solved.";
    let mut table =
        Table::new("Python: small calls and large arrays", about, "cargo xtask bench python-overhead");
    measure(&mut table, peers, "overhead", data, 1)?;
    if let [six_cells, _, million_pins, ..] = table.numbers("median_seconds")[..] {
        table.summary.push(format!(
            "Solving six cells takes {}, and a million pins pass from NumPy in {}.",
            duration_text(six_cells),
            duration_text(million_pins)
        ));
    }
    Ok(table)
}

fn measure(table: &mut Table, peers: &Peers, what: &str, data: &Path, seeds: u64) -> anyhow::Result<()> {
    peers.require(&["cutline", "cotengra", "kahypar", "optuna"])?;
    let networks = data.join("tensor");
    ensure!(
        what == "overhead" || networks.is_dir(),
        "{} is missing; docs/benchmarks.md says where its networks come from",
        networks.display()
    );
    let mut script = peers.script("python_bench.py");
    script.arg(what).arg(networks).arg(seeds.to_string()).env("OMP_NUM_THREADS", "1");
    for line in output(&mut script)?.lines() {
        table.push(serde_json::from_str::<Vec<(String, Value)>>(line)?);
    }
    Ok(())
}
