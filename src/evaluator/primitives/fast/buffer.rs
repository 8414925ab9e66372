//! The fast paths of the buffers in `std/string`.

use super::attempt::{Attempt, count, integer};
use super::string::decimal;
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;

const FIRST_CAPACITY: usize = 30;

paths! {
    "make-buffer" => |attempt| {
        let bytes = attempt.block(attempt.heap().spares.zeros(FIRST_CAPACITY)?, &[])?;
        let bits = attempt.heap_mut().chain(&[bytes, Value::ZERO, count(FIRST_CAPACITY)])?;
        Some(Value { tag: attempt.context.buffer_tag?, bits })
    },
    "buffer-bytes" => |attempt, buffer| Some(Buffer::of(attempt, buffer)?.bytes),
    "buffer-length" => |attempt, buffer| Some(count(Buffer::of(attempt, buffer)?.length)),
    "buffer-clear!" => |attempt, buffer| {
        Buffer::of(attempt, buffer)?.set_length(attempt.heap_mut(), 0);
        Some(buffer)
    },
    "buffer-add-byte!" => |attempt, buffer, byte| {
        Buffer::of(attempt, buffer)?.add(attempt, &[integer(byte)? as u8])
    },
    "buffer-add-integer!" => |attempt, buffer, number| {
        Buffer::of(attempt, buffer)?.add(attempt, decimal(integer(number)?, &mut [0; _]))
    },
    "buffer-add-string!" => |attempt, buffer, string| {
        let buffer = Buffer::of(attempt, buffer)?;
        let length = attempt.text(string)?.len();
        buffer.add_in_place(attempt.heap_mut(), string, length).or_else(|| {
            buffer.apart_from(string)?;
            attempt.with_scratch(|attempt, text| {
                attempt.extend(text, attempt.text(string)?)?;
                buffer.add(attempt, text)
            })
        })
    },
    "buffer-add-bytes!" => |attempt, buffer, start, count| {
        let count = attempt.bytes(start, count)?.len();
        Buffer::of(attempt, buffer)?.add_in_place(attempt.heap_mut(), start, count)
    },
    "buffer->string" => |attempt, buffer| {
        let text = Buffer::of(attempt, buffer)?.contents(attempt.heap());
        attempt.block(attempt.joined(&[text])?, &[])
    },
}

/// The fields of a `%buffer`.
#[derive(Clone, Copy)]
pub struct Buffer {
    record: Value,
    bytes: Value,
    length: usize,
    /// The cell that holds the length and the capacity.
    sizes: usize,
}

impl Buffer {
    #[inline(always)]
    pub fn of(attempt: &Attempt, record: Value) -> Option<Self> {
        (Some(record.tag) == attempt.context.buffer_tag).then_some(())?;
        let heap = attempt.heap();
        let [bytes, sizes] = heap.cells[record.index()];
        let [length, capacity] = heap.cells[sizes.index()];
        // The block's size and the recorded capacity differ if a session's entry ran out of memory
        // while the buffer was growing.
        let is_whole = heap.blocks.entries[bytes.owner()].bytes.len() == capacity.index();
        is_whole.then_some(Self { record, bytes, length: length.index(), sizes: sizes.index() })
    }

    /// Declines for a string in the buffer's own block, which may change as it is added.
    pub fn apart_from(self, string: Value) -> Option<()> {
        (string.tag != self.bytes.tag).then_some(())
    }

    pub fn contents(self, heap: &Heap) -> &[u8] {
        &heap.blocks.entries[self.block()].bytes[..self.length]
    }

    #[inline(always)]
    pub fn block(self) -> usize {
        self.bytes.owner()
    }

    #[inline(always)]
    pub fn set_length(self, heap: &mut Heap, length: usize) {
        heap.cells[self.sizes][0] = count(length);
    }

    /// Adds `count` bytes of another block, if they fit. Gives the buffer.
    #[inline(always)]
    fn add_in_place(self, heap: &mut Heap, start: Value, count: usize) -> Option<Value> {
        let [from, to] =
            heap.blocks.entries.get_disjoint_mut([start.owner(), self.block()]).ok()?;
        let room = to.bytes.get_mut(self.length..self.length + count)?;
        room.copy_from_slice(&from.bytes[start.index()..][..count]);
        self.set_length(heap, self.length + count);
        Some(self.record)
    }

    /// Adds `text` as if a byte at a time. Gives the buffer.
    #[inline(always)]
    pub fn add(self, attempt: &mut Attempt, text: &[u8]) -> Option<Value> {
        let end = self.length + text.len();
        match attempt.heap_mut().blocks.entries[self.block()].bytes.get_mut(self.length..end) {
            Some(room) => room.copy_from_slice(text),
            None => self.overflow(attempt, text)?,
        }
        self.set_length(attempt.heap_mut(), end);
        Some(self.record)
    }

    #[inline(never)]
    fn overflow(self, attempt: &mut Attempt, text: &[u8]) -> Option<()> {
        let end = self.length + text.len();
        let mut capacity = attempt.heap().cells[self.sizes][1].index();
        while capacity < end {
            capacity = 2 * capacity + 2;
        }
        attempt.make_room(capacity, &[])?;
        let mut bytes = attempt.heap().spares.zeros(capacity)?;
        bytes[..self.length].copy_from_slice(self.contents(attempt.heap()));
        bytes[self.length..end].copy_from_slice(text);
        let (bytes, heap) = (attempt.block(bytes, &[])?, attempt.heap_mut());
        // The qscm definition fills the old block before it grows the buffer. A program may still
        // have a pointer to that block, so the fast path must fill it too.
        let room = &mut heap.blocks.entries[self.block()].bytes[self.length..];
        room.copy_from_slice(&text[..room.len()]);
        heap.cells[self.record.index()][0] = bytes;
        heap.cells[self.sizes][1] = count(capacity);
        Some(())
    }
}
