//! Calls the linked compiler and the C compiler, and checks the fixpoint.

pub mod bootstrap;
pub mod c_compiler;
pub mod c_program;
pub mod compiler;
pub mod custom_compiler;
pub mod debug_source;
pub mod foreign;
mod ladder;
pub mod library;
mod linked;
mod name_clashes;
pub mod output;
pub mod packages;
mod runtime;
pub mod wasm;
