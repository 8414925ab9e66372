//! A tiny Scheme with C pointers: a checking interpreter, and a compiler to C that is
//! written in the language itself.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod data;
mod error;
mod interp;
mod interpreter;
mod program;
mod syntax;
mod toolchain;

pub use error::{Error, Fault, FaultKind};
pub use interpreter::Interpreter;
pub use lexpr;
pub use program::Program;
pub use syntax::diagnostic::{Diagnostic, Place};
pub use toolchain::bootstrap::{Bootstrap, Stage};
pub use toolchain::c_compiler::CCompiler;
pub use toolchain::compiler::CompileOptions;
