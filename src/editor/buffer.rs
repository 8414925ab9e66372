//! A document that is open in the editor.

use std::path::PathBuf;

use lsp_types::TextDocumentContentChangeEvent;

use super::file_id::FileId;
use super::positions::Units;
use super::protocol::OpenedDocument;
use super::uri::Uri;
use crate::syntax::source::SourceFile;

pub struct Buffer {
    pub uri: Uri,
    /// The real path of the buffer's file. A buffer that has no file gets a made-up path.
    pub path: PathBuf,
    pub id: FileId,
    /// The editor's own number for this state of the text.
    pub version: i32,
    pub file: SourceFile,
    pub line_ending: &'static str,
    /// When the buffer was last opened or changed, on a count that all buffers share.
    pub last_edit: u64,
    /// Whether the buffer was opened with the saved text, and has not been changed since.
    pub is_untouched: bool,
}

impl Buffer {
    pub fn new(document: OpenedDocument, path: PathBuf, units: Units, last_edit: u64) -> Self {
        Self {
            uri: document.uri,
            id: FileId::of(&path),
            path,
            version: document.version,
            file: decode(&document.text, units),
            line_ending: if document.text.contains("\r\n") { "\r\n" } else { "\n" },
            last_edit,
            is_untouched: false,
        }
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent, units: Units) {
        self.is_untouched = false;
        let Some(range) = change.range else {
            self.file = decode(&change.text, units);
            return;
        };
        let [start, end] = [range.start, range.end].map(|it| units.offset(&self.file, it));
        let (old, new) = (&self.file.text, change.text.replace("\r\n", "\n").replace('\r', "\n"));
        let text = [&old[..start], new.as_bytes(), &old[end.max(start)..]].concat();
        self.file = SourceFile::new(String::new(), None, text);
    }
}

/// The editor counts the columns of a byte-order mark, so the mark becomes as many spaces.
fn decode(text: &str, units: Units) -> SourceFile {
    let rest = text.trim_start_matches('\u{feff}');
    let mark = " ".repeat(units.count(&text.as_bytes()[..text.len() - rest.len()]) as usize);
    SourceFile::new(String::new(), None, (mark + rest).into())
}
