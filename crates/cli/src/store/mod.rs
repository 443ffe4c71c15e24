//! The files that outlive a run.

pub(crate) mod atomic;
pub(crate) mod checkpoint;
pub(crate) mod records;
pub(crate) mod sealed;
pub(crate) mod spool;
