//! Long proofs on more than one thread, and on more than one machine.

use anyhow::{Context, ensure};
use cutline::cluster::{Splitter, merge, work};
use cutline::render_svg::duration_text;
use cutline::{Mode, Solver, Stop};
use rayon::prelude::*;

use super::THREADS;
use crate::manifest::Circuit;
use crate::results::{Table, geometric_mean, range_text, row};

const TIMED: [&str; 7] = ["t481", "duke2", "s5378", "tseng", "scf", "e64", "misex3c"];
const SPLIT: &str = "misex3c";
const JOBS: usize = 64;

fn find<'a>(circuits: &'a [Circuit], name: &str) -> anyhow::Result<&'a Circuit> {
    circuits.iter().find(|circuit| circuit.name == name).with_context(|| format!("the suite has no {name}"))
}

pub fn threads(circuits: &[Circuit], seeds: u64) -> anyhow::Result<Table> {
    let mut table = Table::new(
        "Threads",
        format!(
            "`--mode exact` on `mcnc` circuits, heuristics included, as geometric means over {seeds} seeds."
        ),
        format!("cargo xtask bench threads --seeds {seeds}"),
    );
    for name in TIMED {
        let (circuit, mut runs) = (find(circuits, name)?, Vec::new());
        for seed in 0..seeds {
            let solve = |threads| circuit.solve(&Solver::new().mode(Mode::Exact).seed(seed).threads(threads));
            let (one, two) = (solve(1)?, solve(THREADS)?);
            ensure!(one.cut() == two.cut(), "{name}: the cut depends on the threads");
            runs.push([one, two]);
        }
        let [one, two] = [0, 1].map(|at| geometric_mean(runs.iter().map(|run| run[at].seconds())));
        table.push(row! {
            "circuit": name,
            "cut": runs[0][0].cut(),
            "nodes": geometric_mean(runs.iter().map(|run| run[0].statistics.nodes as f64)),
            "one_thread_seconds": one,
            "two_threads_seconds": two,
            "speed-up": one / two,
        });
    }
    table.summary.push(format!(
        "Two threads are {} times as fast as one, and {:.2} in the geometric mean.",
        range_text(table.numbers("speed-up"), 2),
        geometric_mean(table.numbers("speed-up"))
    ));
    table.summary.extend(
        super::scale::peak_megabytes()
            .map(|peak| format!("The whole task, with every circuit loaded, peaks at {peak:.0} MB.")),
    );
    Ok(table)
}

pub fn cluster(circuits: &[Circuit]) -> anyhow::Result<Table> {
    let about = format!(
        "`mcnc` {SPLIT} in one piece on one thread, and split {JOBS} ways with each job on one thread, {THREADS} at a time."
    );
    let mut table = Table::new("Cluster", about, "cargo xtask bench cluster");
    let (circuit, folder) = (find(circuits, SPLIT)?, tempfile::tempdir()?);
    let whole = circuit.solve(&Solver::new().mode(Mode::Exact).threads(1))?;
    let started = std::time::Instant::now();
    let split = Splitter::new(JOBS).split(&circuit.problem, folder.path())?;
    let splitting = started.elapsed().as_secs_f64();
    ensure!(!split.jobs.is_empty(), "splitting has proven {SPLIT}; measure a harder circuit");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build()?;
    pool.install(|| {
        split.jobs.par_iter().with_max_len(1).try_for_each(|job| work(job, 1, &Stop::new()).map(drop))
    })?;
    let merged = merge(folder.path(), None)?;
    ensure!(
        (merged.outcome.status, merged.outcome.cut()) == (whole.status, whole.cut()),
        "the jobs disagree with the whole"
    );

    let (jobs, longest) =
        (merged.job_seconds.iter().sum::<f64>(), merged.job_seconds.iter().copied().fold(0.0, f64::max));
    table.push(row! { "run": "whole", "nodes": whole.statistics.nodes, "seconds": whole.seconds() });
    table.push(row! { "run": "split", "nodes": merged.outcome.statistics.nodes, "seconds": splitting + jobs, "splitting_seconds": splitting, "longest_job_seconds": longest });
    table.summary.push(format!(
        "The split costs {:.2}× the work of the whole, and its longest job holds {:.1} % of the jobs' time.",
        (splitting + jobs) / whole.seconds(),
        100.0 * longest / jobs
    ));
    let projected = splitting + longest;
    table.summary.push(format!("Projection for {JOBS} cores, not measured: {}, or {:.0}× one core; {:.0}× without the time to split.", duration_text(projected), whole.seconds() / projected, whole.seconds() / longest));
    Ok(table)
}
