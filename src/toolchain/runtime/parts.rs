//! Joins the parts of the C runtime that a program needs.
//!
//! The compiler says which parts those are, and `runtime/parts` says which files they are in. The
//! build script uses this file too.

/// What a compiler that does not say is taken to need: all that works without other C.
const DEFAULT_NEEDS: &str = "core files floats streams wide";

/// The words of the line `/* Needs: WORDS. */`, with which the compiler starts its output.
pub fn needs_of(code: &[u8]) -> &str {
    let first_line = code.split(|byte| *byte == b'\n').next().unwrap_or_default();
    let words = first_line.strip_prefix(b"/* Needs: ").and_then(|rest| rest.strip_suffix(b". */"));
    words.and_then(|words| str::from_utf8(words).ok()).unwrap_or(DEFAULT_NEEDS)
}

/// Joins the rows of `runtime/parts` that apply to a `product` with these `needs`. `file` gives
/// the text for a path in `runtime/`.
pub fn assemble<'f>(product: &str, needs: &str, file: impl Fn(&str) -> &'f str) -> String {
    let holds = |word: &str| word == product || needs.split(' ').any(|need| need == word);
    let mut text = String::new();
    for row in file("parts").lines().filter(|row| !row.is_empty() && !row.starts_with('#')) {
        let (conditions, rest) = first_column(row);
        let (platform, part) = first_column(rest);
        let applies = conditions.split(',').all(|condition| match condition.strip_prefix('!') {
            Some(word) => !holds(word),
            None => holds(condition),
        });
        if !applies {
            continue;
        }
        let part = if part.starts_with('#') { part } else { file(part) };
        text += &match preprocessor_test(platform) {
            Some(test) => format!("#if {test}\n{part}\n#endif\n\n"),
            None => format!("{part}\n"),
        };
    }
    text
}

fn first_column(row: &str) -> (&str, &str) {
    let (column, rest) = row.split_once(' ').unwrap_or((row, ""));
    (column, rest.trim_start())
}

fn preprocessor_test(platform: &str) -> Option<&'static str> {
    match platform {
        "any" => None,
        "wasm" => Some("defined __wasm__"),
        "native" => Some("!defined __wasm__"),
        "windows" => Some("!defined __wasm__ && defined _WIN32"),
        "posix" => Some("!defined __wasm__ && !defined _WIN32"),
        _ => panic!("runtime/parts names the unknown platform `{platform}`"),
    }
}
