//! The text of the C runtime, which goes before the compiler's output.

mod parts;

use self::parts::{assemble, needs_of};

/// The files of `runtime/`, by their paths in it.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// The runtime for the compiler's output `code`, as an executable or a WebAssembly module.
pub fn executable(code: &[u8]) -> String {
    assemble("program", needs_of(code), file)
}

/// The runtime for a program with exports that is to be a library.
pub fn library(code: &[u8]) -> String {
    assemble("library", needs_of(code), file)
}

/// What goes before the output of `--emit shim`.
pub fn shim() -> String {
    assemble("shim", "foreign", file)
}

/// The text of a file in `runtime/`.
pub fn file(path: &str) -> &'static str {
    let found = FILES.iter().find(|(name, _)| *name == path);
    found.unwrap_or_else(|| panic!("runtime/{path} is not built into qscm")).1
}
