//! From the flags to a netlist and its problem.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use cutline::netlist_io::{self, Format, Reader};
use cutline::{Balance, Netlist, Partition, Problem, hypergraph};

use crate::args::{Reading, Rules};
use crate::terminal::note;

pub struct Input {
    /// The path as it was given.
    pub name: String,
    pub netlist: Netlist,
    pub format: Format,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
}

impl Input {
    pub fn read(path: &Path, reading: &Reading) -> anyhow::Result<Self> {
        let mut reader = Reader::new();
        if let Some(format) = reading.format {
            reader = reader.format(format);
        }
        if let Some(companion) = &reading.companion {
            reader = reader.companion(companion);
        }
        let (name, file, loaded) = match path.to_str() {
            Some("-") => (
                "standard input".into(),
                Path::new("/dev/stdin"),
                reader.read_stream("standard input", std::io::stdin().lock())?,
            ),
            _ => (path.display().to_string(), path, reader.read(path)?),
        };
        for text in &loaded.notes {
            note(&format!("{name}: {text}"));
        }
        let files = [file.to_owned()].into_iter().chain(loaded.companion).collect();
        Ok(Self { name, netlist: loaded.netlist, format: loaded.format, files })
    }

    /// The file's name without its folder, for headings.
    pub fn title(&self) -> String {
        Path::new(&self.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn problem(&self, rules: &Rules) -> anyhow::Result<(Problem, Balance)> {
        let balance = rules.balance().unwrap_or(self.format.default_balance());
        let mut problem = Problem::new(&self.netlist, &balance).map_err(|error| match error {
            hypergraph::Error::NeedsOneSize => {
                anyhow!("{}: {error}\n  help: use `--area P` or `--capacity A,B`", self.name)
            }
            _ => anyhow!("{}: {error}\n  help: correct the balance flag", self.name),
        })?;
        if let Some(path) = &rules.fixed {
            problem = problem.with_fixed(netlist_io::read_fixed(path, self.netlist.graph().cell_count())?)?;
        }
        Ok((problem, balance))
    }

    /// A partition file that has to be whole.
    pub fn partition(&self, path: &Path) -> anyhow::Result<(Partition, netlist_io::PartitionFile)> {
        let file = netlist_io::read_partition(path, &self.netlist)?;
        match file.partition.clone() {
            Some(partition) => Ok((partition, file)),
            None => bail!(
                "{}: {}\n  help: give a partition of {}",
                path.display(),
                file.faults.join("; "),
                self.name
            ),
        }
    }
}

impl Rules {
    /// The rule that a flag chose.
    pub fn balance(&self) -> Option<Balance> {
        let capacity = self.capacity.map(|(zero, one)| Balance::Capacity(zero, one));
        self.ub_factor
            .map(Balance::UbFactor)
            .or(self.epsilon.map(Balance::Epsilon))
            .or(self.area.map(Balance::Area))
            .or(capacity)
    }
}
