//! The words that start forms.

pub const KEYWORDS: [&[u8]; 5] = [b"def", b"do", b"fun", b"if", b"let"];

/// A local or a `def` in the file makes one of these an ordinary name.
pub const CONVENIENCE_WORDS: [&[u8]; 6] = [b"and", b"or", b"cond", b"else", b"loop", b"import"];

/// One of these starts a form only where it would otherwise be undefined.
pub const YIELDING_WORDS: [&[u8]; 21] = [
    b"when", b"unless", b"list", b"vector", b"for", b"letrec", b"record", b"match", b"error",
    b"assert", b"extern", b"link", b"export", b"test", b"provide", b"set!", b"raise", b"try",
    b"finally", b"escape", b"debug",
];

/// A session's function cannot use these ahead of their `def`: it would hide a likely mistake.
pub const NEVER_AWAITED: [&[u8]; 7] =
    [b"define", b"defun", b"lambda", "λ".as_bytes(), b"let*", b"letrec", b"quote"];

pub fn all<'a>() -> impl Iterator<Item = &'a [u8]> {
    KEYWORDS.into_iter().chain(CONVENIENCE_WORDS).chain(YIELDING_WORDS)
}

pub fn is_word(name: &[u8]) -> bool {
    all().any(|word| word == name)
}
