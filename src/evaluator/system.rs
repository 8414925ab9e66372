//! The primitives behind `std/sys`: arguments and files.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::PathBuf;

use super::fault::Cause;
use super::machine::Machine;
use super::operator::offset;
use super::value::Value;
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

impl Machine<'_> {
    /// The kinds of `arguments` have been checked.
    pub(super) fn system(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Result<Value, Cause> {
        let outcome = match (primitive, arguments) {
            (Primitive::Argument, &[index]) => {
                let argument = offset(index).and_then(|index| self.settings.arguments.get(index));
                return argument.map_or(Ok(Value::ZERO), |text| self.string(text, top, span));
            }
            (Primitive::ReadFile, &[path]) => match self
                .path(primitive, path)?
                .and_then(|path| self.read(path))
            {
                Ok(contents) => {
                    let (block, size) =
                        (self.string(&contents, top, span)?, Value::integer(contents.len() as i64));
                    Ok(self
                        .state
                        .heap
                        .cons(block, size)
                        .ok_or(Cause::OutOfMemory(self.settings.max_memory))?)
                }
                Err(error) => Err(error),
            },
            (Primitive::WriteFile, &[path, start, size, appends]) => {
                let contents = self.bytes(primitive, start, size)?;
                self.path(primitive, path)?
                    .and_then(|path| write(path, contents, !appends.is_zero()))
            }
            _ => return Ok(Value::integer(self.state.file_error)),
        };
        self.state.file_error = outcome.as_ref().map_or_else(error_number, |_| 0);
        Ok(outcome.unwrap_or(Value::ZERO))
    }

    fn string(&mut self, text: &[u8], top: usize, span: Span) -> Result<Value, Cause> {
        let has_room = self.make_room(text.len() + 1, top, &[]);
        let origin = Some(self.users_place(span));
        let string = has_room.then(|| self.state.heap.add_string(text, false, origin)).flatten();
        string.ok_or(Cause::OutOfMemory(self.settings.max_memory))
    }

    fn bytes(&self, primitive: Primitive, start: Value, size: Value) -> Result<&[u8], Cause> {
        let rest =
            self.state.heap.bytes_from(start).ok_or(Cause::OutsideBlock(primitive, start))?;
        let size =
            usize::try_from(size.bits).map_err(|_| Cause::NegativeSize(primitive, size.bits))?;
        rest.get(..size).ok_or(Cause::OutsideBlock(
            primitive,
            Value { bits: start.bits + rest.len() as i64, ..start },
        ))
    }

    /// A bad pointer is a fault, but a program can test for being denied.
    fn path(&self, primitive: Primitive, start: Value) -> Result<io::Result<PathBuf>, Cause> {
        let Some(name) = self.state.heap.string_at(start) else {
            return self
                .bytes(primitive, start, Value::integer(i64::MAX))
                .map(|_| Err(ErrorKind::NotFound.into()));
        };
        #[cfg(unix)]
        let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name);
        #[cfg(not(unix))]
        let name = crate::syntax::text::readable(name);
        Ok(if self.settings.allow_files {
            Ok(name.into())
        } else {
            Err(ErrorKind::PermissionDenied.into())
        })
    }

    /// Stops once the file is too large for the memory limit.
    fn read(&self, path: PathBuf) -> io::Result<Vec<u8>> {
        let mut contents = Vec::new();
        File::open(path)?.take(self.settings.max_memory as u64).read_to_end(&mut contents)?;
        Ok(contents)
    }
}

fn write(path: PathBuf, contents: &[u8], appends: bool) -> io::Result<Value> {
    let mut file = OpenOptions::new()
        .create(true)
        .write(true)
        .append(appends)
        .truncate(!appends)
        .open(path)?;
    file.write_all(contents).map(|()| Value::integer(1))
}

/// The numbers that `std/sys` words, and that the C runtime gives too.
fn error_number(error: &io::Error) -> i64 {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => 1,
        ErrorKind::PermissionDenied => 2,
        ErrorKind::IsADirectory => 3,
        ErrorKind::StorageFull => 4,
        _ => 5,
    }
}
