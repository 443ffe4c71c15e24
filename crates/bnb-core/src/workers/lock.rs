//! Locking.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A worker that panics ends the search with that panic, so a poisoned lock hides nothing.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
