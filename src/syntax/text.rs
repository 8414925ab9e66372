//! Showing source bytes, which need not be UTF-8, to a person.

use std::fmt::Write;

/// The characters of `bytes`. What is not UTF-8 is taken for Latin-1.
pub fn characters(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|byte| char::from(*byte)))
    })
}

pub fn readable(bytes: &[u8]) -> String {
    characters(bytes).collect()
}

/// A name or token in backticks, cut to fit a message, with invisible characters spelt out.
pub fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 80;
    let mut shown = String::from("`");
    for (count, character) in characters(bytes).enumerate() {
        if count == LONGEST {
            shown.push_str("...");
            break;
        } else if is_invisible(character) {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown + "`"
}

pub fn is_invisible(character: char) -> bool {
    character.is_control()
        || (character.is_whitespace() && character != ' ')
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}')
}

/// A qscm string literal that reads back as `bytes`.
pub fn string_literal(bytes: &[u8]) -> String {
    let mut literal = String::from("\"");
    for byte in bytes {
        match byte {
            b'"' | b'\\' => literal.extend(['\\', char::from(*byte)]),
            b' '..=b'~' => literal.push(char::from(*byte)),
            _ => _ = write!(literal, "\\x{byte:02x}"),
        }
    }
    literal + "\""
}

/// What `float->string` gives.
pub fn float_text(value: f64) -> String {
    format!("{value:?}")
}

/// `1 byte`, `2 bytes`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn takes_but_is_given(name: &str, takes: usize, given: usize) -> String {
    format!("{name} takes {}, but is given {given}", counted(takes, "argument"))
}

/// What went wrong with a file, without the error number that Rust adds.
pub fn io_reason(error: &std::io::Error) -> String {
    match error.kind() {
        std::io::ErrorKind::NotFound => "no such file or folder".into(),
        std::io::ErrorKind::IsADirectory => "it is a folder, not a file".into(),
        _ => {
            let text = error.to_string();
            let mut reason = text.split(" (os error").next().unwrap_or_default().to_owned();
            if let Some(initial) = reason.get_mut(..1) {
                initial.make_ascii_lowercase();
            }
            reason
        }
    }
}
