//! What every parser is told, and what it tells besides the netlist.

use std::path::PathBuf;

use hypergraph::{Balance, Decimal, NetId, Netlist, Side};

use crate::error::{Error, Result};
use crate::matrix_model::MatrixModel;
use crate::scale::Scale;

/// The user's choices of how to read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Choices {
    pub scale: Option<Decimal>,
    pub is_zero_based: bool,
    pub matrix_model: Option<MatrixModel>,
    pub edition: Edition,
}

/// Whose rules to read by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Edition {
    #[default]
    Current,
    /// Cutline 0.1's, with its mistakes, for the files that it stored.
    First,
}

/// One attempt to parse a netlist.
pub(crate) struct Parsing {
    pub choices: Choices,
    /// For the cells' sizes, and for the nets' weights.
    pub scale: Scale,
    pub weight_scale: Scale,
    pub notes: Vec<String>,
    /// Those notes that name another reading, which may be the one that was meant.
    pub doubts: Vec<String>,
    /// The files that were read besides the one that was named.
    pub other_files: Vec<PathBuf>,
    /// The rule that the file states.
    pub balance: Option<Balance>,
    /// Whether the first edition may read the text differently.
    pub is_revised: bool,
    /// The further names of the nets that have several.
    pub aliases: Vec<(NetId, String)>,
}

impl Parsing {
    pub fn new(choices: Choices) -> Self {
        Self {
            choices,
            scale: Scale::new(choices.scale),
            weight_scale: Scale::new(choices.scale),
            notes: Vec::new(),
            doubts: Vec::new(),
            other_files: Vec::new(),
            balance: None,
            is_revised: false,
            aliases: Vec::new(),
        }
    }

    /// Reads a netlist. If it is scaled, relative rules get the sizes as the text has them, so that the scale
    /// does not change what fits.
    pub fn run(&mut self, read: impl Fn(&mut Parsing) -> Result<Netlist>) -> Result<Netlist> {
        let netlist = read(self)?;
        self.note_roundings();
        if !self.scale.has_changed_a_value() {
            return Ok(netlist);
        }
        let mut unscaled = Self { scale: Scale::new(Some(Decimal::from(1))), ..Self::new(self.choices) };
        match read(&mut unscaled) {
            // Whole loads of several resources need no scale, and their limits are in the file's units.
            Ok(stated) if !unscaled.scale.has_changed_a_value() && stated.several_resources().is_some() => {
                netlist
                    .with_resources(stated.resources().expect("it has several").clone())
                    .map_err(Error::past_limit)
            }
            Ok(stated) if !unscaled.scale.has_changed_a_value() => {
                let sizes = stated.graph().cells().map(|cell| Side::BOTH.map(|side| stated.size(cell, side)));
                netlist.with_relative_sizes(sizes.collect()).map_err(Error::past_limit)
            }
            // They are fractions, or too large.
            _ => Ok(netlist.with_relative_sizes_in_lowest_terms()),
        }
    }

    /// Notes that the text may have been meant in another way.
    pub fn doubt(&mut self, text: String) {
        self.notes.push(text.clone());
        self.doubts.push(text);
    }

    fn note_roundings(&mut self) {
        let (sizes, weights) = (self.scale.roundings(), self.weight_scale.roundings());
        let (rounded, vanished) = (sizes.0 + weights.0, sizes.1 + weights.1);
        let text = || {
            format!(
                "{rounded} weights or sizes are rounded, {vanished} of them to 0; a larger `--scale-weights` is more exact"
            )
        };
        if vanished > 0 {
            self.doubt(text());
        } else if rounded > 0 {
            self.notes.push(text());
        }
    }

    /// The number of the first cell, in the formats that usually count from 1.
    pub fn first_cell(&self) -> u64 {
        u64::from(!self.choices.is_zero_based)
    }
}
