//! `cargo xtask fetch`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use sha2::{Digest, Sha256};

use crate::Selection;
use crate::manifest::Manifest;

#[derive(clap::Args)]
#[command(mut_arg("time_limit", |limit| limit.help("The seconds for each download")))]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// What a source's address starts with, such as a mirror or a file:// folder
    #[arg(long, default_value = "https://raw.githubusercontent.com")]
    base_url: String,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let manifest = Manifest::read(&args.selection.folders)?;
    for name in args.selection.chosen(&manifest.names(), |_| true)? {
        let suite = manifest.suite(name)?;
        let (Some(source), folder) = (&suite.source, suite.folder(&args.selection.folders)) else { continue };
        let mut fetched = 0;
        for entry in suite.entries.iter().filter(|entry| !entry.rebuilt) {
            let checksum = entry
                .sha256
                .clone()
                .with_context(|| format!("{} has no checksum in the manifest", entry.file))?;
            for (file, checksum) in [(entry.file.clone(), checksum)].iter().chain(&entry.companion) {
                let source_name = entry.source_name.as_ref().filter(|_| *file == entry.file).unwrap_or(file);
                let url = format!(
                    "{}/{}/{source_name}",
                    args.base_url.trim_end_matches('/'),
                    entry.source.as_ref().unwrap_or(source)
                );
                fetched += usize::from(fetch(args, &url, &folder.join(file), checksum)?);
            }
        }
        let rebuilt = suite.entries.iter().filter(|entry| entry.rebuilt).count();
        let state = if rebuilt == 0 {
            "complete".into()
        } else {
            format!("all but the {rebuilt} without a download")
        };
        println!("{name}: {state} in {}; {fetched} files fetched", folder.display());
    }
    Ok(())
}

/// Returns whether the file had to be fetched. Nothing is written unless its checksum is right.
fn fetch(args: &Args, url: &str, path: &Path, checksum: &str) -> anyhow::Result<bool> {
    let sha256 = |bytes: &[u8]| format!("{:x}", Sha256::digest(bytes));
    if let Ok(bytes) = std::fs::read(path) {
        ensure!(
            sha256(&bytes) == checksum,
            "{} differs from the published file; move it away, and fetch again",
            path.display()
        );
        return Ok(false);
    }
    let seconds = args.selection.time_limit.map_or(300.0, |limit| limit.as_secs_f64()).to_string();
    let curl = Command::new("curl")
        .args(["--silent", "--show-error", "--fail", "--location", "--max-time", &seconds, "--url", url])
        .output();
    let output = curl.context("fetching needs `curl` on the path")?;
    ensure!(output.status.success(), "{url}: {}", String::from_utf8_lossy(&output.stderr).trim());
    ensure!(
        sha256(&output.stdout) == checksum,
        "{url} has the checksum {}, not {checksum}; the source has changed",
        sha256(&output.stdout)
    );
    path.parent().map(std::fs::create_dir_all).transpose()?;
    cutline::write_atomically(path, |out| out.write_all(&output.stdout))?;
    Ok(true)
}
