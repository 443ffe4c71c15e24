//! The suites with AVX2, which is the widest that most laptops have.

use cutline::{Solver, Status};

use super::rivals::Baseline;
use super::{THREADS, beside};
use crate::Selection;
use crate::manifest::Manifest;
use crate::results::{Results, Table, geometric_mean, lacks_avx512, over_seeds, row};

/// The report's seconds for the proofs that count. Shorter ones hardly reach the lanes.
const SECONDS: std::ops::RangeInclusive<f64> = 0.01..=5.0;

pub fn run(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<()> {
    if lacks_avx512() {
        beside_the_report(manifest, selection, seeds)?.save(&selection.folders.root, "avx2")
    } else {
        beside::run(Baseline::Avx512, manifest, selection, seeds)
    }
}

/// This processor cannot take turns with AVX-512, so the report's figures stand in for that.
fn beside_the_report(manifest: &Manifest, selection: &Selection, seeds: u64) -> anyhow::Result<Table> {
    let about = format!(
        "The report's proofs of {} to {} s, made again on {THREADS} threads, as geometric means over {seeds} seeds. Where \
         the report is from another processor, a ratio includes all that differs between the two, and not just the vectors.",
        SECONDS.start(),
        SECONDS.end()
    );
    let mut table = Table::new("With AVX2", about, format!("cargo xtask bench avx2 --seeds {seeds}"));
    let (results, mut ratios) = (Results::read(&selection.folders.root)?, Vec::new());
    for name in selection.chosen(&manifest.names(), |_| true)? {
        let proofs = results.proofs(&format!("suite {name}"), "seconds");
        let mut times = Vec::new();
        for circuit in manifest.suite(name)?.load(&selection.folders)?.unwrap_or_default() {
            let proof = proofs.iter().find(|proof| proof.0 == circuit.name && SECONDS.contains(&proof.1));
            let Some(&(_, reported)) = proof else { continue };
            let [own] = over_seeds(seeds, geometric_mean, |seed| {
                let outcome = circuit.solve(&Solver::new().threads(THREADS).seed(seed))?;
                anyhow::ensure!(outcome.status == Status::Optimal, "{} is not proven", circuit.name);
                Ok([outcome.seconds()])
            })?;
            times.push((reported, own));
        }
        if times.is_empty() {
            continue;
        }
        let suite_ratios = times.iter().map(|(reported, own)| own / reported);
        ratios.extend(suite_ratios.clone());
        table.push(row! {
            "suite": name,
            "proofs": times.len(),
            "summed_report_seconds": times.iter().map(|time| time.0).sum::<f64>(),
            "summed_AVX2_seconds": times.iter().map(|time| time.1).sum::<f64>(),
            "time_ratio": geometric_mean(suite_ratios),
        });
    }
    let (count, ratio) = (ratios.len(), geometric_mean(ratios));
    table.summary.push(format!(
        "{count} proofs take {ratio:.2} times as long as in the report, in the geometric mean."
    ));
    Ok(table)
}
