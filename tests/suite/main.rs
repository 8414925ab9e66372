//! The tests of the `qscm` command and library, as one executable so that they link once.

mod bootstrap;
mod c_compilers;
mod cases;
mod commands;
mod generator;
mod imports;
mod language;
mod messages;
mod miscompiles;
mod readers;
mod saved_files;
mod size;
mod support;
