//! The `qscm` command, on the library's public API alone.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod files;
mod memory;
mod terminal;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::SIGXFSZ;

fn main() -> ExitCode {
    // With a handler, passing `ulimit -f` is a failed write like any other.
    _ = signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)));
    ExitCode::from(
        arguments::parse().map_or_else(|usage| terminal::report_usage(&usage), commands::execute),
    )
}
