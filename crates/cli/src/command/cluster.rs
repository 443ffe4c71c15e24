//! `cutline split`, `work` and `merge`.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::cluster::{self, Merged, Splitter, Worker};
use crate::command::args::{Merge, Split, Work};
use crate::command::exit::Exit;
use crate::command::input::Input;
use crate::command::launcher::{Launcher, typed_path};
use crate::command::progress::ProgressLine;
use crate::command::terminal::{Stream, note};
use crate::command::{outputs, signals, summary};
use crate::render_svg::duration_text;
use crate::request::sides_of;
use crate::{JsonResult, netlist_io};

fn cut_text(cut: Option<u64>) -> String {
    cut.map_or("none".into(), |cut| cut.to_string())
}

pub fn split(args: &Split, launcher: &Launcher, show_progress: bool) -> anyhow::Result<Exit> {
    if args.rules.asked()?.part_count() > 2 {
        bail!(
            "`split` is for two parts only\n  help: use `cutline solve --parts`, which runs on all the cores of one machine"
        );
    }
    let mut splitter =
        Splitter::new(args.jobs.into()).certify(args.certify).preparation(args.time_limit).seed(args.seed);
    splitter = launcher.equip(splitter);
    if let Some(tasks) = args.tasks {
        splitter = splitter.tasks(tasks.into());
    }
    if let Some(threads) = args.threads {
        splitter = splitter.threads(threads.into());
    }
    let line = ProgressLine::new(show_progress);
    let is_job = args.input.extension().is_some_and(|extension| extension == "job");
    let (split, folder) =
        if is_job { split_job(args, splitter, line)? } else { split_netlist(args, splitter, line)? };

    let mut rows = vec![("best cut", cut_text(split.cut))];
    match (&split.script, split.jobs.first().zip(split.jobs.last())) {
        (Some(script), Some((first, last))) => {
            rows.push((
                "jobs",
                format!("{}, from {} to {}", split.jobs.len(), first.display(), last.display()),
            ));
            rows.push(("run", format!("sbatch {}", typed_path(script))));
            rows.push(("or", format!("{} work JOB, for each job", launcher.typed())));
        }
        _ => rows.push(("jobs", "none: splitting has finished the proof".into())),
    }
    rows.push(("then", format!("{} merge {}", launcher.typed(), typed_path(&folder))));
    Stream::Out.print_rows(&rows)?;
    if split.was_hurried {
        note(
            "the split was cut short, so its jobs are complete but fewer or less even; `--time-limit` allows more",
        );
    }
    Ok(Exit::Success)
}

fn split_job(
    args: &Split,
    splitter: Splitter,
    mut line: ProgressLine,
) -> anyhow::Result<(cluster::Split, PathBuf)> {
    let changes_the_problem = args.rules.asked()?.has_balance() || args.rules.files().next().is_some();
    if args.dir.is_some() || args.certify || args.initial.is_some() || changes_the_problem {
        bail!(
            "a job keeps its folder, its problem and its proof setting\n  help: pass only `--jobs` and `--tasks`"
        );
    }
    let splitter = splitter.stop(signals::stop_on_signal());
    let split = splitter.split_job_observed(&args.input, |progress| line.update(progress))?;
    Ok((split, std::path::absolute(&args.input)?.with_file_name("")))
}

fn split_netlist(
    args: &Split,
    mut splitter: Splitter,
    mut line: ProgressLine,
) -> anyhow::Result<(cluster::Split, PathBuf)> {
    let folder = args.dir.clone().context("the jobs need a folder\n  help: pass `--dir FOLDER`")?;
    let input = Input::read(&args.input, &args.reading)?;
    let request = input.request(&args.rules)?;
    if request.resource_problem().is_some() {
        bail!(
            "`split` is for one resource, and takes no `--limits`\n  help: use `cutline solve`, which runs on all the cores of one machine"
        );
    }
    let problem = request.sides().context(
        "`split` lets a side be empty where the balance rule does\n  help: pass `--allow-empty`, or tighten the rule",
    )?;
    input.warn_of_caveats(&request);
    if let Some(path) = &args.initial {
        let initial = problem
            .check(sides_of(&input.initial_partition(path, 2)?)?)
            .with_context(|| path.display().to_string())?;
        splitter = splitter.initial(initial.into_partition());
    }
    line.expect(problem.graph());
    let splitter = splitter.stop(signals::stop_on_signal());
    Ok((splitter.split_observed(problem, &folder, |progress| line.update(progress))?, folder))
}

pub fn work(args: &Work, show_progress: bool) -> anyhow::Result<Exit> {
    let mut stop = signals::stop_on_signal();
    if let Some(limit) = args.time_limit {
        stop = stop.within(limit);
    }
    let mut line = ProgressLine::new(show_progress);
    let worker = Worker::new().threads(args.threads.into()).stop(stop).proof_limit(args.proof_limit.bytes());
    let finished = worker.run(&args.job, |progress| line.update(progress))?;
    drop(line);
    let report = finished.result;
    let state = match (report.is_complete, report.was_repeated) {
        (true, true) => "done before",
        (true, false) => "done",
        (false, _) if report.has_reached_proof_limit => {
            "stopped, as its proof has no more room; split it, raise `--proof-limit`, or free some space"
        }
        (false, _) => "stopped; run it again, or split it",
    };
    let (job, cut, time) = (args.job.display(), cut_text(report.cut), duration_text(report.seconds));
    let printed = Stream::Out
        .print(|out| writeln!(out, "{job}: {state}; best cut {cut}, {} nodes, {time}", report.nodes));
    Ok(Exit::from_success(report.is_complete).after(finished.failures).after(printed.err()))
}

pub fn merge(args: &Merge) -> anyhow::Result<Exit> {
    outputs::check(args.output.iter().chain(&args.certificate), &job_files(&args.folder))?;
    let stream = outputs::result_stream(&args.output, args.certificate.as_ref());
    let merged = match args.certificate {
        Some(_) => cluster::merge_certified(&args.folder)?,
        None => cluster::merge(&args.folder, None)?,
    };
    if merged.doubted_results > 0 && !merged.missing.is_empty() {
        note(
            "Cutline 0.2.0 could prove too much with nets that weigh over 2^24, so the jobs that it finished count as missing; their partitions are kept",
        );
    }
    let outcome = &merged.outcome;
    let mut failures = Vec::new();
    if let (Some(path), Some(best)) = (&args.output, &outcome.solution) {
        failures.extend(outputs::write(path, |out| netlist_io::write_sides(out, best.partition())).err());
    }
    match (&args.certificate, &outcome.certificate) {
        (Some(path), Some(certificate)) => {
            failures.extend(outputs::write(path, |out| certificate.write_to(out)).err())
        }
        (Some(path), None) => note(&format!("{} is not written, as jobs are missing", path.display())),
        (None, _) => {}
    }
    let printed = if args.json {
        stream.print_json(&JsonResult::of_merge(&merged))
    } else {
        stream.print_rows(&merge_rows(&merged))
    };
    Ok(Exit::from_success(outcome.solution.is_some()).after(failures).after(printed.err()))
}

/// The files of a split, which no output may replace.
fn job_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with("job-") || name.starts_with("root.") {
            files.push(entry.path());
        }
    }
    files
}

fn merge_rows(merged: &Merged) -> Vec<(&'static str, String)> {
    let outcome = &merged.outcome;
    let (nodes, total) = (outcome.statistics.nodes, duration_text(outcome.seconds()));
    let longest = duration_text(merged.job_seconds.iter().copied().fold(0.0, f64::max));
    let mut rows = summary::verdict(outcome);
    rows.push(("jobs", format!("{} done, {} missing", merged.job_seconds.len(), merged.missing.len())));
    rows.push(("work", format!("{nodes} nodes and {total} in all; the longest job took {longest}")));
    rows.extend(merged.missing.iter().map(|job| ("missing", job.display().to_string())));
    rows
}
