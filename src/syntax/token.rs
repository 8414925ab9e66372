//! Splits decoded text into tokens.

use std::ops::Range;

use super::decode::BYTE_ORDER_MARK;
use super::rejection::Reason;

pub enum Token {
    Open,
    Close,
    /// A number or a character.
    Integer(i64),
    Float(f64),
    String(Vec<u8>),
    /// A float with a minus sign is a `Name` too, because a program may bind it.
    Name,
    /// The range is the part of the token that is at fault.
    Malformed(Reason, Range<usize>),
}

pub struct Lexer<'s> {
    text: &'s [u8],
    pub offset: usize,
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s [u8]) -> Self {
        Self { text, offset: 0 }
    }

    pub fn rest(&self) -> &'s [u8] {
        &self.text[self.offset..]
    }

    /// Skips what only the start of a file may have.
    pub fn skip_preamble(&mut self) {
        while self.rest().starts_with(BYTE_ORDER_MARK) {
            self.offset += BYTE_ORDER_MARK.len();
        }
        if self.rest().starts_with(b"#!/") || self.rest().starts_with(b"#! /") {
            self.skip_line();
        }
    }

    pub fn skip_line(&mut self) {
        let rest = self.rest();
        self.offset +=
            rest.iter().position(|byte| *byte == b'\n').map_or(rest.len(), |end| end + 1);
    }

    /// Skips white space and comments.
    pub fn skip_blanks(&mut self) {
        loop {
            match space_length(self.rest()) {
                0 if self.rest().starts_with(b";") => self.skip_line(),
                0 => return,
                length => self.offset += length,
            }
        }
    }

    pub fn next_token(&mut self) -> Option<(Token, Range<usize>)> {
        self.skip_blanks();
        let start = self.offset;
        let token = match self.next_byte()? {
            b'(' => Token::Open,
            b')' => Token::Close,
            b'"' => self.string(start),
            b'#' => self.character(start),
            _ => self.word(start),
        };
        Some((token, start..self.offset))
    }

    fn next_byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.offset += 1;
        Some(byte)
    }

    fn character(&mut self, start: usize) -> Token {
        match self.rest().first() {
            Some(byte) if byte.is_ascii() => {
                self.offset += 1;
                Token::Integer(i64::from(*byte))
            }
            _ => {
                self.offset += character_length(self.rest());
                Token::Malformed(Reason::BadCharacter, start..self.offset)
            }
        }
    }

    fn string(&mut self, start: usize) -> Token {
        let mut bytes = Vec::new();
        let mut first_flaw = None;
        loop {
            let at = self.offset;
            match self.next_byte() {
                None => return Token::Malformed(Reason::UnendedString, start..start + 1),
                Some(b'"') => return first_flaw.unwrap_or(Token::String(bytes)),
                Some(b'\\') => match self.escape() {
                    Some(byte) => bytes.push(byte),
                    None => {
                        first_flaw
                            .get_or_insert(Token::Malformed(Reason::BadEscape, at..self.offset));
                    }
                },
                Some(byte) => bytes.push(byte),
            }
        }
    }

    fn escape(&mut self) -> Option<u8> {
        let first = *self.rest().first()?;
        if matches!(first, b'0'..=b'7') {
            return u8::try_from(self.digits(8, 3).0).ok();
        }
        self.offset += character_length(self.rest());
        match first {
            b'x' => match self.digits(16, 2) {
                (value, 2) => u8::try_from(value).ok(),
                _ => None,
            },
            b'\\' | b'"' | b'\'' => Some(first),
            _ => (7..).zip(b"abtnvfr").find(|(_, letter)| **letter == first).map(|(byte, _)| byte),
        }
    }

    /// Reads at most `most` digits, and gives their value and count.
    fn digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let digits =
            self.rest().iter().take(most).map_while(|byte| char::from(*byte).to_digit(radix));
        let (value, count) =
            digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        self.offset += count;
        (value, count)
    }

    fn word(&mut self, start: usize) -> Token {
        self.offset = start;
        while !ends_word(self.rest()) {
            self.offset += character_length(self.rest());
        }
        let word = &self.text[start..self.offset];
        let flaw = match integer(word) {
            Some(Some(value)) => return Token::Integer(value),
            Some(None) => Reason::IntegerTooLarge,
            None if word[0].is_ascii_digit() => match float(word) {
                Some(Some(value)) => return Token::Float(value),
                Some(None) => Reason::FloatTooLarge,
                None => Reason::BadNumber,
            },
            None if word.contains(&0) => Reason::NotText,
            None => return Token::Name,
        };
        Token::Malformed(flaw, start..self.offset)
    }
}

/// A no-break space is two bytes in UTF-8 and one in Latin-1.
pub fn space_length(text: &[u8]) -> usize {
    match text {
        [b' ' | b'\t' | b'\n' | b'\x0c' | 0xa0, ..] => 1,
        [0xc2, 0xa0, ..] => 2,
        _ => 0,
    }
}

fn ends_word(text: &[u8]) -> bool {
    matches!(text, [] | [b'(' | b')' | b'"' | b'#' | b';', ..]) || space_length(text) > 0
}

/// The length of a UTF-8 character, whose last byte may look like a Latin-1 space, or else 1.
fn character_length(text: &[u8]) -> usize {
    match text {
        [] => 0,
        [0xc0..=0xdf, 0x80..=0xbf, ..] => 2,
        [0xe0..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..] => 3,
        [0xf0..=0xff, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..] => 4,
        _ => 1,
    }
}

/// `None` if `word` is not spelt as an integer, and `Some(None)` if it does not fit.
fn integer(word: &[u8]) -> Option<Option<i64>> {
    let (sign, unsigned) = word.strip_prefix(b"-").map_or((1, word), |rest| (-1, rest));
    let (radix, digits) = unsigned.strip_prefix(b"0x").map_or((10, unsigned), |rest| (16, rest));
    // Hexadecimal with no sign may use the sign bit too.
    let most = if (sign, radix) == (1, 16) { u64::MAX.into() } else { i64::MAX.into() };
    let mut value = Some(0_i128);
    for digit in digits {
        let digit = i128::from(char::from(*digit).to_digit(radix)?);
        value = value
            .map(|value| value * i128::from(radix) + sign * digit)
            .filter(|value| (i128::from(i64::MIN)..=most).contains(value));
    }
    (!digits.is_empty()).then_some(value.map(|value| value as i64))
}

/// `None` if `word`, which is no integer, is not spelt as a float, and `Some(None)` if it is
/// not finite.
pub fn float(word: &[u8]) -> Option<Option<f64>> {
    let text = str::from_utf8(word).ok()?;
    // Rust also reads `.5`, `5.`, `+5` and `inf`.
    let mut parts = text.strip_prefix('-').unwrap_or(text).split('.');
    parts.all(|part| part.starts_with(|first: char| first.is_ascii_digit())).then_some(())?;
    text.parse().ok().map(|value: f64| value.is_finite().then_some(value))
}
