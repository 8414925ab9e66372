//! Values, and the heap that holds what they refer to.
//!
//! A value is a tag and 64 bits, and is `Copy`. A tracing collector owns the pairs, closures,
//! records, blocks, vectors and files. Start with `value`, and then `heap`.

pub(super) mod file;
pub(super) mod file_error;
pub mod heap;
pub mod kept;
mod spares;
mod table;
pub mod value;
