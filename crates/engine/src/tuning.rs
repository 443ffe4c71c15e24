//! Every constant that decides who gets the time, with its unit and what it trades.
//!
//! *Work* is counted and not timed, in units of about a nanosecond of one thread. A *net* is the weight of a typical
//! net. A *promise* is from 0 to 1: see [`promise`](crate::promise). A problem's *size* is its pins and cells.
//!
//! What a subsolver's steps cost, how few are worth a slice, and how many threads a step can use, is its own knowledge
//! and stays beside it.

use std::time::Duration;

// The scheduler.

/// A subsolver's least share of the leader's work. It is also the bound's share of a time limit in heuristic mode. More
/// finds a late bloomer sooner, and slows every long run.
pub const LEAST_SHARE: f64 = 0.02;
/// A turn's share of the work so far. More has fewer turns, each planned on older reports.
pub const TURN_SHARE: f64 = 0.125;
/// The work of one thread in a turn, at most. More has fewer pauses, and reports progress less often.
pub const LONGEST_SLICE: u64 = 100_000_000;
/// The work before each further thread starts. Less helps proofs of milliseconds, and slows those of microseconds.
pub const WORK_PER_THREAD: u64 = 2_000_000;

// Promises.

/// The share of the cut that is a full promise. Less believes more subsolvers in full, and so evens their shares.
pub const FULL_GAIN: f64 = 0.1;
/// The promise of heuristics that have just gained. It falls with the root of the runs since. More finds the best cut
/// sooner, which shortens a proof, and wastes more where the first cut was the best.
pub const FRESH_HEURISTICS: f64 = 0.45;
/// The promise of a spreading bound until its trial is over. More starts it sooner, also for proofs that do not need it.
pub const UNTRIED_BOUND: f64 = 0.12;
/// The steps of that trial. With fewer, its pace says less about where it ends.
pub const BOUND_TRIAL_STEPS: u64 = 200;
/// The factor by which a guess of work may be off. A round that is so far past its plan may start again, a method
/// without a finished round is believed that much less, and an untried bound starts while there is time for so many
/// trials. Less escapes a bad start sooner, and repeats more work.
pub const GUESS_ERROR: f64 = 4.0;
/// The gap in nets that no search closes. Past it, the spreading bound starts at once, and a proof is hopeless.
pub const VAST_GAP: f64 = 150.0;
/// The least gain in nets that a search promises. More favours long proofs over better cuts.
pub const LEAST_SEARCH_GAIN: f64 = 0.5;

// Giving up.

/// A proof is hopeless at this many times the time left, and packing gives up its lead at this many times the work so far.
/// Less turns away sooner, and loses proofs to a poor estimate.
pub const HOPELESS: f64 = 30.0;
/// The time before a run may give up. Less ends hopeless runs sooner, on rougher estimates.
pub const LEAST_TIME: Duration = Duration::from_secs(1);
/// A hopeless run goes on while its second half has closed this share of the cut. Less runs longer for a smaller gap.
pub const WORTHWHILE_GAIN: f64 = 0.01;

// Rounds.

/// Trees go with a power of the target: 1.5, plus the logarithm of the last one's size, plus a share of the power so far.
/// Small trees hide the growth to come, so a tree's own size says much about it.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    /// The power so far, until it is measured. No measure counts as less.
    pub guess: f64,
    /// The share of it.
    pub trust: f64,
}

/// A round's size over that of the one before. More wastes less, and leaves a stopped run with a weaker bound.
pub const ROUND_FACTOR: f64 = 8.0;
/// The most that a target rises, as a share of the bound, and as a multiple of the longest rise so far. Small trees
/// say little about their growth.
pub const MOST_RISE: (f64, f64) = (0.4, 2.5);
/// The first target in nets. A best cut of up to twice that is tried at once. More saves rounds where cuts are small.
pub const FIRST_TARGET: u64 = 10;
/// The first rise by spreading, as a share of the bound. Less spends about as much on a round that gains less, and more
/// slows the proofs of hub nets.
pub const FIRST_RISE: f64 = 0.08;
/// The nodes from which a tree has left its trunk behind, so that its growth tells. A best cut that is tried at once
/// has twice as many.
pub const TELLING_NODES: u64 = 500;
/// How the trees of the flow bounds and the linear relaxation grow. It is fitted to circuits, graphs and matrices.
pub const FLOW_GROWTH: Growth = Growth { guess: 0.0, trust: 0.2 };
/// How those of the spreading bound do: by a tenth for each net on one netlist, and threefold on the next.
pub const SPREADING_GROWTH: Growth = Growth { guess: 40.0, trust: 0.8 };

// Shortcuts.

/// The most nets that a shortcut goes above the spreading bound. Each makes it a few times as large.
pub const SHORTCUT_GAP: f64 = 12.0;
/// The nets that the first goes above the bound. More gains more at once, and fails more often.
pub const SHORTCUT_REACH: f64 = 3.5;
/// The share by which the work grows before the next try. Less ends proofs of meshes sooner, and wastes more elsewhere.
pub const SHORTCUT_REST: f64 = 0.45;

// The start of a run, and modes that seek no proof.

/// Up to this many cells, the search starts from one cheap cut. More starts small proofs sooner, from a worse cut.
pub const TINY_CELLS: usize = 80;
/// Up to this size, the same holds for more parts, and heuristic mode tries their search.
pub const SMALL_SIZE: u64 = 2_000;
/// From this size, a node is so dear that the heuristics make a whole run first, and targets start at one net.
/// Less starts short proofs later, from a better cut.
pub const LARGE_SIZE: u64 = 50_000;
/// The heuristic runs that are made before their gain is looked at: on trust before a proof, and in each step of
/// heuristic mode's further runs. More starts a proof from a better cut, and later.
pub const RUNS_AT_ONCE: usize = 4;
/// The work that heuristic mode gives to the search without a time limit. More proves more small problems, and slows
/// every call.
pub const CHEAP_BOUND_WORK: u64 = 3_500_000;
/// The steps that it gives to the spreading bound of more parts, and the most size that they may cover in all. More
/// raises that bound, at the same price.
pub const CHEAP_BOUND_STEPS: (u64, u64) = (30, 400_000);
