//! Locals and imports that nothing uses.

use std::collections::{HashMap, HashSet};

use super::{Callee, Search, walk};
use crate::syntax::ast::{Expr, ExprKind, LocalId, Meaning, Module, PatternKind};
use crate::syntax::primitive::Primitive::*;
use crate::syntax::text::quoted;

impl<'p> Search<'p> {
    /// Parameters and the counter of a `for` must be there, used or not.
    pub(super) fn unused_locals(&mut self) {
        // Each local, and the value that it has from a `letrec`, in which a use does not count.
        let mut unused = HashMap::new();
        for expr in &self.exprs {
            match &expr.kind {
                ExprKind::Let(bindings, _) | ExprKind::Letrec(bindings, _) => {
                    unused.extend(bindings.iter().map(|(local, value)| (*local, Some(value.span))));
                }
                ExprKind::Loop(id, _) => {
                    unused.extend(self.program.functions[*id].itself.map(|name| (name, None)))
                }
                ExprKind::Match(_, clauses) | ExprKind::Try(_, clauses) => {
                    clauses.iter().for_each(|(pattern, _)| {
                        pattern.walk(&mut |part| {
                            if let PatternKind::Bind(local) = part.kind {
                                unused.insert(local, None);
                            }
                        })
                    })
                }
                ExprKind::Local(local) => {
                    let own_value = unused.get(local).copied().flatten();
                    if !own_value
                        .is_some_and(|value| value.range().contains(&expr.span.range().start))
                    {
                        unused.remove(local);
                    }
                }
                _ => {}
            }
        }
        let mut unused: Vec<_> = unused.into_keys().collect();
        unused.retain(|local| !self.local_name(*local).starts_with(b"_"));
        unused.sort_unstable();
        let caught = self.names_of_any_raise();
        for local in unused {
            let message = format!("{} is never used", quoted(self.local_name(local)));
            self.warn(self.program.locals[local], message, |warning| {
                let warning = if caught.contains(&local) {
                    warning.note(
                        "this clause catches every raise: a `try` has one expression before its \
                         clauses, and a `finally` goes around the `try`",
                    )
                } else {
                    warning
                };
                warning.help("if that is meant, start its name with `_`")
            });
        }
    }

    /// The locals that are a whole pattern in a `try`, as `f` is by mistake in `(try (e) (f x))`.
    fn names_of_any_raise(&self) -> HashSet<LocalId> {
        let mut names = HashSet::new();
        for expr in &self.exprs {
            let ExprKind::Try(_, clauses) = &expr.kind else { continue };
            names.extend(clauses.iter().filter_map(|(pattern, _)| match pattern.kind {
                PatternKind::Bind(local) => Some(local),
                _ => None,
            }));
        }
        names
    }

    pub(super) fn unused_imports(&mut self) {
        let program = self.program;
        let mut has_effects: Vec<bool> = Vec::new();
        for module in &program.modules {
            let is_quiet = module.is_std()
                || (module.interface.is_only_declarations()
                    && module.forms.iter().all(|form| self.is_quiet(form))
                    && module.imports.iter().all(|import| !has_effects[import.module]));
            has_effects.push(!is_quiet);
        }
        for module in self.modules.clone() {
            let (globals, records) = self.needs(module);
            for import in module.imports.iter().filter(|import| !has_effects[import.module]) {
                let offered = &program.modules[import.module];
                if !offered.exports.iter().any(|id| globals.contains(id))
                    && !offered.records.iter().any(|id| records.contains(id))
                {
                    let message = format!("nothing from {} is used", quoted(&import.spelling));
                    self.warn(import.span, message, |warning| warning);
                }
            }
        }
    }

    /// The globals and the kinds of record that `module` names.
    fn needs(&self, module: &'p Module) -> (HashSet<usize>, HashSet<usize>) {
        let (mut globals, mut records) = (HashSet::new(), HashSet::new());
        let mut note = |expr: &Expr| match &expr.kind {
            ExprKind::Global(global) => _ = globals.insert(*global),
            ExprKind::Match(_, clauses) | ExprKind::Try(_, clauses) => {
                clauses.iter().for_each(|(pattern, _)| {
                    pattern.walk(&mut |part| {
                        if let PatternKind::Record(record, _) = part.kind {
                            records.insert(record);
                        }
                    })
                })
            }
            _ => {}
        };
        module.forms_and_tests().for_each(|form| walk(self.program, form, &mut note));
        for (_, source) in &module.inherited {
            if let Meaning::Global(source) = source {
                globals.insert(*source);
            }
        }
        (globals, records)
    }

    /// Whether running `expr` surely does no more than make values and define its own globals.
    fn is_quiet(&self, expr: &'p Expr) -> bool {
        let mut is_quiet = match &expr.kind {
            ExprKind::Call(callee, _) => match self.callee(callee) {
                Some(Callee::Primitive(primitive)) => !matches!(
                    primitive,
                    Set | Getc | Putc | VectorSet | ErrorPutc | Exit | ReadFile | WriteFile
                ),
                Some(Callee::Function(id)) => {
                    let function = &self.program.functions[id];
                    // The library's `make-` functions only make values, except on the disk.
                    let file = &self.program.files[function.span.file as usize];
                    let is_given = matches!(function.body.kind, ExprKind::Operate(..))
                        || (self.program.is_in_std(function.span) && file.name != "std/disk.qscm");
                    is_given
                        && function.name.as_ref().is_some_and(|name| name.starts_with(b"make-"))
                }
                None => false,
            },
            ExprKind::Loop(..)
            | ExprKind::Error(_)
            | ExprKind::Debug(..)
            | ExprKind::Raise(_)
            | ExprKind::FailedAssertion => false,
            _ => true,
        };
        expr.for_each_child(&mut |child| is_quiet = is_quiet && self.is_quiet(child));
        is_quiet
    }
}
