//! Converts between offsets in a file's text and the protocol's lines and columns.

use std::ops::Range;

use lsp_types::Position;

use crate::syntax::source::SourceFile;

/// What a column counts.
#[derive(Clone, Copy)]
pub enum Units {
    Utf8,
    Utf16,
    Utf32,
}

impl Units {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        ["utf-8", "utf-16", "utf-32"][self as usize]
    }

    /// The width of each character, in bytes and in units. A byte that is not part of valid UTF-8
    /// counts as a Latin-1 character.
    fn widths(self, text: &[u8]) -> impl Iterator<Item = (usize, u32)> {
        let units = move |it: char| [it.len_utf8(), it.len_utf16(), 1][self as usize] as u32;
        text.utf8_chunks().flat_map(move |chunk| {
            let others = chunk.invalid().iter().map(move |byte| (1, units(char::from(*byte))));
            chunk.valid().chars().map(move |it| (it.len_utf8(), units(it))).chain(others)
        })
    }

    pub fn count(self, text: &[u8]) -> u32 {
        if text.is_ascii() {
            text.len() as u32
        } else {
            self.widths(text).map(|(_, units)| units).sum()
        }
    }

    pub fn position(self, file: &SourceFile, offset: usize) -> Position {
        let (number, line) = file.line_at(offset);
        Position::new(number as u32 - 1, self.count(&file.text[line.start..offset.max(line.start)]))
    }

    pub fn range(self, file: &SourceFile, range: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(file, range.start), self.position(file, range.end))
    }

    /// A position past the end of its line, or of the file, means that end.
    pub fn offset(self, file: &SourceFile, position: Position) -> usize {
        let Some(start) = file.line_starts().get(position.line as usize) else {
            return file.text.len();
        };
        let (line, mut column) = (file.line_at(*start as usize).1, 0);
        let before = self.widths(&file.text[line.clone()]).take_while(|(_, units)| {
            column += units;
            column <= position.character
        });
        line.start + before.map(|(bytes, _)| bytes).sum::<usize>()
    }
}
