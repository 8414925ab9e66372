//! Why the use of a file failed.

use std::io::{self, ErrorKind};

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
