//! What a fast path works with: checked views of values, and allocation that may decline.

use std::mem::take;

use crate::evaluator::evaluation::machine::{Machine, Site};
use crate::evaluator::values::heap::{Block, Heap};
use crate::evaluator::values::value::Value;

const MOST_KEPT_SCRATCH_BYTES: usize = 64 << 10;

/// What is known about a call before it runs.
pub struct Context {
    pub site: Site,
    pub buffer_tag: Option<i64>,
    pub map_tag: Option<i64>,
}

/// One try of a path. Its arguments are on the stack below `top`, so they survive a collection.
pub struct Attempt<'a, 'p> {
    pub machine: &'a mut Machine<'p>,
    pub context: &'a Context,
    pub top: usize,
}

/// A list that is being built from the front.
pub struct Growing {
    pub first: Value,
    last: Value,
}

impl Growing {
    pub const EMPTY: Self = Self { first: Value::ZERO, last: Value::ZERO };

    #[inline(always)]
    pub fn push(&mut self, attempt: &mut Attempt, item: Value) -> Option<()> {
        let pair = attempt.cons(item, Value::ZERO, self.first)?;
        self.end_with(attempt, pair);
        self.last = pair;
        Some(())
    }

    /// Gives the whole list.
    #[inline(always)]
    pub fn end_with(&mut self, attempt: &mut Attempt, rest: Value) -> Value {
        if self.last.is_pair() {
            attempt.heap_mut().cells[self.last.index()][1] = rest;
        } else {
            self.first = rest;
        }
        self.first
    }
}

impl Attempt<'_, '_> {
    #[inline(always)]
    pub fn heap(&self) -> &Heap {
        &self.machine.state.heap
    }

    #[inline(always)]
    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.machine.state.heap
    }

    #[inline(always)]
    pub fn pair(&self, value: Value) -> Option<[Value; 2]> {
        self.heap().cells.get(value.index()).filter(|_| value.is_pair()).copied()
    }

    /// The bytes before the final 0.
    #[inline(always)]
    pub fn text(&self, string: Value) -> Option<&[u8]> {
        self.heap().string_at(string)
    }

    /// The `count` bytes at `start`.
    #[inline(always)]
    pub fn bytes(&self, start: Value, count: Value) -> Option<&[u8]> {
        self.heap().bytes_from(start)?.get(..size(count)?)
    }

    /// Visits each item of a list, which must end in 0.
    #[inline(always)]
    pub fn each(
        &mut self,
        mut items: Value,
        mut visit: impl FnMut(&mut Self, Value) -> Option<()>,
    ) -> Option<()> {
        while !items.is_zero() {
            let [item, rest] = self.pair(items)?;
            visit(self, item)?;
            items = rest;
        }
        Some(())
    }

    pub fn length(&mut self, items: Value) -> Option<usize> {
        let mut count = 0;
        self.each(items, |_, _| {
            count += 1;
            Some(())
        })?;
        Some(count)
    }

    /// Collects if that is due. Of the values that the fast path has made, only `held` survive.
    #[inline(always)]
    pub fn make_room(&mut self, bytes: usize, held: &[Value]) -> Option<()> {
        self.machine.make_room(bytes.max(1), self.top, held).then_some(())
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value, held: Value) -> Option<Value> {
        self.heap_mut().cons_if_ready(car, cdr).or_else(|| self.cons_slowly(car, cdr, held))
    }

    #[inline(never)]
    fn cons_slowly(&mut self, car: Value, cdr: Value, held: Value) -> Option<Value> {
        self.machine.may_skip_steps().then_some(())?;
        self.make_room(1, &[car, cdr, held])?;
        self.heap_mut().cons(car, cdr)
    }

    /// The bytes for a new string.
    #[inline(always)]
    pub fn joined(&self, parts: &[&[u8]]) -> Option<Box<[u8]>> {
        self.heap().spares.terminated(parts)
    }

    #[inline]
    pub fn block(&mut self, bytes: Box<[u8]>, held: &[Value]) -> Option<Value> {
        self.make_room(bytes.len(), held)?;
        let origin = Some(self.machine.users_place(self.context.site.span));
        self.heap_mut().add_block(Block { bytes, origin, ..Block::default() })
    }

    /// Lends `work` an empty vector that is reused between calls, so a short text needs no
    /// allocation.
    #[inline(always)]
    pub fn with_scratch<T>(&mut self, work: impl FnOnce(&mut Self, &mut Vec<u8>) -> T) -> T {
        let mut scratch = take(&mut self.machine.scratch);
        let result = work(self, &mut scratch);
        if scratch.capacity() <= MOST_KEPT_SCRATCH_BYTES {
            scratch.clear();
            self.machine.scratch = scratch;
        }
        result
    }

    /// Adds `bytes` to `text`, unless that would pass the memory limit.
    #[inline(always)]
    pub fn extend(&self, text: &mut Vec<u8>, bytes: &[u8]) -> Option<()> {
        (text.len() + bytes.len() <= self.machine.settings.max_memory).then_some(())?;
        text.try_reserve(bytes.len()).ok()?;
        text.extend_from_slice(bytes);
        Some(())
    }
}

#[inline(always)]
pub fn integer(value: Value) -> Option<i64> {
    value.is_integer().then_some(value.bits)
}

/// An integer that is not negative.
#[inline(always)]
pub fn size(value: Value) -> Option<usize> {
    usize::try_from(integer(value)?).ok()
}

#[inline(always)]
pub fn truth(holds: bool) -> Option<Value> {
    Some(Value::integer(holds.into()))
}

#[inline(always)]
pub fn count(count: usize) -> Value {
    Value::integer(count as i64)
}
