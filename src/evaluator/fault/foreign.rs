//! The faults at the boundary with C or the host, and what each says.

use super::wording::Wording;
use crate::evaluator::values::value::{HANDLE, OBJECT, POINTER, Value};
use crate::syntax::complaint;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::foreign::Declaration;
use crate::syntax::text::quoted;

pub enum ForeignFault {
    Unfit {
        crossing: Crossing,
        wanted: &'static str,
        value: Value,
        flaw: Flaw,
    },
    /// C has given `bytes` that are in no block.
    NoBlock(Crossing),
    WroteLiteral(Value),
    LateCallback,
    Crashed(i32),
    NotSupplied,
    Unavailable(Box<Diagnostic>),
}

#[derive(Clone, Copy)]
pub enum Crossing {
    Argument(usize),
    Result,
    CallbackArgument(usize),
    CallbackResult,
}

pub enum Flaw {
    Kind,
    OutsideBlock,
    Unended,
    Arity { takes: usize, given: usize },
}

impl Wording<'_> {
    pub fn foreign(&self, declaration: &Declaration, fault: &ForeignFault) -> Diagnostic {
        let name = quoted(declaration.name.as_bytes());
        let subject = |crossing: &Crossing| match crossing {
            Crossing::Argument(index) => format!("argument {} of {name}", index + 1),
            Crossing::Result => format!("the result of {name}"),
            Crossing::CallbackArgument(index) => {
                format!("argument {} of {name}'s callback", index + 1)
            }
            Crossing::CallbackResult => format!("the result of {name}'s callback"),
        };
        let diagnostic = match fault {
            ForeignFault::Unfit { crossing, wanted, value, flaw } => {
                self.unfit(&subject(crossing), wanted, *value, flaw)
            }
            ForeignFault::NoBlock(crossing) => self
                .at(format!("{} is `bytes`, but points into no block", subject(crossing)), "")
                .help("memory that C owns is a `handle`; `std/c` can copy from one"),
            ForeignFault::WroteLiteral(literal) => self
                .with_origin(
                    self.at(format!("{name} has written to a literal"), ""),
                    *literal,
                    "this",
                )
                .help("copy it into a block from `new`"),
            ForeignFault::LateCallback => {
                self.at(format!("C has used a callback of {name} after that call returned"), "")
            }
            ForeignFault::Crashed(signal) => self
                .at(format!("C has crashed in {name}: {}", signal_name(*signal)), "")
                .note("the interpreter cannot check what C does with its arguments"),
            ForeignFault::NotSupplied => self.at(format!("the host does not supply {name}"), ""),
            ForeignFault::Unavailable(why) => return (**why).clone(),
        };
        if self.span == declaration.span || self.program.is_in_std(declaration.span) {
            return diagnostic;
        }
        diagnostic.label(&self.program.files, declaration.span, "it is declared here")
    }

    fn unfit(&self, subject: &str, wanted: &str, value: Value, flaw: &Flaw) -> Diagnostic {
        match *flaw {
            Flaw::OutsideBlock => self.outside_block(&format!("{subject} points"), value),
            Flaw::Unended => {
                let message = format!("{subject} is a string with no final 0");
                self.with_origin(self.at(message, ""), value, "this")
            }
            Flaw::Arity { takes, given } => {
                self.at(complaint::callback_arity(subject, takes, given), "")
            }
            Flaw::Kind => {
                let message = complaint::unfit_for_c(subject, wanted, &self.value(value));
                let help = match (wanted, value.kind()) {
                    ("string" | "bytes", HANDLE) => Some("a pointer that C owns is a `handle`"),
                    ("handle", HANDLE | OBJECT) => Some("C's handles and the host's do not mix"),
                    ("handle", POINTER) => Some("a pointer into a block is `bytes` or a `string`"),
                    _ => None,
                };
                help.into_iter().fold(self.at(message, ""), Diagnostic::help)
            }
        }
    }
}

/// Most of these numbers are the same on every Unix. That of a bus error is not.
fn signal_name(signal: i32) -> &'static str {
    match signal {
        4 | 5 => "a trap",
        6 => "it aborted",
        8 => "an arithmetic error",
        12 | 31 => "a bad system call",
        _ => "invalid memory access",
    }
}
