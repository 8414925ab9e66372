//! The nodes for `error`, `raise`, `try`, `finally` and `escape`.
//!
//! A raise or an escape starts out as a fault. It passes up through the calls in progress as any
//! fault does, and collects them for its message, until one of these nodes takes it back.

use super::machine::{Machine, Site, Stop};
use super::node::{Node, node, value_of};
use super::operand::Operand;
use super::pattern::Match;
use super::record::tag_of;
use crate::evaluator::fault::{Cause, Fault, Needs};
use crate::evaluator::values::value::{POINTER, RECORD, Value};
use crate::syntax::ast::FAILURE;
use crate::syntax::source::Span;

impl Machine<'_> {
    /// Unlike `fault`, this keeps the spare memory, since the program is likely to go on.
    fn unwind_for(&mut self, cause: Cause, span: Span) -> Value {
        self.stop = Some(Stop::Fault(Fault::new(cause, span, self.users_place(span))));
        Value::STOP
    }

    /// Evaluates `subject`. If a raise or an escape leaves it, that is taken from the machine.
    #[inline(always)]
    #[expect(clippy::result_large_err, reason = "a box would make every raise allocate")]
    fn attempt(&mut self, subject: &Operand, frame: usize) -> Result<Value, Fault> {
        let user_call = self.user_call;
        let value = subject.eval(self, frame);
        if !value.is_signal() {
            return Ok(value);
        }
        match self.stop.take() {
            Some(Stop::Fault(fault)) if fault.can_be_caught() => {
                self.user_call = user_call;
                Err(fault)
            }
            other => {
                self.stop = other;
                Ok(value)
            }
        }
    }

    fn resume(&mut self, fault: Fault) -> Value {
        self.stop = Some(Stop::Fault(fault));
        Value::STOP
    }
}

pub struct Error(pub Operand, pub Site);

node!([] Error, |self, machine, frame| {
    let (message, span) = (value_of!(self.0, machine, frame), self.1.span);
    if message.kind() != POINTER {
        return machine.fault(Cause::Needs(Needs::Message, message), span);
    } else if machine.state.heap.string_at(message).is_none() {
        return machine.fault(Cause::UnendedString("`error`", message), span);
    }
    let has_room = machine.make_room(1, frame + self.1.depth, &[message]);
    match has_room.then(|| machine.state.heap.chain(&[message])).flatten() {
        Some(bits) => machine.unwind_for(Cause::Raised(Value { tag: tag_of(FAILURE), bits }), span),
        None => machine.out_of_memory(span),
    }
});

pub struct Raise(pub Operand, pub Span);

node!([] Raise, |self, machine, frame| match value_of!(self.0, machine, frame) {
    record if record.kind() == RECORD => machine.unwind_for(Cause::Raised(record), self.1),
    other => machine.fault(Cause::Needs(Needs::Raisable, other), self.1),
});

/// The clauses match the record in `slot`.
pub struct Try {
    pub subject: Operand,
    pub slot: usize,
    pub clauses: Match,
}

node!([] Try, |self, machine, frame| {
    let fault = match machine.attempt(&self.subject, frame) {
        Ok(value) => return value,
        Err(fault) => fault,
    };
    let Cause::Raised(record) = fault.cause else { return machine.resume(fault) };
    machine.stack[frame + self.slot] = record;
    match self.clauses.first_fitting(machine, frame) {
        Some(Some(result)) => {
            drop(fault);
            result.eval(machine, frame)
        }
        Some(None) => machine.resume(fault),
        None => Value::STOP,
    }
});

/// `slot` and the next one keep alive what is on its way out while `body` runs.
pub struct Finally {
    pub subject: Operand,
    pub slot: usize,
    pub body: Operand,
}

node!([] Finally, |self, machine, frame| {
    let outcome = machine.attempt(&self.subject, frame);
    let held = match &outcome {
        Ok(value) if value.is_signal() => return *value,
        Ok(value) | Err(Fault { cause: Cause::Raised(value), .. }) => [*value; 2],
        Err(Fault { cause: Cause::Escaping { token, value }, .. }) => [*token, *value],
        Err(_) => [Value::ZERO; 2],
    };
    machine.stack[frame + self.slot..][..2].copy_from_slice(&held);
    value_of!(self.body, machine, frame);
    outcome.unwrap_or_else(|fault| machine.resume(fault))
});

/// The token goes in the slot at `site.depth`. It is a box, which holds 0 once the form has ended.
pub struct Escape(pub Operand, pub Site);

node!([] Escape, |self, machine, frame| {
    let slot = frame + self.1.depth;
    let own = machine.new_box(Value::integer(1), slot, &self.1);
    if own.is_signal() {
        return own;
    }
    machine.stack[slot] = own;
    let outcome = machine.attempt(&self.0, frame);
    *machine.inside(own) = Value::ZERO;
    outcome.unwrap_or_else(|fault| match fault.cause {
        Cause::Escaping { token, value } if token == own => value,
        _ => machine.resume(fault),
    })
});

/// The body of an escape's function, whose frame has its argument and then the token.
pub struct Leave(pub Span);

node!([] Leave, |self, machine, frame| {
    let (value, token) = (machine.stack[frame], machine.stack[frame + 1]);
    let span = machine.user_call.unwrap_or(self.0);
    if machine.inside(token).is_zero() {
        return machine.fault(Cause::LateEscape(self.0), span);
    }
    machine.unwind_for(Cause::Escaping { token, value }, span)
});
