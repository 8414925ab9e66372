//! A `def` inside a function that was meant as a local, or as a change to an imported variable.

use std::collections::{HashMap, HashSet};

use super::Search;
use crate::syntax::ast::{Expr, ExprKind, GlobalId, LocalId, Meaning};
use crate::syntax::source::Span;
use crate::syntax::text::{quoted, readable};

#[derive(Default)]
struct Uses<'p> {
    /// Each global's first `def` in each form at top level, if that is inside a function.
    inner: Vec<(GlobalId, Span)>,
    /// The names that are surely meant as globals: those that are defined outside functions, or
    /// read in a form that has not defined them first.
    true_globals: HashSet<GlobalId>,
    defined_outside: HashSet<GlobalId>,
    read: HashSet<GlobalId>,
    /// The `def`s that look like assignments to a local.
    assignments: HashSet<Span>,
    /// What the current form has defined so far, and the names of the locals that it has.
    defined: HashSet<GlobalId>,
    locals: HashMap<&'p [u8], LocalId>,
}

impl<'p> Search<'p> {
    fn uses(&self) -> Uses<'p> {
        let mut uses = Uses::default();
        for form in self.modules.iter().flat_map(|module| &module.forms) {
            (uses.defined, uses.locals) = Default::default();
            self.trace(form, false, &mut uses);
        }
        uses
    }

    /// The other file's variable, if `global` starts out as a copy of one.
    fn original(&self, global: GlobalId) -> Option<GlobalId> {
        match self.inherited.get(&global)? {
            Meaning::Global(original) => Some(*original),
            Meaning::Primitive(_) => None,
        }
    }

    pub(super) fn split_variables(&mut self) {
        if self.inherited.is_empty() {
            return;
        }
        let (program, uses) = (self.program, self.uses());
        for &(global, span) in &uses.inner {
            let is_meant_as_the_same =
                uses.true_globals.contains(&global) || !uses.read.contains(&global);
            let Some(original) = self.original(global) else { continue };
            if uses.defined_outside.contains(&global) || !is_meant_as_the_same {
                continue;
            }
            let name = quoted(&program.globals[global].name);
            let message = format!(
                "this `def` gives this file a {name} of its own, apart from the imported one"
            );
            self.warn(span, message, |warning| {
                warning
                    .label_if_any(
                        &program.files,
                        program.globals[original].span,
                        "this one does not change",
                    )
                    .note("the two are apart from the start, even if this `def` never runs")
                    .help("to change the imported one, call a function in its own file")
            });
        }
    }

    pub(super) fn definitions_meant_as_locals(&mut self) {
        let uses = self.uses();
        for &(global, span) in uses.inner.iter().filter(|(id, _)| !uses.true_globals.contains(id)) {
            let name = &self.program.globals[global].name;
            let help = if uses.assignments.contains(&span) {
                "the local of that name keeps its value: `set!` changes a local".into()
            } else if uses.read.contains(&global) {
                format!(
                    "for a local, write `(let {} E BODY)`, \
                     or `letrec` for a function that calls itself",
                    readable(name)
                )
            } else {
                // A file that imports this one may read it.
                continue;
            };
            let message =
                format!("this `def` makes {} a global, which all calls share", quoted(name));
            self.warn(span, message, |warning| warning.help(help));
        }
    }

    /// Goes through `expr` in about the order in which it runs.
    fn trace(&self, expr: &'p Expr, is_in_function: bool, uses: &mut Uses<'p>) {
        let name = |local: &LocalId| (self.local_name(*local), *local);
        match &expr.kind {
            ExprKind::Global(global) => {
                uses.read.insert(*global);
                uses.true_globals.extend((!uses.defined.contains(global)).then_some(global));
            }
            ExprKind::Def(global, value) => {
                // A function's body runs after its `def`, and any other value before.
                let is_function = matches!(value.kind, ExprKind::Fun(_));
                if !is_function {
                    self.trace(value, is_in_function, uses);
                }
                if !is_in_function {
                    uses.true_globals.insert(*global);
                    uses.defined_outside.insert(*global);
                } else if uses.defined.insert(*global) {
                    uses.inner.push((*global, expr.span));
                    let hidden = uses.locals.get(&*self.program.globals[*global].name);
                    if hidden.is_some_and(
                        |local| !matches!(value.kind, ExprKind::Local(same) if same == *local),
                    ) {
                        uses.assignments.insert(expr.span);
                    }
                }
                if is_function {
                    self.trace(value, is_in_function, uses);
                }
            }
            ExprKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    self.trace(value, is_in_function, uses);
                    uses.locals.extend([name(local)]);
                }
                self.trace(body, is_in_function, uses);
            }
            _ => expr.for_each_child(&mut |child| self.trace(child, is_in_function, uses)),
        }
        if let ExprKind::Fun(id) | ExprKind::Loop(id, _) = expr.kind {
            let function = &self.program.functions[id];
            uses.locals.extend(function.parameters.iter().map(name));
            self.trace(
                &function.body,
                is_in_function || matches!(expr.kind, ExprKind::Fun(_)),
                uses,
            );
        }
    }
}
