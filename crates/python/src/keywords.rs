//! From a call's keywords to a reader, a request, a solver and its files.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use cutline::bnb_core::Options;
use cutline::hypergraph::Decimal;
use cutline::netlist_io::{Format, LimitsFile, Reader};
use cutline::parts::{MAX_PARTS, PartId, Partition};
use cutline::request::names::{self, Names};
use cutline::request::{Outputs, Product, Request, Rules};
use cutline::{Balance, Error, Mode, Solver};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyDict, PyList, PyString};

use crate::errors::exception;
use crate::netlist::{Netlist, integers};

const MAX_THREADS: u64 = 1024;
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);
/// The largest decimal, and a time limit that no run will see.
const LARGEST: f64 = 999_999_999.0;

/// All of a request but its netlist.
pub struct Asked {
    pub rules: Rules,
    fixed: Option<Vec<Option<PartId>>>,
}

impl Asked {
    pub fn of(self, input: &Netlist) -> Result<Request<'_>, Error> {
        let request = Request::new(&input.name, &input.netlist, input.balance, &self.rules)?
            .with_doubts(&input.doubts)
            .with_design(input.design.as_ref());
        match self.fixed {
            Some(fixed) => request.with_fixed(fixed),
            None => Ok(request),
        }
    }
}

/// The keywords that were given. One that is `None` has its default.
pub struct Keywords<'py>(Vec<(Bound<'py, PyString>, Bound<'py, PyAny>)>);

impl<'py> Keywords<'py> {
    pub fn new(all: &Bound<'py, PyDict>) -> PyResult<Self> {
        let mut given = Vec::new();
        for (name, value) in all {
            if !value.is_none() {
                given.push((name.cast_into()?, value));
            }
        }
        Ok(Self(given))
    }

    pub fn value(&self, name: &str) -> Option<&Bound<'py, PyAny>> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    fn complaint(&self, name: &str, wanted: &str) -> String {
        let given = self.value(name).and_then(|value| value.repr().ok()).map(|text| text.to_string());
        let shown: String = given.unwrap_or_default().chars().take(60).collect();
        format!("`{name}` must be {wanted}, not {shown}")
    }

    /// A `TypeError` unless the value is a `T`, and a `ValueError` unless `convert` takes that.
    fn get<T: FromPyObjectOwned<'py>, U>(
        &self,
        name: &str,
        wanted: impl Fn() -> String,
        convert: impl FnOnce(T) -> Option<U>,
    ) -> PyResult<Option<U>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        match value.extract::<T>().map(convert).map_err(Into::<PyErr>::into) {
            Ok(Some(converted)) => Ok(Some(converted)),
            Err(error) if !error.is_instance_of::<PyOverflowError>(value.py()) => {
                Err(PyTypeError::new_err(self.complaint(name, &wanted())))
            }
            _ => Err(PyValueError::new_err(self.complaint(name, &wanted()))),
        }
    }

    fn whole(&self, name: &str, range: RangeInclusive<u64>) -> PyResult<Option<u64>> {
        let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
        self.get(name, wanted, |number: u64| range.contains(&number).then_some(number))
    }

    fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.get(name, || "a number from 0 up".into(), from_zero_up)
    }

    fn decimal(&self, name: &str) -> PyResult<Option<Decimal>> {
        self.number(name)?.map(nearest_decimal).transpose()
    }

    /// The rule for each resource, if the keyword has a list.
    fn balances(&self, name: &str, rule: fn(Decimal) -> Balance) -> PyResult<Option<Vec<Balance>>> {
        if !self.value(name).is_some_and(|value| value.is_instance_of::<PyList>()) {
            return Ok(None);
        }
        let balance = |number: f64| Some(rule(nearest_decimal(from_zero_up(number)?).ok()?));
        let wanted = || "a number from 0 up, or one for each resource".into();
        self.get(name, wanted, |numbers: Vec<f64>| numbers.into_iter().map(balance).collect())
    }

    fn seconds(&self, name: &str) -> PyResult<Option<Duration>> {
        Ok(self.number(name)?.map(Duration::from_secs_f64))
    }

    pub fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.get(name, || "True or False".into(), Some::<bool>)?.unwrap_or(false))
    }

    pub fn path(&self, name: &str) -> PyResult<Option<PathBuf>> {
        self.get(name, || "a path".into(), Some::<PathBuf>)
    }

    fn choice<T: Copy>(&self, name: &str, values: Names<T>) -> PyResult<Option<T>> {
        let wanted = || format!("one of {:?}", values.iter().map(|value| value.0).collect::<Vec<_>>());
        self.get(name, wanted, |given: String| {
            values.iter().find(|value| value.0 == given).map(|value| value.1)
        })
    }

    /// A part for each cell, or `None` for each -1.
    fn parts_or_free(&self, name: &str, cells: usize) -> PyResult<Option<Vec<Option<PartId>>>> {
        let Some(bytes) = self.get(name, || "a part for each cell".into(), Some::<PyBackedBytes>)? else {
            return Ok(None);
        };
        if integers(&bytes).len() != cells {
            let found = integers(&bytes).len();
            return Err(PyValueError::new_err(format!("`{name}` has {found} entries for {cells} cells")));
        }
        let part = |number: i64| match usize::try_from(number) {
            Ok(index) if index < MAX_PARTS => Ok(Some(PartId::new(index))),
            _ if number == -1 => Ok(None),
            _ => Err(PyValueError::new_err(format!("`{name}` holds {number}, which is no part"))),
        };
        integers(&bytes).map(part).collect::<PyResult<_>>().map(Some)
    }

    pub fn partition(&self, name: &str, cells: usize) -> PyResult<Option<Partition>> {
        let Some(parts) = self.parts_or_free(name, cells)? else { return Ok(None) };
        let whole: Option<Partition> = parts.into_iter().collect();
        whole.map(Some).ok_or_else(|| PyValueError::new_err(format!("`{name}` must give every cell a part")))
    }

    pub fn reader(&self) -> PyResult<Reader> {
        let mut reader = Reader::new();
        if let Some(name) = self.get("format", || "a format's name".into(), Some::<String>)? {
            reader = reader
                .format(name.parse::<Format>().map_err(|error| PyValueError::new_err(error.to_string()))?);
        }
        if let Some(companion) = self.path("companion")? {
            reader = reader.companion(companion);
        }
        if let Some(factor) = self.decimal("scale_weights")? {
            if factor == Decimal::from(0) {
                return Err(PyValueError::new_err(self.complaint("scale_weights", "above 0")));
            }
            reader = reader.scale_weights(factor);
        }
        if let Some(model) = self.choice("matrix_model", names::MATRIX_MODELS)? {
            reader = reader.matrix_model(model);
        }
        for pattern in self
            .get("ignore_net", || "a name, or a list of names".into(), Some::<Vec<String>>)?
            .unwrap_or_default()
        {
            reader = reader.ignore_net(&pattern);
        }
        Ok(if self.flag("zero_based")? { reader.zero_based() } else { reader })
    }

    pub fn rules(&self) -> PyResult<Rules> {
        let balances = ["ub_factor", "epsilon", "capacity", "area"];
        if let [first, second, ..] =
            balances.iter().filter(|name| self.value(name).is_some()).collect::<Vec<_>>()[..]
        {
            return Err(PyValueError::new_err(format!(
                "`{first}` and `{second}` are both balance rules; give one"
            )));
        }
        let mut rules = Rules::default();
        rules.parts = self.whole("parts", 1..=MAX_PARTS as u64)?.map(|parts| parts as usize);
        rules.objective = self.choice("objective", names::OBJECTIVES)?.unwrap_or_default();
        rules.allow_empty = self.flag("allow_empty")?;
        rules.balances =
            self.balances("ub_factor", Balance::UbFactor)?.or(self.balances("epsilon", Balance::Epsilon)?);
        if rules.balances.is_none() {
            let ub_factor = self.decimal("ub_factor")?.map(Balance::UbFactor);
            let epsilon = self.decimal("epsilon")?.map(Balance::Epsilon);
            rules.balance = ub_factor.or(epsilon).or(self.decimal("area")?.map(Balance::Area));
        }
        if let Some((name, text)) =
            self.get("limits", || "a name and a text".into(), Some::<(String, String)>)?
        {
            rules.limits = Some(LimitsFile::parse(name, &text).map_err(exception)?);
        }
        let wanted = || "a whole number from 0 up for each part".into();
        rules.capacities = self.get("capacity", wanted, |all: Vec<u64>| (!all.is_empty()).then_some(all))?;
        rules.shares = self.get("shares", || "a number above 0 for each part".into(), Some::<Vec<u64>>)?;
        Ok(rules)
    }

    pub fn asked(&self, input: &Netlist) -> PyResult<Asked> {
        Ok(Asked {
            rules: self.rules()?,
            fixed: self.parts_or_free("fixed", input.netlist.graph().cell_count())?,
        })
    }

    pub fn request<'a>(&self, input: &'a Netlist) -> PyResult<Request<'a>> {
        self.asked(input)?.of(input).map_err(exception)
    }

    pub fn mode(&self) -> PyResult<Mode> {
        Ok(self.choice("mode", names::MODES)?.unwrap_or_default())
    }

    pub fn solver(&self) -> PyResult<Solver> {
        let mut solver = Solver::new()
            .mode(self.mode()?)
            .start(self.choice("start", names::STARTS)?.unwrap_or_default())
            .seed(self.whole("seed", 0..=u64::MAX)?.unwrap_or(0))
            .search(self.search()?);
        if let Some(limit) = self.seconds("time_limit")? {
            solver = solver.time_limit(limit);
        }
        if let Some(percent) = self.number("gap")? {
            solver = solver.gap(percent);
        }
        if let Some(threads) = self.whole("threads", 1..=MAX_THREADS)? {
            solver = solver.threads(threads as usize);
        }
        if let Some(mebibytes) = self.whole("proof_limit", 1..=u32::MAX.into())? {
            solver = solver.proof_limit(mebibytes << 20);
        }
        match (self.path("checkpoint")?, self.seconds("checkpoint_interval")?) {
            (Some(path), interval) => Ok(solver.checkpoint(path, interval.unwrap_or(CHECKPOINT_INTERVAL))),
            (None, Some(_)) => Err(PyValueError::new_err("`checkpoint_interval` needs `checkpoint`")),
            (None, None) => Ok(solver),
        }
    }

    pub fn outputs(&self, input: &Netlist) -> PyResult<Outputs> {
        let partition = match (self.flag("by_name")?, self.value("output")) {
            (true, None) => return Err(PyValueError::new_err("`by_name` needs `output`")),
            (true, Some(_)) => Product::PartitionByName,
            (false, _) => Product::partition_for(input.format, &self.path("output")?.unwrap_or_default()),
        };
        let mut outputs = Outputs::default();
        for (name, product) in [
            ("output", partition),
            ("svg", Product::Svg),
            ("html", Product::Html),
            ("tree_svg", Product::TreeSvg),
            ("convergence_svg", Product::ConvergenceSvg),
        ] {
            outputs.texts.extend(self.path(name)?.map(|path| (path, product)));
        }
        outputs.certificate = self.path("certificate")?;
        Ok(outputs)
    }

    /// The files that a call has read, or is to read.
    pub fn inputs(&self, input: &Netlist) -> PyResult<Vec<PathBuf>> {
        let mut files = input.files.clone();
        files.extend(self.path("fixed_file")?);
        files.extend(self.path("limits_file")?);
        files.extend(self.path("initial_file")?);
        Ok(files)
    }

    fn search(&self) -> PyResult<Options> {
        let mut search = Options::new();
        if let Some(strategy) = self.choice("search", names::STRATEGIES)? {
            search = search.strategy(strategy);
        }
        if let Some(branch_on) = self.choice("branch_on", names::BRANCHINGS)? {
            search = search.branch_on(branch_on);
        }
        if let Some(bound) = self.choice("bound", names::BOUNDS)? {
            search = search.bound(bound);
        }
        if let Some(mebibytes) = self.whole("queue_memory", 0..=u32::MAX.into())? {
            search = search.queue_bytes((mebibytes as usize).saturating_mul(1 << 20));
        }
        Ok(search)
    }
}

fn from_zero_up(number: f64) -> Option<f64> {
    (number >= 0.0).then(|| number.abs().min(LARGEST))
}

/// A float stands for the nearest decimal of nine places, so 0.03 is exactly that.
fn nearest_decimal(number: f64) -> PyResult<Decimal> {
    format!("{number:.9}").parse().map_err(exception)
}
