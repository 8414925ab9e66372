//! The files that a command line names.

use std::path::Path;

use qscm::{Error, Program, stdio};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn load(file: &Path) -> Result<Program, Error> {
    if is_standard_stream(file) {
        Program::from_source("<stdin>", stdio::input())
    } else {
        Program::load(file)
    }
}
