//! Who gets the time, in a run that narrows the gap between a best cut and a proven bound. It knows nothing of netlists.
//!
//! - A [`Subsolver`] is a method that works in [`Slice`]s, and gives a [`Report`] of what it has cost and promises.
//! - The [`scheduler`] makes the next turn of those reports, and tells when a proof is hopeless.
//! - A [`Pool`] runs a turn's slices side by side, on threads that live as long as it does.
//! - A [`Clock`] relates counted work to time, and [`Rounds`] plans the rising targets of a search.
//! - [`tuning`] has every constant that those decisions depend on.
//!
//! ```
//! use cutline_engine::{Report, scheduler};
//!
//! // Both have had the same work, and the second promises three times the gain.
//! let reports = [Some(Report::new(1_000, 10, 0.1)), Some(Report::new(1_000, 10, 0.3))];
//! assert_eq!(scheduler::next(&reports), Some(1));
//! ```

mod clock;
pub mod pool;
mod rounds;
pub mod scheduler;
mod subsolver;
pub mod tuning;
mod turn;

pub use clock::Clock;
pub use pool::Pool;
pub use rounds::{Effort, Rounds};
pub use subsolver::{Report, Slice, Subsolver, promise};
pub use turn::take_turn;
