//! The values of the flags that take a name.

use bnb_core::{Bound, BranchOn, Strategy};
use hypergraph::parts::Objective;
use netlist_io::MatrixModel;

use crate::settings::{Mode, Start};

/// Each name with its value.
pub type Names<T> = &'static [(&'static str, T)];

/// For `--mode`.
pub const MODES: Names<Mode> =
    &[("auto", Mode::Auto), ("exact", Mode::Exact), ("heuristic", Mode::Heuristic), ("quick", Mode::Quick)];
/// For `--objective`.
pub const OBJECTIVES: Names<Objective> = &[("cut", Objective::Cut), ("km1", Objective::Km1)];
/// For `--matrix-model`.
pub const MATRIX_MODELS: Names<MatrixModel> = &[
    ("fine-grain", MatrixModel::FineGrain),
    ("row-net", MatrixModel::RowNet),
    ("column-net", MatrixModel::ColumnNet),
    ("graph", MatrixModel::Graph),
];
/// For `--search`.
pub const STRATEGIES: Names<Strategy> = &[
    ("depth-first", Strategy::DepthFirst),
    ("best-first", Strategy::BestFirst),
    ("cyclic-best-first", Strategy::CyclicBestFirst),
];
/// For `--branch-on`.
pub const BRANCHINGS: Names<BranchOn> = &[("nets", BranchOn::Nets), ("cells", BranchOn::Cells)];
/// For `--bound`.
pub const BOUNDS: Names<Bound> = &[
    ("cut", Bound::Cut),
    ("flow", Bound::Flow),
    ("packing", Bound::Packing),
    ("spreading", Bound::Spreading),
    ("auto", Bound::Auto),
];
/// For `--start`.
pub const STARTS: Names<Start> = &[
    ("mix", Start::Mix),
    ("none", Start::None),
    ("random", Start::Random),
    ("annealing", Start::Annealing),
    ("fm", Start::Fm),
    ("multilevel", Start::Multilevel),
];
