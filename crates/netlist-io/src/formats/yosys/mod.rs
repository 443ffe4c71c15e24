//! Yosys JSON: a cell for each primitive and each port bit of the flattened top module, and a net for each signal bit.

mod assemble;
mod flatten;
mod hierarchy;
mod model;
mod write;

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use hypergraph::Netlist;
use hypergraph::parts::Partition;

use self::flatten::Flat;
use self::model::File;
use crate::error::{Error, Result, quoted};
use crate::parsing::Parsing;

/// The attributes of a written top module that list the parts' names, and the part of each port bit.
const PARTS_ATTRIBUTE: &str = "cutline_parts";
const PORTS_ATTRIBUTE: &str = "cutline_ports";

/// Whether it is a JSON object with a key `modules`.
pub(crate) fn resembles(text: &str) -> bool {
    const KEY: &str = "\"modules\"";
    let is_object =
        text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    is_object && text.match_indices(KEY).any(|(at, _)| text[at + KEY.len()..].trim_start().starts_with(':'))
}

pub(super) fn read(text: &str, parsing: &mut Parsing) -> Result<Netlist> {
    let file = File::parse(text)?;
    assemble::netlist(&Flat::of(&file)?, &mut parsing.aliases).map_err(Error::past_limit)
}

/// The name and the number of the part of each cell of a design that [`YosysDesign::write`] has written.
pub(crate) fn read_parts(text: &str) -> Result<Vec<(String, u64)>> {
    const REMEDY: &str = "give a file that `cutline solve --output NAME.json` has written";
    let file = File::parse(text)?;
    let flat = Flat::of(&file)?;
    let list = |name: &str| -> Result<Vec<&str>> {
        let listed = flat.top().attributes.get(name).and_then(|value| value.as_str());
        Ok(listed
            .ok_or_else(|| Error::new("this design holds no partition", REMEDY))?
            .split_whitespace()
            .collect())
    };
    let (parts, ports) = (list(PARTS_ATTRIBUTE)?, list(PORTS_ATTRIBUTE)?);
    let of_ports = flat.port_bits().enumerate().map(|(at, bit)| (bit.name, ports.get(at).copied()));
    let of_cells = flat.cells.iter().map(|own| (own.name.clone(), own.cell.attributes.submod.as_str()));
    let mut found = Vec::new();
    for (name, part) in of_ports.chain(of_cells) {
        let Some(part) = part.map(str::trim_end) else { continue };
        let unknown = || {
            file.error_at(&name, format!("{} is in the unknown part {}", quoted(&name), quoted(part)), REMEDY)
        };
        let number = parts.iter().position(|own| *own == part).ok_or_else(unknown)?;
        found.push((name, number as u64));
    }
    Ok(found)
}

/// The whole of a Yosys JSON file. A [`Netlist`] holds only its connections.
#[derive(Clone, PartialEq, Eq)]
pub struct YosysDesign(Arc<String>);

impl YosysDesign {
    /// The design in this text. Whether it is one shows when it is written.
    pub fn new(text: impl Into<Arc<String>>) -> Self {
        Self(text.into())
    }

    /// The file as it was read.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// Writes the design with its top module flattened, and each cell's part as its `submod` attribute. All else stays.
    ///
    /// There is a name for each part. Fails with [`io::ErrorKind::InvalidInput`], before writing anything, if the
    /// partition is not of its cells and of these parts.
    pub fn write(&self, mut out: impl Write, partition: &Partition, part_names: &[String]) -> io::Result<()> {
        let invalid = |error: Error| io::Error::new(io::ErrorKind::InvalidInput, error);
        let file = File::parse(&self.0).map_err(invalid)?;
        let text = write::text(&Flat::of(&file).map_err(invalid)?, partition, part_names).map_err(invalid)?;
        writeln!(out, "{text}")
    }
}

impl fmt::Debug for YosysDesign {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("YosysDesign").field("bytes", &self.0.len()).finish()
    }
}
