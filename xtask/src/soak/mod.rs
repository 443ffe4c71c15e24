//! `cargo xtask soak`: seeded problems that are too large for brute force, each solved twice and checked.
//!
//! Brute force ends at a dozen cells, where the search has no use for its lanes, trials and shortcuts. Here the
//! checker and a second solve stand in for it. The program runs as a user would run it, so any release can be soaked.

mod case;
mod generate;
mod shrink;
mod trial;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::bail;

use self::generate::Flags;
use self::trial::{Finding, Trial};
use crate::project;
use crate::release::{Profile, Release, build};

#[derive(clap::Args)]
pub struct Args {
    /// Start no further problem after this long
    #[arg(long, default_value_t = 600)]
    seconds: u64,
    /// The seed of the first problem
    #[arg(long, default_value_t = 0)]
    first_seed: u64,
    /// Soak this program [default: an optimised build that checks for overflow and keeps its assertions]
    #[arg(long)]
    program: Option<PathBuf>,
    /// Soak the last release
    #[arg(long, conflicts_with = "program")]
    release: bool,
    /// Where a failure's files go
    #[arg(long, default_value_os_t = project().join("target/soak-failures"), hide_default_value = true)]
    failures: PathBuf,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let (program, flags) = match &args.program {
        Some(program) => (std::path::absolute(program)?, Flags::All),
        None if args.release => (Release::latest()?.program()?, Flags::Released),
        None => (build(project(), Profile::Checked)?, Flags::All),
    };
    let (trial, started) = (Trial::new(program), Instant::now());
    let (mut seed, mut proven) = (args.first_seed, 0);
    loop {
        let case = generate::case(seed, flags);
        match trial.run(&case)? {
            Finding::Proven => proven += 1,
            Finding::Open => {}
            Finding::Fault(fault) => {
                println!("Seed {seed} fails: {fault}\nShrinking it from {}.", case.size_text());
                let (small, fault) = shrink::shrink(&trial, case, fault)?;
                let folder = args.failures.join(format!("seed-{seed}"));
                small.save(&folder, &fault)?;
                bail!("seed {seed} fails: {fault}\n{} has it with {}", folder.display(), small.size_text());
            }
        }
        seed += 1;
        if started.elapsed() >= Duration::from_secs(args.seconds) {
            break;
        }
    }
    println!(
        "No fault in {} problems and {:.0} s, with seeds {} to {}. {proven} of them were proven.",
        seed - args.first_seed,
        started.elapsed().as_secs_f64(),
        args.first_seed,
        seed - 1
    );
    Ok(())
}
