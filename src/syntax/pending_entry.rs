//! Tells when source that arrives in lines has closed its lists and strings.

use super::bundle;
use super::rejection::Reason;
use super::source::MAX_NESTING;
use super::token::{Lexer, Token};

/// Source that is collected a line at a time, as in a REPL. Each line is looked at once.
///
/// ```
/// let mut entry = qscm::PendingEntry::default();
/// entry.push_line(b"(+ 1\n");
/// assert!(entry.is_unfinished());
/// entry.push_line(b"2)\n");
/// assert!(!entry.is_unfinished());
/// ```
#[derive(Debug, Default)]
pub struct PendingEntry {
    text: Vec<u8>,
    open_lists: usize,
    is_in_string: bool,
    /// Whether the source has an error that no further lines could mend.
    is_broken: bool,
}

impl PendingEntry {
    /// Adds one or more whole lines. Only the last line of all may lack its newline.
    pub fn push_line(&mut self, line: &[u8]) {
        let reopened = [if self.is_in_string { b"\"".as_slice() } else { b"" }, line].concat();
        let mut lexer = Lexer::new(&reopened);
        if self.text.is_empty() {
            self.is_broken = line.starts_with(bundle::HEADER);
            lexer.skip_preamble();
        }
        self.text.extend(line);
        self.is_in_string = false;
        while let Some((token, _)) = lexer.next_token() {
            match token {
                Token::Open => self.open_lists += 1,
                Token::Close => self.open_lists = self.open_lists.saturating_sub(1),
                Token::Malformed(Reason::UnendedString, _) => self.is_in_string = true,
                Token::Malformed(Reason::NotText, _) => self.is_broken = true,
                _ => {}
            }
            self.is_broken |= self.open_lists > MAX_NESTING;
        }
    }

    /// Whether a list or a string is still open.
    pub fn is_unfinished(&self) -> bool {
        !self.is_broken && (self.open_lists > 0 || self.is_in_string)
    }

    /// The lines so far.
    pub fn text(&self) -> &[u8] {
        &self.text
    }
}
