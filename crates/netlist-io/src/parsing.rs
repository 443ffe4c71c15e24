//! What every parser is told, and what it tells besides the netlist.

use hypergraph::{Balance, Decimal};

use crate::matrix::MatrixModel;
use crate::number::Scale;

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
    pub scale: Scale,
    pub notes: Vec<String>,
    /// The rule that the file states.
    pub balance: Option<Balance>,
    /// Whether the first edition may read the text differently.
    pub is_revised: bool,
}

impl Parsing {
    pub fn new(choices: Choices) -> Self {
        Self {
            choices,
            scale: Scale::new(choices.scale),
            notes: Vec::new(),
            balance: None,
            is_revised: false,
        }
    }

    /// The number of the first cell, in the formats that usually count from 1.
    pub fn first_cell(&self) -> u64 {
        u64::from(!self.choices.is_zero_based)
    }
}
