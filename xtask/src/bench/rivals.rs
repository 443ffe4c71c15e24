//! This build and a baseline as two programs, to run on the same file.

use std::env::consts::EXE_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;

use cutline::netlist_io::{Format, write_netlist};
use cutline::{JsonResult, Netlist};
use tempfile::{NamedTempFile, TempDir};

use super::THREADS;
use crate::commands::output;
use crate::project;
use crate::release::{Profile, Release, build};

#[derive(Clone, Copy)]
pub enum Baseline {
    Release,
    /// The usual build, while this one is kept from AVX-512.
    Avx512,
}

#[derive(Clone, Copy)]
pub enum Rival {
    Baseline,
    ThisBuild,
}

impl Rival {
    pub const BOTH: [Rival; 2] = [Rival::Baseline, Rival::ThisBuild];
}

pub struct Rivals {
    programs: [PathBuf; 2],
    /// Holds the programs. Both are fresh copies, as a tiny run's time depends on how its program is cached.
    _folder: TempDir,
}

impl Rivals {
    pub fn build(baseline: Baseline) -> anyhow::Result<Self> {
        let usual = build(project(), Profile::Optimised)?;
        let built = match baseline {
            Baseline::Release => [Release::latest()?.program()?, usual],
            Baseline::Avx512 => [usual, build(project(), Profile::Avx2)?],
        };
        let folder = tempfile::tempdir_in(project().join("target"))?;
        let programs =
            ["baseline", "this-build"].map(|name| folder.path().join(name).with_extension(EXE_EXTENSION));
        for (from, to) in built.iter().zip(&programs) {
            std::fs::copy(from, to)?;
        }
        Ok(Self { programs, _folder: folder })
    }

    pub fn solve(
        &self,
        rival: Rival,
        file: impl AsRef<Path>,
        flags: &[String],
        seed: u64,
    ) -> anyhow::Result<JsonResult> {
        let mut command = Command::new(&self.programs[rival as usize]);
        command.arg("solve").arg(file.as_ref()).args(flags);
        command.args(["--json", "--threads", &THREADS.to_string(), "--seed", &seed.to_string()]);
        Ok(serde_json::from_str(&output(&mut command)?)?)
    }
}

/// The netlist in a format that every release reads.
pub fn common_file(netlist: &Netlist) -> anyhow::Result<NamedTempFile> {
    let (file, mut text) = (NamedTempFile::with_suffix(".hgr")?, Vec::new());
    write_netlist(&mut text, netlist, Format::Hmetis)?;
    std::fs::write(&file, text)?;
    Ok(file)
}

/// A suite's flags, and some more.
pub fn flags(balance: Vec<String>, more: &[&str]) -> Vec<String> {
    balance.into_iter().chain(more.iter().map(|&flag| flag.to_owned())).collect()
}
