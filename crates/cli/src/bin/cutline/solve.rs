//! `cutline solve`.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::bail;
use cutline::bnb_core::{Bound, Options};
use cutline::{Solver, Stop};

use crate::answer::{Answer, Times, outcome_and_failures};
use crate::args::{Products, Solve};
use crate::exit::Exit;
use crate::input::Input;
use crate::progress::ProgressLine;
use crate::solved::Solved;
use crate::terminal::note;
use crate::{outputs, parts, signals, summary};

pub fn run(args: &Solve, show_progress: bool) -> anyhow::Result<Exit> {
    let is_batch = args.netlists.len() > 1;
    if is_batch && args.files_to_write().next().is_some() {
        bail!(
            "the flags that write a file take one netlist\n  help: solve the netlists one by one, or use `--json`"
        );
    }
    // Reading a stream may wait for ever, so until a netlist is in, a signal just ends the process.
    let stop = LazyCell::new(signals::stop_on_signal);
    let stream = outputs::result_stream(args.products.texts(), args.products.certificate.as_ref());
    let name_width =
        args.netlists.iter().map(|path| path.to_string_lossy().chars().count()).max().unwrap_or(0);
    if is_batch && !args.products.json {
        summary::print_table_head(name_width)?;
    }
    let mut exit = Exit::Success;
    for path in &args.netlists {
        let (mut solved, mut failures) = match solve(args, path, || stop.clone(), show_progress) {
            Ok(finished) => finished,
            Err(error) => {
                exit = exit.after([error]);
                continue;
            }
        };
        // A file that fails now must not cost the result, nor the other files.
        failures.extend(solved.write_files(&args.products));
        let result = solved.json();
        let printed = match (args.products.json, is_batch) {
            (true, _) => stream.print_json(&result),
            (false, true) => summary::print_table_row(&result, name_width),
            (false, false) => solved.summary().and_then(|rows| stream.print_rows(&rows)),
        };
        if let Some(fields) = result.solve.as_ref().filter(|_| args.products.json || is_batch)
            && let Some(reason) = &fields.reason
        {
            note(&format!("{}: {reason}", fields.file));
        }
        exit = exit.max(Exit::from_success(result.cut.is_some())).after(failures);
        printed?;
        if stop.is_cancelled() {
            break;
        }
    }
    Ok(exit)
}

/// The solved netlist, and the errors of the files that the run could not keep.
fn solve(
    args: &Solve,
    path: &Path,
    stop: impl FnOnce() -> Stop,
    show_progress: bool,
) -> anyhow::Result<(Box<dyn Answer>, Vec<anyhow::Error>)> {
    let started = Instant::now();
    let mut input = Input::read(path, &args.reading)?;
    check_outputs(args, &input)?;
    let mut solver = args.solver().stop(stop());
    if let Some(request) = parts::Request::of(&input, &args.rules)? {
        return parts::solve(args, input, request, solver, started, ProgressLine::new(show_progress));
    }
    if let Some(path) = args.checkpoint.as_ref().filter(|path| path.exists()) {
        input = input.reading_of(path, |input| {
            input.has_problem(&args.rules, |problem| solver.has_checkpoint_of(problem))
        });
    }
    let (problem, balance) = input.problem(&args.rules)?;
    input.warn_of_caveats(&problem, &balance);
    if let Some(path) = &args.initial {
        let partition = input.initial_partition(path)?;
        if let Err(fault) = problem.check(partition.clone()) {
            note(&format!("{}: {fault}; it is repaired first", path.display()));
        }
        solver = solver.initial(partition);
    }
    let reading = started.elapsed();
    if let Some(limit) = args.time_limit {
        solver = solver.time_limit(limit.saturating_sub(reading));
    }

    let mut line = ProgressLine::new(show_progress);
    line.expect(&problem);
    let finished = solver.run(&problem, |progress| line.update(progress))?;
    let (outcome, failures) = outcome_and_failures(finished, &args.products);
    let solved = Solved {
        input,
        problem,
        balance,
        objective: args.rules.objective,
        outcome,
        is_textbook: args.tuning.bound == Bound::Cut,
        times: Times { reading, writing: Duration::ZERO },
    };
    Ok((Box::new(solved), failures))
}

fn check_outputs(args: &Solve, input: &Input) -> anyhow::Result<()> {
    let mut proofs = Vec::new();
    if let Some(path) = &args.checkpoint {
        if outputs::stream_of(path).is_some() {
            bail!(
                "{}: a checkpoint is read back, so it cannot be a stream\n  help: name a file",
                path.display()
            );
        }
        if args.products.certificate.is_some() {
            proofs.extend(["spool", "witness"].map(|ending| path.with_added_extension(ending)));
        }
    }
    outputs::check(
        args.files_to_write().chain(&proofs),
        input.files.iter().chain(&args.rules.fixed).chain(&args.initial),
    )
}

impl Products {
    /// Every output but the certificate.
    fn texts(&self) -> impl Iterator<Item = &PathBuf> {
        let Products { output, svg, tree_svg, convergence_svg, html, certificate: _, json: _, by_name: _ } =
            self;
        [output, svg, tree_svg, convergence_svg, html].into_iter().flatten()
    }
}

impl Solve {
    fn files_to_write(&self) -> impl Iterator<Item = &PathBuf> {
        self.products.texts().chain(&self.products.certificate).chain(&self.checkpoint)
    }

    /// The solver with the settings that do not depend on the netlist.
    fn solver(&self) -> Solver {
        let (tuning, products) = (&self.tuning, &self.products);
        let search = Options::new()
            .strategy(tuning.search)
            .branch_on(tuning.branch_on)
            .bound(tuning.bound)
            .queue_bytes(tuning.queue_memory.saturating_mul(1 << 20))
            .record_tree(products.tree_svg.is_some() || products.html.is_some());
        let mut solver = Solver::new().mode(self.mode).start(tuning.start).seed(self.seed).search(search);
        if let Some(percent) = self.gap {
            solver = solver.gap(percent);
        }
        if let Some(threads) = self.threads {
            solver = solver.threads(threads.into());
        }
        if let Some(path) = &products.certificate {
            solver = solver.certify(outputs::scratch_folder(path));
        }
        if let Some(path) = &self.checkpoint {
            solver = solver.checkpoint(path, self.checkpoint_interval);
        }
        solver
    }
}
