//! The tests of the `qscm` command and library, as one executable so that they link once.

mod bootstrap;
mod cases;
mod commands;
mod imports;
mod language;
mod messages;
mod support;
