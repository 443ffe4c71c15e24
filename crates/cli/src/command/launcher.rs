//! How this command was started, for the scripts and hints that start it again.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::cluster::{Splitter, shell_word};

pub enum Launcher {
    /// As a program of its own, whose file may be known.
    Program(Option<PathBuf>),
    /// By another program, with these words.
    Words(Vec<OsString>),
}

impl Launcher {
    /// The splitter, with a script that starts the command in this way.
    pub fn equip(&self, splitter: Splitter) -> Splitter {
        match self {
            Launcher::Program(None) => splitter,
            Launcher::Program(Some(program)) => splitter.program(program),
            Launcher::Words(words) => splitter.command(words),
        }
    }

    /// What a user types before a subcommand.
    pub fn typed(&self) -> String {
        match self {
            Launcher::Program(_) => "cutline".into(),
            Launcher::Words(words) => words.iter().map(shell_word).collect::<Vec<_>>().join(" "),
        }
    }
}

/// A path as an argument that can be pasted into a shell, and is not taken for a flag.
pub fn typed_path(path: &Path) -> String {
    if path.to_string_lossy().starts_with('-') {
        shell_word(Path::new(".").join(path))
    } else {
        shell_word(path)
    }
}
