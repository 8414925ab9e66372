//! A program whose every name is resolved.

use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use super::primitive::Primitive;
use super::source::{SourceFile, Span};
use super::stack::drop_trees;

/// Indexes into the tables of a [`Program`].
pub type GlobalId = usize;
pub type FunctionId = usize;
pub type LiteralId = usize;
pub type ModuleId = usize;
/// Every binding of a local has a number of its own.
pub type LocalId = usize;

#[derive(Default)]
pub struct Program {
    pub files: Vec<Arc<SourceFile>>,
    /// In the order in which they run.
    pub modules: Vec<Module>,
    pub globals: Vec<Global>,
    pub functions: Vec<Function>,
    pub literals: Vec<Literal>,
    pub literal_ids: HashMap<Arc<[u8]>, LiteralId>,
    pub local_count: usize,
    /// How many lists deep its deepest form goes.
    pub nesting: usize,
}

/// One file of a program.
pub struct Module {
    /// Its name in a bundle, which does not depend on where the program is.
    pub name: String,
    pub text: Span,
    pub imports: Vec<Import>,
    /// The globals that it has a `def` of.
    pub exports: Vec<GlobalId>,
    /// Those of its globals that start out as an imported value or a primitive.
    pub inherited: Vec<(GlobalId, Meaning)>,
    pub forms: Vec<Expr>,
}

pub struct Import {
    pub spelling: Vec<u8>,
    pub module: ModuleId,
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
    /// How a `loop` refers to itself.
    pub itself: Option<LocalId>,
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
    Literal(LiteralId),
    Local(LocalId),
    Global(GlobalId),
    Primitive(Primitive),
    Def(GlobalId, Box<Expr>),
    Do(Vec<Expr>, Box<Expr>),
    Fun(FunctionId),
    /// Conditions with their results, and what to do if none holds. `if` has one clause.
    Cond(Vec<(Expr, Expr)>, Box<Expr>),
    Let(Vec<(LocalId, Expr)>, Box<Expr>),
    And(Vec<Expr>, Box<Expr>),
    Or(Vec<Expr>, Box<Expr>),
    Loop(FunctionId, Vec<Expr>),
    Call(Box<Expr>, Vec<Expr>),
}

impl Module {
    pub fn is_std(&self) -> bool {
        super::stdlib::is_std(self.name.as_bytes())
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
        self.modules.iter().any(|module| module.is_std() && holds(module.text))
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
    /// Visits the expressions directly inside this one, but not the bodies of functions.
    pub fn for_each_child<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Def(_, value) => visit(value),
            ExprKind::Do(many, one)
            | ExprKind::And(many, one)
            | ExprKind::Or(many, one)
            | ExprKind::Call(one, many) => {
                many.iter().chain([&**one]).for_each(visit);
            }
            ExprKind::Cond(clauses, last) => {
                clauses.iter().flat_map(|(a, b)| [a, b]).chain([&**last]).for_each(visit)
            }
            ExprKind::Let(bindings, body) => {
                bindings.iter().map(|(_, value)| value).chain([&**body]).for_each(visit)
            }
            ExprKind::Loop(_, arguments) => arguments.iter().for_each(visit),
            _ => {}
        }
    }
}
