//! From the flags to a netlist and its problem.

use std::path::{Path, PathBuf};

use crate::command::args::{PerResource, Reading, Rules};
use crate::command::terminal::{note, warn};
use crate::netlist_io::{
    EarlierReading, Format, LimitsFile, Loaded, PartitionFile, PartitionText, Reader, YosysDesign,
};
use crate::parts::Partition;
use crate::request::{self, Request};
use crate::{Balance, Netlist};

pub struct Input {
    /// The path as it was given.
    pub name: String,
    pub netlist: Netlist,
    pub format: Format,
    /// The rule that holds unless a flag gives another.
    pub balance: Balance,
    pub doubts: Vec<String>,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
    pub earlier: Option<EarlierReading>,
    pub design: Option<YosysDesign>,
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
            doubts: loaded.doubts,
            files,
            earlier: loaded.earlier,
            design: loaded.design,
        }
    }

    pub fn request(&self, rules: &Rules) -> anyhow::Result<Request<'_>> {
        let request = Request::new(&self.name, &self.netlist, self.balance, &rules.asked()?)?
            .with_doubts(&self.doubts)
            .with_design(self.design.as_ref());
        for text in request.note().into_iter().chain(request.limit_notes().iter().map(String::as_str)) {
            note(&format!("{}: {text}", self.name));
        }
        for text in request.limit_warnings() {
            warn(&format!("{}: {text}", self.name));
        }
        let Some(path) = &rules.fixed else { return Ok(request) };
        let text = match rules.fixed_text.get() {
            Some(text) => text,
            None => {
                let text = PartitionText::load(path)?;
                rules.fixed_text.get_or_init(|| text)
            }
        };
        let fixed = text.read_fixed(self.netlist.graph().cell_count(), request.part_count())?;
        Ok(request.with_fixed(fixed)?)
    }

    /// Prints the caveats of a request that is about to be solved.
    pub fn warn_of_caveats(&self, request: &Request<'_>) {
        for caveat in request.caveats() {
            warn(&format!("{}: {caveat}", self.name));
        }
    }

    /// A partition file that has to be whole.
    pub fn partition(
        &self,
        path: &Path,
        text: &PartitionText,
        parts: usize,
    ) -> anyhow::Result<(Partition, PartitionFile)> {
        let file = text.read_parts(&self.netlist, parts)?;
        Ok((request::whole_partition(path, &file)?, file))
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
        for pattern in &self.ignore_net {
            reader = reader.ignore_net(pattern);
        }
        if self.zero_based { reader.zero_based() } else { reader }
    }
}

impl Rules {
    /// All but the fixed cells.
    pub fn asked(&self) -> anyhow::Result<request::Rules> {
        if let Some(path) = self.limits.as_ref().filter(|_| self.limits_file.get().is_none()) {
            let file = LimitsFile::load(path)?;
            self.limits_file.get_or_init(|| file);
        }
        let balances = |values: &Option<PerResource>, rule: fn(_) -> Balance| {
            Some(values.as_ref()?.0.iter().copied().map(rule).collect::<Vec<_>>())
        };
        let balances =
            balances(&self.ub_factor, Balance::UbFactor).or(balances(&self.epsilon, Balance::Epsilon));
        let only = balances.as_ref().filter(|all| all.len() == 1).map(|all| all[0]);
        Ok(request::Rules {
            parts: self.parts.map(|parts| parts as usize),
            objective: self.objective,
            allow_empty: self.allow_empty,
            balance: only.or(self.area.map(Balance::Area)),
            balances: balances.filter(|_| only.is_none()),
            limits: self.limits_file.get().cloned(),
            shares: self.shares.as_ref().map(|shares| shares.0.clone()),
            capacities: self.capacity.as_ref().map(|capacities| capacities.0.clone()),
        })
    }

    /// The files that they name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.fixed.iter().chain(&self.limits)
    }
}
