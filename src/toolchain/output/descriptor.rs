//! Paths such as `/dev/stdout`, which name a file that is already open.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

use filedescriptor::FileDescriptor;

use crate::stdio::Waiting;

pub enum Descriptor {
    Own(i32),
    OfAnotherProcess,
}

impl Descriptor {
    pub fn named_by(path: &Path) -> Option<Self> {
        super::link_chain(path).find_map(|link| {
            let number = link.file_name()?.to_str()?.parse().ok()?;
            let folder = super::folder_of(&link).canonicalize().ok()?;
            let own = Path::new("/proc/self").canonicalize();
            if folder == Path::new("/dev/fd") {
                Some(Self::Own(number))
            } else if !folder.starts_with("/proc") || !folder.ends_with("fd") {
                None
            } else if own.is_ok_and(|own| folder.starts_with(own)) {
                Some(Self::Own(number))
            } else {
                Some(Self::OfAnotherProcess)
            }
        })
    }

    /// Opening the path would lose the position that whoever opened the file goes on from.
    pub fn write(self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let Self::Own(number) = self else {
            return OpenOptions::new().append(true).open(path)?.write_all(contents);
        };
        let copy = FileDescriptor::dup(&number).map_err(|_| io::Error::other("it is not open"))?;
        Waiting(copy).write_all(contents)
    }
}
