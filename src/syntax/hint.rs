//! Guesses at what the author of a mistake meant.

use super::stdlib;
use super::text::{characters, is_invisible, quoted, readable};
use super::words;

const SCHEME_SYNTAX: &[(&str, &str)] = &[
    ("define", "qscm spells it `def`"),
    ("defun", "qscm spells it `def`: `(def (NAME PARAM...) BODY)`"),
    ("lambda", "qscm spells it `fun`"),
    ("λ", "qscm spells it `fun`"),
    ("let*", "qscm spells it `let`: each value sees the names before it"),
    ("quote", "qscm has no quoting: build a list with `cons`, and end it with `0`"),
];

const SCHEME_NAMES: &[(&str, &str)] = &[
    ("begin", "qscm spells it `do`"),
    ("progn", "qscm spells it `do`"),
    ("set!", "`def` changes a global, and locals never change"),
    ("nil", "the empty list is `0`"),
    ("true", "any value but `0` is true; comparisons give `1`"),
    ("false", "false is `0`"),
    ("null?", "the empty list is `0`, so qscm spells it `(= X 0)`"),
    ("zero?", "qscm spells it `(= X 0)`"),
    ("eq?", "qscm spells it `=`"),
    ("eqv?", "qscm spells it `=`"),
    ("quotient", "qscm spells it `/`"),
    ("display", "`putc` writes a byte, and `(import \"std/io\")` has `print` and `print-integer`"),
    ("else", "`else` only starts the last clause of a `cond`"),
];

fn advice(table: &[(&str, &'static str)], name: &[u8]) -> Option<&'static str> {
    table.iter().find(|(habit, _)| habit.as_bytes() == name).map(|(_, advice)| *advice)
}

/// Whether `name` starts a Scheme form whose parts are not all expressions.
pub fn is_scheme_syntax(name: &[u8]) -> bool {
    advice(SCHEME_SYNTAX, name).is_some()
}

/// Advice on `name`, which nothing defines, and which follows the text `before`.
pub fn for_undefined(name: &[u8], before: &[u8]) -> Option<String> {
    let first = characters(name).next()?;
    let fixed = if before.ends_with(b"#\\") {
        return Some(scheme_character(name));
    } else if matches!(before, [.., b'#', b't' | b'f']) && matches!(name, b"rue" | b"alse") {
        "false is `0`, and any other value is true"
    } else if let Some(advice) = advice(SCHEME_SYNTAX, name).or(advice(SCHEME_NAMES, name)) {
        advice
    } else if characters(name).any(|character| matches!(character, '“' | '”' | '„')) {
        "strings take straight quotes: `\"`"
    } else if matches!(first, '\'' | '`' | '‘') {
        "qscm has no quoting: the empty list `'()` is `0`, a character is `#a`, and a string is `\"a\"`"
    } else if matches!(first, '[' | ']' | '{' | '}') {
        "qscm has only round brackets"
    } else if matches!(first, '−' | '–') {
        "a minus sign is the ASCII `-`"
    } else if matches!(name, [b'-' | b'+' | b'.', b'0'..=b'9', ..]) {
        "qscm has only integers, such as `42`, `-7` and `0xff`"
    } else if characters(name).any(is_invisible) {
        "this name holds an invisible character"
    } else if words::is_word(name) {
        "it starts a form, and is not a value"
    } else {
        return stdlib::module_defining(name)
            .map(|module| format!("`(import \"{module}\")` defines it"));
    };
    Some(fixed.into())
}

/// Advice on `#\name`, which qscm reads as a backslash and then `name`.
pub fn scheme_character(name: &[u8]) -> String {
    let spelling = match name {
        b"newline" => "10".into(),
        b"space" => "32".into(),
        b"tab" => "9".into(),
        _ => format!("#{}", readable(&name[..1])),
    };
    format!("qscm spells this character `{spelling}`; `#\\` is the backslash")
}

/// Advice on a call with too many arguments, if its `text` seems to hold a Scheme character.
pub fn for_extra_argument(text: &[u8]) -> Option<String> {
    let found = text
        .windows(3)
        .find(|window| window.starts_with(b"#\\") && !b" \n)".contains(&window[2]))?;
    Some(scheme_character(&found[2..]))
}

/// The one of `known`, or of the words of the language, that `name` could be a slip for.
pub fn similar_name<'a>(name: &[u8], known: impl Iterator<Item = &'a [u8]>) -> Option<String> {
    closest(name, known.chain(words::all()))
}

pub fn closest<'a>(name: &[u8], candidates: impl Iterator<Item = &'a [u8]>) -> Option<String> {
    const LONGEST: usize = 100;
    let wanted = readable(name).to_lowercase();
    let tolerance = (wanted.chars().count() / 3).min(3);
    candidates
        .filter(|candidate| {
            name.len() <= LONGEST && candidate.len().abs_diff(name.len()) <= tolerance
        })
        .map(|candidate| {
            (strsim::osa_distance(&wanted, &readable(candidate).to_lowercase()), candidate)
        })
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| quoted(candidate))
}
