//! Work without the GIL, which Ctrl-C and a progress callback can end.
//!
//! Python handles signals only on its main thread, and only while that holds the GIL. So long work gets a thread of
//! its own, and the caller's thread looks for signals and makes the callbacks.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use cutline::{Progress, Stop};
use pyo3::prelude::*;

/// The time between looks for a signal. Each takes the GIL, for which another thread may make it wait.
const LOOK_INTERVAL: Duration = Duration::from_millis(25);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// How long the work may go without a report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    /// So briefly that it can look for signals itself. Starting a thread would take longer than a tiny solve.
    Short,
    Long,
}

pub struct Waiter {
    pub stop: Stop,
    callback: Option<Py<PyAny>>,
    last_look: Instant,
    /// What a signal handler or the callback raised.
    pub raised: Option<PyErr>,
}

impl Waiter {
    /// The `callback` takes the fields of a [`Progress`], and stops the work by returning true.
    pub fn new(callback: Option<Py<PyAny>>) -> Self {
        Self { stop: Stop::new(), callback, last_look: Instant::now(), raised: None }
    }

    /// Runs `work`, which is to heed [`stop`](Self::stop), and gets a function to report to.
    pub fn wait_for<T: Send>(
        &mut self,
        py: Python<'_>,
        steps: Steps,
        work: impl FnOnce(&mut dyn FnMut(&Progress)) -> T + Send,
    ) -> PyResult<T> {
        py.detach(|| match steps {
            Steps::Short => Ok(work(&mut |progress| self.attend(Some(progress)))),
            Steps::Long => self.wait_for_thread(work),
        })
    }

    /// Runs `work` that may be slow to heed the stop. After a signal it is left to end by itself.
    pub fn wait_or_leave<T: Send + 'static>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> PyResult<T> {
        let (running, has_ended) = mpsc::channel::<()>();
        let worker = new_thread().spawn(move || {
            let _running = running;
            work()
        })?;
        py.detach(move || {
            while has_ended.recv_timeout(LOOK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                self.attend(None);
                if let Some(raised) = self.raised.take() {
                    return Err(raised);
                }
            }
            Ok(result_of(worker.join()))
        })
    }

    fn wait_for_thread<T: Send>(
        &mut self,
        work: impl FnOnce(&mut dyn FnMut(&Progress)) -> T + Send,
    ) -> PyResult<T> {
        let (reports, reported) = mpsc::channel();
        let (replies, replied) = mpsc::channel();
        let has_callback = self.callback.is_some();
        // The work waits for each callback, so that it makes no step after one that stops it.
        let mut report = move |progress: &Progress| {
            if has_callback && reports.send(*progress).is_ok() {
                _ = replied.recv();
            }
        };
        thread::scope(|scope| {
            let worker = new_thread().spawn_scoped(scope, move || work(&mut report))?;
            loop {
                match reported.recv_timeout(LOOK_INTERVAL) {
                    Ok(progress) => {
                        self.attend(Some(&progress));
                        _ = replies.send(());
                    }
                    Err(RecvTimeoutError::Timeout) => self.attend(None),
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
            Ok(result_of(worker.join()))
        })
    }

    fn attend(&mut self, progress: Option<&Progress>) {
        let call = self.callback.as_ref().zip(progress);
        if self.stop.is_cancelled() || call.is_none() && self.last_look.elapsed() < LOOK_INTERVAL {
            return;
        }
        let asks_to_stop = |py: Python<'_>| {
            py.check_signals()?;
            let Some((callback, now)) = call else { return Ok(false) };
            let fields = (now.elapsed.as_secs_f64(), now.cut, now.lower_bound, now.nodes, now.seconds_left);
            callback.call1(py, fields)?.is_truthy(py)
        };
        // A daemon thread that outlives the interpreter has nobody to work for.
        let answer = Python::try_attach(asks_to_stop).unwrap_or(Ok(true));
        if !matches!(answer, Ok(false)) {
            self.stop.cancel();
        }
        self.raised = answer.err();
        self.last_look = Instant::now();
    }
}

fn new_thread() -> thread::Builder {
    thread::Builder::new().name("cutline".into()).stack_size(STACK_BYTES)
}

/// A panic goes on to the caller, where it becomes an exception.
fn result_of<T>(joined: thread::Result<T>) -> T {
    joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
