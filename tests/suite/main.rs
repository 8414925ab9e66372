//! The tests of the `qscm` command and library, as one executable so that they link once.

mod bootstrap;
mod c_compilers;
mod cases;
mod cc;
mod commands;
mod documents;
mod embedding;
mod engines;
mod formatter;
mod generator;
mod imports;
mod ladder;
mod language;
mod library;
mod memory;
mod messages;
mod miscompiles;
mod platforms;
mod readers;
mod released;
mod repl;
mod saved_files;
mod size;
mod support;
mod wasi;
mod wasm_target;
