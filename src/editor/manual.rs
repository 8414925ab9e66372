//! What a REPL says of a name. It is what an editor shows on hovering.

use super::built_ins;
use crate::syntax::comment::comment;
use crate::syntax::session::Session;
use crate::syntax::stdlib;
use crate::syntax::text::readable;

pub fn describe(session: &Session, name: &[u8]) -> Option<String> {
    let built_in = || built_ins::find(name).map(|(usage, comment)| format!("{usage}\n{comment}"));
    describe_global(session, name).or_else(built_in).or_else(|| {
        let (import, mut other) =
            (format!("(import \"{}\")", stdlib::module_defining(name)?), Session::default());
        other.add(None, import.as_bytes(), false).ok()?;
        Some(format!("{}\nIt needs {import}.", describe_global(&other, name)?))
    })
}

fn describe_global(session: &Session, name: &[u8]) -> Option<String> {
    let (program, global) =
        (&session.program, &session.program.globals[session.global_named(name)?]);
    let first = global.span?;
    // A session may define a name again, and the last definition counts.
    let function = program.functions.iter().rfind(|it| {
        let is_entry = |file: u32| program.files[file as usize].name.starts_with("<input");
        it.name.as_ref() == Some(&global.name)
            && it.itself.is_none()
            && it.captures.is_empty()
            && (it.span.file == first.file || (is_entry(first.file) && is_entry(it.span.file)))
    });
    let place = function.map_or(first, |function| function.span);
    let comment = comment(&program.files[place.file as usize], place);
    let usage = function.map_or_else(
        || readable(name),
        |function| {
            let parameters = function.parameters.iter().map(|local| program.locals[*local]);
            let words = parameters
                .map(|span| if span == function.span { &b"_"[..] } else { program.text(span) });
            format!(
                "({})",
                [name].into_iter().chain(words).map(readable).collect::<Vec<_>>().join(" ")
            )
        },
    );
    // The library starts the comment of an alias with a call.
    let has_usage = function.is_none() && comment.starts_with(&format!("({usage}"));
    Some(if has_usage { comment } else { format!("{usage}\n{comment}").trim_end().into() })
}
