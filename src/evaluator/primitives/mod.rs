//! The primitives: the 17 of the core, and those that only the standard library sees.
//!
//! `operator` has the usual cases, which are inlined into nodes. Whatever it declines goes to
//! `general`, which checks the operands and reports the faults. `fast` is different: it has Rust
//! versions of functions that the library defines in qscm.

mod bytes;
mod disk;
mod failure;
pub mod fast;
mod files;
mod float;
mod general;
pub mod operator;
mod processes;
pub mod streams;
mod system;
