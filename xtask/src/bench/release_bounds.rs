//! The bounds and cuts of the open circuits, in turns with the last release. It is for judging a change, and only prints.

use anyhow::Context;

use super::bounds::{USUAL_LIMIT, USUAL_SUITES, is_open};
use super::rivals::{Baseline, Rival, Rivals, flags};
use crate::Selection;
use crate::manifest::Manifest;
use crate::results::geometric_mean;

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    let rivals = Rivals::build(Baseline::Release)?;
    let limit = selection.time_limit.unwrap_or(USUAL_LIMIT).as_secs_f64().to_string();
    for name in selection.chosen(&manifest.names(), |name| USUAL_SUITES.contains(&name))? {
        let suite = manifest.suite(name)?;
        let flags = flags(suite.balance_flags(), &["--time-limit", &limit]);
        let (mut bound_ratios, mut cut_ratios) = (Vec::new(), Vec::new());
        for circuit in suite.load(&selection.folders)?.unwrap_or_default().into_iter().filter(is_open) {
            let file = suite.folder(&selection.folders).join(&circuit.entry.file);
            for seed in 0..seeds {
                let old = rivals.solve(Rival::Baseline, &file, &flags, seed)?;
                let new = rivals.solve(Rival::ThisBuild, &file, &flags, seed)?;
                let (old_cut, new_cut) = old.cut.zip(new.cut).context("no partition was found")?;
                println!(
                    "  {}, seed {seed}: bound {} to {}, cut {old_cut} to {new_cut}, {:.1} to {:.1} s",
                    circuit.name, old.lower_bound, new.lower_bound, old.seconds, new.seconds
                );
                bound_ratios.push(new.lower_bound as f64 / old.lower_bound as f64);
                cut_ratios.push(new_cut as f64 / old_cut as f64);
            }
        }
        let [bounds, cuts] = [bound_ratios, cut_ratios].map(geometric_mean);
        println!("{name}: the bounds are {bounds:.4} of the release's, and the cuts {cuts:.4}.");
    }
    Ok(())
}
