//! What can go wrong, as a user of the library sees it.

use std::path::Path;
use std::{fmt, io};

use crate::embedding::data;
use crate::embedding::raised::Raised;
use crate::evaluator::evaluation::instance::Ending;
use crate::evaluator::fault::{Cause, FaultKind, kind_of};
use crate::evaluator::values::heap::Heap;
use crate::syntax::ast::Program;
use crate::syntax::diagnostic::{Diagnostic, Place};
use crate::syntax::text::{io_reason, readable};

/// Why an operation did not give its result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The source was rejected before anything ran. There is at least one diagnostic.
    Rejected(Vec<Diagnostic>),
    /// The program did something that the language forbids, or passed a limit.
    Fault(Fault),
    /// The program called `exit` with this status.
    Exit(u8),
    /// A value cannot pass between Rust and qscm.
    Data(String),
    /// A file or stream failed.
    Io(io::Error),
    /// A compiler could not be run, or failed.
    Toolchain(String),
    /// A WebAssembly module is damaged, or does not fit its host.
    Module(String),
    /// A manifest is wrong, or a package cannot be fetched.
    Package(String),
    /// A stage of the bootstrap differs from the first.
    #[non_exhaustive]
    Mismatch {
        /// Which stage.
        stage: String,
        /// The start of a unified diff of the two.
        diff: String,
    },
}

/// A fault in a running program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// What sort of fault it is.
    pub kind: FaultKind,
    /// What happened and where, with the calls that were in progress.
    pub diagnostic: Diagnostic,
    /// The record, if the interpreter has met an `error` or a `raise` that nothing caught.
    pub raised: Option<Box<Raised>>,
}

impl Fault {
    pub(crate) fn new(kind: FaultKind, diagnostic: Diagnostic) -> Self {
        Self { kind, diagnostic, raised: None }
    }
}

impl Error {
    /// Where in the source it happened: the first place, if there are several.
    pub fn place(&self) -> Option<Place> {
        match self {
            Self::Rejected(diagnostics) => diagnostics.first()?.place(),
            Self::Fault(fault) => fault.diagnostic.place(),
            _ => None,
        }
    }

    /// An [`Error::Io`] of the same kind, worded as "cannot `action`: reason".
    pub fn io(action: &str, error: &io::Error) -> Self {
        Self::Io(io::Error::new(error.kind(), format!("cannot {action}: {}", io_reason(error))))
    }

    pub(crate) fn file(action: &str, path: &Path, error: &io::Error) -> Self {
        Self::io(&format!("{action} `{}`", path.display()), error)
    }

    pub(crate) fn tool_failed(summary: &str, errors: &[u8]) -> Self {
        const MOST_LINES: usize = 20;
        let errors = readable(errors);
        // Warnings must not crowd out the first error.
        let first = errors.lines().position(|line| line.contains("error"));
        let skipped = first.filter(|first| *first > MOST_LINES / 2).unwrap_or(0);
        Self::Toolchain(
            [summary]
                .into_iter()
                .chain(errors.lines().skip(skipped).take(MOST_LINES))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }

    pub(crate) fn fault(kind: FaultKind, message: impl Into<String>) -> Self {
        Self::Fault(Fault::new(kind, Diagnostic::new(message)))
    }

    pub(crate) fn ended(ending: Ending, program: &Program, heap: &Heap) -> Self {
        match ending {
            Ending::Exit(status, _) => Self::Exit(status),
            Ending::Stream(error) => Self::Io(error),
            Ending::Panic(panic) => std::panic::resume_unwind(panic),
            Ending::Fault(cause, mut diagnostic) => {
                if let Cause::FailedAssertion(compared) = &*cause {
                    for &(value, span) in compared {
                        let shown = data::show(&data::preview(value, program, heap));
                        diagnostic =
                            diagnostic.label(&program.files, span, format!("this is {shown}"));
                    }
                }
                let raised = match *cause {
                    Cause::Raised(record) => Some(Raised::copy(record, program, heap).into()),
                    _ => None,
                };
                Self::Fault(Fault { kind: kind_of(&cause), diagnostic, raised })
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Rejected(diagnostics) => {
                let drawn: Vec<String> = diagnostics.iter().map(Diagnostic::to_string).collect();
                formatter.write_str(&drawn.join("\n\n"))
            }
            Self::Fault(fault) => fault.diagnostic.fmt(formatter),
            Self::Exit(status) => write!(formatter, "the program exited with status {status}"),
            Self::Io(error) => error.fmt(formatter),
            Self::Data(message)
            | Self::Toolchain(message)
            | Self::Module(message)
            | Self::Package(message) => formatter.write_str(message),
            Self::Mismatch { stage, diff } => {
                write!(formatter, "no fixpoint: {stage} differs from stage 1\n{diff}")
            }
        }
    }
}

impl std::error::Error for Error {}
