//! The interpreter and the sandbox, as a Rust host sees them.

pub mod caller;
pub mod convert;
pub mod data;
pub mod function;
pub mod handle;
pub mod interpreter;
pub mod kind;
pub mod raised;
mod record;
#[cfg(feature = "sandbox")]
pub mod sandbox;
pub mod threading;
pub mod values;
mod watch;
