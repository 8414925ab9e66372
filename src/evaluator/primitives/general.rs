//! The primitives in full: any number of operands, allocation, streams and every fault.

use super::bytes::Access;
use super::operator::{low_byte, offset};
use super::streams::StreamError;
use crate::evaluator::evaluation::machine::{Machine, Site, Stop};
use crate::evaluator::fault::{Cause, Needs};
use crate::evaluator::values::heap::{Block, filled};
use crate::evaluator::values::value::{
    FILE, FLOAT, HANDLE, INTEGER, OBJECT, PAIR, POINTER, VECTOR, Value,
};
use crate::syntax::primitive::Primitive::{self, *};
use crate::syntax::source::Span;

impl Machine<'_> {
    /// Applies `primitive` to the `count` arguments at `frame`.
    #[inline(never)]
    pub fn apply(
        &mut self,
        primitive: Primitive,
        frame: usize,
        count: usize,
        span: &Span,
    ) -> Value {
        self.apply_inline(primitive, frame, count, span)
    }

    #[inline(always)]
    pub fn apply_inline(
        &mut self,
        primitive: Primitive,
        frame: usize,
        count: usize,
        span: &Span,
    ) -> Value {
        let top = frame + count;
        match self.stack[frame..top] {
            [] if primitive == Getc => match self.streams.get_if_ready() {
                Some(byte) => Value::integer(byte.into()),
                None => self.unusual(Getc, &[], top, span),
            },
            [vector, index, item] if primitive == VectorSet => {
                match self.set_item(vector, index, item) {
                    Some(()) => item,
                    None => self.unusual(VectorSet, &[vector, index, item], top, span),
                }
            }
            [a] if primitive == Subtract && a.is_integer() => Value::integer(a.bits.wrapping_neg()),
            [a] if matches!(primitive, Add | Multiply)
                && !matches!(a.kind(), FLOAT | FILE | HANDLE | OBJECT) =>
            {
                a
            }
            [a] => {
                self.unary(primitive, a).unwrap_or_else(|| self.unusual(primitive, &[a], top, span))
            }
            [_, _, ..] if count == 2 || primitive.fewest_operands().is_some() => {
                self.fold(primitive, frame, top, span)
            }
            ref few => {
                let mut arguments = [Value::ZERO; 4];
                arguments[..count].copy_from_slice(few);
                self.unusual(primitive, &arguments[..count], top, span)
            }
        }
    }

    #[inline(always)]
    fn fold(&mut self, primitive: Primitive, frame: usize, top: usize, span: &Span) -> Value {
        let mut left = self.stack[frame];
        let mut all_hold = true;
        for slot in frame + 1..top {
            let right = self.stack[slot];
            let usual = self.binary(primitive, left, right);
            let result =
                usual.unwrap_or_else(|| self.unusual(primitive, &[left, right], top, span));
            if result.is_signal() {
                return result;
            }
            all_hold &= !result.is_zero();
            left = if primitive.is_comparison() { right } else { result };
        }
        if primitive.is_comparison() { Value::integer(all_hold.into()) } else { left }
    }

    #[inline(always)]
    fn set_item(&mut self, vector: Value, index: Value, item: Value) -> Option<()> {
        let items = self
            .state
            .heap
            .vectors
            .entries
            .get_mut(vector.index())
            .filter(|_| vector.kind() == VECTOR)?;
        *items.get_mut(offset(index).filter(|_| index.is_integer())?)? = item;
        Some(())
    }

    /// Takes its arguments in registers, so that a node can end with a jump to it.
    #[cold]
    #[inline(never)]
    pub fn unusual_unary(
        &mut self,
        a: Value,
        frame: usize,
        site: &Site,
        primitive: Primitive,
    ) -> Value {
        self.unusual(primitive, &[a], frame + site.depth, &site.span)
    }

    /// The slow path, for the operands that `operator` has declined. The stack is in use below
    /// `top`.
    #[cold]
    #[inline(never)]
    pub fn unusual(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        top: usize,
        span: &Span,
    ) -> Value {
        if arguments.iter().any(|argument| argument.is_signal()) {
            return Value::STOP;
        }
        // One of these operations can take as long as millions of steps.
        if let Some(cause) = self.interruption() {
            return self.fault(cause, *span);
        }
        self.try_unusual(primitive, arguments, top, *span)
            .unwrap_or_else(|cause| self.fault(cause, *span))
    }

    fn try_unusual(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Result<Value, Cause> {
        let mut expected = arguments.iter().zip(parameter_kinds(primitive)).enumerate();
        if let Some((position, (given, kind))) =
            expected.find(|(_, (given, kind))| given.kind() != **kind)
        {
            return Err(Cause::WrongKind { primitive, position, expected: *kind, given: *given });
        }
        let no_memory = Cause::OutOfMemory(self.settings.max_memory);
        let streamed = match (primitive, arguments) {
            (Cons, &[car, cdr]) => {
                return self
                    .make_room(1, top, arguments)
                    .then(|| self.state.heap.cons(car, cdr))
                    .flatten()
                    .ok_or(no_memory);
            }
            (Open, &[item]) => return self.try_unusual(Cons, &[item, Value::ZERO], top, span),
            (Extend, &[end, item]) => {
                let has_room = self.make_room(1, top, arguments);
                let pair = has_room.then(|| self.state.heap.cons(item, Value::ZERO));
                let pair = pair.flatten().ok_or(no_memory)?;
                self.state.heap.cells[end.index()][1] = pair;
                return Ok(pair);
            }
            (New | MakeVector, &[size]) if size.bits < 0 => {
                return Err(Cause::NegativeSize(primitive, size.bits));
            }
            (New | MakeVector, &[size]) => {
                return self.allocate(primitive, size, top, span).ok_or(no_memory);
            }
            (Getc, []) => self
                .streams
                .get(&self.settings.interrupt)
                .map(|byte| Value::integer(byte.map_or(-1, i64::from))),
            (Putc, &[byte]) => self.streams.put(byte.bits as u8).map(|()| low_byte(byte)),
            (ErrorPutc, &[byte]) => {
                self.streams.put_error(byte.bits as u8).map(|()| low_byte(byte))
            }
            (Exit, &[status]) => return Ok(self.stop(Stop::Exit(status.bits as u8, span))),
            (BytesFill | BytesMove | BytesCompare | BytesIndex, &[first, second, count]) => {
                return self.state.heap.bulk(primitive, [first, second, count]);
            }
            (StandardFile, &[number]) => {
                return Ok(Value::new(
                    FILE,
                    0,
                    Value::STANDARD_INPUT.bits + number.bits.clamp(0, 2),
                ));
            }
            (Argument | EnvironmentVariable | Clock | FileError, _) => {
                return self.system(primitive, arguments, top, span);
            }
            (
                ReadFile | WriteFile | OpenFile | FileSize | FileKind | RemoveFile | RenameFile,
                _,
            )
            | (MakeFolder | RemoveFolder | ListFolder | FileFact | Create | CopyPermissions, _) => {
                let outcome = self.use_path(primitive, arguments, top, span);
                return self.conclude(primitive, outcome);
            }
            (RunProcess, &[flags, start, size]) => {
                let outcome = self.run_process([flags, start, size], top, span);
                return self.conclude(primitive, outcome);
            }
            (_, &[file, ..]) if parameter_kinds(primitive).first() == Some(&FILE) => {
                let outcome = self.use_file(primitive, file, &arguments[1..], span);
                return self.conclude(primitive, outcome);
            }
            _ => return Err(self.diagnose(primitive, arguments)),
        };
        streamed.or_else(|error| self.stream_failure(error))
    }

    pub fn stream_failure(&mut self, error: StreamError) -> Result<Value, Cause> {
        if let (StreamError::Read(_), Some(cause)) = (&error, self.interruption()) {
            return Err(cause);
        }
        Ok(self.stop(Stop::Stream(error)))
    }

    fn allocate(
        &mut self,
        primitive: Primitive,
        size: Value,
        top: usize,
        span: Span,
    ) -> Option<Value> {
        let count = offset(size)?;
        let bytes = count.checked_mul(if primitive == New { 1 } else { size_of::<Value>() })?;
        self.make_room(bytes.max(1), top, &[]).then_some(())?;
        if primitive == New {
            self.state.heap.add_block(Block {
                bytes: self.state.heap.spares.zeros(count)?,
                origin: Some(self.users_place(span)),
                ..Block::default()
            })
        } else {
            self.state.heap.add_vector(filled(count, Value::ZERO)?)
        }
    }

    /// Why `operator` declined arguments that are of the kinds in `parameter_kinds`.
    fn diagnose(&self, primitive: Primitive, arguments: &[Value]) -> Cause {
        match (primitive, arguments) {
            (Divide, _) => Cause::DivisionByZero,
            (Set, &[pointer, _]) if self.state.heap.blocks.entries[pointer.owner()].is_literal => {
                Cause::ReadOnly(pointer)
            }
            (Get | Set, &[pointer, ..]) => Cause::OutsideBlock(primitive, pointer),
            (VectorRef | VectorSet, &[vector, index, ..]) => {
                Cause::OutsideVector(primitive, vector, index.bits)
            }
            (_, &[pointer, ref stored @ ..]) if let Some(width) = primitive.width() => {
                let access = if stored.is_empty() { Access::Read } else { Access::Write };
                self.state.heap.refuse_run(primitive, access, pointer, width as i64)
            }
            (Not, &[float]) => Cause::Needs(Needs::Condition, float),
            (Equal, &[a, b]) if a.is_fun() && b.is_fun() => Cause::ClosuresCompared(a.owner()),
            (_, &[a, b]) if primitive != Add && a.kind() == POINTER && b.kind() == POINTER => {
                Cause::DifferentBlocks(primitive, a, b)
            }
            (_, &[a, b]) => Cause::WrongOperands(primitive, a, b),
            _ => {
                Cause::WrongKind { primitive, position: 0, expected: INTEGER, given: arguments[0] }
            }
        }
    }
}

/// The kinds that the leading arguments must have. It covers only parameters that take one kind.
fn parameter_kinds(primitive: Primitive) -> &'static [u8] {
    match primitive {
        Multiply | Divide | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => &[INTEGER, INTEGER],
        New | Putc | MakeVector | ErrorPutc | Exit | Argument => &[INTEGER],
        Car | Cdr | Extend | Close => &[PAIR],
        Get | Set | ReadFile | FileFact | Create => &[POINTER, INTEGER],
        RunProcess => &[INTEGER, POINTER, INTEGER],
        VectorLength | VectorRef | VectorSet => &[VECTOR, INTEGER],
        WriteFile => &[POINTER, POINTER, INTEGER, INTEGER],
        RotateRight32 | StandardFile | Clock | IntegerToFloat | BitsToFloat => &[INTEGER, INTEGER],
        BytesFill | BytesIndex | OpenFile => &[POINTER, INTEGER, INTEGER],
        BytesMove | BytesCompare => &[POINTER, POINTER, INTEGER],
        FileSize | FileKind | RemoveFile | RenameFile | MakeFolder | RemoveFolder | ListFolder
        | EnvironmentVariable | CopyPermissions => &[POINTER, POINTER],
        ReadByte | WriteByte | SeekFile | FlushFile | CloseFile => &[FILE, INTEGER],
        ReadBytes | ReadToNewline | WriteBytes => &[FILE, POINTER, INTEGER],
        _ if primitive.width().is_some() => &[POINTER, INTEGER],
        _ if primitive.takes_floats() => &[FLOAT, FLOAT],
        _ => &[],
    }
}
