//! A netlist, with what is known of its source.

use std::path::PathBuf;

use cutline::Balance;
use cutline::netlist_io::{Format, YosysDesign};
use pyo3::prelude::*;

#[pyclass(frozen, module = "cutline._native")]
#[derive(Clone)]
pub struct Netlist {
    pub netlist: cutline::Netlist,
    #[pyo3(get)]
    pub name: String,
    /// What its partitions are written as, and its own rule.
    pub format: Format,
    pub balance: Balance,
    #[pyo3(get)]
    pub notes: Vec<String>,
    #[pyo3(get)]
    pub doubts: Vec<String>,
    /// The files that it came from.
    pub files: Vec<PathBuf>,
    pub design: Option<YosysDesign>,
}

/// The 64-bit integers that some bytes hold.
pub fn integers(bytes: &[u8]) -> impl ExactSizeIterator<Item = i64> + Clone {
    bytes.as_chunks().0.iter().map(|&number| i64::from_ne_bytes(number))
}
