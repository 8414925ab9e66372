//! Finds what is allowed, but is probably a mistake.

mod characters;
mod clauses;
mod definitions;
mod unused;

use std::collections::HashMap;

use super::ast::{Expr, ExprKind, FunctionId, GlobalId, LocalId, Meaning, Module, Program};
use super::diagnostic::Diagnostic;
use super::kinds::{self, Effort, Findings};
use super::primitive::Primitive;
use super::source::Span;
use super::stack::{no_room, with_room};

const MOST_WARNINGS: usize = 1000;

#[derive(Clone, Copy)]
enum Callee {
    Function(FunctionId),
    Primitive(Primitive),
}

/// What all the searches need to know, and what they have found.
struct Search<'p> {
    program: &'p Program,
    /// The modules to warn about. A library module is here only if it is the file being checked.
    modules: Vec<&'p Module>,
    /// All the expressions in those modules, each before its parts.
    exprs: Vec<&'p Expr>,
    /// The one value of each global or local that is known to have one.
    globals: HashMap<GlobalId, &'p Expr>,
    locals: HashMap<LocalId, &'p Expr>,
    loops: HashMap<LocalId, FunctionId>,
    inherited: HashMap<GlobalId, Meaning>,
    found: Vec<(Span, Diagnostic)>,
}

pub struct Warnings {
    pub all: Vec<Diagnostic>,
    /// Whether more effort would find no more.
    pub is_complete: bool,
}

pub fn find(program: &Program, effort: Effort) -> Warnings {
    search(program, effort, |search| {
        search.mistaken_characters();
        search.unreachable_clauses();
        search.definitions_meant_as_locals();
        search.unused_locals();
        search.unused_imports();
    })
}

/// Only the warnings that are worth interrupting a build for.
pub fn find_serious(program: &Program) -> Vec<Diagnostic> {
    search(program, Effort::Full, |_| {}).all
}

/// Gives the serious warnings, and those that `find_more` adds.
fn search(program: &Program, effort: Effort, find_more: fn(&mut Search)) -> Warnings {
    let found = with_room(program.nesting, || {
        let Findings { mut warnings, is_complete } = kinds::certain_faults(program, effort)?;
        warnings.truncate(MOST_WARNINGS);
        let mut search = Search::new(program, warnings);
        search.split_variables();
        find_more(&mut search);
        Some((search.found, is_complete))
    });
    let Some((mut found, is_complete)) = found.flatten() else {
        let cause = no_room(program.nesting);
        let warning = Diagnostic::warning("cannot look for likely mistakes").note(cause.message());
        return Warnings { all: vec![warning], is_complete: true };
    };
    found.sort_by_key(|(span, _)| *span);
    Warnings { all: found.into_iter().map(|(_, warning)| warning).collect(), is_complete }
}

/// Visits `expr` and all that is written inside it.
fn walk<'p>(program: &'p Program, expr: &'p Expr, visit: &mut dyn FnMut(&'p Expr)) {
    visit(expr);
    expr.for_each_child(&mut |child| walk(program, child, visit));
    if let ExprKind::Fun(id) | ExprKind::Loop(id, _) = expr.kind {
        walk(program, &program.functions[id].body, visit);
    }
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, found: Vec<(Span, Diagnostic)>) -> Self {
        let checks_std = program.modules.last().is_some_and(Module::is_std);
        let all = || program.modules.iter();
        let mut search = Self {
            program,
            modules: all().filter(|module| checks_std || !module.is_std()).collect(),
            exprs: Vec::new(),
            globals: HashMap::new(),
            locals: HashMap::new(),
            loops: HashMap::new(),
            inherited: all().flat_map(|module| module.inherited.iter().copied()).collect(),
            found,
        };
        for form in all().flat_map(Module::forms_and_tests) {
            walk(program, form, &mut |expr| search.note_values(expr));
        }
        for form in search.modules.iter().flat_map(|module| module.forms_and_tests()) {
            walk(program, form, &mut |expr| search.exprs.push(expr));
        }
        search
    }

    fn note_values(&mut self, expr: &'p Expr) {
        match &expr.kind {
            ExprKind::Def(global, value) if self.program.globals[*global].is_set_once => {
                self.globals.insert(*global, self.value(value));
            }
            ExprKind::Let(bindings, _) | ExprKind::Letrec(bindings, _) => {
                for (local, value) in
                    bindings.iter().filter(|it| !self.program.assigned.contains(&it.0))
                {
                    self.locals.insert(*local, self.value(value));
                }
            }
            ExprKind::Loop(id, _) => {
                self.loops.extend(self.program.functions[*id].itself.map(|name| (name, *id)));
            }
            _ => {}
        }
    }

    /// What `expr` stands for, if it is a name with one value, or else `expr`.
    fn value(&self, expr: &'p Expr) -> &'p Expr {
        let value = match expr.kind {
            ExprKind::Global(global) if !self.is_still_inherited(global, expr.span) => {
                self.globals.get(&global)
            }
            ExprKind::Local(local) => self.locals.get(&local),
            _ => None,
        };
        value.copied().unwrap_or(expr)
    }

    /// Before its `def`, a global may hold an imported function or a primitive.
    fn is_still_inherited(&self, global: GlobalId, span: Span) -> bool {
        self.inherited.contains_key(&global) && Some(span) < self.program.globals[global].span
    }

    fn callee(&self, expr: &'p Expr) -> Option<Callee> {
        match self.value(expr).kind {
            ExprKind::Fun(function) => Some(Callee::Function(function)),
            ExprKind::Primitive(primitive) => Some(Callee::Primitive(primitive)),
            ExprKind::Local(local) => self.loops.get(&local).copied().map(Callee::Function),
            _ => None,
        }
    }

    fn local_name(&self, local: LocalId) -> &'p [u8] {
        self.program.text(self.program.locals[local])
    }

    fn warn(&mut self, span: Span, message: String, finish: impl FnOnce(Diagnostic) -> Diagnostic) {
        if self.found.len() < MOST_WARNINGS {
            let warning = Diagnostic::warning(message).label(&self.program.files, span, "");
            self.found.push((span, finish(warning)));
        }
    }
}
