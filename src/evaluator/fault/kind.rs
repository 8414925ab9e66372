//! The sorts of fault, as a user of the library sees them.

use super::{Cause, Flaw, ForeignFault};
use crate::evaluator::values::value::POINTER;

/// The sorts of [`Fault`](crate::Fault).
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
    /// Nothing caught an `error` or a `raise`. See [`Fault::raised`](crate::Fault::raised).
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
    /// A module did what WebAssembly forbids.
    Trap,
    /// The time limit was passed.
    OutOfTime,
    /// An escape was called after its form had ended, or would have left a callback.
    Escape,
}

pub fn kind_of(cause: &Cause) -> FaultKind {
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
        Cause::Escaping { .. } | Cause::LateEscape(_) => FaultKind::Escape,
        Cause::FailedAssertion(_) => FaultKind::Assertion,
        Cause::NoMatch(_) => FaultKind::NoMatch,
        Cause::DivisionByZero | Cause::NegativeSize(..) => FaultKind::Arithmetic,
        Cause::OutOfStack(_) => FaultKind::OutOfStack,
        Cause::OutOfMemory(_) => FaultKind::OutOfMemory,
        Cause::OutOfSteps(_) => FaultKind::OutOfSteps,
        Cause::OutOfTime(_) => FaultKind::OutOfTime,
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
        Cause::Relayed(kind, _) => *kind,
        Cause::Interrupted => FaultKind::Interrupted,
    }
}
