//! Standard output for results, standard error for everything else, and signals.

use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Context;
use cutline::Stop;
use tracing::Level;

use crate::Exit;

/// Writes to standard output. A closed pipe is no error: the reader has what it wants.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    print(|out| serde_json::to_writer(&mut *out, value).map_err(Into::into).and_then(|()| writeln!(out)))
}

/// Prints labelled lines, with the values in one column.
pub fn print_rows(rows: &[(&str, String)]) -> anyhow::Result<()> {
    print(|out| rows.iter().try_for_each(|(label, value)| writeln!(out, "{label:<12}{}", harmless(value))))
}

pub fn note(message: &str) {
    _ = writeln!(io::stderr(), "note: {}", harmless(message));
}

pub fn fail(error: &anyhow::Error) -> Exit {
    _ = writeln!(io::stderr(), "error: {}", harmless(&format!("{error:#}")));
    Exit::BadInput
}

/// Names come from files, and must not drive the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub fn start_tracing(verbosity: u8) {
    let Some(level) =
        [None, Some(Level::DEBUG)].get(usize::from(verbosity)).copied().unwrap_or(Some(Level::TRACE))
    else {
        return;
    };
    let in_colour =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let format =
        tracing_subscriber::fmt().with_timer(tracing_subscriber::fmt::time::uptime()).with_target(false);
    format
        .with_max_level(level)
        .with_ansi(in_colour)
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .init();
}

/// A token that SIGINT and SIGTERM cancel. A second signal ends the process at once.
pub fn stop_on_signal() -> Stop {
    let stop = Stop::new();
    let handler = {
        let stop = stop.clone();
        move || if stop.is_cancelled() { std::process::exit(130) } else { stop.cancel() }
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        note(&format!("Ctrl-C will end the run without a result: {error}"));
    }
    stop
}
