//! Why the use of a file failed.

use std::io::{self, ErrorKind};

use super::fault::Cause;
use super::machine::Machine;
use super::streams::StreamError;
use super::value::Value;
use crate::syntax::primitive::Primitive::{self, FileSize, ReadByte, ReadBytes, ReadToNewline};

/// The numbers that `std/sys` words, and that the C runtime gives too.
#[derive(Clone, Copy, PartialEq)]
pub enum FileError {
    Missing = 1,
    Denied,
    IsFolder,
    NoSpace,
    Other,
    Exists,
    NotEmpty,
    TooManyOpen,
    NotOpenForThat,
    CannotSeek,
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> Self {
        #[cfg(unix)]
        {
            use rustix::io::Errno;
            if matches!(Errno::from_io_error(&error), Some(Errno::MFILE | Errno::NFILE)) {
                return Self::TooManyOpen;
            }
        }
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Self::Missing,
            ErrorKind::PermissionDenied => Self::Denied,
            ErrorKind::IsADirectory => Self::IsFolder,
            ErrorKind::StorageFull => Self::NoSpace,
            ErrorKind::AlreadyExists => Self::Exists,
            ErrorKind::DirectoryNotEmpty => Self::NotEmpty,
            _ => Self::Other,
        }
    }
}

/// A program can test for the first of these. The others end it.
pub enum Failure {
    File(FileError),
    Fault(Cause),
    Stream(StreamError),
}

impl<E: Into<FileError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::File(error.into())
    }
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Fault(cause)
    }
}

impl From<StreamError> for Failure {
    fn from(error: StreamError) -> Self {
        Self::Stream(error)
    }
}

impl Machine<'_> {
    /// Keeps what `%file-error` is to give, and gives the result of `primitive`.
    pub(super) fn conclude(
        &mut self,
        primitive: Primitive,
        outcome: Result<Value, Failure>,
    ) -> Result<Value, Cause> {
        let gives_count = matches!(primitive, ReadByte | ReadBytes | ReadToNewline | FileSize);
        let (value, number) = match outcome {
            Ok(value) => (value, 0),
            Err(Failure::File(error)) => (Value::integer(-i64::from(gives_count)), error as i64),
            Err(Failure::Fault(cause)) => return Err(cause),
            Err(Failure::Stream(error)) => return self.stream_failure(error),
        };
        self.state.file_error = number;
        Ok(value)
    }
}
