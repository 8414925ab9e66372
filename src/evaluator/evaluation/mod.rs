//! Runs a program's forms.
//!
//! When a function is first called, `lower` turns its tree into `node`s that are specialised by
//! the shape of their operands. A node runs on the `machine`, which keeps all locals on one stack.
//! An `instance` is the way in from outside.

mod assignment;
mod call;
mod exits;
pub mod foreign;
mod forms;
pub mod host;
pub mod instance;
mod known;
mod literals;
mod lower;
pub mod machine;
pub(super) mod node;
pub(super) mod operand;
mod pattern;
pub mod record;
mod shape;
