//! Long proofs on more than one thread, with many seeds, and on more than one machine.

use std::time::Duration;

use anyhow::{Context, ensure};
use cutline::cluster::{Splitter, merge, work};
use cutline::render_svg::duration_text;
use cutline::{Balance, Mode, Problem, Solver, Status, Stop};
use hypergraph::testing::full_matrix;
use rayon::prelude::*;

use super::THREADS;
use crate::Selection;
use crate::estimates::Estimates;
use crate::manifest::{Circuit, Manifest};
use crate::results::{Results, Table, geometric_mean, median, over_seeds, row};

/// The seconds on two threads between which a proof counts as long.
const LONG: [f64; 2] = [0.5, 5.0];
const SEEDS: u64 = 20;
const FULL_ROWS: std::ops::RangeInclusive<usize> = 2..=80;
const FULL_LIMIT: Duration = Duration::from_secs(60);
const SPLIT: &str = "misex3c";
const JOBS: usize = 64;

/// The circuits whose proof was long in the last report.
pub fn long_proofs(manifest: &Manifest, selection: &Selection) -> anyhow::Result<Vec<Circuit>> {
    let (mut long, results) = (Vec::new(), Results::read(&selection.folders.root)?);
    for name in selection.chosen(&manifest.names(), |_| true)? {
        let mut proofs = results.proofs(&format!("suite {name}"), "seconds");
        proofs.retain(|proof| (LONG[0]..=LONG[1]).contains(&proof.1));
        let circuits = manifest.suite(name)?.load(&selection.folders)?.unwrap_or_default();
        long.extend(
            circuits.into_iter().filter(|circuit| proofs.iter().any(|proof| proof.0 == circuit.name)),
        );
    }
    ensure!(!long.is_empty(), "no circuit takes {} to {} s; this needs the public suites", LONG[0], LONG[1]);
    Ok(long)
}

pub fn threads(circuits: &[Circuit], seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "Every suite's proofs of {} to {} s, heuristics included, as geometric means over {seeds} seeds. A pair is two runs on one \
         thread each, at the same time. It shows what the machine's two cores can give.",
        LONG[0], LONG[1]
    );
    let mut table = Table::new("Threads", about, format!("cargo xtask bench threads --seeds {seeds}"));
    for circuit in circuits {
        let [one, pair, two, many] = over_seeds(seeds, geometric_mean, |seed| {
            let solver = Solver::new().mode(Mode::Exact).seed(seed);
            let seconds = |threads| anyhow::Ok(circuit.solve(&solver.clone().threads(threads))?.seconds());
            let (first, second) = rayon::join(|| seconds(1), || seconds(1));
            Ok([seconds(1)?, first?.midpoint(second?), seconds(THREADS)?, seconds(64)?])
        })?;
        table.push(row! {
            "circuit": circuit.name,
            "one_thread_seconds": one,
            "pair_seconds": pair,
            "two_threads_seconds": two,
            "speed-up": one / two,
            "share_of_the_pair": pair / 2.0 / two,
            "64_threads_over_two": many / two,
        });
    }
    let [speed_up, share, many] = ["speed-up", "share_of_the_pair", "64_threads_over_two"]
        .map(|column| geometric_mean(table.numbers(column)));
    table.summary.push(format!(
        "Two threads are {speed_up:.2} times as fast as one, which is {share:.2} of what a pair gets. `--threads 64` takes \
         {many:.2} of their time."
    ));
    Ok(table)
}

pub fn seeds(circuits: &[Circuit]) -> anyhow::Result<Table> {
    let about = format!(
        "Every suite's proofs of {} to {} s, on {THREADS} threads with {SEEDS} seeds.",
        LONG[0], LONG[1]
    );
    let (mut table, mut estimates) =
        (Table::new("Seeds", about, "cargo xtask bench seeds"), Estimates::default());
    let (solver, mut steady) = (Solver::new().mode(Mode::Exact).threads(THREADS), 0);
    let slowest_full = FULL_ROWS
        .map(|rows| prove_full_matrix(&solver, rows))
        .try_fold(0.0, |most, own| own.map(|own| own.max(most)))?;
    for circuit in circuits {
        let mut times = Vec::new();
        for seed in 0..SEEDS {
            let outcome = circuit.solve(&solver.clone().seed(seed))?;
            estimates.add(&outcome);
            times.push(outcome.seconds());
        }
        let (slowest, middle) = (times.iter().copied().fold(0.0, f64::max), median(times));
        steady += usize::from(slowest <= 3.0 * middle);
        table.push(row! { "circuit": circuit.name, "median_seconds": middle, "slowest_over_median": slowest / middle });
    }
    table.summary.push(format!(
        "On {steady} of {} circuits, the slowest seed takes at most 3 times the median.",
        circuits.len()
    ));
    table.summary.extend(estimates.summary());
    table.summary.push(format!(
        "Each full matrix of {} to {} rows is proven within {}.",
        FULL_ROWS.start(),
        FULL_ROWS.end(),
        duration_text(slowest_full)
    ));
    Ok(table)
}

/// The seconds. The best split cuts every column, and a row too if no side has room for half the rows, rounded up.
fn prove_full_matrix(solver: &Solver, rows: usize) -> anyhow::Result<f64> {
    let problem = Problem::new(&full_matrix(rows), &Balance::Epsilon("0.03".parse()?))?;
    let cuts_a_row = (rows * rows.div_ceil(2)) as u64 > problem.capacity(cutline::Side::Zero);
    let outcome = solver.clone().time_limit(FULL_LIMIT).solve(&problem)?;
    ensure!(outcome.status == Status::Optimal, "the full matrix of {rows} rows is not proven in time");
    ensure!(
        outcome.cut() == Some(rows as u64 + u64::from(cuts_a_row)),
        "the full matrix of {rows} rows has the wrong optimum"
    );
    Ok(outcome.seconds())
}

pub fn cluster(circuits: &[Circuit]) -> anyhow::Result<Table> {
    let about = format!(
        "`mcnc` {SPLIT} in one piece on one thread, and split {JOBS} ways with each job on one thread, {THREADS} at a time."
    );
    let mut table = Table::new("Cluster", about, "cargo xtask bench cluster");
    let circuit =
        circuits.iter().find(|circuit| circuit.name == SPLIT).context("the suite lacks the circuit")?;
    let folder = tempfile::tempdir()?;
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
