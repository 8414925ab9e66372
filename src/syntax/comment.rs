//! The comments that document a file and its definitions.

use super::source::{SourceFile, Span};
use super::text::readable;
use super::token::Lexer;

fn words(line: &[u8]) -> String {
    readable(line).trim().trim_start_matches(';').trim_start().to_owned()
}

fn is_comment(line: &&[u8]) -> bool {
    line.trim_ascii_start().starts_with(b";")
}

/// The comment that a file starts with, unless that belongs to a definition just below it.
pub fn opening_comment(file: &SourceFile) -> String {
    let mut lines = file.text.split(|byte| *byte == b'\n').peekable();
    lines.next_if(|line| line.starts_with(b"#!"));
    let comment: Vec<_> = std::iter::from_fn(|| lines.next_if(is_comment)).map(words).collect();
    let is_taken = |line: &[u8]| line.starts_with(b"(def ") || line.starts_with(b"(record ");
    if lines.next().is_some_and(is_taken) { String::new() } else { comment.join("\n") }
}

/// The comment lines just above a definition, or else the comment at the end of its line. A
/// definition that does not start its line has no comment.
pub fn comment(file: &SourceFile, name: Span) -> String {
    let line = file.line_at(name.range().start).1;
    let before = readable(&file.text[line.start..name.range().start]);
    let leading = before.split(['(', ' ', '\t']).filter(|word| !word.is_empty());
    if !matches!(leading.collect::<Vec<_>>()[..], [] | ["def" | "record" | "mut" | "let" | "loop"])
    {
        return String::new();
    }
    let above = file.text[..line.start].rsplit(|byte| *byte == b'\n').skip(1);
    let mut lines: Vec<_> = above.take_while(is_comment).map(words).collect();
    lines.reverse();
    if lines.is_empty() {
        let (mut lexer, mut end) = (Lexer::new(&file.text[line.clone()]), 0);
        while let Some((_, token)) = lexer.next_token() {
            end = token.end;
        }
        lines.push(words(&file.text[line.start + end..line.end]));
    }
    lines.join("\n")
}
