//! A tiny Scheme with C pointers: a checking interpreter, and a compiler to C that is
//! written in the language itself.
//!
//! Embed the interpreter:
//!
//! ```
//! use qscm::{Interpreter, Kind, lexpr::sexp};
//!
//! let mut qscm = Interpreter::new();
//! qscm.max_steps(1_000_000).register("width", &[Kind::String], |arguments| {
//!     Ok((arguments[0].as_str().unwrap().chars().count() as i64).into())
//! });
//! qscm.eval(r#"(import "std/list") (def (widths words) (map width words))"#)?;
//! assert_eq!(qscm.call("widths", &[sexp!(("naïve" "λ"))])?, sexp!((5 1)));
//! # Ok::<(), qscm::Error>(())
//! ```
//!
//! Errors are typed, and know their place:
//!
//! ```
//! use qscm::{Error, FaultKind, Interpreter};
//!
//! let error = Interpreter::new().eval("(def b (new 4))\n(get (+ b 4))").unwrap_err();
//! assert!(matches!(&error, Error::Fault(fault) if fault.kind == FaultKind::Pointer));
//! assert_eq!(error.place().map(|place| (place.line, place.column)), Some((2, 1)));
//! ```
//!
//! Compile to C, and check the compiler's fixpoint:
//!
//! ```
//! let program = qscm::Program::from_source("hello", "(putc #h)".as_bytes())?;
//! assert!(program.compile(&qscm::CompileOptions::default())?.contains("qs_putc(104)"));
//!
//! qscm::Bootstrap::default().run(|stage| assert!(stage.matches))?;
//! # Ok::<(), qscm::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod data;
mod error;
mod evaluator;
mod format;
mod host;
mod interpreter;
mod program;
pub mod stdio;
mod syntax;
mod toolchain;

pub use data::show;
pub use error::{Error, Fault, FaultKind};
pub use format::{format, format_file};
pub use host::Kind;
pub use interpreter::Interpreter;
pub use lexpr;
pub use program::Program;
pub use syntax::diagnostic::{Diagnostic, Place};
pub use syntax::pending_entry::PendingEntry;
pub use toolchain::bootstrap::{Bootstrap, Stage};
pub use toolchain::c_compiler::CCompiler;
pub use toolchain::compiler::CompileOptions;
pub use toolchain::wasm::WasmModule;
