//! The `cutline` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(cutline::command::main(std::env::args_os(), || std::env::current_exe().ok()))
}
