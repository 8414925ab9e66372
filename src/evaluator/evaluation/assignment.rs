//! The nodes for a local that `set!` changes. Closures copy what they capture, so such a local's
//! slot holds a box, which is a pair with the value as its car.

use super::machine::{Machine, Site};
use super::node::{Node, node, value_of};
use super::operand::Operand;
use crate::evaluator::values::value::Value;

impl Machine<'_> {
    /// The slots below `top` are in use.
    pub fn new_box(&mut self, value: Value, top: usize, site: &Site) -> Value {
        let has_room = self.make_room(1, top, &[value]);
        let pair = has_room.then(|| self.state.heap.cons(value, Value::ZERO));
        pair.flatten().unwrap_or_else(|| self.out_of_memory(site.span))
    }

    #[inline(always)]
    pub fn inside(&mut self, a_box: Value) -> &mut Value {
        &mut self.state.heap.cells[a_box.index()][0]
    }
}

pub struct NewBox(pub Operand, pub Site);

node!([] NewBox, |self, machine, frame| {
    let value = value_of!(self.0, machine, frame);
    machine.new_box(value, frame + self.1.depth, &self.1)
});

/// Puts a value in the box in this slot.
pub struct Assign(pub usize, pub Operand);

node!([] Assign, |self, machine, frame| {
    let value = value_of!(self.1, machine, frame);
    *machine.inside(machine.stack[frame + self.0]) = value;
    value
});

pub struct Unbox(pub usize);

node!([] Unbox, |self, machine, frame| *machine.inside(machine.stack[frame + self.0]));
