//! The fast paths of `std/bytes`.

use memchr::memmem;

use crate::evaluator::values::value::Value;

paths! {
    "bytes-search" => |attempt, start, count, wanted, length| {
        let found = memmem::find(attempt.bytes(start, count)?, attempt.bytes(wanted, length)?);
        Some(Value::integer(found.map_or(-1, |index| index as i64)))
    },
}
