//! The `set!` form.

use super::{Resolver, ZERO};
use crate::syntax::ast::{ExprKind, LocalId};
use crate::syntax::reader::Datum;
use crate::syntax::rejection::Reason;

impl<'s> Resolver<'_, 's> {
    pub(super) fn assignment(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let [name, value] = parts else { return None };
        let (text, rejected_before) = (name.name()?, self.rejections.len());
        let target = self.expression(name);
        let is_known = self.rejections.len() == rejected_before;
        let value = self.expression(value);
        let is_own = self.scope.own.contains_key(text) || self.scope.awaited.contains_key(text);
        Some(match target.kind {
            ExprKind::Local(local) if let Some(role) = self.fixed.get(&local) => {
                self.reject(Reason::Fixed(role, local), name.span)
            }
            ExprKind::Local(local) => {
                self.program.assigned.insert(local);
                ExprKind::Assign([target, value].into())
            }
            ExprKind::Global(global) if is_own => {
                self.program.globals[global].is_set_once = false;
                ExprKind::Def(global, value.into())
            }
            _ if is_known && !self.scope.is_incomplete => {
                self.reject(Reason::NotOwn("set!"), name.span)
            }
            _ => ZERO,
        })
    }

    /// Binds a name that `set!` cannot change. `role` says what it is, as in "the name of a `loop`".
    pub(super) fn bind_fixed(&mut self, datum: &Datum<'s>, role: &'static str) -> Option<LocalId> {
        let local = self.bind(datum)?;
        self.fixed.insert(local, role);
        Some(local)
    }
}
