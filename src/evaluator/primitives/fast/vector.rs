//! The fast paths of `std/vector`.

use super::attempt::{Attempt, size};
use crate::evaluator::values::heap::filled;
use crate::evaluator::values::value::{VECTOR, Value};

paths! {
    "vector-fill!" => |attempt, vector, item| {
        items_of(attempt, vector)?.fill(item);
        Some(vector)
    },
    "vector-resize" => |attempt, vector, length| {
        let kept = items_of(attempt, vector)?.len().min(size(length)?);
        let mut copy = zeros(attempt, size(length)?)?;
        copy[..kept].copy_from_slice(&items_of(attempt, vector)?[..kept]);
        attempt.heap_mut().add_vector(copy)
    },
    "list->vector" => |attempt, items| {
        let length = attempt.length(items)?;
        let mut copy = zeros(attempt, length)?;
        let mut places = copy.iter_mut();
        attempt.each(items, |_, item| places.next().map(|place| *place = item))?;
        attempt.heap_mut().add_vector(copy)
    },
    "vector->list" => |attempt, vector| {
        (0..items_of(attempt, vector)?.len()).rev().try_fold(Value::ZERO, |rest, index| {
            let item = items_of(attempt, vector)?[index];
            attempt.cons(item, rest, Value::ZERO)
        })
    },
}

#[inline(always)]
fn items_of<'a>(attempt: &'a mut Attempt, vector: Value) -> Option<&'a mut [Value]> {
    let items = attempt.heap_mut().vectors.entries.get_mut(vector.index())?;
    (vector.kind() == VECTOR).then_some(items)
}

/// The items for a new vector, for which there is room.
pub fn zeros(attempt: &mut Attempt, length: usize) -> Option<Box<[Value]>> {
    attempt.make_room(length.checked_mul(size_of::<Value>())?, &[])?;
    filled(length, Value::ZERO)
}
