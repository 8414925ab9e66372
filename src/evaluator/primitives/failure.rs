//! How a primitive that uses a file fails, and what the program then sees.

use super::streams::StreamError;
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::fault::Cause;
use crate::evaluator::values::file_error::FileError;
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive::{self, FileSize, ReadByte, ReadBytes, ReadToNewline};

/// A program can test for a `File` error and go on. The other two failures end the program.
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
    pub fn conclude(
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
