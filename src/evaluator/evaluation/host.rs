//! Calls of the embedding program's functions, and their calls back.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::instance::Ending;
use super::machine::{Machine, Stop};
use crate::evaluator::fault::{Cause, kind_of};
use crate::evaluator::values::value::{HOST, Value, kind_name};
use crate::syntax::source::Span;

/// Callbacks may nest only this deeply, because a host's stack frames are of unknown size, and each
/// level rewords a fault that passes through it.
pub const DEEPEST_HOST_CALLS: usize = 200;

/// The functions that the embedding program has added.
pub trait Host {
    /// The number of the function that an `extern` of `name` means.
    fn find(&self, name: &str) -> Option<usize>;

    /// The text of `value`, for `debug`.
    fn show(&self, value: Value, machine: &Machine) -> String;

    /// Calls `function`, whose arguments are in `slots` of the machine's stack.
    fn call(
        &self,
        function: usize,
        machine: &mut Machine,
        slots: Range<usize>,
        span: Span,
    ) -> Result<Value, Refusal>;
}

/// How a host's function ends, if not with a value.
pub enum Refusal {
    Fault(Cause),
    Exit(u8),
}

/// The host of a program that has no host functions. Nothing can call it.
impl Host for () {
    fn find(&self, _: &str) -> Option<usize> {
        None
    }

    fn show(&self, value: Value, _: &Machine) -> String {
        kind_name(value.kind()).into()
    }

    fn call(
        &self,
        function: usize,
        _: &mut Machine,
        _: Range<usize>,
        _: Span,
    ) -> Result<Value, Refusal> {
        Err(Refusal::Fault(Cause::NotAFunction(Value::new(HOST, 0, function as i64))))
    }
}

impl Machine<'_> {
    pub fn call_host(&mut self, function: usize, slots: Range<usize>, span: Span) -> Value {
        // The host may write to the same stream, so the program's output must go out first.
        if let Err(error) = self.streams.flush() {
            return self.stop(Stop::Stream(error));
        }
        let (host, top) = (self.host, slots.end);
        let outcome = host.call(function, self, slots, span);
        // The function may have been slow, or have ignored or reworded a callback's interruption.
        if let Some(cause) = self.interruption()
            && !matches!(&outcome, Err(Refusal::Fault(given)) if kind_of(given) == kind_of(&cause))
        {
            return self.fault(cause, span);
        }
        match outcome {
            Ok(result) if self.has_room_for_host(top, &[result]) => result,
            Ok(_) => self.out_of_memory(span),
            Err(Refusal::Fault(cause)) => self.fault(cause, span),
            Err(Refusal::Exit(status)) => self.stop(Stop::Exit(status, span)),
        }
    }

    /// Calls `callee` for the host, which has just made the `arguments` without collecting.
    pub fn call_for_host(
        &mut self,
        callee: Value,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Value {
        let end = top + arguments.len();
        if !self.reserve_slots(end, &span) {
            return Value::STOP;
        }
        self.stack[top..end].copy_from_slice(arguments);
        self.user_call = Some(span);
        if let Some(cause) = self.interruption() {
            return self.fault(cause, span);
        } else if !self.has_room_for_host(end, &[callee]) {
            return self.out_of_memory(span);
        }
        self.call(callee, top, arguments.len(), &span)
    }

    /// Like `call_for_host`, from inside a host's function. The machine's state is restored however
    /// the call ends, so the program can go on.
    pub fn call_from_host(
        &mut self,
        callee: Value,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Result<Value, Ending> {
        let before =
            (self.calls, self.user_call, self.host_depth, self.c_calls.len(), self.lent.len());
        self.host_depth += 1;
        let outcome = catch_unwind(AssertUnwindSafe(|| match self.host_depth {
            ..=DEEPEST_HOST_CALLS => self.call_for_host(callee, arguments, top, span),
            _ => self.fault(Cause::OutOfStack(self.calls.depth), span),
        }));
        (self.calls, self.user_call, self.host_depth) = (before.0, before.1, before.2);
        self.c_calls.truncate(before.3);
        self.lent.truncate(before.4);
        self.conclude_run(outcome.map_err(Ending::Panic)?)
    }
}
