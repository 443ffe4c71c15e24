//! `cutline.solve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cutline::netlist_io::{PartitionText, gzip};
use cutline::parts::Partition;
use cutline::request::{Answer, Product, Request};
use cutline::{Error, Mode, Progress};
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{exception, with_keywords};
use crate::keywords::Keywords;
use crate::netlist::Netlist;
use crate::waiting::{Steps, Waiter};

/// Up to this many pins and cells no step is long, unless the heuristics have a time limit to fill.
const TINY_SIZE: usize = 300;
/// The same in quick mode.
const QUICK_SIZE: usize = 20_000;
const FOR_TWO_SIDES: [&str; 5] = ["checkpoint", "tree_svg", "search", "branch_on", "bound"];

/// The files that a call is to write.
struct Outputs {
    texts: Vec<(PathBuf, Product)>,
    certificate: Option<PathBuf>,
}

/// The result as JSON, and what was raised after the work began.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    input: &Netlist,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(String, Option<Py<PyBaseException>>)> {
    let keywords = Keywords::new(keywords)?;
    let request = keywords.request(input)?;
    if let Some(name) =
        FOR_TWO_SIDES.iter().find(|name| request.sides().is_none() && keywords.value(name).is_some())
    {
        return Err(PyValueError::new_err(format!("`{name}` is for two parts only")));
    }
    let (initial, outputs) = (initial(&keywords, input, &request)?, Outputs::new(&keywords, input)?);
    let mut waiter = Waiter::new(keywords.value("progress").map(|callback| callback.clone().unbind()));
    let mut solver = keywords.solver()?.stop(waiter.stop.clone());
    if let Some(path) = &outputs.certificate {
        let target = cutline::output_target(path)?;
        solver = solver.certify(target.parent().map_or_else(std::env::temp_dir, Path::to_owned));
    }
    let steps = steps(&keywords, input)?;

    let work = |report: &mut dyn FnMut(&Progress)| {
        let mut finished = request.solve(solver, initial, report)?;
        let result = finished.result.json();
        finished.failures.extend(outputs.write(&mut finished.result, result.cut.is_some()));
        Ok::<_, Error>((result, finished.failures))
    };
    let (mut result, failures) = waiter.wait_for(py, steps, work)?.map_err(exception)?;
    if let Some(fields) = &mut result.solve {
        fields.reason = fields.reason.as_deref().map(with_keywords);
        fields.warnings.extend(request.note().map(String::from));
    }
    let raised = waiter.raised.or_else(|| failures.into_iter().next().map(exception));
    Ok((serde_json::to_string(&result).map_err(io::Error::from)?, raised.map(|error| error.into_value(py))))
}

fn steps(keywords: &Keywords<'_>, input: &Netlist) -> PyResult<Steps> {
    let size = input.netlist.graph().pin_count() + input.netlist.graph().cell_count();
    let are_short = match keywords.mode()? {
        Mode::Quick => size <= QUICK_SIZE,
        _ => size <= TINY_SIZE && keywords.value("time_limit").is_none(),
    };
    Ok(if are_short { Steps::Short } else { Steps::Long })
}

fn initial(keywords: &Keywords<'_>, input: &Netlist, request: &Request<'_>) -> PyResult<Option<Partition>> {
    let Some(path) = keywords.path("initial_file")? else {
        return keywords.partition("initial", input.netlist.graph().cell_count());
    };
    let text = PartitionText::load(&path).map_err(exception)?;
    let file = text.read_parts(&input.netlist, request.part_count()).map_err(exception)?;
    let refusal = || PyValueError::new_err(format!("{}: {}", path.display(), file.faults.join("; ")));
    file.parts.map(Some).ok_or_else(refusal)
}

impl Outputs {
    /// Fails now on a file that plainly cannot be written.
    fn new(keywords: &Keywords<'_>, input: &Netlist) -> PyResult<Self> {
        let partition = if keywords.flag("by_name")? {
            Product::PartitionByName
        } else {
            Product::Partition(input.format)
        };
        let mut outputs = Self { texts: Vec::new(), certificate: keywords.path("certificate")? };
        for (name, product) in [
            ("output", partition),
            ("svg", Product::Svg),
            ("html", Product::Html),
            ("tree_svg", Product::TreeSvg),
            ("convergence_svg", Product::ConvergenceSvg),
        ] {
            outputs.texts.extend(keywords.path(name)?.map(|path| (path, product)));
        }
        for path in outputs.texts.iter().map(|text| &text.0).chain(&outputs.certificate) {
            cutline::check_writable(path).map_err(exception)?;
        }
        Ok(outputs)
    }

    /// Goes on past a file that fails, and gives the errors.
    fn write(&self, answer: &mut Answer<'_>, has_partition: bool) -> Vec<Error> {
        let mut failures = Vec::new();
        for (path, product) in &self.texts {
            if has_partition || !product.needs_a_partition() {
                failures.extend(write(path, |out| answer.write(*product, out)).err());
            }
        }
        if let (Some(path), Some(certificate)) = (&self.certificate, answer.take_certificate()) {
            failures.extend(write(path, |out| certificate.write_to(out)).err());
        }
        failures
    }
}

fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    cutline::write_atomically(path, |out| gzip::write_as_named(out, path, content))
}
