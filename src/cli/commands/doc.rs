//! `qscm doc`.

use std::fs::File;
use std::path::Path;

use qscm::{Error, stdio};

use crate::files::is_standard_stream;
use crate::terminal;

pub fn run(file: &Path) -> Result<(), Error> {
    let name = file.to_string_lossy();
    terminal::print(if is_standard_stream(file) {
        qscm::document("<stdin>", stdio::input())?
    } else if let Some(page) = qscm::document_std(&name) {
        page
    } else {
        let unreadable = |error| Error::io(&format!("read `{name}`"), &error);
        qscm::document(&name, File::open(file).map_err(unreadable)?)?
    })
}
