//! The forms that leave a computation early: `try`, `finally` and `escape`.

use super::Resolver;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::reader::Datum;
use crate::syntax::source::Span;

impl<'s> Resolver<'_, 's> {
    pub(super) fn attempt(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (subject, clauses) = parts.split_first()?;
        Some(ExprKind::Try(self.expression(subject).into(), self.clauses(clauses)))
    }

    pub(super) fn finally(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (subject, body) = parts.split_first()?;
        Some(ExprKind::Finally([self.expression(subject), self.body(body)?].into()))
    }

    pub(super) fn escape(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        let (name, body) = parts.split_first()?;
        let (token, at) = (self.program.add_local(span), |kind| Expr { kind, span });
        let function = self.made_function(1, span, |mut value| {
            ExprKind::Leave([at(ExprKind::Local(token)), value.remove(0)].into())
        });
        let leave = Expr { kind: function, span: name.span };
        self.name_function(&leave, name.name()?);
        if let ExprKind::Fun(id) = leave.kind {
            self.program.functions[id].captures.push(token);
        }
        let outside = self.locals.mark();
        let (local, body) = (self.bind_fixed(name, "the name of an `escape`"), self.body(body));
        self.locals.unbind_to(outside);
        let bindings = local.map(|local| (local, leave)).into_iter().collect();
        Some(ExprKind::Escape(token, at(ExprKind::Let(bindings, body?.into())).into()))
    }
}
