//! The fast paths for UTF-8 in `std/string`. What is not valid is left to the definitions.

use super::attempt::{Attempt, Growing, count, integer};
use super::buffer::Buffer;
use crate::evaluator::values::value::Value;

paths! {
    "utf8-width" => |attempt, at| Some(count(decode(attempt, at)?.len_utf8())),
    "utf8-decode" => |attempt, at| decode(attempt, at).map(code_point),
    "buffer-add-utf8!" => |attempt, buffer, code| {
        let character = char::from_u32(integer(code)?.try_into().ok()?)?;
        Buffer::of(attempt, buffer)?.add(attempt, character.encode_utf8(&mut [0; 4]).as_bytes())
    },
    "string->code-points" => |attempt, string| {
        let (mut codes, mut at) = (Growing::EMPTY, string);
        while let character = decode(attempt, at)? && character != '\0' {
            codes.push(attempt, code_point(character))?;
            at.bits += character.len_utf8() as i64;
        }
        Some(codes.first)
    },
}

fn decode(attempt: &Attempt, at: Value) -> Option<char> {
    let bytes = attempt.heap().bytes_from(at)?;
    match bytes.first()?.leading_ones() {
        0 => Some(bytes[0].into()),
        width => str::from_utf8(bytes.get(..width as usize)?).ok()?.chars().next(),
    }
}

fn code_point(character: char) -> Value {
    Value::integer(u32::from(character).into())
}
