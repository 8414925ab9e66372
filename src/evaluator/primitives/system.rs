//! The primitives that look outside the program: arguments, the environment, clocks and paths.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Instant, SystemTime};
use std::{env, fs};

use super::bytes::Access;
use super::disk;
use super::failure::Failure;
use super::operator::offset;
use super::streams::BUFFER_BYTES;
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::file::{File, Open, close_handle, let_run, open_handle};
use crate::evaluator::values::file_error::FileError;
use crate::evaluator::values::heap::{Block, ENTRY_BYTES, filled};
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

// The caller of these methods has checked the kinds of `arguments`.
impl Machine<'_> {
    pub fn system(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Result<Value, Cause> {
        match (primitive, arguments) {
            (Primitive::Argument, &[index]) => {
                let argument = offset(index).and_then(|index| self.settings.arguments.get(index));
                argument.map_or(Ok(Value::ZERO), |text| self.string(text, top, span))
            }
            (Primitive::EnvironmentVariable, &[name]) => {
                let name = self.os_string(primitive, name)?;
                let may_exist = !name.is_empty() && !name.as_encoded_bytes().contains(&b'=');
                match (may_exist && self.settings.allow_environment).then(|| env::var_os(name)) {
                    Some(Some(value)) => self.string(value.as_encoded_bytes(), top, span),
                    _ => Ok(Value::ZERO),
                }
            }
            (Primitive::Clock, &[Value::ZERO]) => Ok(Value::integer(time_of_day())),
            (Primitive::Clock, _) => Ok(Value::integer(monotonic_time())),
            _ => Ok(Value::integer(self.state.file_error)),
        }
    }

    /// A bad pointer is a fault, but a program can test for being denied.
    pub fn use_path(
        &mut self,
        primitive: Primitive,
        arguments: &[Value],
        top: usize,
        span: Span,
    ) -> Result<Value, Failure> {
        let path = PathBuf::from(self.os_string(primitive, arguments[0])?);
        let permission = self.settings.allow_files.then_some(()).ok_or(FileError::Denied);
        match (primitive, arguments) {
            (Primitive::WriteFile, &[_, start, size, how]) => {
                let contents = self.state.heap.run(primitive, Access::Read, start, size.bits)?;
                permission?;
                let mut handle = open_handle(&path, if how.bits == 1 { b'a' } else { b'w' })?;
                if how.bits == 2 {
                    let_run(&handle);
                }
                handle.write_all(contents.of(&self.state.heap.blocks.entries))?;
                close_handle(handle)?;
            }
            (Primitive::RenameFile | Primitive::CopyPermissions, &[_, to]) => {
                let to = PathBuf::from(self.os_string(primitive, to)?);
                permission?;
                match primitive {
                    Primitive::RenameFile => fs::rename(path, to)?,
                    _ => disk::copy_permissions(&path, &to)?,
                }
            }
            _ if let Err(denied) = permission => return Err(denied.into()),
            (Primitive::OpenFile, &[_, mode]) => {
                return self.open(path, mode.bits as u8, top, span);
            }
            (Primitive::ReadFile, _) => return self.read_whole(&path, top, span),
            (Primitive::ListFolder, _) => return self.list_folder(&path, top, span),
            (Primitive::FileFact, &[_, which]) => {
                return Ok(Value::integer(disk::fact(&path, which.bits != 0)?));
            }
            (Primitive::Create, &[_, what]) => disk::create(&path, what.bits)?,
            (Primitive::RemoveFile, _) => fs::remove_file(path)?,
            (Primitive::MakeFolder, _) => fs::create_dir(path)?,
            (Primitive::RemoveFolder, _) => fs::remove_dir(path)?,
            _ => return examine(primitive, &fs::metadata(path)?).map(Value::integer),
        }
        Ok(Value::integer(1))
    }

    fn no_memory(&self) -> Cause {
        Cause::OutOfMemory(self.settings.max_memory)
    }

    pub fn string(&mut self, text: &[u8], top: usize, span: Span) -> Result<Value, Cause> {
        let has_room = self.make_room(text.len() + 1, top, &[]);
        let origin = Some(self.users_place(span));
        let string = has_room.then(|| self.state.heap.add_string(text, false, origin)).flatten();
        string.ok_or(self.no_memory())
    }

    fn os_string(&self, primitive: Primitive, start: Value) -> Result<OsString, Cause> {
        let heap = &self.state.heap;
        let text = heap.string_at(start).ok_or_else(|| {
            let length = heap.bytes_from(start).map_or(0, <[u8]>::len);
            Cause::OutsideBlock(primitive, Value { bits: start.bits + length as i64, ..start })
        })?;
        Ok(os_string_of(text))
    }

    fn open(&mut self, path: PathBuf, mode: u8, top: usize, span: Span) -> Result<Value, Failure> {
        let buffer = self.make_room(BUFFER_BYTES, top, &[]).then(|| filled(BUFFER_BYTES, 0));
        let open = Some(Open::new(&path, mode, buffer.flatten().ok_or(self.no_memory())?)?);
        let file = File { path, opened_at: Some(self.users_place(span)), closed_at: None, open };
        Ok(self.state.heap.add_file(file).ok_or(self.no_memory())?)
    }

    /// Stops once the file is too large for the memory limit.
    fn read_whole(&mut self, path: &Path, top: usize, span: Span) -> Result<Value, Failure> {
        let (file, most) = (fs::File::open(path)?, self.settings.max_memory as u64);
        let mut contents = Vec::new();
        // The size is only a hint, and reading finds out for itself if there is no memory.
        let expected = file.metadata().map_or(0, |about| about.len().min(most));
        _ = contents.try_reserve_exact((expected as usize).saturating_add(1));
        file.take(most).read_to_end(&mut contents)?;
        self.sized_block(contents, top, span)
    }

    /// A pair of a new block, which has `contents` and a final 0, and the size of `contents`.
    pub fn sized_block(
        &mut self,
        mut contents: Vec<u8>,
        top: usize,
        span: Span,
    ) -> Result<Value, Failure> {
        let size = contents.len();
        if contents.try_reserve_exact(1).is_err() || !self.make_room(size + 1, top, &[]) {
            return Err(self.no_memory().into());
        }
        contents.push(0);
        let origin = Some(self.users_place(span));
        let heap = &mut self.state.heap;
        let block = heap.add_block(Block { bytes: contents.into(), origin, ..Block::default() });
        let pair = block.and_then(|block| heap.cons(block, Value::integer(size as i64)));
        Ok(pair.ok_or(self.no_memory())?)
    }

    fn list_folder(&mut self, path: &Path, top: usize, span: Span) -> Result<Value, Failure> {
        let (mut names, origin) = (Value::ZERO, Some(self.users_place(span)));
        for entry in fs::read_dir(path)? {
            let name = entry?.file_name();
            let has_room = self.make_room(name.len() + ENTRY_BYTES, top, &[names]);
            let heap = &mut self.state.heap;
            let name = has_room.then(|| heap.add_string(name.as_encoded_bytes(), false, origin));
            names =
                name.flatten().and_then(|name| heap.cons(name, names)).ok_or(self.no_memory())?;
        }
        Ok(names)
    }
}

pub fn os_string_of(text: &[u8]) -> OsString {
    #[cfg(unix)]
    let text = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(text);
    #[cfg(not(unix))]
    let text = crate::syntax::text::readable(text);
    text.into()
}

/// The size, or else the kind: 1 for a file, 2 for a folder, and 3 for anything else.
fn examine(primitive: Primitive, about: &fs::Metadata) -> Result<i64, Failure> {
    match primitive {
        Primitive::FileSize if about.is_dir() => Err(FileError::IsFolder.into()),
        Primitive::FileSize => Ok(about.len() as i64),
        _ if about.is_file() => Ok(1),
        _ => Ok(if about.is_dir() { 2 } else { 3 }),
    }
}

fn time_of_day() -> i64 {
    nanoseconds_since_1970(SystemTime::now())
}

pub fn nanoseconds_since_1970(time: SystemTime) -> i64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(since) => since.as_nanos() as i64,
        Err(until) => -(until.duration().as_nanos() as i64),
    }
}

/// An `Instant` cannot be read as a number. So this clock starts at the time of day when it is
/// first used, and adds the time that has passed since.
fn monotonic_time() -> i64 {
    static START: LazyLock<(i64, Instant)> = LazyLock::new(|| (time_of_day(), Instant::now()));
    START.0 + START.1.elapsed().as_nanos() as i64
}
