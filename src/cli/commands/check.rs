//! `qscm check`.

use std::collections::HashSet;
use std::path::PathBuf;

use qscm::Error;

use crate::files::load;
use crate::terminal::{self, DONE, FAILED};

pub fn run(files: &[PathBuf]) -> u8 {
    let (mut diagnostics, mut status) = (Vec::new(), DONE);
    for file in files {
        match load(file) {
            Ok(program) => diagnostics.extend(program.warnings()),
            Err(Error::Rejected(found)) => {
                diagnostics.extend(found);
                status = FAILED;
            }
            Err(error) => status = terminal::report(&error),
        }
    }
    // Several of the files may import the same one.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_string()));
    terminal::show(&diagnostics);
    status
}
