//! Calls with the wrong number of arguments.

use super::{Callee, Search};
use crate::syntax::ast::ExprKind;
use crate::syntax::text::{quoted, takes_but_is_given};

impl Search<'_> {
    pub(super) fn wrong_counts(&mut self) {
        let program = self.program;
        for expr in self.exprs.clone() {
            let ExprKind::Call(callee, arguments) = &expr.kind else { continue };
            let (takes, definition) = match self.callee(callee) {
                Some(Callee::Function(id)) => {
                    (program.functions[id].parameters.len(), Some(program.functions[id].span))
                }
                Some(Callee::Primitive(primitive))
                    if !matches!(callee.kind, ExprKind::Primitive(_)) =>
                {
                    (primitive.parameter_count(), None)
                }
                _ => continue,
            };
            if takes != arguments.len() {
                let name = match callee.kind {
                    ExprKind::Fun(_) => "this `fun`".into(),
                    _ => quoted(program.text(callee.span)),
                };
                self.warn(
                    expr.span,
                    takes_but_is_given(&name, takes, arguments.len()),
                    |warning| {
                        warning.label_if_any(&program.files, definition, "it is defined here")
                    },
                );
            }
        }
    }
}
