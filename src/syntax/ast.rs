//! A program whose every name is resolved.

use std::collections::{HashMap, HashSet};
use std::mem::take;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::foreign::{Declaration, Interface};
use super::mentions::Mentions;
use super::primitive::Primitive;
use super::record::{Operation, Record};
use super::source::{SourceFile, Span};
use super::stack::drop_trees;

/// Indexes into the tables of a [`Program`].
pub type GlobalId = usize;
pub type FunctionId = usize;
pub type LiteralId = usize;
pub type ModuleId = usize;
pub type RecordId = usize;
pub type DeclarationId = usize;
/// Every binding of a local has a number of its own.
pub type LocalId = usize;

/// The built-in kind of record, which `error` raises.
pub const FAILURE: RecordId = 0;

pub struct Program {
    pub files: Vec<Arc<SourceFile>>,
    /// In the order in which they run.
    pub modules: Vec<Module>,
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    pub literals: Vec<Literal>,
    pub literal_ids: HashMap<Arc<[u8]>, LiteralId>,
    pub records: Vec<Record>,
    pub declarations: Vec<Declaration>,
    /// The name in each local's binding.
    pub locals: Vec<Span>,
    /// The locals that a `set!` changes.
    pub assigned: HashSet<LocalId>,
    pub debug_forms: Vec<Span>,
    /// The text of each module of the standard library.
    pub std_texts: Vec<Span>,
    /// Whether a bundle has brought a standard library that differs from the built-in one.
    pub has_other_std: bool,
    /// Whether the program grows an entry at a time, as in a REPL.
    pub is_session: bool,
    /// How many lists deep its deepest form goes.
    pub nesting: usize,
    pub mentions: Option<Mentions>,
}

/// One file of a program.
pub struct Module {
    /// Its name in a bundle, which does not depend on where the program is.
    pub name: String,
    pub text: Span,
    pub imports: Vec<Import>,
    /// The globals that it has a `def` of.
    pub exports: Vec<GlobalId>,
    /// The kinds that its `record` forms make, in order.
    pub records: Vec<RecordId>,
    /// What its `provide` forms name, if it has any.
    pub provided: Option<Provided>,
    /// Those of its globals that start out as an imported value or a primitive.
    pub inherited: Vec<(GlobalId, Meaning)>,
    pub interface: Interface,
    /// Whether a host has loaded it, so that its names win over all that came before.
    pub is_loaded: bool,
    pub forms: Vec<Expr>,
    pub tests: Vec<Test>,
}

#[derive(Default)]
pub struct Provided {
    pub globals: HashSet<GlobalId>,
    pub records: HashSet<RecordId>,
}

pub struct Test {
    pub name: Vec<u8>,
    pub span: Span,
    /// What the message of the fault that it expects must contain.
    pub expected_fault: Option<Vec<u8>>,
    pub body: Expr,
}

pub struct Import {
    pub spelling: Vec<u8>,
    pub span: Span,
    pub module: ModuleId,
    /// What goes before each of the module's names: `NAME:` for `as NAME`, and otherwise nothing.
    pub prefix: Vec<u8>,
}

/// What a name that is not a local stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Global(GlobalId),
    Primitive(Primitive),
}

pub struct Global {
    pub name: Arc<[u8]>,
    /// The name in its first `def`, if it has one.
    pub span: Option<Span>,
    pub is_set_once: bool,
}

pub struct Literal {
    pub bytes: Arc<[u8]>,
    pub span: Span,
}

pub struct Function {
    pub name: Option<Arc<[u8]>>,
    pub span: Span,
    /// How a `loop`, or a function of a `letrec`, refers to itself.
    pub itself: Option<LocalId>,
    /// The functions of its `letrec` that it uses and that lead back to it. They form a group, in
    /// which all have the same `captures`.
    pub siblings: Vec<(LocalId, FunctionId)>,
    /// The first function of that group, unless this function is the first. Only the leader's
    /// closure is allocated.
    pub leader: Option<LocalId>,
    /// A `loop` that only ever calls itself in tail position needs no closure.
    pub only_jumps: bool,
    pub parameters: Vec<LocalId>,
    pub captures: Vec<LocalId>,
    pub body: Expr,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// The convenience forms stay flat, so a tree is no deeper than its source.
pub enum ExprKind {
    Integer(i64),
    Float(f64),
    Literal(LiteralId),
    Local(LocalId),
    Global(GlobalId),
    Primitive(Primitive),
    Def(GlobalId, Box<Expr>),
    /// A `set!` of a local, and the new value. A `set!` of a global is a `Def`.
    Assign(Box<[Expr; 2]>),
    Do(Vec<Expr>, Box<Expr>),
    Fun(FunctionId),
    /// Conditions with their results, and what to do if none holds. `if` has one clause.
    Cond(Vec<(Expr, Expr)>, Box<Expr>),
    Let(Vec<(LocalId, Expr)>, Box<Expr>),
    And(Vec<Expr>, Box<Expr>),
    Or(Vec<Expr>, Box<Expr>),
    Loop(FunctionId, Vec<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    List(Vec<Expr>),
    Vector(Vec<Expr>),
    /// The start, the end and the body.
    For(LocalId, Box<[Expr; 3]>),
    /// Each value is a `Fun`, and comes after those that it captures.
    Letrec(Vec<(LocalId, Expr)>, Box<Expr>),
    /// The whole body of one of a record's functions.
    Operate(RecordId, Operation, Vec<Expr>),
    /// The value of a constant of C's, or the whole body of an extern function.
    Foreign(DeclarationId),
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    Error(Box<Expr>),
    /// The span is that of the expression as it is written.
    Debug(Box<Expr>, Span),
    Raise(Box<Expr>),
    Try(Box<Expr>, Vec<(Pattern, Expr)>),
    /// The expression whose value it gives, and the one that cleans up.
    Finally(Box<[Expr; 2]>),
    /// The local is a token that stands for one evaluation of the form. The body is a `Let` of the
    /// form's name, to a function that captures the token.
    Escape(LocalId, Box<Expr>),
    /// The whole body of that function: the token, and the value to leave with.
    Leave(Box<[Expr; 2]>),
    FailedAssertion,
    /// In a session, a form or a negative float whose word a later entry may yet define. The first
    /// expression applies while this global is undefined, and the second once it is defined.
    Provisional(GlobalId, Box<[Expr; 2]>),
    /// A provisional form that makes sense only as a call.
    Rejected(Box<Diagnostic>),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    Any,
    Bind(LocalId),
    Equal(Box<Expr>),
    /// The bytes before the first 0.
    String(Arc<[u8]>),
    Cons(Box<[Pattern; 2]>),
    List(Vec<Pattern>),
    Record(RecordId, Vec<Pattern>),
    Or(Vec<Pattern>),
}

impl Module {
    pub fn is_std(&self) -> bool {
        super::stdlib::is_std(self.name.as_bytes())
    }

    /// The globals that an importer sees.
    pub fn public_globals(&self) -> impl Iterator<Item = GlobalId> {
        let is_public =
            |id: &GlobalId| self.provided.as_ref().is_none_or(|it| it.globals.contains(id));
        self.exports.iter().copied().filter(is_public)
    }

    pub fn public_records(&self) -> impl Iterator<Item = RecordId> {
        let is_public =
            |id: &RecordId| self.provided.as_ref().is_none_or(|it| it.records.contains(id));
        self.records.iter().copied().filter(is_public)
    }

    pub fn forms_and_tests(&self) -> impl Iterator<Item = &Expr> {
        self.forms.iter().chain(self.tests.iter().map(|test| &test.body))
    }
}

impl Default for Program {
    fn default() -> Self {
        Self {
            files: Vec::new(),
            modules: Vec::new(),
            globals: Vec::new(),
            functions: Vec::new(),
            literals: Vec::new(),
            literal_ids: HashMap::new(),
            records: vec![Record::failure()],
            declarations: Vec::new(),
            locals: Vec::new(),
            assigned: HashSet::new(),
            debug_forms: Vec::new(),
            std_texts: Vec::new(),
            has_other_std: false,
            is_session: false,
            nesting: 0,
            mentions: None,
        }
    }
}

impl Program {
    pub fn add_file(&mut self, file: SourceFile) -> (u32, Arc<SourceFile>) {
        let file = Arc::new(file);
        self.files.push(file.clone());
        (self.files.len() as u32 - 1, file)
    }

    pub fn add_global(&mut self, name: &[u8]) -> GlobalId {
        self.globals.push(Global { name: name.into(), span: None, is_set_once: false });
        self.globals.len() - 1
    }

    pub fn is_in_std(&self, span: Span) -> bool {
        let holds =
            |text: Span| text.file == span.file && text.range().contains(&span.range().start);
        self.std_texts.iter().copied().any(holds)
    }

    pub fn add_local(&mut self, name: Span) -> LocalId {
        self.locals.push(name);
        self.locals.len() - 1
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        self.functions.len() - 1
    }

    pub fn text(&self, span: Span) -> &[u8] {
        &self.files[span.file as usize].text[span.range()]
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        drop_trees(self.nesting, (take(&mut self.modules), take(&mut self.functions)));
    }
}

impl Expr {
    /// The `def`s that a `record` or an `extern` stands for, or else just this form.
    pub fn definitions(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Do(parts, last) if last.span == self.span => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Visits the expressions directly inside this one, but not the bodies of functions.
    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Def(_, value)
            | ExprKind::Error(value)
            | ExprKind::Debug(value, _)
            | ExprKind::Raise(value)
            | ExprKind::Escape(_, value) => visit(value),
            ExprKind::Do(many, one)
            | ExprKind::And(many, one)
            | ExprKind::Or(many, one)
            | ExprKind::Call(one, many) => {
                many.iter().chain([&**one]).for_each(visit);
            }
            ExprKind::Cond(clauses, last) => {
                clauses.iter().flat_map(|(a, b)| [a, b]).chain([&**last]).for_each(visit)
            }
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                bindings.iter().map(|(_, value)| value).chain([&**body]).for_each(visit)
            }
            ExprKind::Loop(_, many)
            | ExprKind::List(many)
            | ExprKind::Vector(many)
            | ExprKind::Operate(_, _, many) => many.iter().for_each(visit),
            ExprKind::For(_, parts) => parts.iter().for_each(visit),
            ExprKind::Provisional(_, parts)
            | ExprKind::Assign(parts)
            | ExprKind::Finally(parts)
            | ExprKind::Leave(parts) => parts.iter().for_each(visit),
            ExprKind::Match(subject, clauses) | ExprKind::Try(subject, clauses) => {
                visit(subject);
                for (pattern, result) in clauses {
                    pattern.walk(&mut |part| {
                        if let PatternKind::Equal(value) = &part.kind {
                            visit(value);
                        }
                    });
                    visit(result);
                }
            }
            _ => {}
        }
    }
}

impl Pattern {
    /// Visits this pattern and all those inside it.
    pub fn walk<'p>(&'p self, visit: &mut dyn FnMut(&'p Pattern)) {
        visit(self);
        let parts: &[Pattern] = match &self.kind {
            PatternKind::Cons(parts) => &**parts,
            PatternKind::List(parts) | PatternKind::Record(_, parts) | PatternKind::Or(parts) => {
                parts
            }
            _ => &[],
        };
        parts.iter().for_each(|part| part.walk(visit));
    }
}
