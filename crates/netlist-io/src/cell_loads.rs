//! The numbers that hMETIS and METIS files have for each cell: a size, or a load of each resource.

use hypergraph::{CellId, MAX_RESOURCES, Netlist, NetlistBuilder, Resources, Side};

use crate::error::{Error, Result};
use crate::lines::Line;
use crate::scale::Scale;

pub(crate) struct CellLoads {
    count: usize,
    /// Cell after cell, if there are several.
    loads: Vec<u64>,
}

impl CellLoads {
    /// For `count` numbers a cell, which `line` asks for.
    pub fn new(count: u64, line: &Line<'_>) -> Result<Self> {
        if count > MAX_RESOURCES as u64 {
            let cause = format!("each cell has {count} weights, over the limit of {MAX_RESOURCES}");
            return Err(line.error(cause, "leave out the resources that are not short"));
        }
        Ok(Self { count: count.max(1) as usize, loads: Vec::new() })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Takes the next cell's numbers from the start of a line. `what` is the format's word for one.
    #[inline]
    pub fn read(
        &mut self,
        cell: CellId,
        line: &mut Line<'_>,
        what: &str,
        scale: &mut Scale,
        builder: &mut NetlistBuilder,
    ) -> Result<()> {
        if self.count == 1 {
            let size = scale.required(line, what)?;
            return line.check(builder.set_size(cell, [size; 2]));
        }
        for _ in 0..self.count {
            self.loads.push(scale.required(line, what)?);
        }
        Ok(())
    }

    pub fn add_to(self, netlist: Netlist, header: &Line<'_>) -> Result<Netlist> {
        if self.count == 1 {
            return Ok(netlist);
        }
        Resources::numbered(self.count, self.loads)
            .and_then(|resources| netlist.with_resources(resources))
            .map_err(|error| Error::past_limit(error).at(header.number))
    }
}

/// The numbers to write for a cell: none if every size is 1.
pub(crate) fn to_write(netlist: &Netlist) -> impl Fn(CellId) -> Vec<u64> {
    let has_sizes = netlist.has_sizes();
    move |cell| match netlist.several_resources() {
        Some(resources) => resources.loads_of(cell).to_vec(),
        None => has_sizes.then(|| netlist.size(cell, Side::Zero)).into_iter().collect(),
    }
}
