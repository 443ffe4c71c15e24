//! `cutline solve`.

use std::cell::LazyCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::bail;
use cutline::bnb_core::{Bound, Options};
use cutline::render_svg::{Page, duration_text};
use cutline::{Solver, Stop, netlist_io};

use crate::args::{Products, Solve};
use crate::exit::Exit;
use crate::input::Input;
use crate::progress::ProgressLine;
use crate::solved::Solved;
use crate::terminal::note;
use crate::{outputs, render, signals, summary};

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
        let started = Instant::now();
        failures.extend(write_files(&mut solved, &args.products));
        solved.writing = started.elapsed();
        let printed = match (args.products.json, is_batch) {
            (true, _) => stream.print_json(&solved.json()),
            (false, true) => summary::print_table_row(&solved, name_width),
            (false, false) => summary::print(&solved, stream),
        };
        if let Some(reason) = solved.obstacle().filter(|_| args.products.json || is_batch) {
            note(&format!("{}: {reason}", solved.input.name));
        }
        exit = exit.max(Exit::from_success(solved.outcome.solution.is_some())).after(failures);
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
) -> anyhow::Result<(Solved, Vec<anyhow::Error>)> {
    let started = Instant::now();
    let mut input = Input::read(path, &args.reading)?;
    check_outputs(args, &input)?;
    let mut solver = args.solver().stop(stop());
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
    let mut failures: Vec<anyhow::Error> = finished.failures.into_iter().map(Into::into).collect();
    if let Some(path) = args.products.certificate.as_ref().filter(|_| finished.result.certificate.is_none())
        && let Some(last) = failures.pop()
    {
        failures.push(last.context(format!("{} is not written", path.display())));
    }
    let is_textbook = args.tuning.bound == Bound::Cut;
    let solved = Solved {
        input,
        problem,
        balance,
        outcome: finished.result,
        is_textbook,
        reading,
        writing: Duration::ZERO,
    };
    Ok((solved, failures))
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

/// Writes every file that can be written, and returns the errors of the others. The certificate comes
/// last, as it is the one that may fill the disk.
fn write_files(solved: &mut Solved, products: &Products) -> Vec<anyhow::Error> {
    let certificate = solved.outcome.certificate.take();
    let Solved { input, problem, outcome, .. } = &*solved;
    let mut errors = Vec::new();
    let mut write = |path: &Option<PathBuf>, content: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        if let Some(path) = path {
            errors.extend(outputs::write(path, content).err());
        }
    };
    if let Some(partition) = outcome.solution.as_ref().map(|best| best.partition()) {
        let picture = || {
            render::picture(input, problem, partition, Some(outcome.lower_bound)).map_err(io::Error::other)
        };
        write(&products.output, &|out| match products.by_name {
            true => netlist_io::write_by_name(out, &input.netlist, partition),
            false => netlist_io::write_partition(out, &input.netlist, partition, input.format),
        });
        write(&products.svg, &|out| out.write_all(picture()?.svg().as_bytes()));
        write(&products.html, &|out| {
            let page = Page::new(picture()?)
                .fact("Balance", solved.balance.to_string())
                .fact("Search", summary::search(solved))
                .fact("Time", duration_text(outcome.seconds()))
                .tree(outcome.tree_picture(&input.netlist))
                .chart(outcome.convergence_chart());
            out.write_all(page.html().as_bytes())
        });
    } else {
        for path in [&products.output, &products.svg, &products.html].into_iter().flatten() {
            note(&format!("{} is not written, as there is no partition", path.display()));
        }
    }
    write(&products.tree_svg, &|out| out.write_all(outcome.tree_picture(&input.netlist).svg().as_bytes()));
    write(&products.convergence_svg, &|out| out.write_all(outcome.convergence_chart().svg().as_bytes()));
    if let Some(certificate) = certificate {
        write(&products.certificate, &|out| certificate.write_to(out));
    }
    errors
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
