//! `cutline solve`.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::bail;

use crate::bnb_core::Options;
use crate::command::args::{Products, Solve};
use crate::command::exit::Exit;
use crate::command::input::Input;
use crate::command::progress::ProgressLine;
use crate::command::summary::Rows;
use crate::command::terminal::{note, warn};
use crate::command::{outputs, signals, summary, times};
use crate::netlist_io::Format;
use crate::request::{Answer, Outputs, Product};
use crate::{JsonResult, Solver, Stop};

/// A solved netlist whose files are written.
struct Solved {
    result: JsonResult,
    /// The result in words, if that is what is to be printed.
    summary: Rows,
    /// The errors of the files that could not be written.
    failures: Vec<anyhow::Error>,
}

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
        let Solved { result, summary, failures } = match solve(args, path, || stop.clone(), show_progress) {
            Ok(finished) => finished,
            Err(error) => {
                exit = exit.after([error]);
                continue;
            }
        };
        let printed = match (args.products.json, is_batch) {
            (true, _) => stream.print_json(&result),
            (false, true) => summary::print_table_row(&result, name_width),
            (false, false) => stream.print_rows(&summary),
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

fn solve(
    args: &Solve,
    path: &Path,
    stop: impl FnOnce() -> Stop,
    show_progress: bool,
) -> anyhow::Result<Solved> {
    let started = Instant::now();
    let mut input = Input::read(path, &args.reading)?;
    let files = args.products.outputs(input.format);
    let mut solver = files.equip(args.solver());
    check_outputs(args, &files.paths(&solver), &input)?;
    solver = solver.stop(stop());
    if let Some(path) = args.checkpoint.as_ref().filter(|path| path.exists()) {
        input = input.reading_of(path, args.rules.asked()?.part_count(), |input| {
            input.has_problem(&args.rules, |problem| solver.has_checkpoint_of(problem))
        });
    }
    let request = input.request(&args.rules)?;
    files.check_products(&request)?;
    input.warn_of_caveats(&request);
    if let Some(path) = &args.checkpoint
        && request.sides().is_some_and(|problem| solver.doubts_checkpoint_of(problem))
    {
        note(&format!(
            "{}: Cutline 0.2.0 could prove too much with nets that weigh over 2^24, so its partition is kept and its bound is proven again",
            path.display()
        ));
    }
    let mut initial = None;
    if let Some(path) = &args.initial {
        let partition = input.initial_partition(path, request.part_count())?;
        if let Some(fault) = request.fault(&partition) {
            note(&format!("{}: {fault}; it is repaired first", path.display()));
        }
        initial = Some(partition);
    }
    let reading = started.elapsed();
    if let Some(limit) = args.time_limit {
        solver = solver.time_limit(limit.saturating_sub(reading));
    }

    let mut line = ProgressLine::new(show_progress);
    line.expect(input.netlist.graph());
    let finished = request.solve(solver, initial, |progress| line.update(progress))?;
    drop(line);

    let mut answer = finished.result;
    for warning in &answer.late_warnings {
        warn(&format!("{}: {warning}", input.name));
    }
    let mut result = answer.json();
    let mut failures: Vec<anyhow::Error> = finished.failures.into_iter().map(Into::into).collect();
    let writing = Instant::now();
    write_files(&files, &mut answer, &mut failures);
    times::add(&mut result, "reading", reading);
    times::add(&mut result, "writing", writing.elapsed());
    let is_in_words = !args.products.json && args.netlists.len() == 1;
    let summary = if is_in_words { summary::of(&input, &request, &answer, &result) } else { Rows::new() };
    Ok(Solved { result, summary, failures })
}

/// A file that fails must not cost the result, nor the other files.
fn write_files(files: &Outputs, answer: &mut Answer<'_>, failures: &mut Vec<anyhow::Error>) {
    let certificate = answer.take_certificate();
    if let Some(path) = files.certificate.as_ref().filter(|_| certificate.is_none())
        && let Some(last) = failures.pop()
    {
        failures.push(last.context(format!("{} is not written", path.display())));
    }
    for (path, _) in files.texts.iter().filter(|(_, product)| !answer.can_write(*product)) {
        note(&format!("{} is not written, as there is no partition", path.display()));
    }
    for (path, content) in files.contents(answer, certificate) {
        failures.extend(outputs::write(path, content).err());
    }
}

fn check_outputs(args: &Solve, paths: &[PathBuf], input: &Input) -> anyhow::Result<()> {
    if let Some(path) = args.checkpoint.as_ref().filter(|path| outputs::stream_of(path).is_some()) {
        bail!("{}: a checkpoint is read back, so it cannot be a stream\n  help: name a file", path.display());
    }
    outputs::check(paths, input.files.iter().chain(args.rules.files()).chain(&args.initial))
}

impl Products {
    /// Every output but the certificate.
    fn texts(&self) -> impl Iterator<Item = &PathBuf> {
        let Products {
            output,
            svg,
            tree_svg,
            convergence_svg,
            html,
            certificate: _,
            proof_limit: _,
            json: _,
            by_name: _,
        } = self;
        [output, svg, tree_svg, convergence_svg, html].into_iter().flatten()
    }

    /// For a netlist in this format.
    fn outputs(&self, format: Format) -> Outputs {
        let partition = match &self.output {
            Some(path) if !self.by_name => Product::partition_for(format, path),
            _ => Product::PartitionByName,
        };
        let flags = [
            (&self.output, partition),
            (&self.svg, Product::Svg),
            (&self.html, Product::Html),
            (&self.tree_svg, Product::TreeSvg),
            (&self.convergence_svg, Product::ConvergenceSvg),
        ];
        let texts = flags.into_iter().filter_map(|(path, product)| Some((path.clone()?, product))).collect();
        // A stream has no folder for the proof to wait in.
        let stream = self.certificate.as_deref().and_then(outputs::stream_of);
        Outputs {
            texts,
            certificate: self.certificate.clone(),
            scratch_folder: stream.map(|_| std::env::temp_dir()),
        }
    }
}

impl Solve {
    fn files_to_write(&self) -> impl Iterator<Item = &PathBuf> {
        self.products.texts().chain(&self.products.certificate).chain(&self.checkpoint)
    }

    /// The solver with all but its outputs, its time limit and its stop.
    fn solver(&self) -> Solver {
        let tuning = &self.tuning;
        let search = Options::new()
            .strategy(tuning.search)
            .branch_on(tuning.branch_on)
            .bound(tuning.bound)
            .queue_bytes(tuning.queue_memory.saturating_mul(1 << 20));
        let mut solver = Solver::new().mode(self.mode).start(tuning.start).seed(self.seed).search(search);
        solver = solver.proof_limit(self.products.proof_limit.bytes());
        if let Some(percent) = self.gap {
            solver = solver.gap(percent);
        }
        if let Some(threads) = self.threads {
            solver = solver.threads(threads.into());
        }
        if let Some(path) = &self.checkpoint {
            solver = solver.checkpoint(path, self.checkpoint_interval);
        }
        solver
    }
}
