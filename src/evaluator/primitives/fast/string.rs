//! The fast paths of `std/string`, but for buffers and UTF-8.
//!
//! None reads much further than its definition does, since a string may be the rest of a long text.

use memchr::{memchr, memchr2, memmem};

use super::attempt::{Attempt, Growing, count, integer, truth};
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive;

paths! {
    "digit?" => |_, byte| truth(matches!(integer(byte)?, 48..=57)),
    "letter?" => |_, byte| truth(matches!(integer(byte)?, 65..=90 | 97..=122)),
    "space?" => |_, byte| truth(is_space(integer(byte)?)),
    "digit-value" => |_, byte, radix| {
        let digit = char::from(u8::try_from(integer(byte)?).ok()?).to_digit(36);
        let radix = integer(radix)?;
        Some(Value::integer(digit.map(i64::from).filter(|digit| *digit < radix).unwrap_or(-1)))
    },
    "string-length" => |attempt, string| Some(count(attempt.text(string)?.len())),
    "string-compare" => |attempt, a, b| compare(attempt.heap(), a, b).map(Value::integer),
    "string=?" => |attempt, a, b| truth(compare(attempt.heap(), a, b)? == 0),
    "string<?" => |attempt, a, b| truth(compare(attempt.heap(), a, b)? < 0),
    "string-starts-with?" => |attempt, string, prefix| {
        truth(first_difference(attempt.heap(), string, prefix)?.1 == 0)
    },
    "string-ends-with?" => |attempt, string, suffix| {
        truth(attempt.text(string)?.ends_with(attempt.text(suffix)?))
    },
    "string-index" => |attempt, string, byte| {
        index(attempt.heap().bytes_from(string)?, u8::try_from(integer(byte)?).ok()?)
    },
    "string-search" => |attempt, string, wanted| {
        search(attempt.heap().bytes_from(string)?, attempt.text(wanted)?)
    },
    "copy-bytes!" => |attempt, to, from, count| {
        // The definition copies forwards, which differs from a move if the two runs overlap.
        (to.tag != from.tag).then_some(())?;
        attempt.bytes(to, count).and(attempt.bytes(from, count))?;
        attempt.heap_mut().bulk(Primitive::BytesMove, [to, from, count]).ok()
    },
    "bytes->string" => |attempt, start, count| {
        attempt.block(attempt.joined(&[attempt.bytes(start, count)?])?, &[])
    },
    "string-copy" => |attempt, string| {
        attempt.block(attempt.joined(&[attempt.text(string)?])?, &[])
    },
    "substring" => |attempt, string, start, end| {
        let first = Value { bits: string.bits.checked_add(integer(start)?)?, ..string };
        let count = Value::integer(integer(end)?.checked_sub(start.bits)?);
        attempt.block(attempt.joined(&[attempt.bytes(first, count)?])?, &[])
    },
    "string-trim" => |attempt, string| {
        let (text, is_kept) = (attempt.text(string)?, |byte: &u8| !is_space(i64::from(*byte)));
        let start = text.iter().position(is_kept).unwrap_or(0);
        let end = text.iter().rposition(is_kept).map_or(0, |last| last + 1);
        attempt.block(attempt.joined(&[&text[start..end]])?, &[])
    },
    "string-append" => |attempt, a, b| {
        attempt.block(attempt.joined(&[attempt.text(a)?, attempt.text(b)?])?, &[])
    },
    "string-join" => |attempt, strings, separator| attempt.with_scratch(|attempt, text| {
        let (mut rest, separator) = (strings, attempt.text(separator)?);
        while !rest.is_zero() {
            let [string, after] = attempt.pair(rest)?;
            attempt.extend(text, attempt.text(string)?)?;
            attempt.extend(text, if after.is_zero() { &[] } else { separator })?;
            rest = after;
        }
        attempt.block(attempt.joined(&[text])?, &[])
    }),
    "string-split" => |attempt, string, separator| split(attempt, string, separator),
    "string->list" => |attempt, string| {
        (0..attempt.text(string)?.len()).rev().try_fold(Value::ZERO, |rest, index| {
            let byte = attempt.heap().bytes_from(string)?[index];
            attempt.cons(Value::integer(byte.into()), rest, Value::ZERO)
        })
    },
    "list->string" => |attempt, bytes| attempt.with_scratch(|attempt, text| {
        attempt.each(bytes, |attempt, byte| attempt.extend(text, &[integer(byte)? as u8]))?;
        attempt.block(attempt.joined(&[text])?, &[])
    }),
    "integer->string" => |attempt, number| {
        attempt.block(attempt.joined(&[decimal(integer(number)?, &mut [0; _])])?, &[])
    },
    "string->integer" => |attempt, string, otherwise| {
        let bytes = attempt.heap().bytes_from(string)?;
        let sign = usize::from(matches!(bytes.first()?, b'-' | b'+'));
        let end = sign + bytes[sign..].iter().position(|byte| !byte.is_ascii_digit())?;
        let number = str::from_utf8(&bytes[..end]).ok()?.parse().ok();
        Some(number.filter(|_| bytes[end] == 0).map_or(otherwise, Value::integer))
    },
}

fn is_space(byte: i64) -> bool {
    matches!(byte, 32 | 9..=13)
}

/// The first bytes of the two strings that differ, or else their final zeros.
#[inline(always)]
fn first_difference(heap: &Heap, a: Value, b: Value) -> Option<(u8, u8)> {
    let mut pairs = heap.bytes_from(a)?.iter().zip(heap.bytes_from(b)?);
    pairs.find(|(a, b)| a != b || **a == 0).map(|(a, b)| (*a, *b))
}

#[inline(always)]
pub fn compare(heap: &Heap, a: Value, b: Value) -> Option<i64> {
    first_difference(heap, a, b).map(|(a, b)| i64::from(a) - i64::from(b))
}

/// `bytes` go on to the end of the string's block.
fn index(bytes: &[u8], wanted: u8) -> Option<Value> {
    let found = memchr2(wanted, 0, bytes)?;
    Some(if bytes[found] == 0 { Value::integer(-1) } else { count(found) })
}

/// Like `index`, for a string. It searches ever longer parts of `bytes`, so that the time depends
/// on how far away the match is, and not on the size of the block.
fn search(bytes: &[u8], wanted: &[u8]) -> Option<Value> {
    if let [byte] = wanted {
        return index(bytes, *byte);
    }
    let (mut start, mut stride) = (0, 256 + wanted.len());
    loop {
        let part = &bytes[start..bytes.len().min(start + stride + wanted.len())];
        let end = memchr(0, part);
        match memmem::find(&part[..end.unwrap_or(part.len())], wanted) {
            Some(found) => return (!part.is_empty()).then(|| count(start + found)),
            None if end.is_some() => return Some(Value::integer(-1)),
            None if start + part.len() == bytes.len() => return None,
            None => (start, stride) = (start + stride, 2 * stride),
        }
    }
}

fn split(attempt: &mut Attempt, string: Value, separator: Value) -> Option<Value> {
    let (length, gap) = (attempt.text(string)?.len(), attempt.text(separator)?.len());
    let (mut pieces, mut start) = (Growing::EMPTY, 0);
    while start <= length {
        let rest = &attempt.heap().bytes_from(string)?[start..length];
        let found = match &attempt.heap().bytes_from(separator)?[..gap] {
            [] => None,
            [byte] => rest.iter().position(|other| other == byte),
            separator => memmem::find(rest, separator),
        };
        let piece = &rest[..found.unwrap_or(rest.len())];
        start += piece.len() + gap.max(1);
        let piece = attempt.block(attempt.joined(&[piece])?, &[pieces.first])?;
        pieces.push(attempt, piece)?;
    }
    Some(pieces.first)
}

/// Spells `number` at the end of `digits`.
pub fn decimal(number: i64, digits: &mut [u8; 20]) -> &[u8] {
    let (mut rest, mut start) = (number.unsigned_abs(), digits.len());
    while rest > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if number < 0 {
        start -= 1;
        digits[start] = b'-';
    }
    &digits[start..]
}
