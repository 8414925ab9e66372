//! Guesses at what the author of a mistake meant.

use super::primitive::Primitive;
use super::stdlib;
use super::text::{characters, is_invisible, readable};
use super::token;
use super::words;

pub const COUNTING_LOOP: &str =
    "Scheme's `do` loop is `(for (NAME START END) BODY)`, or `(loop NAME ((PARAM E)...) BODY)`";

pub const FLOAT_RANGE: &str = "floats go from about -1.8e308 to 1.8e308";

pub const FLOAT_CONDITION: &str = "compare it with `f=`, `f<` or `f>` from `std/float`";

/// Each entry is some names, with a space between each two, and the advice for them.
const SCHEME_SYNTAX: &[(&str, &str)] = &[
    ("define", "qscm spells it `def`"),
    ("defun", "qscm spells it `def`: `(def (NAME PARAM...) BODY)`"),
    ("lambda λ", "qscm spells it `fun`"),
    ("let*", "qscm spells it `let`: each value sees the names before it"),
    ("letrec* labels", "qscm spells it `letrec`: `(letrec ((NAME (fun ...))...) BODY)`"),
    ("case", "qscm spells it `match`: `(match E ((or 1 2) BODY) (3 BODY) (else BODY))`"),
    (
        "define-record-type define-struct defstruct struct",
        "qscm spells it `record`: `(record point x (mut y))` defines `make-point`, `point?`, \
         `point-x`, `point-y` and `set-point-y!`",
    ),
    ("dotimes", "qscm spells it `(for (NAME START END) BODY)`"),
    ("quote quasiquote", "qscm has no quoting: a list is `(list 1 2 3)`, and the empty one is `0`"),
    ("define-syntax define-macro defmacro let-syntax syntax-rules", "qscm has no macros"),
    (
        "let-values let*-values define-values",
        "give a pair or a record, and take it apart with a pattern: `(let (((cons a b) E)) BODY)`",
    ),
    ("guard handler-case catch", "qscm spells it `(try E (PATTERN BODY)...)`"),
    ("let/cc let/ec", "qscm spells it `(escape NAME BODY)`"),
];

const SCHEME_NAMES: &[(&str, &str)] = &[
    ("begin progn", "qscm spells it `do`"),
    (
        "call/cc call/ec call-with-current-continuation call-with-escape-continuation",
        "`(escape NAME BODY)` makes `NAME` a function that leaves `BODY` early",
    ),
    ("return break", "to leave early, name the way out: `(escape return BODY)`"),
    ("throw", "qscm spells it `(raise RECORD)`, or `(error MESSAGE)`"),
    ("with-exception-handler", "qscm spells it `(try E (PATTERN BODY)...)`"),
    ("dynamic-wind unwind-protect", "`(finally E BODY)` runs `BODY` however `E` is left"),
    ("setq setf", "qscm spells it `set!`"),
    ("set-car! set-cdr!", "pairs never change: use a record with a `mut` field, or a vector"),
    ("while", "qscm spells it `(loop next () (when C BODY (next)))`"),
    ("nil null", "the empty list is `0`"),
    ("true", "any value but `0` is true; comparisons give `1`"),
    ("false", "false is `0`"),
    ("null? empty?", "the empty list is `0`, so qscm spells it `(not X)`"),
    ("zero?", "qscm spells it `(= X 0)`"),
    ("pair?", "values have no types to test, but a list is true unless it is empty"),
    (
        "list? number? integer? string? symbol? vector? char? boolean? procedure?",
        "values have no types to test: make a `record` for each kind, and `match` on them",
    ),
    ("eq? eqv? char=? ==", "qscm spells it `=`"),
    ("equal?", "`=` compares integers and identities, and `std/string` has `string=?`"),
    ("!=", "qscm spells it `(not (= A B))`"),
    ("quotient", "qscm spells it `/`"),
    ("sqrt", "`(import \"std/float\")` has `fsqrt`"),
    ("exact->inexact inexact", "`(import \"std/float\")` has `integer->float`"),
    ("inexact->exact exact truncate", "`(import \"std/float\")` has `float->integer`"),
    ("open-input-file open-output-file", "`(import \"std/file\")` has `open-file`"),
    ("getenv get-environment-variable", "`(import \"std/sys\")` has `environment-variable`"),
    ("list-ref", "`(import \"std/list\")` has `nth`"),
    ("string-ref", "qscm spells it `(get (+ STRING INDEX))`"),
    ("string-set!", "qscm spells it `(set (+ STRING INDEX) BYTE)`"),
    ("number->string", "`(import \"std/string\")` has `integer->string`"),
    ("string->number", "`(import \"std/string\")` has `string->integer`"),
    ("char->integer integer->char", "a character is already an integer"),
    ("display", "`putc` writes a byte, and `(import \"std/io\")` has `print` and `print-integer`"),
    ("else", "`else` only starts the last clause of a `cond` or a `match`"),
    ("list", "it starts a form, and is not a value: pass `(fun (a b) (list a b))`"),
];

fn advice(table: &[(&str, &'static str)], name: &[u8]) -> Option<&'static str> {
    let has_name = |habits: &str| habits.split(' ').any(|habit| habit.as_bytes() == name);
    table.iter().find(|(habits, _)| has_name(habits)).map(|(_, advice)| *advice)
}

/// Whether `name` starts a Scheme form whose parts are not all expressions.
pub fn is_scheme_syntax(name: &[u8]) -> bool {
    advice(SCHEME_SYNTAX, name).is_some()
}

/// Advice on `name`, which nothing defines, and which is between the texts `before` and `after`.
pub fn for_undefined(name: &[u8], before: &[u8], after: &[u8]) -> Option<String> {
    let first = characters(name).next()?;
    let fixed = if before.ends_with(b"#\\") {
        return Some(scheme_character(name));
    } else if matches!(before, [.., b'#', b't' | b'f']) && matches!(name, b"rue" | b"alse") {
        "false is `0`, and any other value is true"
    } else if before.ends_with(b"#x") && name.iter().all(u8::is_ascii_hexdigit) {
        return Some(format!("qscm spells it `0x{}`; `#x` is the letter x", readable(name)));
    } else if before.trim_ascii_end().ends_with(b"#|") {
        "a comment starts with `;`, and ends with its line; `#|` is a character"
    } else if let Some(spelling) = composed_accessor(name) {
        return Some(format!("qscm spells it `{spelling}`; `match` can take a whole list apart"));
    } else if name.strip_prefix(b"list").is_some_and(is_number) {
        "`(list E...)` makes a list of any length"
    } else if let Some(advice) = advice(SCHEME_SYNTAX, name).or(advice(SCHEME_NAMES, name)) {
        advice
    } else if characters(name).any(|character| matches!(character, '“' | '”' | '„')) {
        "strings take straight quotes: `\"`"
    } else if matches!(first, '\'' | '`' | '‘') {
        return Some(for_quotation(name, after));
    } else if matches!(first, '[' | ']' | '{' | '}') {
        "qscm has only round brackets"
    } else if matches!(first, '−' | '–') {
        "a minus sign is the ASCII `-`"
    } else if token::float(name) == Some(None) {
        FLOAT_RANGE
    } else if let [b'-' | b'+' | b'.', b'0'..=b'9', ..] | [b'-' | b'+', b'.', b'0'..=b'9', ..] =
        name
    {
        for_number(name)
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

/// Advice on `word`, which only starts like a number.
pub fn for_number(word: &[u8]) -> &'static str {
    if word.contains(&b'/') {
        "there are no ratios: write a float, such as `0.5`"
    } else if word.contains(&b'.') {
        "floats look like `1.5`, `-0.25` and `6.02e23`, with a digit on each side of the point"
    } else if word.first().is_some_and(u8::is_ascii_digit) {
        "numbers look like `42`, `-7`, `0xff` and `1.5`, and a name cannot start with a digit"
    } else {
        "numbers look like `42`, `-7`, `0xff` and `1.5`"
    }
}

/// Advice on giving a float to `primitive`, which takes none there.
pub fn for_unwanted_float(primitive: Primitive) -> String {
    match primitive.for_floats() {
        _ if primitive == Primitive::IntegerToFloat => "it is a float already".into(),
        Some(other) => format!("for floats, `std/float` has `{}`", other.public_name()),
        None => "`float->integer` from `std/float` makes an integer of a float".into(),
    }
}

/// Advice on giving an integer, perhaps a known one, where a float is needed.
pub fn for_wanted_float(integer: Option<i64>) -> String {
    match integer {
        Some(integer) => format!("write `{integer}.0`, or convert it with `integer->float`"),
        None => "convert it with `integer->float`".into(),
    }
}

fn is_number(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// `(car (cdr X))` for `cadr`, and so on.
fn composed_accessor(name: &[u8]) -> Option<String> {
    let path = name.strip_prefix(b"c")?.strip_suffix(b"r")?;
    let is_path = (2..=4).contains(&path.len()) && path.iter().all(|step| b"ad".contains(step));
    let wrap = |inner, step: &u8| format!("(c{}r {inner})", char::from(*step));
    is_path.then(|| path.iter().rev().fold("X".into(), wrap))
}

fn for_quotation(name: &[u8], after: &[u8]) -> String {
    let quoted: Vec<char> = characters(name).skip(1).collect();
    let instead = match (quoted.as_slice(), after) {
        ([], [b'(', b')', ..]) => "the empty list is `0`".into(),
        ([], [b'(', ..]) => "a list is `(list 1 2 3)`".into(),
        ([character, '\'' | '’'], _) if character.is_ascii() => {
            format!("this character is `#{character}`")
        }
        ([] | [.., '\'' | '’'], _) => "a character is `#a`, and a string is `\"a\"`".into(),
        _ => "for a symbol, use a string or a `record` with no fields".to_owned(),
    };
    format!("qscm has no quoting: {instead}")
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

/// Suggests what `name` may be a misspelling of. The candidates are the `known` names and, at the
/// head of a list, the words that start forms.
pub fn similar_name<'a>(
    name: &[u8],
    is_head: bool,
    known: impl Iterator<Item = &'a [u8]>,
) -> Option<String> {
    let letters = |name: &[u8]| {
        let mut letters = name.to_ascii_lowercase();
        letters.sort_unstable();
        letters
    };
    // One letter turns `foo` into `for` and `bar` into `car`, which nobody meant.
    let is_chance = |other: &[u8]| {
        (name.len(), other.len()) == (3, 3)
            && (words::is_word(other) || Primitive::named(other).is_some())
            && letters(name) != letters(other)
    };
    // Names in a numbered series, such as `x1` and `x2`, are not misspellings of each other.
    let is_in_series = |other: &[u8]| {
        let same = name.iter().zip(other).take_while(|(a, b)| a == b).count();
        is_number(&name[same..]) && is_number(&other[same..])
    };
    // `test` is never suggested, because `rest`, `best` and `text` are likely names themselves.
    let candidates = known.chain(words::all().filter(|word| is_head && *word != b"test"));
    closest(name, candidates.filter(|other| !is_chance(other) && !is_in_series(other)))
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
        .map(|(_, candidate)| readable(candidate))
}
