//! A proof as a folder of self-contained jobs, for any scheduler to run.
//!
//! A [`Splitter`] writes the jobs, [`work`] runs one, and [`merge`] joins their results. They meet
//! only through files, each written atomically.
//!
//! ```
//! use cutline::cluster::{Splitter, merge, work};
//! use cutline::{Balance, Netlist, Problem, Status, Stop};
//!
//! let ring = Netlist::from_nets(20, (0..20).map(|cell| [cell, (cell + 1) % 20]))?;
//! let folder = tempfile::tempdir().expect("a folder");
//! for job in Splitter::new(4).split(&Problem::new(&ring, &Balance::Exact)?, folder.path())?.jobs {
//!     work(&job, 1, &Stop::new())?;
//! }
//! assert_eq!(merge(folder.path(), None)?.outcome.status, Status::Optimal);
//! # Ok::<(), cutline::Error>(())
//! ```

mod files;
mod merge;
mod script;
mod split;
mod work;

pub use merge::{Merged, merge, merge_certified};
#[cfg(feature = "cli")]
pub(crate) use script::shell_word;
pub use split::{Split, Splitter};
pub use work::{JobReport, Worker, run_job, work};
