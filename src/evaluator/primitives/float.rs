//! The primitives behind `std/float`. `None` means that an operand is of the wrong kind.

use crate::evaluator::values::value::{FLOAT, Value};
use crate::syntax::primitive::Primitive::{self, *};

/// Machines differ in the bits of a NaN, so programs see only these.
const NAN_BITS: i64 = 0x7ff8 << 48;

#[inline(always)]
pub fn unary(primitive: Primitive, a: Value) -> Option<Value> {
    Some(match primitive {
        IntegerToFloat if a.is_integer() => Value::float(a.bits as f64),
        BitsToFloat if a.is_integer() => Value::new(FLOAT, 0, a.bits),
        SquareRoot => Value::float(a.as_float()?.sqrt()),
        FloatToInteger => Value::integer(a.as_float()? as i64),
        FloatToBits => Value::integer(if a.as_float()?.is_nan() { NAN_BITS } else { a.bits }),
        _ => return None,
    })
}

#[inline(always)]
pub fn binary(primitive: Primitive, a: Value, b: Value) -> Option<Value> {
    let (a, b) = (a.as_float()?, b.as_float()?);
    Some(match primitive {
        FloatAdd => Value::float(a + b),
        FloatSubtract => Value::float(a - b),
        FloatMultiply => Value::float(a * b),
        FloatDivide => Value::float(a / b),
        FloatLess => Value::integer((a < b).into()),
        FloatGreater => Value::integer((a > b).into()),
        FloatLessOrEqual => Value::integer((a <= b).into()),
        FloatGreaterOrEqual => Value::integer((a >= b).into()),
        FloatEqual => Value::integer((a == b).into()),
        _ => return None,
    })
}
