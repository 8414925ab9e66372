//! A module's reference page, in Markdown. It is made from the text alone, so the module's imports
//! need not be at hand.

use std::collections::HashSet;
use std::io::Read;

use crate::Error;
use crate::syntax::comment::{comment, opening_comment};
use crate::syntax::loader::{read_named, read_unresolved};
use crate::syntax::reader::{Datum, Reader};
use crate::syntax::source::SourceFile;
use crate::syntax::stdlib;
use crate::syntax::text::readable;
use crate::syntax::token::Lexer;

/// Markdown for what the module in `source` provides, under the heading `name`: its opening
/// comment, and then each definition with the comment above it.
///
/// ```
/// let page = qscm::document("half.qscm", "; Rounds toward 0.\n(def (half n) (/ n 2))".as_bytes())?;
/// assert!(page.ends_with("| `(half n)` | Rounds toward 0. |\n"));
/// # Ok::<(), qscm::Error>(())
/// ```
pub fn document(name: &str, source: impl Read) -> Result<String, Error> {
    page(name, &read_named(name, source).map_err(Error::Rejected)?, |_| true)
}

/// Like [`document`], for a module of the standard library such as `std/list`. It gives `None` if
/// there is no such module.
pub fn document_std(name: &str) -> Option<String> {
    let (name, text) =
        stdlib::find(name.as_bytes()).filter(|_| !stdlib::is_part(name.as_bytes()))?;
    page(name, text.as_bytes(), |name| !stdlib::is_internal(name)).ok()
}

fn page(name: &str, saved: &[u8], is_public: fn(&[u8]) -> bool) -> Result<String, Error> {
    let program = read_unresolved(name, saved).map_err(Error::Rejected)?;
    let file = &program.files[0];
    let forms = Reader::new(&file.text, 0, None).read_file(&mut Vec::new()).unwrap_or_default();
    let provides: Vec<_> = forms.iter().filter_map(|form| form.parts_after(b"provide")).collect();
    let provided: HashSet<_> = provides.iter().copied().flatten().filter_map(Datum::name).collect();
    let mut listed = HashSet::new();
    // A `provide` may name one of a record's functions, which has no definition of its own.
    let undefined = provides.iter().copied().flatten().map(|name| (name, name));
    let mut is_wanted = |name| {
        is_public(name) && (provides.is_empty() || provided.contains(name)) && listed.insert(name)
    };
    let rows: String = (forms.iter().flat_map(definitions).chain(undefined))
        .filter(|(name, _)| name.name().is_some_and(&mut is_wanted))
        .map(|(name, usage)| row(file, name, usage))
        .collect();
    let table =
        if rows.is_empty() { rows } else { format!("| name | meaning |\n|---|---|\n{rows}") };
    let parts = [format!("## {}", prose(name)), prose(&opening_comment(file)), table];
    let parts: Vec<_> = parts.iter().map(|it| it.trim_end()).filter(|it| !it.is_empty()).collect();
    Ok(parts.join("\n\n") + "\n")
}

/// Each name that a top-level form defines, with the part of the form that shows how to use it.
fn definitions<'d, 's>(form: &'d Datum<'s>) -> Vec<(&'d Datum<'s>, &'d Datum<'s>)> {
    let headed = |part: &'d Datum<'s>| Some((part.list().map_or(Some(part), <[_]>::first)?, part));
    match (form.list().and_then(|parts| parts.first()?.name()), form.list()) {
        (Some(b"def"), Some([_, header, ..])) => headed(header).into_iter().collect(),
        (Some(b"record"), Some([_, name, ..])) => vec![(name, form)],
        (Some(b"extern"), Some([_, _, declared @ ..])) => {
            declared.iter().filter_map(headed).collect()
        }
        _ => Vec::new(),
    }
}

fn row(file: &SourceFile, name: &Datum, usage: &Datum) -> String {
    let (word, comment) = (spelling(file, name), comment(file, name.span).replace('\n', " "));
    // A name that is no function's header has no parameters to show, so its comment may start with
    // a call, or with the name.
    let own_usage = match comment.split_once(") ") {
        Some((call, _)) if call.split(' ').next() == Some(&format!("({word}")) => call.len() + 1,
        _ if comment.starts_with(&format!("{word} ")) => word.len(),
        _ => 0,
    };
    let (usage, meaning) = match comment.split_at(own_usage) {
        (call, meaning) if !call.is_empty() && usage.name().is_some() => (call.into(), meaning),
        _ => (spelling(file, usage), comment.as_str()),
    };
    let cells = [code(&usage), prose(meaning.trim())].map(|cell| cell.replace('|', "\\|"));
    format!("| {} |\n", cells.join(" | "))
}

/// The tokens of `datum` on one line, without any comments among them.
fn spelling(file: &SourceFile, datum: &Datum) -> String {
    let text = &file.text[datum.span.range()];
    let (mut lexer, mut line) = (Lexer::new(text), String::new());
    while let Some((_, range)) = lexer.next_token() {
        let token = readable(&text[range]);
        if !(line.is_empty() || line.ends_with('(') || token == ")") {
            line.push(' ');
        }
        line += &token;
    }
    line
}

/// A span of code, between more backticks than it holds.
fn code(text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) = ("`".repeat(longest + 1), if longest == 0 { "" } else { " " });
    format!("{fence}{gap}{text}{gap}{fence}")
}

/// A comment's text, in which only spans of code keep their meaning as Markdown. No tag, link or
/// image in a stranger's comment comes to life.
fn prose(text: &str) -> String {
    let pieces: Vec<_> = text.split('`').collect();
    let is_code = |index: usize| {
        let is_plain = |code: &str| !code.trim().is_empty() && !code.contains(['\n', '\r']);
        index % 2 == 1 && index + 1 < pieces.len() && is_plain(pieces[index])
    };
    let mut written = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        // Two spans that touch would make one longer run of backticks.
        if is_code(index) && !written.ends_with('`') {
            written += &format!("`{piece}`");
            continue;
        }
        let closes = if index % 2 == 1 && index + 1 < pieces.len() { "`" } else { "" };
        let opens = if index % 2 == 1 { "`" } else { "" };
        for character in [opens, piece, closes].concat().chars() {
            if "\\`<[&".contains(character) {
                written.push('\\');
            }
            written.push(character);
        }
    }
    written
}
