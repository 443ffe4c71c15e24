//! A release's Python names, arguments, tests and pickles, tried on today's package.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;

use super::commands::check_stored_files;
use crate::commands::output;
use crate::project;

const PACKAGE: &str = "crates/python/package";
const TESTS: &str = "crates/python/tests";

/// The tests that pin an answer which has been corrected since, or the refusal of something that now works.
const OUTDATED_TESTS: [&str; 3] = [
    // An NTU file's rule was dropped in more parts.
    "test_a_file_keeps_its_names_its_rule_and_its_form_of_result",
    // `parts=1` was refused.
    "(test_bad_keywords and parts and ValueError and whole)",
    // So was a checkpoint for more parts.
    "(test_bad_keywords and keywords16 and two and parts)",
];

pub fn check(release: &Path) -> anyhow::Result<()> {
    // The first release had no Python package.
    if !release.join(PACKAGE).exists() {
        return Ok(());
    }
    check_stored_files(release, &format!("{TESTS}/stored"))?;
    let python = install_todays_package()?;
    let script = project().join("xtask/python_interface.py");
    output(Command::new(&python).arg(script).arg(release.join(PACKAGE)).arg(project().join(PACKAGE)))
        .context("the Python interface has changed")?;
    // Its tests also run the examples of its manual, and open its pickles.
    let pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider"];
    let current = format!("not ({})", OUTDATED_TESTS.join(" or "));
    output(Command::new(&python).args(pytest).args(["-k", &current]).arg(release.join(TESTS)))
        .context("a Python program of the release no longer works")?;
    Ok(())
}

/// Gives the Python that has it. `.ci/python` uses the same folders and settings, and so builds nothing anew.
fn install_todays_package() -> anyhow::Result<PathBuf> {
    let (environment, wheels) = (project().join("target/python"), tempfile::tempdir()?);
    let tool = |name: &str| Command::new(environment.join("bin").join(name));
    output(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    output(tool("pip").args(["install", "-r"]).arg(project().join("crates/python/requirements.txt")))?;
    let mut build = tool("maturin");
    build.current_dir(project()).args(["build", "--locked", "--profile", "dev", "--out"]).arg(wheels.path());
    build.arg("--interpreter").arg(environment.join("bin/python3"));
    output(
        build.env("CARGO_TARGET_DIR", project().join("target/wheel")).env("CARGO_PROFILE_DEV_DEBUG", "false"),
    )?;
    let wheel = std::fs::read_dir(wheels.path())?.next().context("maturin has built no wheel")??.path();
    output(tool("pip").args(["install", "--force-reinstall", "--no-deps"]).arg(wheel))?;
    Ok(environment.join("bin/python"))
}
