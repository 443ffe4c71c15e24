//! Cut and time beside METIS and Mt-KaHyPar.

mod contest;
pub mod curves;
pub mod large;
pub mod whole_command;

use self::contest::{Contest, Contestant, Score, Setting};
use super::THREADS;
use crate::Selection;
use crate::manifest::{Circuit, Manifest};
use crate::peer::Peers;
use crate::results::{Table, median, range_text, row};

const SETTINGS: [Setting; 4] = [Setting::Parts(2), Setting::UbFactor, Setting::Parts(8), Setting::Parts(64)];
/// Smaller files are split in well under a millisecond.
const FEWEST_CELLS: usize = 2_000;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Graphs,
    Circuits,
}

impl Kind {
    fn name(self) -> &'static str {
        if self == Self::Graphs { "graphs" } else { "circuits" }
    }

    /// METIS has only one.
    fn threads(self) -> usize {
        if self == Self::Graphs { 1 } else { THREADS }
    }

    fn about(self) -> String {
        match self {
            Self::Graphs => {
                format!("The graphs of `graphs` and `large` from {FEWEST_CELLS} vertices up, on one thread")
            }
            Self::Circuits => format!("`ispd98` and the circuit of `large`, on {THREADS} threads"),
        }
    }

    fn files(self, manifest: &Manifest, selection: &Selection) -> anyhow::Result<Vec<Circuit>> {
        let mut files =
            manifest.require(if self == Self::Graphs { "graphs" } else { "ispd98" }, &selection.folders)?;
        files.extend(manifest.require("large", &selection.folders)?);
        files.retain(|file| {
            file.cells() >= FEWEST_CELLS && file.entry.file.contains(".graph") == (self == Self::Graphs)
        });
        Ok(files)
    }
}

/// Each with the name that `--suite` takes, and a mode beside its peer.
const DUELS: [(&str, Kind, Contestant, Contestant); 3] = [
    ("quick-graphs", Kind::Graphs, Contestant::Quick, Contestant::Metis),
    ("quick-circuits", Kind::Circuits, Contestant::Quick, Contestant::MtKaHyPar("default")),
    ("heuristic-circuits", Kind::Circuits, Contestant::Heuristic, Contestant::MtKaHyPar("quality")),
];

pub fn run(manifest: &Manifest, selection: &Selection, peers: &Peers, seeds: u64) -> anyhow::Result<()> {
    peers.require(&["mtkahypar"])?;
    let chosen = selection.chosen(&DUELS.map(|duel| duel.0), |_| true)?;
    for (name, kind, ours, theirs) in DUELS.into_iter().filter(|duel| chosen.contains(&duel.0)) {
        let ((_, mode), (peer, preset)) = (ours.name(), theirs.name());
        let about = format!(
            "{}, at `--epsilon 0.03`, with {seeds} seeds. Each row has geometric means over the seeds, and ratios are Cutline's \
             over the peer's. A peer's partition that does not fit is left out, and so is a file with a cell larger than a part.",
            kind.about()
        );
        let title = format!("Speed: {mode} mode on {}, against {peer} {preset}", kind.name());
        let mut table =
            Table::new(title, about, format!("{} --seeds {seeds}", selection.command("bench speed", name)));
        let (files, mut lost) = (kind.files(manifest, selection)?, Vec::new());
        for setting in
            SETTINGS.into_iter().filter(|&setting| kind == Kind::Circuits || setting != Setting::UbFactor)
        {
            let mut ratios = Vec::new();
            for file in &files {
                let Some(contest) = Contest::new(&file.netlist, setting, kind.threads())? else { continue };
                let scores = [contest.score(ours, peers, seeds)?, contest.score(theirs, peers, seeds)?];
                let [Some(own), Some(other)] = scores else { continue };
                let ratio = own.over(other);
                table.push(row! {
                    "file": file.name,
                    "parts": setting.name(),
                    "cut": own.cut.round() as u64,
                    "peer_cut": other.cut.round() as u64,
                    "seconds": own.seconds,
                    "peer_seconds": other.seconds,
                    "cut_ratio": format!("{:.3}", ratio.cut),
                    "time_ratio": format!("{:.2}", ratio.seconds),
                });
                if ratio.cut > 1.0 {
                    let also = if ratio.seconds > 1.0 { ", and sooner" } else { "" };
                    lost.push(format!("{} in {}{also}", file.name, setting.name()));
                }
                ratios.push(ratio);
            }
            table.summary.push(finding(setting, &ratios));
        }
        table.summary.push(if lost.is_empty() {
            "The peer cuts less on no file.".into()
        } else {
            format!("The peer cuts less on: {}.", lost.join("; "))
        });
        table.save(&selection.folders.root, &format!("speed {name}"))?;
    }
    Ok(())
}

fn finding(setting: Setting, ratios: &[Score]) -> String {
    let (mean, cuts) = (Score::mean(ratios), ratios.iter().map(|ratio| ratio.cut));
    format!(
        "K = {}: {:.3} of its cut (median {:.3}, {}) in {:.2} of its time (median {:.2}).",
        setting.name(),
        mean.cut,
        median(cuts.clone()),
        range_text(cuts, 2),
        mean.seconds,
        median(ratios.iter().map(|ratio| ratio.seconds))
    )
}
