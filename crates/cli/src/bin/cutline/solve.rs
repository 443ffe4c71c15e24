//! `cutline solve`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::bail;
use cutline::bnb_core::Options;
use cutline::render_svg::Page;
use cutline::{Balance, Outcome, Problem, Solver, Stop, netlist_io, write_atomically};

use crate::args::{Products, Solve};
use crate::input::Input;
use crate::progress::ProgressLine;
use crate::terminal::{self, note};
use crate::{Exit, json, outputs, render, summary};

/// From this many pins, the first step of a run is long enough to show progress at once.
const SLOW_START_PINS: usize = 50_000;

/// A netlist that has been solved.
pub struct Solved {
    pub input: Input,
    pub problem: Problem,
    pub balance: Balance,
    pub outcome: Outcome,
    reading: Duration,
    writing: Duration,
}

pub fn run(args: &Solve, show_progress: bool) -> anyhow::Result<Exit> {
    let is_batch = args.netlists.len() > 1;
    if is_batch && args.files_to_write().next().is_some() {
        bail!(
            "the flags that write a file take one netlist\n  help: solve the netlists one by one, or use `--json`"
        );
    }
    // Reading a stream may wait for ever, so until a netlist is in, a signal just ends the process.
    let stop = std::cell::LazyCell::new(terminal::stop_on_signal);
    let name_width =
        args.netlists.iter().map(|path| path.to_string_lossy().chars().count()).max().unwrap_or(0);
    if is_batch && !args.products.json {
        summary::print_table_head(name_width)?;
    }
    let mut exit = Exit::Success;
    for path in &args.netlists {
        let mut solved = match solve(args, path, || stop.clone(), show_progress) {
            Ok(solved) => solved,
            Err(error) => {
                exit = terminal::fail(&error);
                continue;
            }
        };
        // A file that fails now must not cost the result, nor the other files.
        let started = Instant::now();
        for error in write_files(&solved, &args.products) {
            exit = terminal::fail(&error);
        }
        solved.writing = started.elapsed();
        match (args.products.json, is_batch) {
            (true, _) => terminal::print_json(&json::solved(&solved))?,
            (false, true) => summary::print_table_row(&solved, name_width)?,
            (false, false) => summary::print(&solved)?,
        }
        if let Some(reason) = solved.obstacle().filter(|_| args.products.json || is_batch) {
            note(&format!("{}: {reason}", solved.input.name));
        }
        exit = exit.max(Exit::from_success(solved.outcome.solution.is_some()));
        if stop.is_cancelled() {
            break;
        }
    }
    Ok(exit)
}

fn solve(
    args: &Solve,
    path: &Path,
    stop: impl FnOnce() -> Stop,
    show_progress: bool,
) -> anyhow::Result<Solved> {
    let started = Instant::now();
    let input = Input::read(path, &args.reading)?;
    let (problem, balance) = input.problem(&args.rules)?;
    let spool = args
        .checkpoint
        .as_ref()
        .filter(|_| args.products.certificate.is_some())
        .map(|path| path.with_added_extension("spool"));
    outputs::check(
        args.files_to_write().chain(&spool),
        input.files.iter().chain(&args.rules.fixed).chain(&args.initial),
    )?;

    let (tuning, products) = (&args.tuning, &args.products);
    let search = (Options::new().strategy(tuning.search).branch_on(tuning.branch_on).bound(tuning.bound))
        .queue_bytes(tuning.queue_memory.saturating_mul(1 << 20))
        .record_tree(products.tree_svg.is_some() || products.html.is_some());
    let mut solver =
        Solver::new().mode(args.mode).start(tuning.start).seed(args.seed).search(search).stop(stop());
    solver = args.threads.into_iter().map(usize::from).fold(solver, Solver::threads);
    solver = products.certificate.iter().fold(solver, Solver::certificate);
    if let Some(path) = &args.checkpoint {
        solver = solver.checkpoint(path, args.checkpoint_interval);
    }
    if let Some(path) = &args.initial {
        let (partition, _) = input.partition(path)?;
        if let Err(fault) = problem.check(partition.clone()) {
            note(&format!("{}: {fault}; it is repaired first", path.display()));
        }
        solver = solver.initial(partition);
    }
    let reading = started.elapsed();
    solver = args
        .time_limit
        .into_iter()
        .map(|limit| limit.saturating_sub(reading))
        .fold(solver, Solver::time_limit);

    let mut line = ProgressLine::new(show_progress);
    if problem.graph().pin_count() >= SLOW_START_PINS {
        line.start();
    }
    let outcome = solver.solve_observed(&problem, |progress| line.update(progress))?;
    Ok(Solved { input, problem, balance, outcome, reading, writing: Duration::ZERO })
}

/// Writes every file that can be written, and returns the errors of the others.
fn write_files(solved: &Solved, products: &Products) -> Vec<anyhow::Error> {
    let Solved { input, problem, outcome, .. } = solved;
    let mut errors = Vec::new();
    let mut write = |path: &Option<PathBuf>,
                     content: &dyn Fn(&mut dyn std::io::Write) -> std::io::Result<()>| {
        errors.extend(
            path.as_ref().and_then(|path| write_atomically(path, content).err()).map(anyhow::Error::from),
        );
    };
    write(&products.tree_svg, &|out| out.write_all(outcome.tree_picture(&input.netlist).svg().as_bytes()));
    write(&products.convergence_svg, &|out| out.write_all(outcome.convergence_chart().svg().as_bytes()));
    let Some(partition) = outcome.solution.as_ref().map(|best| best.partition()) else {
        for path in [&products.output, &products.svg, &products.html].into_iter().flatten() {
            note(&format!("{} is not written, as there is no partition", path.display()));
        }
        return errors;
    };
    let picture = || {
        render::picture(input, problem, partition, Some(outcome.lower_bound)).map_err(std::io::Error::other)
    };
    write(&products.output, &|out| netlist_io::write_partition(out, &input.netlist, partition, input.format));
    write(&products.svg, &|out| out.write_all(picture()?.svg().as_bytes()));
    write(&products.html, &|out| {
        let page = Page::new(picture()?)
            .fact("Balance", solved.balance.to_string())
            .fact("Search", summary::search(outcome));
        let page = page
            .fact("Time", summary::duration(outcome.seconds()))
            .tree(outcome.tree_picture(&input.netlist));
        out.write_all(page.chart(outcome.convergence_chart()).html().as_bytes())
    });
    errors
}

impl Solve {
    fn files_to_write(&self) -> impl Iterator<Item = &PathBuf> {
        let Products { output, svg, tree_svg, convergence_svg, html, certificate, json: _ } = &self.products;
        [output, svg, tree_svg, convergence_svg, html, certificate, &self.checkpoint].into_iter().flatten()
    }
}

impl Solved {
    pub fn times(&self) -> [(&'static str, f64); 4] {
        let outcome = &self.outcome;
        [
            ("reading", self.reading),
            ("heuristics", outcome.heuristic_time),
            ("search", outcome.search_time),
            ("writing", self.writing + outcome.storage_time),
        ]
        .map(|(name, time)| (name, time.as_secs_f64()))
    }
}
