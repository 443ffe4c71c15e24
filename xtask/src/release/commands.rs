//! A release's documented commands, flags, JSON fields and stored files, tried on today's program.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

use crate::commands::output;
use crate::project;

const SUBCOMMANDS: [&str; 8] = ["solve", "verify", "render", "convert", "info", "split", "work", "merge"];
const STORED: &str = "crates/cli/tests/stored";

pub fn check(release: &Path, program: &Path) -> anyhow::Result<()> {
    let desk = Desk::new(release, program)?;
    let mut pages = files_in(&release.join("docs"))?;
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for page in &pages {
        for line in documented_commands(&std::fs::read_to_string(page)?) {
            desk.run(line).with_context(|| format!("a command of the release's {}", page.display()))?;
            commands += 1;
        }
    }
    ensure!(commands > 0, "the release's docs have no commands to try");
    let manual = std::fs::read_to_string(release.join("docs/cli.md"))?;
    check_flags(&desk, &manual)?;
    check_json_fields(&desk, &manual)?;
    check_stored_files(release, STORED)
}

/// A folder with the release's bundled circuits, and today's program on the path.
struct Desk {
    folder: tempfile::TempDir,
    path: std::ffi::OsString,
}

impl Desk {
    fn new(release: &Path, program: &Path) -> anyhow::Result<Self> {
        let folder = tempfile::tempdir()?;
        output(Command::new("cp").arg("-r").arg(release.join("benchmarks")).arg(folder.path()))?;
        let others = std::env::var_os("PATH").unwrap_or_default();
        let own = program.parent().map(Path::to_owned);
        Ok(Self {
            folder,
            path: std::env::join_paths(own.into_iter().chain(std::env::split_paths(&others)))?,
        })
    }

    fn run(&self, line: &str) -> anyhow::Result<String> {
        output(Command::new("sh").args(["-c", line]).current_dir(self.folder.path()).env("PATH", &self.path))
    }
}

/// The lines of a page's `sh` blocks that call the program.
fn documented_commands(page: &str) -> impl Iterator<Item = &str> {
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    blocks
        .flat_map(str::lines)
        .filter(|line| line.starts_with("cutline ") || line.starts_with("parallel cutline "))
}

fn flags_in(text: &str) -> BTreeSet<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-');
    words.filter(|word| word.starts_with("--") && word.contains(char::is_alphabetic)).collect()
}

fn check_flags(desk: &Desk, manual: &str) -> anyhow::Result<()> {
    let mut help = String::new();
    for subcommand in SUBCOMMANDS {
        help += &desk.run(&format!("cutline {subcommand} --help"))?;
    }
    let lost: Vec<&str> = flags_in(manual).difference(&flags_in(&help)).copied().collect();
    ensure!(lost.is_empty(), "these flags are gone: {}", lost.join(", "));
    Ok(())
}

/// The fields are the quoted words in the first column of the manual's JSON table.
fn check_json_fields(desk: &Desk, manual: &str) -> anyhow::Result<()> {
    let result: serde_json::Value =
        serde_json::from_str(&desk.run("cutline solve benchmarks/ring64.txt --json")?)?;
    let section = manual.split("### JSON").nth(1).and_then(|rest| rest.split("\n#").next());
    for row in section.context("the release's manual has no JSON table")?.lines() {
        let column = row.split('|').nth(1).unwrap_or_default();
        for field in column.split('`').skip(1).step_by(2) {
            ensure!(result.get(field).is_some(), "the JSON field `{field}` is gone");
        }
    }
    Ok(())
}

/// The test suite opens these files, which is worth something only while they are the release's own.
pub fn check_stored_files(release: &Path, folder: &str) -> anyhow::Result<()> {
    for version in files_in(&release.join(folder))? {
        for file in files_in(&version)? {
            let today = project().join(file.strip_prefix(release)?);
            let is_same = std::fs::read(&today).ok() == Some(std::fs::read(&file)?);
            ensure!(is_same, "{} is not as the release stored it", today.display());
        }
    }
    Ok(())
}

fn files_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        files.push(entry?.path());
    }
    files.sort();
    Ok(files)
}
