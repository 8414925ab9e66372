//! A file that a program has opened. It is buffered just as `runtime/optional/files.c` does it, since
//! a program can see when its writes arrive.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::mem::{replace, take};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::file_error::FileError;
use crate::syntax::source::Span;

/// A file, open or closed. A closed file keeps its path and its places for use in messages.
#[derive(Default)]
pub struct File {
    pub path: PathBuf,
    pub opened_at: Option<Span>,
    pub closed_at: Option<Span>,
    pub open: Option<Open>,
}

pub struct Open {
    handle: fs::File,
    /// `r`, `w`, `a`, or `+` to read and write.
    mode: u8,
    /// The buffer holds either input that is `unread`, or `unwritten` bytes of output.
    buffer: Box<[u8]>,
    unread: Range<usize>,
    unwritten: usize,
    /// The error of the first write that failed.
    failure: Option<FileError>,
    has_complained: bool,
}

impl File {
    pub fn buffer_bytes(&self) -> usize {
        self.open.as_ref().map_or(0, |open| open.buffer.len())
    }

    /// Flushes at the end of a run, and gives the message for a failure, the first time only.
    pub fn flush_or_complain(&mut self) -> Option<String> {
        let open = self.open.as_mut()?;
        let error = open.flush().err().filter(|_| !replace(&mut open.has_complained, true))?;
        let reason = if error == FileError::NoSpace { ": no space left on device" } else { "" };
        Some(format!("cannot write `{}`{reason}", self.path.display()))
    }
}

impl Open {
    pub fn new(path: &Path, mode: u8, buffer: Box<[u8]>) -> Result<Self, FileError> {
        if path.is_dir() {
            return Err(FileError::IsFolder);
        }
        let handle = open_handle(path, mode)?;
        Ok(Self {
            handle,
            mode,
            buffer,
            unread: 0..0,
            unwritten: 0,
            failure: None,
            has_complained: false,
        })
    }

    #[inline(always)]
    pub fn get_if_ready(&mut self) -> Option<u8> {
        self.buffer.get(self.unread.next()?).copied()
    }

    /// The input that is ready, which is empty only at the end.
    pub fn fill(&mut self) -> Result<&[u8], FileError> {
        if !matches!(self.mode, b'r' | b'+') {
            return Err(FileError::NotOpenForThat);
        }
        if self.unread.is_empty() {
            if self.unwritten > 0 {
                self.flush()?;
            }
            self.unread = loop {
                match self.handle.read(&mut self.buffer) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    read => break 0..read?,
                }
            };
        }
        Ok(self.ready())
    }

    /// The input that has been read ahead.
    pub fn ready(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    pub fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }

    /// Adds a byte to the buffer if output is already waiting there. That output shows that the
    /// file has passed all the checks in `write`.
    #[inline(always)]
    pub fn put_if_ready(&mut self, byte: u8) -> Option<()> {
        *self.buffer.get_mut(self.unwritten).filter(|_| self.unwritten > 0)? = byte;
        self.unwritten += 1;
        Some(())
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), FileError> {
        if self.mode == b'r' {
            return Err(FileError::NotOpenForThat);
        }
        self.failure.map_or(Ok(()), Err)?;
        if !self.unread.is_empty() {
            self.move_to(SeekFrom::Current(-(self.unread.len() as i64)))?;
        }
        while !bytes.is_empty() {
            if self.unwritten == self.buffer.len() {
                self.flush()?;
            }
            self.unwritten += bytes.read(&mut self.buffer[self.unwritten..])?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), FileError> {
        let written = self.handle.write_all(&self.buffer[..take(&mut self.unwritten)]);
        self.failure = self.failure.or(written.err().map(FileError::from));
        self.failure.map_or(Ok(()), Err)
    }

    pub fn seek(&mut self, offset: i64) -> Result<(), FileError> {
        let offset = u64::try_from(offset).map_err(|_| FileError::CannotSeek)?;
        self.flush()?;
        self.move_to(SeekFrom::Start(offset))
    }

    fn move_to(&mut self, place: SeekFrom) -> Result<(), FileError> {
        self.handle.seek(place).map_err(|_| FileError::CannotSeek)?;
        self.unread = 0..0;
        Ok(())
    }

    pub fn close(mut self) -> Result<(), FileError> {
        self.flush()?;
        Ok(close_handle(self.handle)?)
    }
}

pub fn open_handle(path: &Path, mode: u8) -> io::Result<fs::File> {
    let mut options = OpenOptions::new();
    match mode {
        b'r' => options.read(true),
        b'+' => options.read(true).write(true),
        b'a' => options.create(true).append(true),
        _ => options.create(true).write(true).truncate(true),
    }
    .open(path)
}

/// Lets whoever may read a regular file run it. Not every file system can.
pub fn let_run(handle: &fs::File) {
    #[cfg(unix)]
    if let Some(about) = handle.metadata().ok().filter(fs::Metadata::is_file) {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        let mode = about.mode() | (about.mode() & 0o444) >> 2;
        _ = handle.set_permissions(fs::Permissions::from_mode(mode));
    }
}

/// Some file systems report a failed write only now, and dropping the handle would lose that.
pub fn close_handle(handle: fs::File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(handle)?;
    #[cfg(not(unix))]
    drop(handle);
    Ok(())
}
