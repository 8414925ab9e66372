//! The `qscm` command, on the library's public API alone.

#![forbid(unsafe_code)]

mod arguments;
mod bootstrap;
mod commands;
mod format;
mod memory;
mod repl;
mod terminal;

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(
        arguments::parse().map_or_else(|usage| terminal::report_usage(&usage), commands::execute),
    )
}
