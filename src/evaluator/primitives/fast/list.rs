//! The fast paths of `std/list`. None calls a function of the program's.

use super::FastPath;
use super::attempt::{Attempt, Growing, count, integer};
use crate::evaluator::values::heap::reserve;
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive;

paths! {
    "length" => |attempt, items| attempt.length(items).map(count),
    "drop" => |attempt, items, count| skip(attempt, items, count),
    "nth" => |attempt, items, index| Some(attempt.pair(skip(attempt, items, index)?)?[0]),
    "last" => |attempt, items| {
        let mut last = None;
        attempt.each(items, |_, item| {
            last = Some(item);
            Some(())
        })?;
        last
    },
    "range" => |attempt, start, end| {
        (integer(start)?..integer(end)?).rev().try_fold(Value::ZERO, |rest, item| {
            attempt.cons(Value::integer(item), rest, Value::ZERO)
        })
    },
    "reverse" => |attempt, items| {
        let mut reversed = Value::ZERO;
        attempt.each(items, |attempt, item| {
            attempt.cons(item, reversed, Value::ZERO).map(|longer| reversed = longer)
        })?;
        Some(reversed)
    },
    "take" => |attempt, items, count| take(attempt, items, integer(count)?),
    "append" => |attempt, front, back| {
        let mut list = Growing::EMPTY;
        attempt.each(front, |attempt, item| list.push(attempt, item))?;
        Some(list.end_with(attempt, back))
    },
    "concatenate" => |attempt, lists| {
        let mut list = Growing::EMPTY;
        attempt.each(lists, |attempt, items| {
            attempt.each(items, |attempt, item| list.push(attempt, item))
        })?;
        Some(list.first)
    },
    "member" => |attempt, item, items| find(attempt, item, items, Some),
    "assoc" => |attempt, key, entries| {
        let rest = find(attempt, key, entries, |entry| Some(attempt.pair(entry)?[0]))?;
        Some(attempt.pair(rest).map_or(rest, |[entry, _]| entry))
    },
    "sort" => |attempt, less, items| sort(attempt, less, items),
}

#[inline(always)]
fn skip(attempt: &Attempt, mut items: Value, count: Value) -> Option<Value> {
    for _ in 0..integer(count)? {
        if items.is_zero() {
            break;
        }
        items = attempt.pair(items)?[1];
    }
    // The qscm definition tests this value as a condition, which is a fault for a float.
    (!items.is_float()).then_some(items)
}

fn take(attempt: &mut Attempt, mut items: Value, mut count: i64) -> Option<Value> {
    let mut list = Growing::EMPTY;
    while !items.is_zero() {
        let [item, rest] = attempt.pair(items)?;
        if count <= 0 {
            break;
        }
        list.push(attempt, item)?;
        (items, count) = (rest, count - 1);
    }
    Some(list.first)
}

/// The rest of the list from the first item whose key is `wanted`, or 0.
#[inline(always)]
fn find(
    attempt: &Attempt,
    wanted: Value,
    mut items: Value,
    key_of: impl Fn(Value) -> Option<Value>,
) -> Option<Value> {
    // To compare floats, or some functions, is a fault.
    (!wanted.is_float() && !wanted.is_fun()).then_some(())?;
    while !items.is_zero() {
        let [item, rest] = attempt.pair(items)?;
        if key_of(item).filter(|key| !key.is_float())? == wanted {
            break;
        }
        items = rest;
    }
    Some(items)
}

/// Nothing can interrupt a sort in Rust. So the path declines long strings, and under a time limit
/// it declines long lists too.
const LONGEST_SORTED_TEXT: usize = 1 << 10;
const MOST_TIMED_ITEMS: usize = 1 << 15;

/// Only for `<` and `>` on integers, and for `string<?`, whose calls nothing can observe.
fn sort(attempt: &mut Attempt, less: Value, items: Value) -> Option<Value> {
    let is_by_text = || {
        let path = less.is_fun().then(|| FastPath::of(attempt.machine.program, less.owner()));
        path.flatten().is_some_and(|path| path.name == "string<?")
    };
    let short_text = |item| attempt.text(item).filter(|text| text.len() <= LONGEST_SORTED_TEXT);
    let sorted = match less.as_primitive() {
        Some(Primitive::Less) => sorted_by(attempt, items, integer)?,
        Some(Primitive::Greater) => sorted_by(attempt, items, |item| Some(!integer(item)?))?,
        None if is_by_text() => sorted_by(attempt, items, short_text)?,
        _ => return None,
    };
    sorted.iter().rev().try_fold(Value::ZERO, |rest, item| attempt.cons(*item, rest, Value::ZERO))
}

/// Positions break ties, because a stable sort would abort if it could not allocate.
fn sorted_by<Key: Ord>(
    attempt: &Attempt,
    mut items: Value,
    key_of: impl Fn(Value) -> Option<Key>,
) -> Option<Vec<Value>> {
    let (mut keys, mut unsorted, mut sorted) = (Vec::new(), Vec::new(), Vec::new());
    while !items.is_zero() {
        let [item, rest] = attempt.pair(items)?;
        reserve(&mut keys, 1).and(reserve(&mut unsorted, 1))?;
        keys.push((key_of(item)?, unsorted.len()));
        unsorted.push(item);
        items = rest;
    }
    if keys.len() > MOST_TIMED_ITEMS && attempt.machine.settings.deadline.is_some() {
        return None;
    }
    keys.sort_unstable();
    reserve(&mut sorted, keys.len())?;
    sorted.extend(keys.iter().map(|(_, position)| unsorted[*position]));
    Some(sorted)
}
