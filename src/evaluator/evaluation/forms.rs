//! The nodes for `list`, `vector`, `for`, `letrec`, `debug` and `assert`.

use super::machine::{Machine, Site, Stop};
use super::node::{Node, node, value_of};
use super::operand::Operand;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::heap::filled;
use crate::evaluator::values::value::{POINTER, Value};
use crate::syntax::ast::{FunctionId, GlobalId, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::syntax::text::readable;

/// Makes a list of this many items, which are in the slots from `site.depth` on.
pub struct MakeList(pub usize, pub Site);

node!([] MakeList, |self, machine, frame| {
    let items = frame + self.1.depth..frame + self.1.depth + self.0;
    let has_room = machine.make_room(self.0 * 2 * size_of::<Value>(), items.end, &[]);
    let (heap, mut items) = (&mut machine.state.heap, machine.stack[items].iter().rev());
    let list = has_room.then(|| items.try_fold(Value::ZERO, |rest, item| heap.cons(*item, rest)));
    list.flatten().unwrap_or_else(|| machine.out_of_memory(self.1.span))
});

/// Makes a vector of this many items, which are in the slots from `site.depth` on.
pub struct MakeVector(pub usize, pub Site);

node!([] MakeVector, |self, machine, frame| {
    let items = frame + self.1.depth..frame + self.1.depth + self.0;
    let has_room = machine.make_room((self.0 * size_of::<Value>()).max(1), items.end, &[]);
    let vector = has_room.then(|| {
        let mut copy = filled(self.0, Value::ZERO)?;
        copy.copy_from_slice(&machine.stack[items]);
        machine.state.heap.add_vector(copy)
    });
    vector.flatten().unwrap_or_else(|| machine.out_of_memory(self.1.span))
});

/// A `for` loop. On entry, `slot` holds the start and the next slot holds the end. `slot` then
/// serves as the counter.
pub struct For {
    pub slot: usize,
    pub body: Operand,
    pub span: Span,
}

node!([] For, |self, machine, frame| {
    let (start, end) = (machine.stack[frame + self.slot], machine.stack[frame + self.slot + 1]);
    if start.tag != end.tag || start.kind() > POINTER {
        return machine.fault(Cause::BadRange(start, end), self.span);
    }
    for bits in start.bits..end.bits {
        if !machine.step(&self.span) {
            return Value::STOP;
        }
        machine.stack[frame + self.slot].bits = bits;
        value_of!(self.body, machine, frame);
    }
    Value::ZERO
});

/// A function of a `letrec` that shares its captured values with the closure in this slot.
pub struct Sibling(pub usize, pub FunctionId);

node!([] Sibling, |self, machine, frame| {
    let known = machine.stack[frame + self.0];
    Value::new(known.kind(), self.1, known.bits)
});

/// The text is what to print before the value.
pub struct Debug(pub Operand, pub String);

impl Debug {
    /// `written` is the operand's source, of which each run of white space becomes one space.
    pub fn new(operand: Operand, program: &Program, form: Span, written: Span) -> Self {
        let place = program.files[form.file as usize].describe(form.start as usize);
        let text = readable(program.text(written));
        Self(
            operand,
            format!("{place}: {} => ", text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")),
        )
    }
}

node!([] Debug, |self, machine, frame| {
    let value = value_of!(self.0, machine, frame);
    let line = format!("{}{}\n", self.1, machine.host.show(value, machine));
    match line.bytes().try_for_each(|byte| machine.streams.put_error(byte)) {
        Ok(()) => value,
        Err(error) => machine.stop(Stop::Stream(error)),
    }
});

/// Reports a failed `assert`. The values that it compared are in these slots.
pub struct FailedAssertion(pub Vec<(usize, Span)>, pub Span);

node!([] FailedAssertion, |self, machine, frame| {
    let compared = self.0.iter().map(|&(slot, span)| (machine.stack[frame + slot], span));
    machine.fault(Cause::FailedAssertion(compared.collect()), self.1)
});

/// A form whose word a session may yet define. The first operand runs until this global has a
/// value, and the second operand runs from then on.
pub struct Provisional(pub GlobalId, pub [Operand; 2]);

node!([] Provisional, |self, machine, frame| {
    let is_defined = machine.state.globals[self.0] != Value::UNSET;
    self.1[usize::from(is_defined)].eval(machine, frame)
});

pub struct Rejected(pub Box<Diagnostic>, pub Span);

node!([] Rejected, |self, machine, _frame| machine.fault(Cause::Rejected(self.0.clone()), self.1));
