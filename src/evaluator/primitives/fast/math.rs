//! The fast paths of `std/math`.

use super::attempt::integer;
use crate::evaluator::values::value::Value;

paths! {
    "remainder" => |_, a, b| remainder(a, b).map(Value::integer),
    "modulo" => |_, a, b| {
        let rest = remainder(a, b)?;
        Some(Value::integer(if rest != 0 && rest ^ b.bits < 0 { rest + b.bits } else { rest }))
    },
    "abs" => |_, a| Some(Value::integer(integer(a)?.wrapping_abs())),
    "min" => |_, a, b| Some(Value::integer(integer(a)?.min(integer(b)?))),
    "max" => |_, a, b| Some(Value::integer(integer(a)?.max(integer(b)?))),
    "bit-not" => |_, a| Some(Value::integer(!integer(a)?)),
    "shift-right-unsigned" => |_, a, count| {
        Some(Value::integer((integer(a)? as u64).wrapping_shr(integer(count)? as u32) as i64))
    },
}

#[inline(always)]
fn remainder(a: Value, b: Value) -> Option<i64> {
    integer(a)?.checked_rem(integer(b)?)
}
