//! One problem of the soak, with the ways to solve it, as plain data that is easy to shrink.

use std::fmt::Display;
use std::path::Path;

use cutline::netlist_io::{Format, write_netlist};
use cutline::{CellId, NetlistBuilder, Resources};

#[derive(Clone)]
pub struct Cell {
    pub sizes: [u64; 2],
    /// Its load of each resource in place of those, if there are several.
    pub loads: Vec<u64>,
    /// Its part in a partition that may or may not fit.
    pub known_part: usize,
    /// Whether it is fixed to that part.
    pub is_fixed: bool,
}

#[derive(Clone)]
pub struct Net {
    pub weight: u64,
    pub cells: Vec<usize>,
}

/// How the certified result is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Direct,
    /// A short run leaves a checkpoint, and a second goes on from it.
    Resumed,
    /// It is split into jobs, which are run and merged.
    Jobs,
}

#[derive(Clone)]
pub struct Case {
    pub cells: Vec<Cell>,
    pub nets: Vec<Net>,
    /// The flags that say what a solution is. Each is one word, such as `--epsilon=0.03`.
    pub rules: Vec<String>,
    /// The text of the limits file, which the rules may name.
    pub limits: String,
    /// The further flags of the certified solve, and of the plain one.
    pub options: [Vec<String>; 2],
    pub route: Route,
}

pub const KNOWN_FILE: &str = "known.part";
pub const LIMITS_FILE: &str = "case.toml";
const FIXED_FILE: &str = "case.fix";

impl Case {
    pub fn size_text(&self) -> String {
        format!("{} cells and {} nets", self.cells.len(), self.nets.len())
    }

    /// Only NTHU files have a size for each side, and they have no weights.
    fn file(&self) -> (&'static str, Format) {
        if self.cells.iter().any(|cell| cell.sizes[0] != cell.sizes[1]) {
            ("case.nthu", Format::Nthu)
        } else {
            ("case.hgr", Format::Hmetis)
        }
    }

    /// The netlist's file and the flags of the problem, as `solve`, `split` and `verify` take them.
    pub fn problem_words(&self) -> String {
        let (file, format) = self.file();
        let mut words = vec![file.to_owned(), format!("--format={}", format.name())];
        words.extend_from_slice(&self.rules);
        if self.cells.iter().any(|cell| cell.is_fixed) {
            words.push(format!("--fixed={FIXED_FILE}"));
        }
        words.join(" ")
    }

    pub fn write_files(&self, folder: &Path) -> anyhow::Result<()> {
        let mut builder = NetlistBuilder::new();
        for cell in &self.cells {
            builder.add_cell("", cell.sizes)?;
        }
        for net in &self.nets {
            builder.add_net("", net.weight, net.cells.iter().map(|&cell| CellId::new(cell)))?;
        }
        let mut netlist = builder.build();
        if let Some(count @ 2..) = self.cells.first().map(|cell| cell.loads.len()) {
            let loads = self.cells.iter().flat_map(|cell| cell.loads.clone()).collect();
            netlist = netlist.with_resources(Resources::numbered(count, loads)?)?;
            std::fs::write(folder.join(LIMITS_FILE), &self.limits)?;
        }
        let ((file, format), mut text) = (self.file(), Vec::new());
        write_netlist(&mut text, &netlist, format)?;
        std::fs::write(folder.join(file), text)?;
        let (mut known, mut fixed) = (String::new(), String::new());
        for cell in &self.cells {
            let line = format!("{}\n", cell.known_part);
            known += &line;
            fixed += if cell.is_fixed { &line } else { "-1\n" };
        }
        std::fs::write(folder.join(KNOWN_FILE), known)?;
        Ok(std::fs::write(folder.join(FIXED_FILE), fixed)?)
    }

    /// Writes the files, and beside them what went wrong.
    pub fn save(&self, folder: &Path, fault: &impl Display) -> anyhow::Result<()> {
        std::fs::create_dir_all(folder)?;
        self.write_files(folder)?;
        Ok(std::fs::write(folder.join("fault.txt"), format!("{fault}\n"))?)
    }
}
