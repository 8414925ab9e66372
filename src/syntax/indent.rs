//! Indents source. Only the white space at the ends of lines changes.

use std::collections::HashSet;

use unicode_width::UnicodeWidthChar;

use super::decode::encode_like;
use super::diagnostic::Diagnostic;
use super::loader::read_unresolved;
use super::text::{characters, quoted};
use super::token::{Lexer, Token, space_length};

/// Keeps the encoding and line endings of `saved`.
pub fn indent_file(name: &str, saved: &[u8]) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let program = read_unresolved(name, saved)?;
    encode_like(saved, &indent(&program.files[0].text)).ok_or_else(|| {
        vec![Diagnostic::new(format!("{} is not valid UTF-16", quoted(name.as_bytes())))]
    })
}

/// A list that has been opened.
struct List<'s> {
    column: usize,
    /// Its first item, if that is a name.
    head: Option<&'s [u8]>,
    /// Whether the file gives the head a meaning of its own.
    is_rebound: bool,
    item_count: usize,
    /// Where the second item starts, if that is on the first line.
    second_column: Option<usize>,
    is_second_a_list: bool,
    has_broken: bool,
}

impl List<'_> {
    /// Where a line starts that continues this list.
    fn indentation(&self) -> usize {
        let parts_before_body = match self.head {
            Some(
                b"def" | b"fun" | b"when" | b"unless" | b"for" | b"letrec" | b"match" | b"record",
            ) => Some(1),
            Some(b"extern") => Some(1),
            Some(b"try" | b"finally" | b"escape") if !self.is_rebound => Some(1),
            Some(b"test") if self.column == 0 => Some(1),
            Some(b"let") if self.is_second_a_list => Some(1),
            Some(b"let" | b"loop") => Some(2),
            Some(b"do") if self.second_column.is_none() => Some(0),
            _ => None,
        };
        match parts_before_body {
            Some(parts) => self.column + if self.item_count <= parts { 4 } else { 2 },
            None => self.second_column.filter(|_| self.head.is_some()).unwrap_or(self.column + 1),
        }
    }
}

#[derive(Default)]
struct Layout<'s> {
    output: Vec<u8>,
    column: usize,
    open: Vec<List<'s>>,
    bound: HashSet<&'s [u8]>,
}

/// The names that come straight after `def`, `let` or `loop`, or in parentheses after `def`.
fn bound_names(text: &[u8]) -> HashSet<&[u8]> {
    let (mut lexer, mut before, mut bound) = (Lexer::new(text), [&b""[..]; 2], HashSet::new());
    lexer.skip_preamble();
    while let Some((_, range)) = lexer.next_token() {
        if matches!(before, [b"(", b"def" | b"let" | b"loop"] | [b"def", b"("]) {
            bound.insert(&text[range.clone()]);
        }
        before = [before[1], &text[range]];
    }
    bound
}

fn indent(text: &[u8]) -> Vec<u8> {
    let mut lexer = Lexer::new(text);
    let mut layout = Layout { bound: bound_names(text), ..Layout::default() };
    lexer.skip_preamble();
    layout.write(&text[..lexer.offset]);
    let preamble = lexer.offset;
    let mut end = preamble;
    let mut starts_line = true;
    while let Some((token, range)) = lexer.next_token() {
        layout.gap(&text[end..range.start], starts_line, false);
        layout.token(&token, &text[range.clone()]);
        (end, starts_line) = (range.end, false);
    }
    let last_token_end = layout.output.len();
    layout.gap(&text[end..], starts_line, true);
    while layout.output.len() > last_token_end && layout.output.ends_with(b"\n") {
        layout.output.pop();
    }
    if !layout.output.is_empty() && !layout.output.ends_with(b"\n") {
        layout.output.push(b'\n');
    }
    // Without its indentation, a first token could turn into a `#!` line or a byte-order mark.
    let mut again = Lexer::new(&layout.output);
    again.skip_preamble();
    if preamble == 0 && again.offset > 0 {
        layout.output.insert(0, b' ');
    }
    layout.output
}

impl<'s> Layout<'s> {
    fn write(&mut self, bytes: &[u8]) {
        self.output.extend(bytes);
        self.column = characters(bytes).fold(self.column, |column, character| match character {
            '\n' => 0,
            '\t' => (column / 8 + 1) * 8,
            _ => column + character.width().unwrap_or(0),
        });
    }

    /// Writes the white space and comments between two tokens.
    fn gap(&mut self, gap: &[u8], mut starts_line: bool, ends_file: bool) {
        let mut lines = gap.split(|byte| *byte == b'\n').peekable();
        while let Some(line) = lines.next() {
            let (is_before_token, comment) =
                (lines.peek().is_none() && !ends_file, skip_spaces(line));
            if starts_line && (is_before_token || !comment.is_empty()) {
                self.write(&vec![b' '; self.open.last().map_or(0, List::indentation)]);
            } else if is_before_token || !comment.is_empty() {
                self.write(&line[..line.len() - comment.len()]);
            }
            self.write(comment.trim_ascii_end());
            if lines.peek().is_some() {
                self.write(b"\n");
                self.open.last_mut().into_iter().for_each(|list| list.has_broken = true);
            }
            starts_line = true;
        }
    }

    fn token(&mut self, token: &Token, text: &'s [u8]) {
        let is_open = matches!(token, Token::Open);
        if matches!(token, Token::Close) {
            self.open.pop();
        } else if let Some(list) = self.open.last_mut() {
            match list.item_count {
                0 => {
                    list.head = matches!(token, Token::Name).then_some(text);
                    list.is_rebound = self.bound.contains(text);
                }
                1 => {
                    (list.second_column, list.is_second_a_list) =
                        ((!list.has_broken).then_some(self.column), is_open)
                }
                _ => {}
            }
            list.item_count += 1;
        }
        if is_open {
            let column = self.column;
            self.open.push(List {
                column,
                head: None,
                is_rebound: false,
                item_count: 0,
                second_column: None,
                is_second_a_list: false,
                has_broken: false,
            });
        }
        self.write(text);
    }
}

fn skip_spaces(mut line: &[u8]) -> &[u8] {
    while let length @ 1.. = space_length(line) {
        line = &line[length..];
    }
    line
}
