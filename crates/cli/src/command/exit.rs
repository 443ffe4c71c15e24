//! Exit statuses.

use crate::command::terminal;

/// The exit status of a command that ran.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success,
    /// There is no valid partition, or a check failed.
    Failure,
    /// The usage or an input is bad, or a file cannot be written.
    Error,
}

impl Exit {
    pub fn from_success(is_success: bool) -> Self {
        if is_success { Exit::Success } else { Exit::Failure }
    }

    /// Prints the errors, and gives the status that a command has after them.
    pub fn after<E: Into<anyhow::Error>>(mut self, errors: impl IntoIterator<Item = E>) -> Self {
        for error in errors {
            terminal::error(&error.into());
            self = Exit::Error;
        }
        self
    }
}
