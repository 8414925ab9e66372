//! The primitives that take a file, which is a standard one or one that the program opened.

use std::sync::atomic::AtomicBool;

use super::bytes::Access;
use super::failure::Failure;
use super::streams::Streams;
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::file::Open;
use crate::evaluator::values::file_error::FileError;
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive::{
    self, CloseFile, ReadByte, ReadToNewline, SeekFile, WriteByte, WriteBytes,
};
use crate::syntax::source::Span;

enum Channel<'a, 'p> {
    Standard(Value, &'a mut Streams<'p>, &'a AtomicBool),
    Opened(&'a mut Open),
    Denied,
}

impl Machine<'_> {
    #[inline(always)]
    pub fn read_byte_if_ready(&mut self, file: Value) -> Option<Value> {
        let byte = match self.state.heap.files.entries.get_mut(file.index()) {
            Some(file) if self.settings.allow_files => file.open.as_mut()?.get_if_ready(),
            None if file == Value::STANDARD_INPUT => self.streams.get_if_ready(),
            _ => None,
        }?;
        self.state.file_error = 0;
        Some(Value::integer(byte.into()))
    }

    #[inline(always)]
    pub fn write_byte_if_ready(&mut self, file: Value, byte: u8) -> Option<Value> {
        match self.state.heap.files.entries.get_mut(file.index()) {
            Some(file) => file.open.as_mut()?.put_if_ready(byte),
            None if file == Value::STANDARD_OUTPUT => self.streams.put_if_ready(byte),
            None => None,
        }?;
        self.state.file_error = 0;
        Some(Value::integer(1))
    }

    /// The kinds of `file` and of the `rest` of the arguments have been checked.
    pub fn use_file(
        &mut self,
        primitive: Primitive,
        file: Value,
        rest: &[Value],
        span: Span,
    ) -> Result<Value, Failure> {
        let place = self.users_place(span);
        if primitive == CloseFile
            && let Some(open) = self.state.heap.take_open_file(file, place)
        {
            open.close()?;
            return Ok(Value::integer(1));
        }
        let access = if primitive == WriteBytes { Access::Read } else { Access::Write };
        let run = match *rest {
            [start, count] => Some(self.state.heap.run(primitive, access, start, count.bits)?),
            _ => None,
        };
        let Heap { files, blocks, .. } = &mut self.state.heap;
        let mut channel = match files.entries.get_mut(file.index()).map(|file| &mut file.open) {
            None => Channel::Standard(file, &mut self.streams, &self.settings.interrupt),
            Some(None) => return Err(Cause::ClosedFile(primitive, file).into()),
            Some(Some(open)) if self.settings.allow_files => Channel::Opened(open),
            Some(Some(_)) => Channel::Denied,
        };
        match (primitive, run, rest) {
            (WriteBytes, Some(run), _) => channel.write(run.of(&blocks.entries))?,
            (_, Some(run), _) => {
                let count =
                    channel.read(run.of_mut(&mut blocks.entries), primitive == ReadToNewline)?;
                return Ok(Value::integer(count as i64));
            }
            (ReadByte, ..) => {
                let mut byte = [0];
                let count = channel.read(&mut byte, false)?;
                return Ok(Value::integer(if count == 0 { -1 } else { byte[0].into() }));
            }
            (WriteByte, _, [byte]) => channel.write(&[byte.bits as u8])?,
            (SeekFile, _, [offset]) => channel.opened(FileError::CannotSeek)?.seek(offset.bits)?,
            _ => channel.flush()?,
        }
        Ok(Value::integer(1))
    }
}

impl Channel<'_, '_> {
    fn opened(&mut self, if_standard: FileError) -> Result<&mut Open, FileError> {
        match self {
            Self::Opened(open) => Ok(open),
            Self::Standard(..) => Err(if_standard),
            Self::Denied => Err(FileError::Denied),
        }
    }

    /// Fills `target`, unless the input ends first.
    fn read(&mut self, target: &mut [u8], stops_at_newline: bool) -> Result<usize, Failure> {
        let mut done = 0;
        while done < target.len() {
            let ready = match self {
                Self::Standard(Value::STANDARD_INPUT, streams, interrupt) => {
                    streams.fill(interrupt)?
                }
                _ => self.opened(FileError::NotOpenForThat)?.fill()?,
            };
            let ready = &ready[..ready.len().min(target.len() - done)];
            let newline = stops_at_newline.then(|| memchr::memchr(b'\n', ready)).flatten();
            let count = newline.map_or(ready.len(), |index| index + 1);
            target[done..done + count].copy_from_slice(&ready[..count]);
            done += count;
            match self {
                Self::Opened(open) => open.consume(count),
                Self::Standard(_, streams, _) => streams.consume(count),
                Self::Denied => {}
            }
            if count == 0 || newline.is_some() {
                break;
            }
        }
        Ok(done)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Self::Standard(Value::STANDARD_OUTPUT, streams, _) => streams.put_all(bytes)?,
            Self::Standard(Value::STANDARD_ERROR, streams, _) => {
                bytes.iter().try_for_each(|byte| streams.put_error(*byte))?;
            }
            _ => self.opened(FileError::NotOpenForThat)?.write(bytes)?,
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Failure> {
        match self {
            Self::Standard(_, streams, _) => Ok(streams.flush()?),
            Self::Opened(open) => Ok(open.flush()?),
            Self::Denied => Err(FileError::Denied.into()),
        }
    }
}
