//! Source files, and places in them.

use std::io::{self, Read};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::decode::decode;
use super::text::characters;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;
pub const MAX_NESTING: usize = 10_000;

/// Reads a whole source file, but gives up on one that is too large, or endless.
pub fn read_source(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut saved = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut saved)?;
    check_size(&saved).map(|()| saved)
}

pub fn check_size(saved: &[u8]) -> io::Result<()> {
    if saved.len() > MAX_SOURCE_BYTES {
        return Err(io::Error::other("it is larger than 64 MiB, the limit for a source file"));
    }
    Ok(())
}

/// A run of bytes in the decoded text of a program's `file`th source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: u32, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct SourceFile {
    /// What messages call the file.
    pub name: String,
    /// Where it was read from, if from the disk.
    pub path: Option<PathBuf>,
    pub text: Vec<u8>,
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    pub fn new(name: String, path: Option<PathBuf>, saved: Vec<u8>) -> Self {
        Self { name, path, text: decode(saved), line_starts: OnceLock::new() }
    }

    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends = self.text.iter().zip(1..).filter(|(byte, _)| **byte == b'\n');
            [0].into_iter().chain(ends.map(|(_, next)| next)).collect()
        })
    }

    /// The number, from 1, and the extent of the line that holds `offset`.
    pub fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let starts = self.line_starts();
        let line = starts.partition_point(|start| *start as usize <= offset);
        let end = starts.get(line).map_or(self.text.len(), |next| *next as usize - 1);
        (line, starts[line - 1] as usize..end)
    }

    /// The line and column of `offset`. A column is a count of characters, from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let (line, extent) = self.line_at(offset);
        (line, characters(&self.text[extent.start..offset]).count() + 1)
    }

    /// `file:line:column`.
    pub fn describe(&self, offset: usize) -> String {
        let (line, column) = self.position(offset);
        format!("{}:{line}:{column}", self.name)
    }
}
