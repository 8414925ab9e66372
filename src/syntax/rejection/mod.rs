//! Every reason to reject source, and its wording.

mod foreign;

pub use foreign::Foreign;

use super::ast::{GlobalId, LocalId, Program, RecordId};
use super::diagnostic::{Diagnostic, Fix};
use super::hint;
use super::primitive::Primitive;
use super::source::{MAX_NESTING, Span};
use super::stdlib;
use super::text::{counted, quoted, readable};

const ESCAPES: &str = concat!(
    r#"the escapes are \n \t \r \a \b \f \v \\ \" \', "#,
    r"octal from \0 to \377, and \x with two hex digits"
);

const PATTERNS: &str =
    "write `(cons P P)`, `(list P...)`, `(or P...)`, `(= E)`, or a record's name and its fields";

const MARKERS: &str = concat!(
    r#"the markers are `))) file "NAME"`, `))) import "PATH" "NAME"` "#,
    r#"and `))) header "NAME" "TEXT"`"#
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
    FloatTooLarge,
    UnendedString,
    /// `vector` is an earlier `#(` that was probably meant to open a Scheme vector.
    StrayClose {
        vector: Option<Span>,
    },
    /// `next_form` is a parenthesis inside this one that starts a line.
    Unclosed {
        next_form: Option<Span>,
    },
    TooDeep,
    EmptyCall,
    Malformed(Form),
    DoLoop,
    /// Scheme's `define`, where it would make a local.
    InnerDefine,
    ElseNotLast,
    NameExpected,
    KeywordBound,
    KeywordAsValue,
    Undefined {
        similar: Option<String>,
    },
    Ambiguous(GlobalId, GlobalId),
    /// An import has this definition of the name, and does not provide it.
    Private(Span),
    /// The word of a form that takes only a name that the file defines.
    NotOwn(&'static str),
    /// A `set!` of a local that has this role.
    Fixed(&'static str, LocalId),
    PrimitiveArity(Primitive, usize),
    /// The word of a form that is only for the top level.
    Nested(String),
    LetrecValue,
    /// A name is used twice. The text says what sort of thing has the name.
    Repeated(&'static str),
    NoSetter(RecordId, usize),
    NotAPattern,
    FloatPattern,
    UnknownRecord {
        similar: Option<String>,
    },
    AmbiguousRecord(RecordId, RecordId),
    FieldCount(RecordId, usize),
    BoundTwice,
    BoundInOr,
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
    Foreign(Foreign),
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
    Provide,
    When,
    Unless,
    For,
    Letrec,
    Record,
    Field,
    Match,
    MatchClause,
    ConsPattern,
    EqualPattern,
    Error,
    Assert,
    Set,
    Debug,
    Raise,
    Try,
    Finally,
    Escape,
    FailurePattern,
    Extern,
    Declaration,
    Callback,
    Link,
    Export,
    Test,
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
                ("`if` takes three parts", "`(if CONDITION THEN ELSE)`, or `(when CONDITION BODY)`")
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
            Self::Import => {
                ("`import` takes one string", "`(import \"PATH\")`, or `(import \"PATH\" as NAME)`")
            }
            Self::Provide => ("`provide` takes names", "`(provide NAME...)`"),
            Self::When => ("`when` takes a condition and a body", "`(when CONDITION BODY)`"),
            Self::Unless => ("`unless` takes a condition and a body", "`(unless CONDITION BODY)`"),
            Self::For => (
                "`for` takes a list of a name, a start and an end, and then a body",
                "`(for (NAME START END) BODY)`",
            ),
            Self::Letrec => (
                "`letrec` takes a list of bindings and a body",
                "`(letrec ((NAME (fun (PARAM...) BODY))...) BODY)`",
            ),
            Self::Record => ("`record` takes a name and its fields", "`(record NAME FIELD...)`"),
            Self::Field => {
                ("this is not a field", "`NAME`, or `(mut NAME)` for one that can change")
            }
            Self::Match => ("`match` takes a value and clauses", "`(match E (PATTERN BODY)...)`"),
            Self::MatchClause => {
                ("a `match` or `try` clause takes a pattern and a body", "`(PATTERN BODY)`")
            }
            Self::ConsPattern => ("a `cons` pattern takes two patterns", "`(cons FIRST REST)`"),
            Self::EqualPattern => ("an `=` pattern takes one expression", "`(= E)`"),
            Self::Error => (
                "`error` takes one string",
                "`(error MESSAGE)`; `format` from `std/io` puts values into one",
            ),
            Self::Assert => ("`assert` takes one condition", "`(assert CONDITION)`"),
            Self::Set => ("`set!` takes a name and a value", "`(set! NAME E)`"),
            Self::Debug => ("`debug` takes one expression", "`(debug E)`"),
            Self::Raise => ("`raise` takes one record", "`(raise RECORD)`, or `(error MESSAGE)`"),
            Self::Try => ("`try` takes an expression and clauses", "`(try E (PATTERN BODY)...)`"),
            Self::Finally => ("`finally` takes an expression and a body", "`(finally E BODY)`"),
            Self::Escape => ("`escape` takes a name and a body", "`(escape NAME BODY)`"),
            Self::FailurePattern => ("a failure has one field", "`(failure MESSAGE)`"),
            Self::Extern => {
                ("`extern` takes a header and declarations", "`(extern \"HEADER\" DECLARATION...)`")
            }
            Self::Declaration => (
                "this is not a declaration",
                "`(NAME (TYPE...) RESULT)` for a function, or `(NAME TYPE)` for a constant",
            ),
            Self::Callback => ("this is not the type of a callback", "`(fun (TYPE...) RESULT)`"),
            Self::Link => ("`link` takes the names of libraries", "`(link \"z\")` for libz"),
            Self::Export => ("this is not an export", "`(export (NAME (TYPE...) RESULT)...)`"),
            Self::Test => (
                "`test` takes a name in quotes and a body",
                "`(test \"NAME\" BODY)`, or `(test \"NAME\" (faults \"TEXT\") BODY)` to expect a fault",
            ),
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
        let whole = &files[self.span.file as usize].text;
        let (before, after) =
            (&whole[..self.span.start as usize], &whole[self.span.end as usize..]);
        let token = quoted(text);
        let at = |message: &str| Diagnostic::new(message).label(files, self.span, "");
        let with_help = |diagnostic: Diagnostic, help: Option<String>| {
            help.into_iter().fold(diagnostic, Diagnostic::help)
        };
        let suggest = |similar: &Option<String>| {
            similar.as_ref().map(|name| format!("did you mean {}?", quoted(name.as_bytes())))
        };
        match &self.reason {
            Reason::NotText => at("a zero byte cannot be part of a name"),
            Reason::BadCharacter => {
                at("`#` takes exactly one ASCII character").help("other text goes in a string")
            }
            Reason::BadEscape => at(&format!("unknown escape {token}")).help(ESCAPES),
            Reason::BadNumber => {
                at(&format!("{token} is not a number")).help(hint::for_number(text))
            }
            Reason::FloatTooLarge => at("this float is too large").help(hint::FLOAT_RANGE),
            Reason::IntegerTooLarge => at("this integer does not fit 64 bits").help(format!(
                "integers go from {} to {}",
                i64::MIN,
                i64::MAX
            )),
            Reason::UnendedString => at("this string never ends"),
            Reason::StrayClose { vector } => with_help(
                at("this parenthesis has nothing to close").label_if_any(
                    files,
                    *vector,
                    "this is the character `(`, and opens nothing",
                ),
                vector.map(|_| "`#` makes a character; a vector is `(vector 1 2 3)`".into()),
            ),
            Reason::InnerDefine => at("`define` is not defined").help(
                "in a body, write `(let NAME E BODY)`, or `letrec` for functions that call each other",
            ),
            Reason::DoLoop => {
                at("`do` only evaluates its parts in order").help(hint::COUNTING_LOOP)
            }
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
            Reason::Repeated(what) => at(&format!("{what} {token} is named twice")),
            Reason::Undefined { similar } => with_help(
                at(&format!("{token} is not defined")).fixes(
                    stdlib::module_defining(text)
                        .map(Fix::Import)
                        .into_iter()
                        .chain(similar.clone().map(Fix::Replace)),
                ),
                hint::for_undefined(text, before, after).or_else(|| suggest(similar)),
            ),
            Reason::Ambiguous(first, second) => at(&format!("two imports offer {token}"))
                .label_if_any(files, program.globals[*first].span, "one is defined here")
                .label_if_any(files, program.globals[*second].span, "the other is defined here"),
            Reason::Private(definition) => at(&format!("{token} is private to its file"))
                .label(files, *definition, "it is defined here")
                .help("add it to that file's `provide`"),
            Reason::NotOwn(word) => {
                at(&format!("`{word}` needs a name that this file defines, and {token} is not one"))
            }
            Reason::Fixed(role, local) => at(&format!("{token} is {role}, and cannot be changed"))
                .label(files, program.locals[*local], "it is bound here"),
            Reason::PrimitiveArity(primitive, given) => {
                let takes = match primitive.fewest_operands() {
                    Some(fewest) => format!("at least {}", counted(fewest, "argument")),
                    None => counted(primitive.parameter_count(), "argument"),
                };
                let message = format!("`{}` takes {takes}, but is given {given}", primitive.name());
                with_help(at(&message), hint::for_extra_argument(text))
            }
            Reason::Nested(word) => {
                at(&format!("`{word}` is only allowed at the top level of a file"))
            }
            Reason::LetrecValue => at("`letrec` binds only `fun` forms")
                .help("bind other values with a `let` around it"),
            Reason::NoSetter(record, field) => {
                let record = &program.records[*record];
                let name = &record.fields[*field].name;
                at(&format!("{} is not `mut`, so it has no setter", quoted(name)))
                    .label(files, record.span, "the record is defined here")
                    .help(format!("write the field as `(mut {})`", readable(name)))
            }
            Reason::NotAPattern if text[1..].trim_ascii_start() == b")" => {
                at("`()` is not a pattern").help("`(list)` or `0` matches the empty list")
            }
            Reason::NotAPattern => at("a pattern in parentheses starts with a name").help(PATTERNS),
            Reason::FloatPattern => at("a float cannot be a pattern")
                .help("bind a name, and compare it with `f=` from `std/float`"),
            Reason::UnknownRecord { similar } => at(&format!("there is no record called {token}"))
                .fixes(similar.clone().map(Fix::Replace))
                .help(suggest(similar).unwrap_or_else(|| PATTERNS.into())),
            Reason::AmbiguousRecord(first, second) => {
                at(&format!("two imports offer a record called {token}"))
                    .label(files, program.records[*first].span, "one is defined here")
                    .label(files, program.records[*second].span, "the other is defined here")
            }
            Reason::FieldCount(record, given) => {
                let record = &program.records[*record];
                let (kind, has) = (record.with_article(), counted(record.fields.len(), "field"));
                at(&format!("{kind} has {has}, and this pattern has {given}")).label(
                    files,
                    record.span,
                    "the record is defined here",
                )
            }
            Reason::BoundTwice => at(&format!("this pattern binds {token} twice"))
                .help(format!("`(= {})` matches the same value again", readable(text))),
            Reason::BoundInOr => at(&format!("an `or` pattern cannot bind {token}"))
                .help("`_` matches anything, and `(= E)` matches the value of `E`"),
            Reason::UnreadableImport { path, cause } => {
                at(&format!("cannot import {}: {cause}", quoted(path.as_bytes())))
            }
            Reason::NoSuchModule { similar } => {
                let all = || {
                    format!("the modules are {}", stdlib::names().collect::<Vec<_>>().join(", "))
                };
                at(&format!("the standard library has no module {token}"))
                    .fixes(similar.iter().map(|name| Fix::Replace(format!("\"{name}\""))))
                    .help(suggest(similar).unwrap_or_else(all))
            }
            Reason::ImportCycle(names) => {
                at("files import each other in a cycle").note(names.join(" imports "))
            }
            Reason::NotInBundle => at("no such file comes earlier in the bundle"),
            Reason::Bundle => at("this is a bundle, which cannot be imported or formatted"),
            Reason::BadMarker => at("this is not a marker of a version 1 bundle").help(MARKERS),
            Reason::Foreign(why) => why.diagnostic(program, self.span),
        }
    }
}
