//! A child of a node. An indirect call costs more than most nodes' work, so the
//! commonest children are evaluated in their parents, by way of plain branches.

use super::machine::Machine;
use super::node::Node;
use crate::evaluator::values::value::{POINTER, Value};

// `Operand` and `Shortcut` are separate enums because two small matches compile to branches,
// whereas one large match would compile to an indirect jump.
#[repr(u8)]
pub enum Operand {
    Local(usize),
    Constant(Value),
    /// The shortcut is tried first. The node runs if there is no shortcut, or the shortcut
    /// declines.
    Node(Option<Shortcut>, Box<dyn Node>),
}

#[derive(Clone, Copy)]
pub enum Shortcut {
    /// A local plus a constant integer or pointer.
    Offset(usize, Value),
    /// One local plus another.
    Sum(usize, usize),
    /// The `car`, or else the `cdr`, of a local.
    Part(usize, bool),
}

impl Operand {
    pub fn new(node: impl Node) -> Self {
        Self::Node(None, Box::new(node))
    }

    pub fn with_shortcut(self, shortcut: Option<Shortcut>) -> Self {
        match self {
            Self::Node(_, node) => Self::Node(shortcut, node),
            other => other,
        }
    }
}

impl Node for Operand {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, frame: usize) -> Value {
        match self {
            Self::Local(slot) => machine.stack[frame + slot],
            Self::Constant(value) => *value,
            Self::Node(shortcut, node) => {
                let quick = shortcut.as_ref().and_then(|shortcut| shortcut.take(machine, frame));
                quick.unwrap_or_else(|| node.eval(machine, frame))
            }
        }
    }
}

impl Shortcut {
    #[inline(always)]
    fn take(&self, machine: &Machine, frame: usize) -> Option<Value> {
        let local = |slot: &usize| machine.stack.get(frame + slot).copied();
        match self {
            Self::Offset(slot, constant) => add(local(slot)?, *constant),
            Self::Sum(a, b) => add(local(a)?, local(b)?),
            Self::Part(slot, is_car) => {
                let pair = local(slot).filter(|value| value.is_pair())?;
                Some(machine.state.heap.cells.get(pair.index())?[usize::from(!is_car)])
            }
        }
    }
}

/// Integers have a tag of 0, so the low byte of the sum of the tags is the sum of the kinds.
#[inline(always)]
fn add(a: Value, b: Value) -> Option<Value> {
    let sum = Value { tag: a.tag + b.tag, bits: a.bits.wrapping_add(b.bits) };
    (sum.kind() <= POINTER).then_some(sum)
}
