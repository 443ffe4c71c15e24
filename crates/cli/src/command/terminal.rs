//! Standard output for results, and standard error for everything else.

use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Context;
use tracing::Level;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    /// A closed pipe is no error: the reader has what it wants.
    pub fn print(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        let (stream, name): (Box<dyn Write>, _) = match self {
            Stream::Out => (Box::new(io::stdout().lock()), "output"),
            Stream::Err => (Box::new(io::stderr().lock()), "error"),
        };
        let mut out = BufWriter::new(stream);
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.with_context(|| format!("cannot write to standard {name}")),
        }
    }

    pub fn print_json(self, value: &impl serde::Serialize) -> anyhow::Result<()> {
        self.print(|out| {
            serde_json::to_writer(&mut *out, value)?;
            writeln!(out)
        })
    }

    /// Prints labelled lines, with the values in one column.
    pub fn print_rows(self, rows: &[(&str, String)]) -> anyhow::Result<()> {
        self.print(|out| {
            for (label, value) in rows {
                writeln!(out, "{label:<12}{}", harmless(value))?;
            }
            Ok(())
        })
    }
}

pub fn note(message: &str) {
    _ = writeln!(io::stderr(), "note: {}", harmless(message));
}

pub fn warn(message: &str) {
    _ = writeln!(io::stderr(), "warning: {}", harmless(message));
}

pub fn error(error: &anyhow::Error) {
    _ = writeln!(io::stderr(), "error: {}", harmless(&format!("{error:#}")));
}

/// Names come from files, and must not drive the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub fn start_tracing(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::DEBUG,
        _ => Level::TRACE,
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
