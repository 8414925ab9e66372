//! Finds what is allowed, but is probably a mistake.

use std::collections::HashMap;

use super::ast::{Expr, ExprKind, FunctionId, GlobalId, LocalId, Program};
use super::diagnostic::Diagnostic;
use super::hint;
use super::primitive::Primitive;
use super::source::Span;
use super::stack::{no_room, with_room};
use super::text::{quoted, takes_but_is_given};

const MOST_WARNINGS: usize = 1000;

#[derive(Clone, Copy)]
enum Callee {
    Function(FunctionId),
    Primitive(Primitive),
}

struct Search<'a> {
    program: &'a Program,
    globals: HashMap<GlobalId, Callee>,
    locals: HashMap<LocalId, Callee>,
    found: Vec<(Span, Diagnostic)>,
}

pub fn find(program: &Program) -> Vec<Diagnostic> {
    let mut search =
        Search { program, globals: HashMap::new(), locals: HashMap::new(), found: Vec::new() };
    let forms = || program.modules.iter().flat_map(|module| &module.forms);
    for form in forms() {
        if let ExprKind::Def(global, value) = &form.kind
            && program.globals[*global].is_set_once
        {
            search.globals.extend(search.callee(value).map(|callee| (*global, callee)));
        }
    }
    if with_room(program.nesting, || forms().for_each(|form| search.visit(form))).is_none() {
        let cause = no_room(program.nesting);
        return vec![Diagnostic::warning("cannot look for likely mistakes").note(cause.message())];
    }
    search.found.sort_by_key(|(span, _)| *span);
    search.found.into_iter().map(|(_, warning)| warning).collect()
}

impl Search<'_> {
    fn callee(&self, expr: &Expr) -> Option<Callee> {
        match &expr.kind {
            ExprKind::Fun(function) => Some(Callee::Function(*function)),
            ExprKind::Primitive(primitive) => Some(Callee::Primitive(*primitive)),
            ExprKind::Global(global) => self.globals.get(global).copied(),
            ExprKind::Local(local) => self.locals.get(local).copied(),
            _ => None,
        }
    }

    fn visit(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Let(bindings, _) => {
                for (local, value) in bindings {
                    self.locals.extend(self.callee(value).map(|callee| (*local, callee)));
                }
            }
            ExprKind::Fun(id) | ExprKind::Loop(id, _) => {
                let function = &self.program.functions[*id];
                self.locals.extend(function.itself.map(|itself| (itself, Callee::Function(*id))));
                self.visit(&function.body);
            }
            ExprKind::Cond(clauses, _) => {
                clauses.iter().for_each(|(condition, _)| self.condition(condition))
            }
            ExprKind::And(leading, _) | ExprKind::Or(leading, _) => {
                leading.iter().for_each(|condition| self.condition(condition))
            }
            ExprKind::Integer(_) if self.program.text(expr.span) == b"#\\" => {
                self.backslash(expr.span)
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments.len(), expr.span),
            _ => {}
        }
        expr.for_each_child(&mut |child| self.visit(child));
    }

    fn condition(&mut self, condition: &Expr) {
        match &condition.kind {
            ExprKind::And(_, last) | ExprKind::Or(_, last) => self.condition(last),
            ExprKind::Integer(_) if self.program.text(condition.span) == b"#f" => {
                self.warn(
                    condition.span,
                    "`#f` is the letter f, so this condition is true".into(),
                    |warning| warning.help("false is `0`"),
                );
            }
            _ => {}
        }
    }

    fn backslash(&mut self, span: Span) {
        let after = &self.program.files[span.file as usize].text[span.end as usize..];
        let name = after.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
        if !name.is_empty() {
            let message = format!("this is a backslash, and then {}", quoted(name));
            self.warn(span, message, |warning| warning.help(hint::scheme_character(name)));
        }
    }

    fn call(&mut self, callee: &Expr, given: usize, span: Span) {
        let (takes, definition) = match self.callee(callee) {
            Some(Callee::Function(id)) => {
                (self.program.functions[id].parameters.len(), Some(self.program.functions[id].span))
            }
            Some(Callee::Primitive(primitive))
                if !matches!(callee.kind, ExprKind::Primitive(_)) =>
            {
                (primitive.parameter_count(), None)
            }
            _ => return,
        };
        if takes != given && !self.is_still_inherited(callee) {
            let name = if matches!(callee.kind, ExprKind::Fun(_)) {
                "this `fun`".into()
            } else {
                quoted(self.program.text(callee.span))
            };
            let files = &self.program.files;
            self.warn(span, takes_but_is_given(&name, takes, given), |warning| {
                warning.label_if_any(files, definition, "it is defined here")
            });
        }
    }

    /// Before its `def`, a global may hold an imported function or a primitive.
    fn is_still_inherited(&self, callee: &Expr) -> bool {
        let ExprKind::Global(global) = callee.kind else { return false };
        let mut inherited = self.program.modules.iter().flat_map(|module| &module.inherited);
        Some(callee.span) < self.program.globals[global].span
            && inherited.any(|(id, _)| *id == global)
    }

    fn warn(&mut self, span: Span, message: String, finish: impl FnOnce(Diagnostic) -> Diagnostic) {
        if self.found.len() < MOST_WARNINGS {
            self.found.push((
                span,
                finish(Diagnostic::warning(message).label(&self.program.files, span, "")),
            ));
        }
    }
}
