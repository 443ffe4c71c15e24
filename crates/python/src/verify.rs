//! The calls that take a partition, and solve nothing.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use cutline::netlist_io::{self, LimitsFile, PartitionFile, PartitionText};
use cutline::{Error, Stop};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::exception;
use crate::keywords::Keywords;
use crate::netlist::Netlist;
use crate::waiting::Waiter;

/// A file that fails once it is stopped, which ends a long check.
struct Stoppable(File, Stop);

impl Read for Stoppable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.is_cancelled() { Err(io::Error::other("interrupted")) } else { self.0.read(buffer) }
    }
}

/// The findings as JSON, on the keyword `partition_file`, or `result` as JSON, or else `partition`.
#[pyfunction]
pub fn verify(py: Python<'_>, input: Py<Netlist>, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
    let (keywords, netlist) = (Keywords::new(keywords)?, &input.get().netlist);
    let asked = keywords.asked(input.get())?;
    let text = match (keywords.path("partition_file")?, keywords.value("result")) {
        (Some(path), _) => Some(PartitionText::load(path).map_err(exception)?),
        (_, Some(json)) => Some(PartitionText::new("the result", json.extract()?)),
        _ => None,
    };
    let mut file = PartitionFile::default();
    match text {
        Some(text) => file = text.read_parts(netlist, asked.rules.part_count()).map_err(exception)?,
        None => file.parts = keywords.partition("partition", netlist.graph().cell_count())?,
    }
    let mut waiter = Waiter::new(None);
    let path = keywords.path("certificate")?;
    let mut proof =
        path.as_ref().map(File::open).transpose()?.map(|file| Stoppable(file, waiter.stop.clone()));
    let has_proof = proof.is_some();
    let check = move || {
        let request = asked.of(input.get())?;
        let proof = path.as_deref().zip(proof.as_mut().map(|proof| proof as &mut dyn Read));
        Ok::<_, Error>(request.verdict_json(&request.check(&file, proof)?).to_string())
    };
    let findings = if has_proof { waiter.wait_or_leave(py, check)? } else { py.detach(check) };
    findings.map_err(exception)
}

/// The picture of the keyword `partition`, or with `as_page` its page.
#[pyfunction]
pub fn draw(py: Python<'_>, input: &Netlist, keywords: &Bound<'_, PyDict>, bound: u64) -> PyResult<String> {
    let keywords = Keywords::new(keywords)?;
    let (request, as_page) = (keywords.request(input)?, keywords.flag("as_page")?);
    let partition = keywords.partition("partition", input.netlist.graph().cell_count())?;
    let partition = partition.ok_or_else(|| PyValueError::new_err("there is no partition to draw"))?;
    py.detach(|| {
        if as_page { request.html(&partition, Some(bound)) } else { request.svg(&partition, Some(bound)) }
    })
    .map_err(exception)
}

/// A fix file's part for each cell, or `None` for a free one.
#[pyfunction]
pub fn read_fixed(
    input: &Netlist,
    keywords: &Bound<'_, PyDict>,
    path: PathBuf,
) -> PyResult<Vec<Option<usize>>> {
    let parts = Keywords::new(keywords)?.rules()?.part_count();
    let fixed =
        netlist_io::read_fixed_parts(path, input.netlist.graph().cell_count(), parts).map_err(exception)?;
    Ok(fixed.into_iter().map(|part| Some(part?.index())).collect())
}

/// The text of a limits file, in whatever encoding it is saved.
#[pyfunction]
pub fn read_limits(path: PathBuf) -> PyResult<String> {
    LimitsFile::text_of(path).map_err(exception)
}
