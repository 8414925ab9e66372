//! The fast paths of `std/io`. Those that read take only input that has been read ahead.

use std::io::Write;

use memchr::memchr;

use super::attempt::{Attempt, integer, truth};
use super::buffer::Buffer;
use super::string::decimal;
use crate::evaluator::evaluation::machine::{Machine, Stop};
use crate::evaluator::primitives::streams::StreamError;
use crate::evaluator::values::heap::reserve;
use crate::evaluator::values::value::Value;

/// A wider field is left to the definition, which meets the memory limit as it pads.
const MOST_WIDTH: usize = 1 << 12;

paths! {
    "print" => |attempt, string| print(attempt.machine, string, b""),
    "print-line" => |attempt, string| print(attempt.machine, string, b"\n"),
    "print-integer" => |attempt, number| {
        let written = attempt.machine.streams.put_all(decimal(integer(number)?, &mut [0; _]));
        conclude(attempt.machine, written)
    },
    "print-buffer" => |attempt, buffer| {
        let (buffer, machine) = (Buffer::of(attempt, buffer)?, &mut *attempt.machine);
        let written = machine.streams.put_all(buffer.contents(&machine.state.heap));
        conclude(machine, written)
    },
    "printf" => |attempt, template, values| attempt.with_scratch(|attempt, text| {
        format(attempt, text, template, values)?;
        let written = attempt.machine.streams.put_all(text);
        conclude(attempt.machine, written)
    }),
    "format" => |attempt, template, values| attempt.with_scratch(|attempt, text| {
        format(attempt, text, template, values)?;
        attempt.block(attempt.joined(&[text])?, &[])
    }),
    "buffer-add-format!" => |attempt, buffer, template, values| {
        let buffer = Buffer::of(attempt, buffer)?;
        buffer.apart_from(template)?;
        attempt.each(values, |_, value| buffer.apart_from(value))?;
        attempt.with_scratch(|attempt, text| {
            format(attempt, text, template, values)?;
            buffer.add(attempt, text)
        })
    },
    "read-line" => |attempt| {
        let line = first_line(attempt.machine.streams.ready())?;
        let (length, text) = (line.len(), &line[..line.len() - 1]);
        let text = text.strip_suffix(b"\r").unwrap_or(text);
        let string = attempt.block(attempt.joined(&[text])?, &[])?;
        attempt.machine.streams.consume(length);
        Some(string)
    },
    "%add-line!" => |attempt, buffer| attempt.with_scratch(|attempt, line| {
        attempt.extend(line, first_line(attempt.machine.streams.ready())?)?;
        Buffer::of(attempt, buffer)?.add(attempt, line)?;
        attempt.machine.streams.consume(line.len());
        truth(true)
    }),
}

/// The first line of `input` with its LF, or `None` if the LF has not been read yet.
pub fn first_line(input: &[u8]) -> Option<&[u8]> {
    Some(&input[..=memchr(b'\n', input)?])
}

fn print(machine: &mut Machine, string: Value, ending: &[u8]) -> Option<Value> {
    let written = machine.streams.put_all(machine.state.heap.string_at(string)?);
    let written = written.and_then(|()| machine.streams.put_all(ending));
    conclude(machine, written)
}

/// A failed write stops the program just as in `putc`: its message names no place.
fn conclude(machine: &mut Machine, written: Result<(), StreamError>) -> Option<Value> {
    Some(written.map_or_else(|error| machine.stop(Stop::Stream(error)), |()| Value::ZERO))
}

fn format(attempt: &Attempt, text: &mut Vec<u8>, template: Value, mut values: Value) -> Option<()> {
    let mut rest = attempt.text(template)?;
    while let Some(percent) = rest.iter().position(|byte| *byte == b'%') {
        attempt.extend(text, &rest[..percent])?;
        let field = &rest[percent + 1..];
        let (mut after, mut width) = (field.strip_prefix(b"-").unwrap_or(field), 0);
        while let [digit @ b'0'..=b'9', more @ ..] = after {
            (after, width) = (more, width * 10 + usize::from(digit - b'0'));
            (width <= MOST_WIDTH).then_some(())?;
        }
        let next = if values.is_zero() { None } else { Some(attempt.pair(values)?) };
        match (after, next) {
            ([letter @ (b'd' | b'x' | b'c' | b's'), more @ ..], Some([value, others])) => {
                let start = text.len();
                add_value(attempt, text, *letter, value)?;
                pad(text, start, width, field[0])?;
                (rest, values) = (more, others);
            }
            _ => {
                attempt.extend(text, b"%")?;
                rest = field.strip_prefix(b"%").unwrap_or(field);
            }
        }
    }
    attempt.extend(text, rest)
}

fn add_value(attempt: &Attempt, text: &mut Vec<u8>, letter: u8, value: Value) -> Option<()> {
    match letter {
        b'd' => attempt.extend(text, decimal(integer(value)?, &mut [0; _])),
        b's' => attempt.extend(text, attempt.text(value)?),
        b'c' => attempt.extend(text, &[integer(value)? as u8]),
        _ => {
            reserve(text, 16)?;
            write!(text, "{:x}", integer(value)?).ok()
        }
    }
}

/// Pads what `text` has from `start` on.
fn pad(text: &mut Vec<u8>, start: usize, width: usize, flag: u8) -> Option<()> {
    let Some(padding @ 1..) = width.checked_sub(text.len() - start) else { return Some(()) };
    let (place, byte) = match flag {
        b'-' => (text.len(), b' '),
        b'0' => (start + usize::from(text.get(start) == Some(&b'-')), b'0'),
        _ => (start, b' '),
    };
    reserve(text, padding)?;
    text.resize(start + width, byte);
    text[place..].rotate_right(padding);
    Some(())
}
