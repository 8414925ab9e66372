//! The reasons to reject a part of `extern`, `link` or `export`.

use crate::syntax::ast::Program;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::foreign::MOST_PARAMETERS;
use crate::syntax::source::Span;
use crate::syntax::text::{counted, quoted};

const TYPES: &str = "the types are `int`, `float`, `string`, `bytes`, `handle`, `void` and \
                     `(fun (TYPE...) RESULT)`; `(int \"size_t\")` gives one its spelling in C";

pub enum Foreign {
    Header,
    UnreadableHeader(String),
    Library,
    Name,
    Type,
    Spelling,
    Void,
    Fun,
    ParameterCount,
    /// An export's name in C, and the other export that has it.
    Taken(String, Option<Span>),
    Arity {
        takes: usize,
        given: usize,
        at: Span,
    },
}

impl Foreign {
    pub fn diagnostic(&self, program: &Program, span: Span) -> Diagnostic {
        let (files, token) = (&program.files, quoted(program.text(span)));
        let at = |message: String| Diagnostic::new(message).label(files, span, "");
        match self {
            Self::Header => at(format!("{token} is not the name of a header"))
                .help(r#"write a string such as "zlib.h", with none of < > " ' \ * ?"#),
            Self::UnreadableHeader(cause) => at(format!("cannot read the header {token}: {cause}")),
            Self::Library => at(format!("{token} is not the name of a library"))
                .help(r#"write "z" for libz; flags for the C compiler go in `CFLAGS`"#),
            Self::Name => at(format!("{token} is not a name in C"))
                .help("declare it as C spells it; a `def` can then give it another name"),
            Self::Type => at(format!("{token} is not a type")).help(TYPES),
            Self::Spelling => at(format!("{token} is not the spelling of a C type"))
                .help("it is a string of names and `*`s; any other type needs a `typedef`"),
            Self::Void => at("only a function's result can be `void`".into())
                .help("a function with no parameters has `()`"),
            Self::Fun => at("only a parameter of an extern can be a `fun`".into())
                .help("a function pointer that C owns is a `handle`"),
            Self::ParameterCount => {
                at(format!("a function here can have at most {MOST_PARAMETERS} parameters"))
            }
            Self::Taken(name, None) => at(format!("{token} cannot be exported"))
                .note(format!("qscm keeps the name `{name}` for itself in a library or module")),
            Self::Taken(name, Some(other)) => at(format!("two exports are `{name}` in C")).label(
                files,
                *other,
                "this is the other",
            ),
            Self::Arity { takes, given, at: definition } => {
                let takes = counted(*takes, "argument");
                at(format!("{token} takes {takes}, but is exported with {given}")).label(
                    files,
                    *definition,
                    "it is defined here",
                )
            }
        }
    }
}
