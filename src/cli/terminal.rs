//! What the commands print, and the statuses that go with it.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use qscm::{Diagnostic, Error, stdio};

pub const DONE: u8 = 0;
pub const FAILED: u8 = 1;
pub const MISUSED: u8 = 2;
pub const FAULT: u8 = 70;

pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut output = stdio::output();
    let written = output.write_all(bytes.as_ref()).and_then(|()| output.flush());
    written.map_err(|error| Error::io("write standard output", &error))
}

/// Prints help that was asked for, or what is wrong with the command line.
pub fn report_usage(usage: &clap::Error) -> u8 {
    let text = usage.render().ansi().to_string();
    if usage.use_stderr() {
        print_error(text.trim_end_matches('\n'));
    } else if let Err(error) = print(suited_to(&io::stdout(), text)) {
        return report(&error);
    }
    usage.exit_code() as u8
}

/// Colour is dropped unless `stream` is a terminal that wants it.
fn suited_to(stream: &impl RawStream, text: String) -> String {
    match AutoStream::choice(stream) {
        ColorChoice::Never => anstream::adapter::strip_str(&text).to_string(),
        _ => text,
    }
}

pub fn print_error(text: impl Display) {
    // There is nowhere to report that standard error has failed.
    _ = stdio::errors().write_all(suited_to(&io::stderr(), format!("{text}\n")).as_bytes());
}

fn complaint(message: impl Display) -> String {
    format!("\x1b[1;91merror\x1b[0m: {message}")
}

pub fn complain(message: impl Display) {
    print_error(complaint(message));
}

pub fn show(diagnostics: &[Diagnostic]) {
    if !diagnostics.is_empty() {
        print_error(coloured(diagnostics));
    }
}

fn coloured(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_coloured_string).collect::<Vec<_>>().join("\n\n")
}

/// What [`report`] prints for `error`, in colour.
pub fn describe(error: &Error) -> String {
    match error {
        Error::Rejected(diagnostics) => coloured(diagnostics),
        Error::Fault(fault) => fault.diagnostic.to_coloured_string(),
        other => complaint(other),
    }
}

/// Prints `error`, and gives the exit status for it.
pub fn report(error: &Error) -> u8 {
    match error {
        Error::Exit(status) => return *status,
        // Whoever was reading has all that they want.
        Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return DONE,
        other => print_error(describe(other)),
    }
    FAILED
}

/// Like [`report`], for an error from the user's running program.
pub fn report_run(error: &Error) -> u8 {
    match (report(error), error) {
        (FAILED, Error::Fault(_) | Error::Io(_)) => FAULT,
        (status, _) => status,
    }
}
