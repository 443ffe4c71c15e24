//! From the flags to a netlist and its problem.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use cutline::netlist_io::{self, EarlierReading, Format, Loaded, PartitionFile, PartitionText, Reader};
use cutline::{Balance, Caveat, Netlist, Partition, Problem, hypergraph};

use crate::args::{Reading, Rules};
use crate::terminal::{note, warn};

pub struct Input {
    /// The path as it was given.
    pub name: String,
    pub netlist: Netlist,
    pub format: Format,
    /// The rule that holds unless a flag gives another.
    pub balance: Balance,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
    pub earlier: Option<EarlierReading>,
}

impl Input {
    pub fn read(path: &Path, reading: &Reading) -> anyhow::Result<Self> {
        let reader = reading.reader();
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
        Ok(Self::of(name, vec![file.to_owned()], loaded))
    }

    pub fn of(name: String, mut files: Vec<PathBuf>, loaded: Loaded) -> Self {
        files.extend(loaded.other_files);
        Self {
            name,
            netlist: loaded.netlist,
            format: loaded.format,
            balance: loaded.balance,
            files,
            earlier: loaded.earlier,
        }
    }

    /// The file's name without its folder, for headings.
    pub fn title(&self) -> String {
        Path::new(&self.name).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn problem(&self, rules: &Rules) -> anyhow::Result<(Problem, Balance)> {
        if rules.capacity.as_ref().is_some_and(|capacities| capacities.0.len() != 2) {
            bail!("`--capacity` has more numbers than there are parts\n  help: give one for each part");
        }
        let balance = rules.balance().unwrap_or(self.balance);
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

    /// Prints the caveats of a problem that is about to be solved.
    pub fn warn_of_caveats(&self, problem: &Problem, balance: &Balance) {
        for caveat in Caveat::of(problem, balance) {
            warn(&format!("{}: {caveat}", self.name));
        }
    }

    /// A partition file that has to be whole.
    pub fn partition(&self, path: &Path, text: &PartitionText) -> anyhow::Result<(Partition, PartitionFile)> {
        let file = text.read(&self.netlist)?;
        Ok((file.partition.clone().ok_or_else(|| self.not_a_partition(path, &file))?, file))
    }

    pub fn not_a_partition(&self, path: &Path, file: &PartitionFile) -> anyhow::Error {
        anyhow!("{}: {}\n  help: give a partition of {}", path.display(), file.faults.join("; "), self.name)
    }
}

impl Reading {
    fn reader(&self) -> Reader {
        let mut reader = Reader::new();
        if let Some(format) = self.format {
            reader = reader.format(format);
        }
        if let Some(companion) = &self.companion {
            reader = reader.companion(companion);
        }
        if let Some(factor) = self.scale_weights {
            reader = reader.scale_weights(factor);
        }
        if let Some(model) = self.matrix_model {
            reader = reader.matrix_model(model);
        }
        if self.zero_based { reader.zero_based() } else { reader }
    }
}

impl Rules {
    pub fn part_count(&self) -> usize {
        let listed = self.capacity.as_ref().map(|capacities| capacities.0.len());
        self.parts.map(|parts| parts as usize).or(listed).unwrap_or(2)
    }

    /// The rule that a flag chose, for two sides.
    pub fn balance(&self) -> Option<Balance> {
        let capacity =
            self.capacity.as_ref().map(|capacities| Balance::Capacity(capacities.0[0], capacities.0[1]));
        self.ub_factor
            .map(Balance::UbFactor)
            .or(self.epsilon.map(Balance::Epsilon))
            .or(self.area.map(Balance::Area))
            .or(capacity)
    }
}
