//! The primitives behind `std/bytes`, and the check of a run of bytes against its block.

use std::ops::Range;

use super::operator::offset;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::heap::{Block, Heap};
use crate::evaluator::values::value::{POINTER, Value};
use crate::syntax::primitive::Primitive::{self, *};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
}

/// Some bytes that are all inside one block.
pub struct Run {
    block: usize,
    range: Range<usize>,
}

impl Heap {
    #[inline(always)]
    pub fn get_wide(&self, getter: Primitive, pointer: Value) -> Option<Value> {
        let block =
            self.blocks.entries.get(pointer.owner()).filter(|_| pointer.kind() == POINTER)?;
        let bytes = block.bytes.get(offset(pointer)?..)?;
        Some(Value::integer(match getter {
            Get16Le => u16::from_le_bytes(*bytes.first_chunk()?).into(),
            Get16Be => u16::from_be_bytes(*bytes.first_chunk()?).into(),
            Get32Le => u32::from_le_bytes(*bytes.first_chunk()?).into(),
            Get32Be => u32::from_be_bytes(*bytes.first_chunk()?).into(),
            Get64Le => i64::from_le_bytes(*bytes.first_chunk()?),
            _ => i64::from_be_bytes(*bytes.first_chunk()?),
        }))
    }

    #[inline(always)]
    pub fn set_wide(&mut self, setter: Primitive, pointer: Value, bits: i64) -> Option<Value> {
        let block = self.blocks.entries.get_mut(pointer.owner());
        let block = block.filter(|block| pointer.kind() == POINTER && !block.is_literal)?;
        let bytes = block.bytes.get_mut(offset(pointer)?..)?;
        match setter {
            Set16Le => *bytes.first_chunk_mut()? = (bits as u16).to_le_bytes(),
            Set16Be => *bytes.first_chunk_mut()? = (bits as u16).to_be_bytes(),
            Set32Le => *bytes.first_chunk_mut()? = (bits as u32).to_le_bytes(),
            Set32Be => *bytes.first_chunk_mut()? = (bits as u32).to_be_bytes(),
            Set64Le => *bytes.first_chunk_mut()? = bits.to_le_bytes(),
            _ => *bytes.first_chunk_mut()? = bits.to_be_bytes(),
        }
        Some(Value::integer(bits & (u64::MAX >> (64 - 8 * setter.width()?)) as i64))
    }

    /// The `count` bytes at the pointer `start`, if `primitive` may have that access to them.
    pub fn run(
        &self,
        primitive: Primitive,
        access: Access,
        start: Value,
        count: i64,
    ) -> Result<Run, Cause> {
        if count < 0 {
            return Err(Cause::NegativeSize(primitive, count));
        }
        let range = offset(start)
            .and_then(|first| Some(first..first.checked_add(usize::try_from(count).ok()?)?))
            .filter(|range| range.end <= self.blocks.entries[start.owner()].bytes.len());
        match range {
            Some(range) if access == Access::Read || count == 0 || !self.is_literal(start) => {
                Ok(Run { block: start.owner(), range })
            }
            _ => Err(self.refuse_run(primitive, access, start, count)),
        }
    }

    pub fn refuse_run(
        &self,
        primitive: Primitive,
        access: Access,
        start: Value,
        count: i64,
    ) -> Cause {
        if access == Access::Write && count > 0 && self.is_literal(start) {
            return Cause::ReadOnly(start);
        }
        Cause::RunOutsideBlock { primitive, is_write: access == Access::Write, start, count }
    }

    fn is_literal(&self, pointer: Value) -> bool {
        self.blocks.entries[pointer.owner()].is_literal
    }

    /// Fills, moves, compares or searches. The kinds of the arguments have been checked.
    pub fn bulk(
        &mut self,
        primitive: Primitive,
        [first, second, count]: [Value; 3],
    ) -> Result<Value, Cause> {
        let writes = matches!(primitive, BytesFill | BytesMove);
        let access = if writes { Access::Write } else { Access::Read };
        let run = self.run(primitive, access, first, count.bits)?;
        let other = || self.run(primitive, Access::Read, second, count.bits);
        match primitive {
            BytesFill => run.of_mut(&mut self.blocks.entries).fill(second.bits as u8),
            BytesMove => {
                let from = other()?;
                self.copy(from, run);
            }
            BytesCompare => {
                let blocks = &self.blocks.entries;
                return Ok(Value::integer(run.of(blocks).cmp(other()?.of(blocks)) as i64));
            }
            _ => {
                let found = memchr::memchr(second.bits as u8, run.of(&self.blocks.entries));
                return Ok(Value::integer(found.map_or(-1, |index| index as i64)));
            }
        }
        Ok(first)
    }

    fn copy(&mut self, from: Run, to: Run) {
        match self.blocks.entries.get_disjoint_mut([from.block, to.block]) {
            Ok([source, target]) => {
                target.bytes[to.range].copy_from_slice(&source.bytes[from.range])
            }
            Err(_) => self.blocks.entries[to.block].bytes.copy_within(from.range, to.range.start),
        }
    }
}

impl Run {
    pub fn of<'b>(&self, blocks: &'b [Block]) -> &'b [u8] {
        &blocks[self.block].bytes[self.range.clone()]
    }

    pub fn of_mut<'b>(&self, blocks: &'b mut [Block]) -> &'b mut [u8] {
        &mut blocks[self.block].bytes[self.range.clone()]
    }
}
