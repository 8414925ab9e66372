//! What can go wrong, as a user of the library sees it.

use std::path::Path;
use std::{fmt, io};

use crate::evaluator::fault::{Cause, Flaw, ForeignFault};
use crate::evaluator::instance::Ending;
use crate::evaluator::value::POINTER;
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
}

/// The sorts of [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// An access outside a block or vector, a write to a literal, or a mix of two blocks.
    Pointer,
    /// A value of the wrong kind for what was done with it.
    WrongKind,
    /// A call with the wrong number of arguments.
    Arity,
    /// A global was read before its `def` had run.
    Unset,
    /// Division by zero, or a negative size.
    Arithmetic,
    /// Too many calls were in progress.
    OutOfStack,
    /// The memory limit was passed.
    OutOfMemory,
    /// The step limit was passed.
    OutOfSteps,
    /// The interrupt flag was set.
    Interrupted,
    /// A registered Rust function gave an error.
    Host,
    /// Imported code called `exit`. See [`Interpreter::allow_imported_exit`](crate::Interpreter::allow_imported_exit).
    Exit,
    /// The program evaluated `(error MESSAGE)`. The diagnostic's message is its own.
    Raised,
    /// The condition of an `assert` was 0.
    Assertion,
    /// No clause of a `match` matched.
    NoMatch,
    /// A closed file was used, or a write failed and `close-file` had not reported it when the
    /// run ended.
    File,
    /// C crashed, misused a callback, or could not be built.
    C,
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

    pub(crate) fn ended(ending: Ending) -> Self {
        match ending {
            Ending::Exit(status, _) => Self::Exit(status),
            Ending::Stream(error) => Self::Io(error),
            Ending::Fault(cause, diagnostic) => {
                Self::Fault(Fault { kind: kind_of(&cause), diagnostic })
            }
        }
    }
}

fn kind_of(cause: &Cause) -> FaultKind {
    match cause {
        Cause::OutsideBlock(..)
        | Cause::RunOutsideBlock { .. }
        | Cause::OutsideVector(..)
        | Cause::UnendedString(..)
        | Cause::ReadOnly(_)
        | Cause::DifferentBlocks(..) => FaultKind::Pointer,
        Cause::BadRange(start, end) if start.kind() == end.kind() && end.kind() == POINTER => {
            FaultKind::Pointer
        }
        Cause::WrongKind { .. }
        | Cause::Needs(..)
        | Cause::BadRange(..)
        | Cause::WrongOperands(..)
        | Cause::ClosuresCompared(_)
        | Cause::HostArgument(_)
        | Cause::NotAFunction(_) => FaultKind::WrongKind,
        Cause::Arity(..) | Cause::HostArity(..) => FaultKind::Arity,
        Cause::Unset(_) | Cause::Rejected(_) => FaultKind::Unset,
        Cause::ClosedFile(..) | Cause::FailedWrite(_) => FaultKind::File,
        Cause::Raised(_) => FaultKind::Raised,
        Cause::FailedAssertion => FaultKind::Assertion,
        Cause::NoMatch(_) => FaultKind::NoMatch,
        Cause::DivisionByZero | Cause::NegativeSize(..) => FaultKind::Arithmetic,
        Cause::OutOfStack(_) => FaultKind::OutOfStack,
        Cause::OutOfMemory(_) => FaultKind::OutOfMemory,
        Cause::OutOfSteps(_) => FaultKind::OutOfSteps,
        Cause::HostFailed(_) => FaultKind::Host,
        Cause::Foreign(_, fault) => match fault {
            ForeignFault::Unfit { flaw: Flaw::Kind, .. } => FaultKind::WrongKind,
            ForeignFault::Unfit { flaw: Flaw::Arity { .. }, .. } => FaultKind::Arity,
            ForeignFault::Unfit { .. }
            | ForeignFault::NoBlock(_)
            | ForeignFault::WroteLiteral(_) => FaultKind::Pointer,
            ForeignFault::NotSupplied => FaultKind::Host,
            _ => FaultKind::C,
        },
        Cause::Interrupted => FaultKind::Interrupted,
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
            Self::Data(message) | Self::Toolchain(message) => formatter.write_str(message),
            Self::Mismatch { stage, diff } => {
                write!(formatter, "no fixpoint: {stage} differs from stage 1\n{diff}")
            }
        }
    }
}

impl std::error::Error for Error {}
