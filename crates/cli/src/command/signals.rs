//! Signals, as shells and schedulers send them.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::Stop;
use crate::command::terminal::note;

/// `timeout` signals the process and then its group, and a closing terminal is no less eager. A signal
/// this soon after the first is the same request.
const SAME_REQUEST: Duration = Duration::from_secs(1);
const LOOK_INTERVAL: Duration = Duration::from_millis(10);
const INTERRUPTED: i32 = 130;

/// A token that a signal cancels. A later signal ends the process at once.
pub fn stop_on_signal() -> Stop {
    let stop = Stop::new();
    if let Err(error) = watch(stop.clone()) {
        note(&format!("Ctrl-C will end the run without a result: {error}"));
    }
    stop
}

fn watch(stop: Stop) -> io::Result<()> {
    let arrived = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&arrived);
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        let mut first = None;
        loop {
            std::thread::sleep(LOOK_INTERVAL);
            if seen.swap(false, Ordering::Relaxed) {
                stop.cancel();
                if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
                    std::process::exit(INTERRUPTED);
                }
            }
        }
    })?;
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        flag::register(signal, Arc::clone(&arrived))?;
    }
    Ok(())
}

/// The hangup signal, unless `nohup` has told the process to ignore it: a handler would undo that.
#[cfg(unix)]
fn hangup() -> Option<c_int> {
    use std::io::IsTerminal;

    use signal_hook::consts::SIGHUP;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_ignored = match mask {
        Some(mask) => mask & (1 << (SIGHUP - 1)) != 0,
        // Without the list, go by this: `nohup` never leaves the output on a terminal.
        None => !io::stdout().is_terminal(),
    };
    (!is_ignored).then_some(SIGHUP)
}

#[cfg(not(unix))]
fn hangup() -> Option<c_int> {
    None
}

/// Makes a write past `ulimit -f` an error like a full disk, where it would kill the process.
pub fn survive_the_file_size_limit() {
    #[cfg(unix)]
    {
        _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    }
}
