//! The `qscm` command, on the library's public API alone.

#![forbid(unsafe_code)]

mod arguments;
mod bootstrap;
mod commands;
mod terminal;

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(commands::execute(arguments::parse()))
}
