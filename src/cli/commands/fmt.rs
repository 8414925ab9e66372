//! `qscm fmt`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use qscm::{Error, stdio};
use similar::TextDiff;

use crate::files::is_standard_stream;
use crate::terminal::{self, DONE, FAILED};

/// A file that fails does not stop the rest.
pub fn run(files: &[PathBuf], only_check: bool) -> u8 {
    let statuses = files
        .iter()
        .map(|file| format(file, only_check).unwrap_or_else(|error| terminal::report(&error)));
    statuses.max().unwrap_or(DONE)
}

fn format(file: &Path, only_check: bool) -> Result<u8, Error> {
    let name = file.to_string_lossy();
    let (saved, indented) = if is_standard_stream(file) {
        qscm::format("<stdin>", stdio::input())?
    } else if only_check {
        let unreadable = |error| Error::io(&format!("read `{name}`"), &error);
        qscm::format(&name, File::open(file).map_err(unreadable)?)?
    } else {
        return qscm::format_file(file).map(|()| DONE);
    };
    if !only_check {
        return terminal::print(indented).map(|()| DONE);
    } else if saved == indented {
        return Ok(DONE);
    }
    let (saved, indented) = (String::from_utf8_lossy(&saved), String::from_utf8_lossy(&indented));
    let diff =
        TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&*saved, &*indented);
    let printed = terminal::print(
        diff.unified_diff().header(&name, &format!("{name}, indented")).to_string(),
    );
    // The verdict stands even if no one is reading.
    _ = printed.map_err(|error| terminal::report(&error));
    Ok(FAILED)
}
