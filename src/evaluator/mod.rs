//! The tree-walking interpreter, which checks every use of every value.
//!
//! It has three layers. `values` knows nothing of the other two, `evaluation` runs a program's
//! forms, and `primitives` does the work at the leaves. Any of them can find a `fault`.

pub mod evaluation;
pub mod fault;
mod primitives;
pub mod values;
