//! Collecting a partition from cells that a file names one by one.

use std::borrow::Cow;

use hypergraph::parts::PartId;
use rustc_hash::FxHashMap;

use super::file::PartitionFile;
use crate::error::quoted;

/// A list of faults is cut off here, since a file for another netlist has one on every line.
const MAX_FAULTS: usize = 10;

pub(super) struct Listing<'a> {
    names: &'a [Cow<'a, str>],
    index: FxHashMap<&'a str, usize>,
    sides: Vec<Option<PartId>>,
    faults: Vec<String>,
    unlisted_faults: usize,
}

impl<'a> Listing<'a> {
    pub fn new(names: &'a [Cow<'a, str>]) -> Self {
        let index = names.iter().map(AsRef::as_ref).zip(0..).collect();
        Self { names, index, sides: vec![None; names.len()], faults: Vec::new(), unlisted_faults: 0 }
    }

    pub fn knows(&self, name: &str) -> bool {
        self.index.contains_key(name)
    }

    pub fn place(&mut self, line: usize, name: &str, side: PartId) {
        match self.index.get(name).map(|&cell| self.sides[cell].replace(side)) {
            None => self.fault(|| format!("line {line}: unknown cell {}", quoted(name))),
            Some(Some(_)) => self.fault(|| format!("line {line}: cell {} is repeated", quoted(name))),
            Some(None) => {}
        }
    }

    fn fault(&mut self, words: impl FnOnce() -> String) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(words());
        } else {
            self.unlisted_faults += 1;
        }
    }

    pub fn finish(mut self) -> PartitionFile {
        for (cell, name) in self.names.iter().enumerate() {
            if self.sides[cell].is_none() {
                self.fault(|| format!("cell {} is missing", quoted(name)));
            }
        }
        if self.unlisted_faults > 0 {
            self.faults
                .push(format!("and {} more cells are unknown, repeated or missing", self.unlisted_faults));
        }
        let parts = self.faults.is_empty().then(|| self.sides.into_iter().flatten().collect());
        PartitionFile { parts, faults: self.faults, ..PartitionFile::default() }
    }
}
