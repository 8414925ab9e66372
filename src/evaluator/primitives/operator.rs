//! What the primitives do in the usual case, inlined into the nodes that call them.
//!
//! `None` means that the case is not usual, as with a fault, a signal or a full buffer. The node
//! then hands the operands to `general`.

use super::float;
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::values::value::{POINTER, VECTOR, Value};
use crate::syntax::primitive::Primitive::{self, *};

impl Machine<'_> {
    #[inline(always)]
    pub fn unary(&mut self, primitive: Primitive, a: Value) -> Option<Value> {
        let heap = &self.state.heap;
        match primitive {
            Car if a.is_pair() => Some(heap.cells.get(a.index())?[0]),
            Cdr if a.is_pair() => Some(heap.cells.get(a.index())?[1]),
            Get if a.kind() == POINTER => {
                let byte = heap.blocks.entries.get(a.owner())?.bytes.get(offset(a)?)?;
                Some(Value::integer(i64::from(*byte)))
            }
            Putc if a.is_integer() => self.streams.put_if_ready(a.bits as u8).map(|()| low_byte(a)),
            Not if !a.is_float_or_signal() => Some(Value::integer(a.is_zero().into())),
            VectorLength if a.kind() == VECTOR => {
                Some(Value::integer(heap.vectors.entries.get(a.index())?.len() as i64))
            }
            Get16Le | Get16Be | Get32Le | Get32Be | Get64Le | Get64Be => {
                heap.get_wide(primitive, a)
            }
            Open if !a.is_signal() => self.state.heap.cons_if_ready(a, Value::ZERO),
            ReadByte if a.is_file() => self.read_byte_if_ready(a),
            _ => float::unary(primitive, a),
        }
    }

    #[inline(always)]
    pub fn binary(&mut self, primitive: Primitive, a: Value, b: Value) -> Option<Value> {
        let heap = &mut self.state.heap;
        match primitive {
            Cons if a.tag | b.tag >= 0 => heap.cons_if_ready(a, b),
            Extend if a.is_pair() && !b.is_signal() => {
                let end = heap.cons_if_ready(b, Value::ZERO)?;
                heap.cells[a.index()][1] = end;
                Some(end)
            }
            Close if a.is_pair() && !b.is_signal() => {
                heap.cells[a.index()][1] = b;
                Some(b)
            }
            Set if a.kind() == POINTER && b.is_integer() => {
                let block =
                    heap.blocks.entries.get_mut(a.owner()).filter(|block| !block.is_literal)?;
                *block.bytes.get_mut(offset(a)?)? = b.bits as u8;
                Some(low_byte(b))
            }
            VectorRef if a.kind() == VECTOR && b.is_integer() => {
                heap.vectors.entries.get(a.index())?.get(offset(b)?).copied()
            }
            Set16Le | Set16Be | Set32Le | Set32Be | Set64Le | Set64Be if b.is_integer() => {
                heap.set_wide(primitive, a, b.bits)
            }
            WriteByte if a.is_file() && b.is_integer() => self.write_byte_if_ready(a, b.bits as u8),
            _ if a.tag | b.tag == 0 => on_integers(primitive, a.bits, b.bits).map(Value::integer),
            _ => on_others(primitive, a, b),
        }
    }
}

/// A negative offset wraps to a huge one, so a single bounds check refuses both.
#[inline(always)]
pub fn offset(value: Value) -> Option<usize> {
    usize::try_from(value.bits as u64).ok()
}

#[inline(always)]
pub fn low_byte(value: Value) -> Value {
    Value::integer(value.bits & 0xff)
}

#[inline(always)]
fn on_integers(primitive: Primitive, a: i64, b: i64) -> Option<i64> {
    Some(match primitive {
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        Divide if b != 0 => a.wrapping_div(b),
        Less => i64::from(a < b),
        Greater => i64::from(a > b),
        LessOrEqual => i64::from(a <= b),
        GreaterOrEqual => i64::from(a >= b),
        Equal => i64::from(a == b),
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        ShiftLeft => a.wrapping_shl(b as u32),
        ShiftRight => a.wrapping_shr(b as u32),
        RotateRight32 => (a as u32).rotate_right(b as u32).into(),
        _ => return None,
    })
}

#[inline(always)]
fn on_others(primitive: Primitive, a: Value, b: Value) -> Option<Value> {
    match primitive {
        Add | Subtract if a.kind() == POINTER && b.is_integer() => {
            Some(Value { tag: a.tag, bits: on_integers(primitive, a.bits, b.bits)? })
        }
        Add if a.is_integer() && b.kind() == POINTER => {
            Some(Value { tag: b.tag, bits: a.bits.wrapping_add(b.bits) })
        }
        Subtract | Less | Greater | LessOrEqual | GreaterOrEqual
            if a.kind() == POINTER && a.tag == b.tag =>
        {
            on_integers(primitive, a.bits, b.bits).map(Value::integer)
        }
        Equal if a.is_float_or_signal() | b.is_float_or_signal() => None,
        Equal if !(a.is_fun() && a.tag == b.tag && a.bits != b.bits) => {
            Some(Value::integer(i64::from(a == b)))
        }
        FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatLess | FloatGreater
        | FloatLessOrEqual | FloatGreaterOrEqual | FloatEqual => float::binary(primitive, a, b),
        _ => None,
    }
}
