//! The nodes that make, test, read and write records. A record's fields are a chain of cells.

use super::machine::{Machine, Site};
use super::node::{Node, node};
use crate::evaluator::fault::{Cause, Needs};
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::{RECORD, Value};
use crate::syntax::ast::RecordId;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;

/// The tag of every record of a kind.
pub fn tag_of(record: RecordId) -> i64 {
    Value::new(RECORD, record, 0).tag
}

/// Where in its chain a field is.
#[derive(Clone, Copy)]
pub struct Place {
    hops: usize,
    is_second: bool,
}

impl Place {
    pub fn new(field: usize, field_count: usize) -> Self {
        let is_second = field > 0 && field + 1 == field_count;
        Self { hops: field - usize::from(is_second), is_second }
    }

    #[inline(always)]
    pub fn of(self, record: Value, heap: &mut Heap) -> &mut Value {
        let cell = (0..self.hops).fold(record.index(), |cell, _| heap.cells[cell][1].index());
        &mut heap.cells[cell][usize::from(self.is_second)]
    }
}

/// One use of one of a record's functions.
pub struct Use {
    pub tag: i64,
    pub operation: Operation,
    pub span: Span,
    /// Whether the operation is inlined at a call. If not, this is the function's own body, and
    /// `span` is the `record` form.
    pub is_inlined: bool,
}

impl Use {
    #[cold]
    #[inline(never)]
    fn refuse(&self, given: Value, machine: &mut Machine) -> Value {
        if given.is_signal() {
            return given;
        }
        let record = Value { tag: self.tag, bits: 0 }.owner();
        let span = machine.user_call.filter(|_| !self.is_inlined).unwrap_or(self.span);
        machine.fault(Cause::Needs(Needs::Record(record, self.operation), given), span)
    }
}

/// The fields are in the slots from `site.depth` on.
pub struct Make {
    pub tag: i64,
    pub count: usize,
    pub site: Site,
}

node!([] Make, |self, machine, frame| {
    let fields = frame + self.site.depth..frame + self.site.depth + self.count;
    if machine.make_room(1, fields.end, &[])
        && let Some(bits) = machine.state.heap.chain(&machine.stack[fields])
    {
        return Value { tag: self.tag, bits };
    }
    machine.out_of_memory(self.site.span)
});

pub struct Test<A>(pub A, pub Use);

node!([A: Node] Test<A>, |self, machine, frame| {
    let value = self.0.eval(machine, frame);
    if value.kind() == RECORD || value.is_zero() {
        Value::integer((value.tag == self.1.tag).into())
    } else {
        self.1.refuse(value, machine)
    }
});

pub struct Get<A>(pub A, pub Place, pub Use);

node!([A: Node] Get<A>, |self, machine, frame| {
    let record = self.0.eval(machine, frame);
    if record.tag != self.2.tag {
        return self.2.refuse(record, machine);
    }
    *self.1.of(record, &mut machine.state.heap)
});

/// Sets a field. The record is in this slot, and the new value is in the next slot.
pub struct Set(pub usize, pub Place, pub Use);

node!([] Set, |self, machine, frame| {
    let (record, value) = (machine.stack[frame + self.0], machine.stack[frame + self.0 + 1]);
    if record.tag != self.2.tag {
        return self.2.refuse(record, machine);
    }
    *self.1.of(record, &mut machine.state.heap) = value;
    value
});
