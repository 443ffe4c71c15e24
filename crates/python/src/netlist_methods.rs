//! What Python can call to make a netlist, from a file or from arrays, and to look into one.

use std::path::PathBuf;

use cutline::hypergraph::{Edges, MAX_COUNT};
use cutline::netlist_io::Format;
use cutline::parts::{PartId, Partition};
use cutline::{Balance, CellId, NetId, NetlistBuilder, Resources};
use pyo3::exceptions::{PyIndexError, PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::errors::{exception, with_keywords};
use crate::keywords::Keywords;
use crate::netlist::{Netlist, integers};
use crate::pickling::Pickled;

/// A run takes about this much memory for each cell, even for one on no net.
const CELL_BYTES: usize = 400;

/// Weights or sizes, which are 1 unless they are given.
fn amounts(name: &str, bytes: Option<&[u8]>, count: usize) -> PyResult<Vec<u64>> {
    let Some(numbers) = bytes.map(integers) else { return Ok(vec![1; count]) };
    if numbers.len() != count {
        return Err(PyValueError::new_err(format!(
            "`{name}` has {} entries, but needs {count}",
            numbers.len()
        )));
    }
    let amount = |(at, number): (usize, i64)| {
        u64::try_from(number)
            .map_err(|_| PyValueError::new_err(format!("`{name}[{at}]` is {number}, below 0")))
    };
    numbers.enumerate().map(amount).collect()
}

/// Python must get an exception where an allocation would end the process.
fn check_room(cells: usize) -> PyResult<()> {
    if cells > MAX_COUNT {
        return Err(exception(cutline::hypergraph::Error::TooMany("cells")));
    }
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(cells.saturating_mul(CELL_BYTES));
    std::hint::black_box(trial);
    reserved.map_err(|_| PyMemoryError::new_err(format!("there is not enough memory for {cells} cells")))
}

fn builder_with_cells(
    cells: usize,
    sizes: Option<&[u8]>,
    names: Option<Vec<String>>,
) -> PyResult<NetlistBuilder> {
    check_room(cells)?;
    let (mut builder, names) = (NetlistBuilder::new(), names.unwrap_or_default());
    for (cell, size) in amounts("cell_sizes", sizes, cells)?.into_iter().enumerate() {
        builder.add_cell(names.get(cell).map_or("", String::as_str), [size; 2]).map_err(exception)?;
    }
    Ok(builder)
}

fn check_cells(noun: &str, at: usize, mut own: impl Iterator<Item = i64>, cells: usize) -> PyResult<()> {
    let Some(cell) = own.find(|cell| !(0..cells as i64).contains(cell)) else { return Ok(()) };
    Err(PyValueError::new_err(format!(
        "{noun} {at} has cell {cell}, but there are {cells} cells, counted from 0"
    )))
}

impl Netlist {
    fn of(builder: NetlistBuilder) -> Self {
        Self {
            netlist: builder.build(),
            name: "netlist".into(),
            format: Format::Hmetis,
            balance: Balance::Exact,
            notes: Vec::new(),
            doubts: Vec::new(),
            files: Vec::new(),
            design: None,
        }
    }
}

#[pymethods]
impl Netlist {
    /// Net `n` has the cells `pins[starts[n]..starts[n + 1]]`.
    #[staticmethod]
    fn build(
        py: Python<'_>,
        cells: usize,
        starts: &[u8],
        pins: &[u8],
        net_weights: Option<&[u8]>,
        cell_sizes: Option<&[u8]>,
        names: Option<Vec<String>>,
    ) -> PyResult<Self> {
        py.detach(|| {
            let mut builder = builder_with_cells(cells, cell_sizes, names)?;
            let starts: Vec<i64> = integers(starts).collect();
            let ends = (starts.first(), starts.last());
            if ends != (Some(&0), Some(&(integers(pins).len() as i64))) || !starts.is_sorted() {
                return Err(PyValueError::new_err("`starts` must rise from 0 to the number of pins"));
            }
            for (net, weight) in
                amounts("net_weights", net_weights, starts.len() - 1)?.into_iter().enumerate()
            {
                let own = integers(&pins[8 * starts[net] as usize..8 * starts[net + 1] as usize]);
                check_cells("net", net, own.clone(), cells)?;
                builder.add_net("", weight, own.map(|cell| CellId::new(cell as usize))).map_err(exception)?;
            }
            Ok(Self::of(builder))
        })
    }

    /// Edge `n` leads from `sources[n]` to `targets[n]`. Each pair of cells becomes one net.
    #[staticmethod]
    fn build_graph(
        py: Python<'_>,
        cells: usize,
        sources: &[u8],
        targets: &[u8],
        net_weights: Option<&[u8]>,
        cell_sizes: Option<&[u8]>,
        names: Option<Vec<String>>,
    ) -> PyResult<Self> {
        py.detach(|| {
            let mut builder = builder_with_cells(cells, cell_sizes, names)?;
            let (sources, targets) = (integers(sources), integers(targets));
            if sources.len() != targets.len() {
                let cause = format!("there are {} sources, but {} targets", sources.len(), targets.len());
                return Err(PyValueError::new_err(cause));
            }
            let (weights, mut edges) = (amounts("net_weights", net_weights, sources.len())?, Edges::new());
            for (at, (from, to)) in sources.zip(targets).enumerate() {
                check_cells("edge", at, [from, to].into_iter(), cells)?;
                edges.add(CellId::new(from as usize), CellId::new(to as usize), weights[at]);
            }
            edges.add_to(&mut builder).map_err(exception)?;
            Ok(Self::of(builder))
        })
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let reader = Keywords::new(keywords)?.reader()?;
        let loaded = py.detach(|| reader.read(&path)).map_err(exception)?;
        Ok(Self {
            netlist: loaded.netlist,
            name: path.display().to_string(),
            format: loaded.format,
            balance: loaded.balance,
            notes: loaded.notes.iter().map(|note| with_keywords(note)).collect(),
            doubts: loaded.doubts.iter().map(|doubt| with_keywords(doubt)).collect(),
            files: [path].into_iter().chain(loaded.other_files).collect(),
            design: loaded.design,
        })
    }

    /// The same netlist, whose sizes are scaled. Relative rules go by those that were `stated`, if they were whole.
    fn with_relative_sizes(&self, stated: Option<&[u8]>) -> PyResult<Self> {
        let mut copy = self.clone();
        copy.netlist = if stated.is_some() {
            let sizes = amounts("cell_sizes", stated, self.netlist.graph().cell_count())?;
            copy.netlist
                .with_relative_sizes(sizes.iter().map(|&size| [size; 2]).collect())
                .map_err(exception)?
        } else {
            copy.netlist.with_relative_sizes_in_lowest_terms()
        };
        Ok(copy)
    }

    /// The same netlist, whose cells have a load of each resource. Each column has one resource's.
    fn with_resources(&self, names: Vec<String>, columns: Vec<PyBackedBytes>) -> PyResult<Self> {
        let cells = self.netlist.graph().cell_count();
        let columns = columns
            .iter()
            .map(|column| amounts("cell_sizes", Some(column), cells))
            .collect::<PyResult<Vec<_>>>()?;
        let loads = (0..cells).flat_map(|cell| columns.iter().map(move |column| column[cell])).collect();
        let netlist =
            Resources::new(names, loads).and_then(|resources| self.netlist.clone().with_resources(resources));
        Ok(Self { netlist: netlist.map_err(exception)?, ..self.clone() })
    }

    /// The names of its resources, which are none if its cells have sizes.
    fn resource_names(&self) -> Vec<String> {
        self.netlist.resources().map(|resources| resources.names().to_vec()).unwrap_or_default()
    }

    /// `None` if the cells have no types.
    pub fn cell_types(&self) -> Option<Vec<String>> {
        let types =
            self.netlist.graph().cells().map(|cell| self.netlist.cell_type(cell).unwrap_or_default().into());
        self.netlist.has_types().then(|| types.collect())
    }

    /// The same netlist, with other ways in which its source may have been meant.
    fn with_doubts(&self, doubts: Vec<String>) -> Self {
        Self { notes: doubts.clone(), doubts, ..self.clone() }
    }

    /// Whether net n could be the neighbours of cell n: none lists itself, and each lists those that list it.
    fn is_adjacency(&self) -> bool {
        let graph = self.netlist.graph();
        let agrees = |cell: CellId| {
            let mut listed: Vec<usize> =
                graph.pins(NetId::new(cell.index())).iter().map(|pin| pin.index()).collect();
            listed.sort_unstable();
            !listed.contains(&cell.index()) && graph.nets_of(cell).iter().map(|net| net.index()).eq(listed)
        };
        graph.net_count() == graph.cell_count() && graph.pin_count() > 0 && graph.cells().all(agrees)
    }

    fn is_cell_0_on_no_net(&self) -> bool {
        self.netlist
            .graph()
            .cells()
            .next()
            .is_some_and(|first| self.netlist.graph().nets_of(first).is_empty())
    }

    /// The nets that a partition cuts, which is given as a part for each cell.
    fn cut_nets(&self, parts: Vec<u32>) -> PyResult<Vec<usize>> {
        let graph = self.netlist.graph();
        if parts.len() != graph.cell_count() {
            return Err(PyValueError::new_err("the partition is of another netlist"));
        }
        let is_cut = |&net: &NetId| {
            graph.pins(net).windows(2).any(|pair| parts[pair[0].index()] != parts[pair[1].index()])
        };
        Ok(graph.nets().filter(is_cut).map(NetId::index).collect())
    }

    /// Each two parts that share nets under such a partition, with the weight of those.
    fn nets_between(&self, parts: Vec<usize>) -> PyResult<Vec<((usize, usize), u64)>> {
        if parts.len() != self.netlist.graph().cell_count() {
            return Err(PyValueError::new_err("the partition is of another netlist"));
        }
        let between =
            parts.into_iter().map(PartId::new).collect::<Partition>().weights_between(self.netlist.graph());
        Ok(between
            .into_iter()
            .map(|([first, second], weight)| ((first.index(), second.index()), weight))
            .collect())
    }

    fn pins(&self, net: usize) -> PyResult<Vec<usize>> {
        let graph = self.netlist.graph();
        if net >= graph.net_count() {
            return Err(PyIndexError::new_err(format!("there is no net {net}")));
        }
        Ok(graph.pins(NetId::new(net)).iter().map(|cell| cell.index()).collect())
    }

    /// `None` if the nets have only numbers.
    fn net_names(&self) -> Option<Vec<String>> {
        let names = self.netlist.graph().nets().map(|net| self.netlist.net_name(net).into());
        self.netlist.has_net_names().then(|| names.collect())
    }

    #[staticmethod]
    fn unpickled(text: &str) -> PyResult<Self> {
        Pickled::restore(text)
    }

    fn pickled(&self) -> PyResult<String> {
        Pickled::text_of(self)
    }

    /// Its cells, nets and pins.
    fn counts(&self) -> (usize, usize, usize) {
        let graph = self.netlist.graph();
        (graph.cell_count(), graph.net_count(), graph.pin_count())
    }

    /// `None` if the cells have only numbers.
    pub fn cell_names(&self) -> Option<Vec<String>> {
        let names = self.netlist.graph().cells().map(|cell| self.netlist.cell_name(cell).into());
        self.netlist.has_names().then(|| names.collect())
    }

    pub fn nets(&self) -> Vec<Vec<usize>> {
        let graph = self.netlist.graph();
        graph.nets().map(|net| graph.pins(net).iter().map(|cell| cell.index()).collect()).collect()
    }
}
