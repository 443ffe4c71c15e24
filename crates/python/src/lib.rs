//! `cutline._native`: Python's values in, the `cutline` crate's work, and Python's values out.
//!
//! The package in `package/cutline` is the public face. It passes lists of numbers as the bytes of 64-bit integers,
//! which every stable ABI can take at once, and gets results as the command's JSON.

#![cfg(feature = "extension")]

mod errors;
mod keywords;
mod netlist;
mod netlist_methods;
mod pickling;
mod solve;
mod verify;
mod waiting;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// Runs the `cutline` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>, program: Option<PathBuf>) -> u8 {
    py.detach(|| cutline::command::main(arguments, || program))
}

/// The same, where it takes several `words` to start the command.
#[pyfunction]
fn command_started_by(py: Python<'_>, arguments: Vec<OsString>, words: Vec<OsString>) -> u8 {
    py.detach(|| cutline::command::main_started_by(arguments, words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<netlist::Netlist>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(command_started_by, module)?)?;
    module.add_function(wrap_pyfunction!(solve::solve, module)?)?;
    module.add_function(wrap_pyfunction!(verify::draw, module)?)?;
    module.add_function(wrap_pyfunction!(verify::read_fixed, module)?)?;
    module.add_function(wrap_pyfunction!(verify::read_limits, module)?)?;
    module.add_function(wrap_pyfunction!(verify::verify, module)?)
}
