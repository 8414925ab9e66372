//! A tiny Scheme with C pointers: a checking interpreter, and a compiler to C that is
//! written in the language itself.
//!
//! Embed the interpreter:
//!
//! ```
//! let mut qscm = qscm::Interpreter::new();
//! qscm.max_steps(1_000_000).function("width", |word: &str| word.chars().count());
//! qscm.eval(r#"(import "std/list") (def (widths words) (map width words))"#)?;
//! assert_eq!(qscm.invoke::<Vec<i64>>("widths", (["naïve", "λ"],))?, [5, 1]);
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

mod debug;
#[cfg(feature = "lsp")]
mod editor;
mod embedding;
mod error;
mod evaluator;
mod format;
mod program;
mod reference;
pub mod stdio;
#[cfg_attr(not(feature = "lsp"), allow(dead_code, reason = "some of it is for editors"))]
mod syntax;
mod testing;
mod toolchain;

#[cfg(feature = "lsp")]
pub use editor::serve_editor;
pub use embedding::caller::Caller;
pub use embedding::convert::{Arguments, FromQscm, IntoQscm, Raw, Scope, Unfit};
pub use embedding::data::show;
pub use embedding::function::HostFunction;
pub use embedding::handle::Handle;
pub use embedding::interpreter::{Callee, Interpreter};
pub use embedding::kind::Kind;
pub use embedding::raised::Raised;
#[cfg(feature = "sandbox")]
pub use embedding::sandbox::Sandbox;
pub use embedding::threading::{Fits, Local, Sendable};
pub use embedding::values::{Function, Value, Vector};
pub use error::{Error, Fault};
pub use evaluator::fault::FaultKind;
pub use format::{format, format_file};
pub use lexpr;
pub use program::Program;
pub use reference::{document, document_std};
pub use syntax::diagnostic::{Diagnostic, Place};
pub use syntax::pending_entry::PendingEntry;
pub use testing::{NativeTests, Passed, Test};
pub use toolchain::bootstrap::{Bootstrap, Stage};
pub use toolchain::c_compiler::CCompiler;
pub use toolchain::c_program::{CProgram, CTarget};
pub use toolchain::compiler::CompileOptions;
pub use toolchain::custom_compiler::{CustomCompiler, UncheckedProgram};
pub use toolchain::packages::{add_package, fetch_packages};
pub use toolchain::wasm::WasmModule;

#[cfg(all(doctest, feature = "sandbox"))]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../README.md")]
struct Pages;
