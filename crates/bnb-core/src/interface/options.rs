//! The independent choices of the search.

use engine::Pool;

/// The order in which open subproblems are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The newest first, and of siblings the cheaper. It needs next to no memory.
    #[default]
    DepthFirst,
    /// The one with the lowest estimated bound.
    BestFirst,
    /// The best at each depth in turn.
    CyclicBestFirst,
}

/// What a node decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BranchOn {
    /// A net: on side 0, on side 1, or cut. Or a cell's side, where that promises the smaller tree.
    #[default]
    Nets,
    /// A cell's side.
    Cells,
}

/// How a node's completions are bounded. Each includes the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The nets cut so far.
    Cut,
    /// Also the paths between the two sides.
    Flow,
    /// Also what balance forces to be cut off a side.
    Packing,
    /// Also the flow from many cells at once, where packing leaves a wide gap. A node costs hundreds of
    /// times as much.
    Spreading,
    /// Packing and spreading, each for a share of the work that goes by how well it does. It spreads only once it is
    /// [offered](crate::Search::offer_spreading) a start.
    #[default]
    Auto,
}

impl Bound {
    pub(crate) fn includes_packing(self) -> bool {
        !matches!(self, Bound::Cut | Bound::Flow)
    }

    /// Whether a run with this bound has use for the spreading bound.
    pub fn may_spread(self) -> bool {
        matches!(self, Bound::Spreading | Bound::Auto)
    }
}

/// Which cuts the rounds of a search set out to beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Targets {
    /// Low ones first, so that each round leaves a higher proven bound.
    Rising,
    /// The best known cut, in a single round.
    BestKnown,
}

/// How to search. The default is the fastest method, on one thread.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) strategy: Strategy,
    pub(crate) branch_on: BranchOn,
    pub(crate) bound: Bound,
    pub(crate) threads: usize,
    pub(crate) pool: Option<Pool>,
    pub(crate) queue_bytes: usize,
    pub(crate) targets: Option<Targets>,
    pub(crate) record_tree: bool,
    pub(crate) record_proof: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            branch_on: BranchOn::default(),
            bound: Bound::default(),
            threads: 1,
            pool: None,
            queue_bytes: 256 << 20,
            targets: None,
            record_tree: false,
            record_proof: false,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the order of subproblems.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// The order of subproblems.
    pub fn chosen_strategy(&self) -> Strategy {
        self.strategy
    }

    /// Sets what a node decides.
    pub fn branch_on(self, branch_on: BranchOn) -> Self {
        Self { branch_on, ..self }
    }

    /// What a node decides.
    pub fn chosen_branching(&self) -> BranchOn {
        self.branch_on
    }

    /// Sets the bound.
    pub fn bound(self, bound: Bound) -> Self {
        Self { bound, ..self }
    }

    /// The bound that is set.
    pub fn chosen_bound(&self) -> Bound {
        self.bound
    }

    /// Uses up to this many threads. They start only once the search has proved long enough.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, pool: None, ..self }
    }

    /// Takes the threads from a pool that others use too.
    pub fn pool(self, pool: Pool) -> Self {
        Self { pool: Some(pool), ..self }
    }

    /// Caps the queue of the best-first strategies, which dive depth-first while it is full. The
    /// default is 256 MiB.
    pub fn queue_bytes(self, queue_bytes: usize) -> Self {
        Self { queue_bytes, ..self }
    }

    /// Sets the targets. By default they rise, unless the bound is [`Bound::Cut`].
    pub fn targets(self, targets: Targets) -> Self {
        Self { targets: Some(targets), ..self }
    }

    /// Chooses between [`Targets::Rising`] and [`Targets::BestKnown`].
    #[deprecated(note = "use `targets`")]
    pub fn rising_target(self, rising: bool) -> Self {
        self.targets(if rising { Targets::Rising } else { Targets::BestKnown })
    }

    /// Whether to record the decision tree, for [`Search::tree`](crate::Search::tree).
    pub fn record_tree(self, record_tree: bool) -> Self {
        Self { record_tree, ..self }
    }

    /// Whether to record a proof, for [`Search::take_proof`](crate::Search::take_proof).
    pub fn record_proof(self, record_proof: bool) -> Self {
        Self { record_proof, ..self }
    }
}
