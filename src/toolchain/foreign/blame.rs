//! Finds the qscm line that a C compiler objects to, by building parts of what a program needs.
//! That works with any compiler, since its words are only passed on.

use super::Needs;
use crate::Error;
use crate::syntax::ast::Program;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::syntax::text::quoted;

const MOST_NOTES: usize = 6;
const SUMMARIES: [&str; 5] =
    ["the C compiler `", "ld returned", "linker command", "treated as errors", " generated."];

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// The C need only compile, so a symbol may be missing.
    Compile,
    Link,
}

/// `error` is from a build of all of `needs`, and stands if no part of them is the cause.
pub fn blame(
    program: &Program,
    needs: &Needs,
    error: Error,
    build: impl Fn(&Needs, Goal) -> Result<(), Error>,
) -> Error {
    let Needs { libraries, headers, declarations } = needs;
    let part = |counts: [usize; 3]| Needs {
        libraries: libraries[..counts[0]].into(),
        headers: headers[..counts[1]].into(),
        declarations: declarations[..counts[2]].into(),
    };
    let at = |message: String, span: Span, cause: Error| {
        let diagnostic = Diagnostic::new(message).label(&program.files, span, "");
        words(&cause).into_iter().fold(diagnostic, Diagnostic::note)
    };
    let (all, both) = (libraries.len(), |count| [libraries.len(), headers.len(), count]);
    let name = |count: usize| quoted(program.declarations[declarations[count - 1]].name.as_bytes());
    let span = |count: usize| program.declarations[declarations[count - 1]].span;
    let add_link = "if it is in a library, name that with `(link \"NAME\")`";
    let diagnostic = if needs.is_empty() {
        return error;
    } else if let Some((count, cause)) = shortest(all, |n| build(&part([n, 0, 0]), Goal::Link)) {
        let Some(library) = libraries[..count].last() else {
            let first = headers.first().map_or_else(|| libraries[0].span, |header| header.span);
            return match cause {
                Error::Toolchain(message) if !message.contains('\n') => {
                    Error::Rejected(vec![Diagnostic::new(message).label(
                        &program.files,
                        first,
                        "this needs it",
                    )])
                }
                _ => error,
            };
        };
        at(format!("cannot link the library `{}`", library.name), library.span, cause)
    } else if let Some((count @ 1.., cause)) =
        shortest(headers.len(), |n| build(&part([0, n, 0]), Goal::Compile))
    {
        let header = &headers[count - 1];
        let verb = if header.local.is_some() { "compile" } else { "include" };
        at(format!("cannot {verb} {}", quoted(&header.spelling)), header.span, cause)
    } else if let Some((count @ 1.., cause)) =
        shortest(declarations.len(), |n| build(&part(both(n)), Goal::Compile))
    {
        at(
            format!("the declaration of {} does not fit its header", name(count)),
            span(count),
            cause,
        )
    } else {
        let source = headers.iter().rfind(|header| header.local.is_some());
        match (shortest(declarations.len(), |n| build(&part(both(n)), Goal::Link)), source) {
            (Some((count @ 1.., cause)), _) => {
                at(format!("cannot link {}", name(count)), span(count), cause).help(add_link)
            }
            (Some((_, cause)), Some(header)) => {
                let message = format!("cannot link what {} uses", quoted(&header.spelling));
                at(message, header.span, cause).help(add_link)
            }
            _ => return error,
        }
    };
    Error::Rejected(vec![diagnostic])
}

/// A binary search for the least count at which `build` fails. Gives `None` if `build` succeeds at
/// `most`.
fn shortest(most: usize, build: impl Fn(usize) -> Result<(), Error>) -> Option<(usize, Error)> {
    let (mut least, mut found) = (0, (most, build(most).err()?));
    while least < found.0 {
        let middle = (least + found.0) / 2;
        match build(middle) {
            Ok(()) => least = middle + 1,
            Err(error) => found = (middle, error),
        }
    }
    Some(found)
}

/// The useful lines of the C compiler's message, without their places in generated C.
fn words(error: &Error) -> Vec<String> {
    let text = error.to_string();
    let signs = ["error", "note:", "undefined", "Undefined", "cannot find", "not found"];
    let is_summary = |line: &str| SUMMARIES.iter().any(|summary| line.contains(summary));
    let said = text.lines().filter(|line| !is_summary(line) && !line.starts_with(' '));
    let mut said: Vec<_> =
        said.filter(|line| signs.iter().any(|sign| line.contains(sign))).collect();
    if said.is_empty() {
        said.extend(text.lines().last());
    }
    let generated = ["extern:", "program.c:", "shim.c:", "<generated C>:"];
    let tidy = |line: &str| {
        let (place, rest) = line.split_once(": ").unwrap_or_default();
        let is_generated = generated.iter().any(|file| format!("{place}:").contains(file));
        format!("from C: {}", if is_generated { rest } else { line })
    };
    let mut said: Vec<_> = said.into_iter().map(tidy).collect();
    said.dedup();
    said.truncate(MOST_NOTES);
    said
}
