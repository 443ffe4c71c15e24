//! Cancellation and deadlines.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A cancel token with an optional deadline. Clones share the cancellation.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    parent: Option<Arc<Stop>>,
}

impl Stop {
    /// A token that fires only when it is cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A clone that also fires `limit` from now, unless this one's deadline is sooner.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = [self.deadline, Instant::now().checked_add(limit)].into_iter().flatten().min();
        Self { deadline, ..self.clone() }
    }

    /// A token that fires with this one, and can also be cancelled by itself.
    pub fn child(&self) -> Self {
        Self { cancelled: Arc::default(), deadline: self.deadline, parent: Some(Arc::new(self.clone())) }
    }

    /// Asks every holder of a clone to finish.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
            || self.parent.as_ref().is_some_and(|parent| parent.is_cancelled())
    }

    /// Whether the token is cancelled or its deadline has passed.
    pub fn is_due(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
