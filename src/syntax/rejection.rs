//! Every reason to reject source, and its wording.

use super::ast::{GlobalId, Program};
use super::diagnostic::Diagnostic;
use super::hint;
use super::primitive::Primitive;
use super::reader::MAX_NESTING;
use super::source::Span;
use super::stdlib;
use super::text::{counted, quoted};

const ESCAPES: &str = concat!(
    r#"the escapes are \n \t \r \a \b \f \v \\ \" \', "#,
    r"octal from \0 to \377, and \x with two hex digits"
);

pub struct Rejection {
    pub reason: Reason,
    pub span: Span,
}

pub enum Reason {
    NotText,
    BadCharacter,
    BadEscape,
    BadNumber,
    IntegerTooLarge,
    UnendedString,
    StrayClose,
    /// `next_form` is a parenthesis inside this one that starts a line.
    Unclosed {
        next_form: Option<Span>,
    },
    TooDeep,
    EmptyCall,
    Malformed(Form),
    ElseNotLast,
    NameExpected,
    KeywordBound,
    KeywordAsValue,
    RepeatedParameter,
    Undefined {
        similar: Option<String>,
    },
    Ambiguous(GlobalId, GlobalId),
    PrimitiveArity(Primitive, usize),
    NestedImport,
    UnreadableImport {
        path: String,
        cause: String,
    },
    NoSuchModule {
        similar: Option<String>,
    },
    ImportCycle(Vec<String>),
    NotInBundle,
    BadMarker,
    Bundle,
}

#[derive(Clone, Copy)]
pub enum Form {
    Def,
    Do,
    Fun,
    If,
    Let,
    Clause,
    Loop,
    Import,
}

impl Form {
    /// What the form takes, and how it is written.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Def => {
                ("`def` takes a name and a value", "`(def NAME E)` or `(def (NAME PARAM...) BODY)`")
            }
            Self::Do => ("`do` takes at least one expression", "`(do BODY)`"),
            Self::Fun => ("`fun` takes a list of parameters and a body", "`(fun (NAME...) BODY)`"),
            Self::If => {
                ("`if` takes three parts", "`(if CONDITION THEN ELSE)`; a `cond` needs no else")
            }
            Self::Let => (
                "`let` takes a name and a value, or a list of such pairs, and then a body",
                "`(let NAME E BODY)` or `(let ((NAME E)...) BODY)`; Scheme's named `let` is `loop`",
            ),
            Self::Clause => ("a `cond` clause takes a condition and a body", "`(CONDITION BODY)`"),
            Self::Loop => (
                "`loop` takes a name, a list of bindings and a body",
                "`(loop NAME ((PARAM E)...) BODY)`",
            ),
            Self::Import => ("`import` takes one string", "`(import \"PATH\")`"),
        }
    }
}

/// The message for a file that is not source at all.
pub fn not_text(name: &str) -> Diagnostic {
    Diagnostic::new(format!(
        "{} is a binary file, not qscm source (UTF-16 needs a byte-order mark)",
        quoted(name.as_bytes())
    ))
}

impl Rejection {
    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        let files = &program.files;
        let text = program.text(self.span);
        let before = &files[self.span.file as usize].text[..self.span.start as usize];
        let token = quoted(text);
        let at = |message: &str| Diagnostic::new(message).label(files, self.span, "");
        let with_help = |diagnostic: Diagnostic, help: Option<String>| {
            help.into_iter().fold(diagnostic, Diagnostic::help)
        };
        let suggest =
            |similar: &Option<String>| similar.as_ref().map(|name| format!("did you mean {name}?"));
        match &self.reason {
            Reason::NotText => at("a zero byte cannot be part of a name"),
            Reason::BadCharacter => {
                at("`#` takes exactly one ASCII character").help("other text goes in a string")
            }
            Reason::BadEscape => at(&format!("unknown escape {token}")).help(ESCAPES),
            Reason::BadNumber if text.contains(&b'.') || text.contains(&b'/') => {
                at(&format!("{token} is not an integer")).help("there are only integers in qscm")
            }
            Reason::BadNumber => at(&format!("{token} is not an integer")).help(
                "integers look like `42`, `-7` and `0xff`, and a name cannot start with a digit",
            ),
            Reason::IntegerTooLarge => at("this integer does not fit 64 bits").help(format!(
                "integers go from {} to {}",
                i64::MIN,
                i64::MAX
            )),
            Reason::UnendedString => at("this string never ends"),
            Reason::StrayClose => at("this parenthesis has nothing to close"),
            Reason::Unclosed { next_form } => at("this parenthesis is never closed").label_if_any(
                files,
                *next_form,
                "perhaps it should close before this",
            ),
            Reason::TooDeep => at(&format!("parentheses nest more than {MAX_NESTING} levels deep")),
            Reason::EmptyCall => at("`()` has nothing to call").help("the empty list is `0`"),
            Reason::Malformed(form) => {
                at(form.wording().0).help(format!("write {}", form.wording().1))
            }
            Reason::ElseNotLast => at("`else` must be the last clause of its `cond`"),
            Reason::NameExpected => at(&format!("expected a name, not {token}")),
            Reason::KeywordBound => at(&format!("{token} is a keyword, and cannot be bound")),
            Reason::KeywordAsValue => {
                at(&format!("{token} is a keyword, and cannot be used as a value"))
            }
            Reason::RepeatedParameter => at(&format!("parameter {token} is named twice")),
            Reason::Undefined { similar } => with_help(
                at(&format!("{token} is not defined")),
                hint::for_undefined(text, before).or_else(|| suggest(similar)),
            ),
            Reason::Ambiguous(first, second) => at(&format!("two imports offer {token}"))
                .label_if_any(files, program.globals[*first].span, "one is defined here")
                .label_if_any(files, program.globals[*second].span, "the other is defined here"),
            Reason::PrimitiveArity(primitive, given) => {
                let takes = match primitive.fewest_operands() {
                    Some(fewest) => format!("at least {}", counted(fewest, "argument")),
                    None => counted(primitive.parameter_count(), "argument"),
                };
                let message = format!("`{}` takes {takes}, but is given {given}", primitive.name());
                with_help(at(&message), hint::for_extra_argument(text))
            }
            Reason::NestedImport => at("`import` is only allowed at the top level of a file"),
            Reason::UnreadableImport { path, cause } => {
                at(&format!("cannot import {}: {cause}", quoted(path.as_bytes())))
            }
            Reason::NoSuchModule { similar } => {
                let all = || {
                    format!("the modules are {}", stdlib::names().collect::<Vec<_>>().join(", "))
                };
                at(&format!("the standard library has no module {token}"))
                    .help(suggest(similar).unwrap_or_else(all))
            }
            Reason::ImportCycle(names) => {
                at("files import each other in a cycle").note(names.join(" imports "))
            }
            Reason::NotInBundle => at("no such file comes earlier in the bundle"),
            Reason::Bundle => at("this is a bundle, which cannot be imported or formatted"),
            Reason::BadMarker => at("this is not a marker of a version 1 bundle")
                .help("the markers are `))) file \"NAME\"` and `))) import \"PATH\" \"NAME\"`"),
        }
    }
}
