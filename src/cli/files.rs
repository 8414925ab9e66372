//! The files that a command line names.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use qscm::{Error, Program, UncheckedProgram, stdio};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Looking at the start of anything but a regular file would use that up.
pub fn is_module(file: &Path) -> bool {
    let mut start = [0; 4];
    file.extension().is_some_and(|extension| extension == "wasm" || extension == "wat")
        || (file.is_file()
            && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"\0asm")
}

/// A built executable is not one, and nor is a script in another language.
pub fn is_script(file: &Path) -> bool {
    file.is_file() && Program::load(file).is_ok()
}

pub fn load(file: &Path) -> Result<Program, Error> {
    if is_standard_stream(file) {
        Program::from_source("<stdin>", stdio::input())
    } else {
        Program::load(file)
    }
}

pub fn load_unchecked(file: &Path) -> Result<UncheckedProgram, Error> {
    if is_standard_stream(file) {
        UncheckedProgram::from_source("<stdin>", stdio::input())
    } else {
        UncheckedProgram::load(file)
    }
}
