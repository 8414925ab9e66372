//! Every fault, and the calls that led to it.

mod foreign;
mod kind;
mod wording;

use std::time::Duration;

pub use foreign::{Crossing, Flaw, ForeignFault};
#[allow(unused_imports, reason = "the build script does not use them")]
pub use kind::{FaultKind, kind_of};
#[allow(unused_imports, reason = "only the sandbox uses it")]
pub use wording::out_of_time;

use super::values::heap::Heap;
use super::values::value::Value;
use crate::syntax::ast::{DeclarationId, ExprKind, FunctionId, GlobalId, Program, RecordId};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::primitive::Primitive;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;
use crate::syntax::stack::note_memory_limit;
use crate::syntax::text::counted;
use wording::Wording;

const LONGEST_TRACE: usize = 8;

pub enum Cause {
    WrongKind {
        primitive: Primitive,
        position: usize,
        expected: u8,
        given: Value,
    },
    WrongOperands(Primitive, Value, Value),
    Needs(Needs, Value),
    BadRange(Value, Value),
    /// A string ran to the end of its block with no final 0. This has the name of what was reading
    /// the string, and the pointer to it.
    UnendedString(&'static str, Value),
    NoMatch(Value),
    /// A record has been raised. This is a fault only if no `try` takes it back.
    Raised(Value),
    /// An escape is on its way out. This is a fault only if it would leave a callback.
    Escaping {
        token: Value,
        value: Value,
    },
    /// The function of this `escape` has been called too late.
    LateEscape(Span),
    /// The two values that the assertion compared, if any, with their places.
    FailedAssertion(Vec<(Value, Span)>),
    Rejected(Box<Diagnostic>),
    OutsideBlock(Primitive, Value),
    RunOutsideBlock {
        primitive: Primitive,
        is_write: bool,
        start: Value,
        count: i64,
    },
    ClosedFile(Primitive, Value),
    /// The message for a write whose failure was found only when the run ended.
    FailedWrite(String),
    OutsideVector(Primitive, Value, i64),
    ReadOnly(Value),
    DifferentBlocks(Primitive, Value, Value),
    ClosuresCompared(FunctionId),
    NotAFunction(Value),
    Arity(Value, usize),
    Unset(GlobalId),
    DivisionByZero,
    NegativeSize(Primitive, i64),
    OutOfStack(usize),
    OutOfMemory(usize),
    OutOfSteps(u64),
    OutOfTime(Duration),
    Interrupted,
    HostArity(String, usize, usize),
    /// A host function was given the wrong kind of value, and this says how.
    HostArgument(String),
    HostFailed(String),
    /// A fault that a host's function has met in the program, and has passed on.
    Relayed(FaultKind, Box<Diagnostic>),
    Foreign(DeclarationId, ForeignFault),
}

/// The form or function that was given the wrong kind of value, if it was not a primitive.
#[derive(Clone, Copy)]
pub enum Needs {
    Record(RecordId, Operation),
    Pattern(&'static str),
    Message,
    Raisable,
    Condition,
    /// An integer pattern, or the end of a list pattern.
    Comparable,
}

pub struct Fault {
    pub cause: Cause,
    span: Span,
    /// The same as `span`, unless that is in the library. Then it is the user's call that led
    /// there.
    users_place: Span,
    /// The innermost calls in progress.
    trace: Vec<TracedCall>,
    untraced_calls: usize,
    /// Whether it has come out of a callback from C, which is the end of any raise or escape.
    pub has_left_c: bool,
}

struct TracedCall {
    function: FunctionId,
    site: Span,
    times: usize,
}

impl Fault {
    pub fn new(cause: Cause, span: Span, users_place: Span) -> Self {
        Self { cause, span, users_place, trace: Vec::new(), untraced_calls: 0, has_left_c: false }
    }

    pub fn can_be_caught(&self) -> bool {
        matches!(self.cause, Cause::Raised(_) | Cause::Escaping { .. }) && !self.has_left_c
    }

    /// Records that `function` was running for the call at `site`.
    pub fn leave_call(&mut self, function: FunctionId, site: Span) {
        let is_full = self.trace.len() == LONGEST_TRACE;
        match self.trace.last_mut() {
            _ if self.untraced_calls > 0 => self.untraced_calls += 1,
            Some(last) if (last.function, last.site) == (function, site) => last.times += 1,
            _ if is_full => self.untraced_calls = 1,
            _ => self.trace.push(TracedCall { function, site, times: 1 }),
        }
    }

    pub fn diagnostic(&self, program: &Program, heap: &Heap) -> Diagnostic {
        let wording = Wording { program, heap, span: self.span, users_place: self.users_place };
        let mut diagnostic = wording.cause(&self.cause);
        if matches!(self.cause, Cause::OutOfMemory(_) | Cause::OutOfStack(_)) {
            diagnostic = note_memory_limit(diagnostic);
        }
        // The last call of the user's that led here is shown too.
        let mut sites = self.trace.iter().map(|call| call.site);
        if let Some(site) =
            sites.find(|site| *site != self.users_place && !program.is_in_std(*site))
        {
            diagnostic = diagnostic.label(&program.files, site, "during this call");
        }
        // The function of an `escape` is not one that the user wrote.
        let is_written = |call: &&TracedCall| {
            !matches!(program.functions[call.function].body.kind, ExprKind::Leave(_))
        };
        for call in self.trace.iter().filter(is_written) {
            let place = program.files[call.site.file as usize].describe(call.site.start as usize);
            let times =
                if call.times > 1 { format!(" ({} times)", call.times) } else { String::new() };
            diagnostic = diagnostic.note(format!(
                "in {}, from the call at {place}{times}",
                wording.function(call.function)
            ));
        }
        if self.untraced_calls > 0 {
            diagnostic =
                diagnostic.note(format!("and {}", counted(self.untraced_calls, "more call")));
        }
        diagnostic
    }
}
