//! Generated netlists: the bundled circuits, and random ones for benchmarks.

mod designs;
mod logic;
mod random;
mod variants;

pub use self::variants::{shuffled, with_huge_cells};

use std::path::Path;

use cutline::Netlist;
use cutline::netlist_io::{Format, write_netlist};

pub use self::random::{local_netlist, unstructured_netlist, weighted_problem};

/// Each bundled file's name and text.
fn bundled() -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    // Every net of the clique is cut. A ring has to be opened twice. A grid is best cut straight.
    let rows = (0..256).filter(|cell| cell % 16 < 15).map(|cell| [cell, cell + 1]);
    let shapes = [
        (
            "clique8.txt",
            Format::Ubc,
            Netlist::from_nets(
                8,
                (0..8).map(|driver| (0..8).map(|at| (driver + at) % 8).collect::<Vec<_>>()),
            )?,
        ),
        ("ring64.txt", Format::Ubc, Netlist::from_nets(64, (0..64).map(|cell| [cell, (cell + 1) % 64]))?),
        (
            "grid16.hgr",
            Format::Hmetis,
            Netlist::from_nets(256, rows.chain((0..240).map(|cell| [cell, cell + 16])))?,
        ),
    ];
    let mut files: Vec<_> = designs::all()
        .into_iter()
        .map(|design| (format!("{}.blif", design.name), design.blif().into_bytes()))
        .collect();
    for (name, format, netlist) in shapes {
        let mut text = Vec::new();
        write_netlist(&mut text, &netlist, format)?;
        files.push((name.into(), text));
    }
    Ok(files)
}

pub fn run(folder: &Path) -> anyhow::Result<()> {
    for (name, text) in bundled()? {
        cutline::write_atomically(folder.join(name), |out| out.write_all(&text))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_bundled_files_are_the_generators() {
        for (name, text) in super::bundled().unwrap() {
            assert!(
                std::fs::read(crate::project().join("benchmarks").join(&name)).unwrap() == text,
                "{name}: run `cargo xtask generate`"
            );
        }
    }
}
