//! Solving one case in its two ways, and holding the results against the checker and each other.

use std::fmt;
use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cutline::{JsonResult, Status};
use tempfile::TempDir;

use super::case::{Case, KNOWN_FILE, Route};

/// The seconds of a solve, and of the run before a checkpoint or a split.
const LIMIT: f64 = 0.5;
const SHORT_LIMIT: f64 = 0.02;
/// A command that takes this long has stalled.
const STALLED: Duration = Duration::from_secs(60);

pub enum Finding {
    Proven,
    Open,
    Fault(Fault),
}

#[derive(Debug)]
pub struct Fault {
    /// A smaller case has the same fault if this is the same.
    pub kind: &'static str,
    detail: String,
    /// The commands up to the fault.
    commands: Vec<String>,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.kind, self.detail.trim())?;
        for command in &self.commands {
            write!(out, "\n  cutline {command}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Fault {}

pub struct Trial {
    program: PathBuf,
}

impl Trial {
    pub fn new(program: PathBuf) -> Self {
        Self { program }
    }

    /// It fails only if the soak itself cannot go on, as on a full disk.
    pub fn run(&self, case: &Case) -> anyhow::Result<Finding> {
        let mut desk = Desk { trial: self, case, folder: tempfile::tempdir()?, commands: Vec::new() };
        case.write_files(desk.folder.path())?;
        desk.examine().or_else(|error| error.downcast().map(Finding::Fault))
    }
}

/// A folder with the files of one case.
struct Desk<'a> {
    trial: &'a Trial,
    case: &'a Case,
    folder: TempDir,
    commands: Vec<String>,
}

impl Desk<'_> {
    fn examine(&mut self) -> anyhow::Result<Finding> {
        let (certified, has_proof) = match self.case.route {
            Route::Direct => (self.solve(0, LIMIT, "--certificate=proof", "first.json")?, true),
            Route::Resumed => {
                self.solve(0, SHORT_LIMIT, "--certificate=proof --checkpoint=save", "first.json")?;
                (self.solve(0, LIMIT, "--certificate=proof --checkpoint=save", "first.json")?, true)
            }
            Route::Jobs => self.solve_as_jobs("first.json")?,
        };
        if certified.status != Status::Unknown && (has_proof || certified.cut.is_some()) {
            self.require_valid(if has_proof { "first.json --certificate=proof" } else { "first.json" })?;
        }
        // Without a certificate the search folds cells, and takes its trials' word.
        let plain = self.solve(1, LIMIT, "", "second.json")?;
        if plain.cut.is_some() {
            self.require_valid("second.json")?;
        }
        let known = self.verify(KNOWN_FILE)?;
        let known_cut = known["cut"].as_u64().filter(|_| known["valid"] == true);
        if let Some(least) = [certified.cut, plain.cut, known_cut].into_iter().flatten().min() {
            self.require_consistent(&certified, least)?;
            self.require_consistent(&plain, least)?;
        }
        let is_proven = matches!(certified.status, Status::Optimal | Status::Infeasible);
        Ok(if is_proven { Finding::Proven } else { Finding::Open })
    }

    fn solve(&mut self, which: usize, limit: f64, more: &str, file: &str) -> anyhow::Result<JsonResult> {
        let (problem, options) = (self.case.problem_words(), self.case.options[which].join(" "));
        self.json(&format!("solve {problem} {options} --time-limit={limit} {more} --json"), file)
    }

    /// The merged result, and whether every job ended, so that there is a certificate.
    fn solve_as_jobs(&mut self, file: &str) -> anyhow::Result<(JsonResult, bool)> {
        let problem = self.case.problem_words();
        self.run(
            &format!("split {problem} --jobs=3 --dir=jobs --certify --time-limit={SHORT_LIMIT}"),
            "log",
        )?;
        for job in (1..=3).map(|number| format!("jobs/job-{number}.job")) {
            if self.folder.path().join(&job).exists() {
                self.run(&format!("work {job} --time-limit={}", LIMIT / 2.0), "log")?;
            }
        }
        let merged = self.json("merge jobs --certificate=proof --json", file)?;
        Ok((merged, self.folder.path().join("proof").exists()))
    }

    fn verify(&mut self, files: &str) -> anyhow::Result<serde_json::Value> {
        self.json(&format!("verify {} {files} --json", self.case.problem_words()), "verdict.json")
    }

    fn require_valid(&mut self, files: &str) -> anyhow::Result<()> {
        let verdict = self.verify(files)?;
        if verdict["valid"] != true {
            return Err(self.fault("the checker rejects a result", &verdict["faults"]));
        }
        Ok(())
    }

    /// Holds a result against the cut of a partition that is known to fit.
    fn require_consistent(&self, result: &JsonResult, cut: u64) -> anyhow::Result<()> {
        if result.status == Status::Infeasible {
            Err(self.fault("a false `infeasible`", format!("a partition of cut {cut} fits")))
        } else if result.lower_bound > cut {
            Err(self
                .fault("a false bound", format!("{}, and a partition of cut {cut} fits", result.lower_bound)))
        } else {
            Ok(())
        }
    }

    fn json<T: serde::de::DeserializeOwned>(&mut self, words: &str, file: &str) -> anyhow::Result<T> {
        self.run(words, file)?;
        let text = std::fs::read_to_string(self.folder.path().join(file))?;
        serde_json::from_str(&text).map_err(|error| self.fault("the output is not its JSON", error))
    }

    /// Runs a command with its output in `file`. Its status may say that it has no partition, and no worse.
    fn run(&mut self, words: &str, file: &str) -> anyhow::Result<()> {
        self.commands.push(format!("{words} > {file}"));
        let (folder, started) = (self.folder.path(), Instant::now());
        let mut child = Command::new(&self.trial.program)
            .current_dir(folder)
            .args(words.split_whitespace())
            .stdin(Stdio::null())
            .stdout(File::create(folder.join(file))?)
            .stderr(File::create(folder.join("errors"))?)
            .spawn()?;
        while child.try_wait()?.is_none() {
            if started.elapsed() > STALLED {
                child.kill()?;
                child.wait()?;
                return Err(self.fault("a command stalls", format!("no end in {STALLED:?}")));
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        let errors = std::fs::read_to_string(folder.join("errors"))?;
        match child.wait()?.code() {
            Some(0 | 1) => Ok(()),
            Some(2) => Err(self.fault("a command is refused", errors)),
            _ => Err(self.fault("a command crashes", errors)),
        }
    }

    fn fault(&self, kind: &'static str, detail: impl fmt::Display) -> anyhow::Error {
        Fault { kind, detail: detail.to_string(), commands: self.commands.clone() }.into()
    }
}
