//! `cutline split`, `work` and `merge`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use cutline::cluster::{self, Splitter};
use cutline::write_atomically;

use crate::args::{Merge, Split, Work};
use crate::input::Input;
use crate::json::JsonResult;
use crate::summary::{duration, verdict};
use crate::terminal::{self, note};
use crate::{Exit, outputs};

fn cut_text(cut: Option<u64>) -> String {
    cut.map_or("none".into(), |cut| cut.to_string())
}

pub fn split(args: &Split) -> anyhow::Result<Exit> {
    let mut splitter =
        Splitter::new(args.jobs.into()).certify(args.certify).preparation(args.time_limit).seed(args.seed);
    splitter = std::env::current_exe().into_iter().fold(splitter, Splitter::program);
    let (split, folder) = if args.input.extension().is_some_and(|extension| extension == "job") {
        if args.dir.is_some()
            || args.certify
            || args.initial.is_some()
            || args.rules.balance().is_some()
            || args.rules.fixed.is_some()
        {
            bail!("a job keeps its folder, its problem and its proof setting\n  help: pass only `--jobs`");
        }
        (splitter.split_job(&args.input)?, std::path::absolute(&args.input)?.with_file_name(""))
    } else {
        let folder = args.dir.clone().context("the jobs need a folder\n  help: pass `--dir FOLDER`")?;
        let input = Input::read(&args.input, &args.reading)?;
        let (problem, _) = input.problem(&args.rules)?;
        if let Some(path) = &args.initial {
            splitter = splitter.initial(
                problem
                    .check(input.partition(path)?.0)
                    .with_context(|| path.display().to_string())?
                    .into_partition(),
            );
        }
        (splitter.split(&problem, &folder)?, folder)
    };
    let mut rows = vec![("best cut", cut_text(split.cut))];
    match (&split.script, split.jobs.first().zip(split.jobs.last())) {
        (Some(script), Some((first, last))) => {
            rows.push((
                "jobs",
                format!("{}, from {} to {}", split.jobs.len(), first.display(), last.display()),
            ));
            rows.push(("run", format!("sbatch {}, or `cutline work` on each job", script.display())));
        }
        _ => rows.push(("jobs", "none: splitting has finished the proof".into())),
    }
    rows.push(("then", format!("cutline merge {}", folder.display())));
    terminal::print_rows(&rows).map(|()| Exit::Success)
}

pub fn work(args: &Work) -> anyhow::Result<Exit> {
    let stop = args.time_limit.into_iter().fold(terminal::stop_on_signal(), |stop, limit| stop.within(limit));
    let report = cluster::work(&args.job, args.threads.into(), &stop)?;
    let state = match (report.is_complete, report.was_repeated) {
        (true, true) => "done before",
        (true, false) => "done",
        (false, _) => "stopped; run it again, or split it",
    };
    let (job, cut, time) = (args.job.display(), cut_text(report.cut), duration(report.seconds));
    terminal::print(|out| writeln!(out, "{job}: {state}; best cut {cut}, {} nodes, {time}", report.nodes))?;
    Ok(Exit::from_success(report.is_complete))
}

pub fn merge(args: &Merge) -> anyhow::Result<Exit> {
    let is_job_file = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("job-") || name.starts_with("root.")
    };
    let inputs: Vec<PathBuf> = std::fs::read_dir(&args.folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(is_job_file)
        .collect();
    outputs::check(args.output.iter().chain(&args.certificate), &inputs)?;
    let merged = cluster::merge(&args.folder, args.certificate.as_deref())?;
    let outcome = &merged.outcome;
    if let Some((path, best)) = args.output.as_ref().zip(outcome.solution.as_ref()) {
        write_atomically(path, |out| {
            best.partition().sides().iter().try_for_each(|side| writeln!(out, "{}", side.index()))
        })?;
    }
    if let Some(path) = args.certificate.as_ref().filter(|_| !merged.missing.is_empty()) {
        note(&format!("{} is not written, as jobs are missing", path.display()));
    }
    let missing: Vec<String> = merged.missing.iter().map(|path| path.display().to_string()).collect();
    if args.json {
        terminal::print_json(&JsonResult::new(
            outcome,
            serde_json::json!({ "missing_jobs": missing, "job_seconds": merged.job_seconds }),
        ))?;
    } else {
        let mut rows = verdict(outcome);
        let longest = duration(merged.job_seconds.iter().copied().fold(0.0, f64::max));
        rows.push(("jobs", format!("{} done, {} missing", merged.job_seconds.len(), missing.len())));
        rows.push((
            "work",
            format!(
                "{} nodes and {} in all; the longest job took {longest}",
                outcome.statistics.nodes,
                duration(outcome.seconds())
            ),
        ));
        rows.extend(missing.into_iter().map(|job| ("missing", job)));
        terminal::print_rows(&rows)?;
    }
    Ok(Exit::from_success(outcome.solution.is_some()))
}
