//! The tree-walking interpreter, which checks every use of every value.
//!
//! When a function is first called, `lower` turns its tree into `node`s that are
//! specialised by the shape of their operands. Locals live on one stack, values are
//! `Copy`, and a tracing collector owns what they refer to.

mod bytes;
mod call;
mod fast;
pub mod fault;
mod file;
mod file_error;
mod file_primitives;
mod float;
pub mod foreign;
mod forms;
pub mod heap;
pub mod host;
pub mod instance;
pub mod kept;
mod known;
mod literals;
mod lower;
pub mod machine;
mod node;
mod operand;
mod operator;
mod pattern;
mod primitive;
pub mod record;
mod shape;
mod spares;
mod streams;
mod system;
mod table;
pub mod value;
