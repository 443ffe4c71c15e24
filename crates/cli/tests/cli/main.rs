//! The command line, used as its users use it.

mod cluster;
mod files;
mod layout;
mod public_data;
mod resume;
mod solve;
mod stored;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder to run commands in.
struct Desk(tempfile::TempDir);

struct Ran {
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with_bundled(name: &str) -> Self {
        let desk = Self::new();
        std::fs::copy(project().join("benchmarks").join(name), desk.path(name)).unwrap();
        desk
    }

    /// A desk with `t.hgr`, whose proof grows steeply with `cells`.
    fn with_tangle(cells: usize) -> Self {
        let nets = (0..cells).map(|cell| {
            format!("{} {} {}\n", cell + 1, (cell + 1) % cells + 1, (cell * cell * 7 + cell / 3) % cells + 1)
        });
        let desk = Self::new();
        desk.write("t.hgr", format!("{cells} {cells}\n{}", nets.collect::<String>()));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cutline"));
        command
            .current_dir(self.0.path())
            .args(arguments.split(' '))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs `cutline`, and checks its exit status.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Ran {
        let output =
            assert_cmd::Command::from_std(self.command(arguments)).assert().code(status).get_output().clone();
        Ran { out: String::from_utf8(output.stdout).unwrap(), err: String::from_utf8(output.stderr).unwrap() }
    }
}

#[track_caller]
fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "`{words}` is not in:\n{text}");
}
