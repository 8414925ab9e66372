//! Lowers an `assert` of a comparison so that both values are still there if it fails.

use super::{Lowering, after};
use crate::evaluator::evaluation::forms::FailedAssertion;
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::shape::Branches;
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{Expr, ExprKind, LocalId};
use crate::syntax::primitive::Primitive::{self, *};

impl Lowering<'_> {
    pub(super) fn comparing_assertion(&mut self, condition: &Expr, site: Site) -> Option<Operand> {
        let ExprKind::Call(callee, operands) = &condition.kind else { return None };
        let callee = self.comparison(callee).filter(|_| operands.len() == 2)?;
        let mut stores = Vec::new();
        self.store_arguments(&mut stores, operands, site.depth);
        let compared: Vec<_> = (site.depth..).zip(operands.iter().map(|it| it.span)).collect();
        let locals = compared.iter().map(|&(slot, span)| {
            // This made-up id cannot clash, because no program has so many locals.
            let local = LocalId::MAX - slot;
            self.slots.insert(local, slot);
            Expr { kind: ExprKind::Local(local), span }
        });
        let call = Expr { kind: ExprKind::Call(callee.into(), locals.collect()), ..*condition };
        let branches = Branches {
            then: Operand::Constant(Value::ZERO),
            otherwise: Operand::new(FailedAssertion(compared, site.span)),
            condition_span: condition.span,
        };
        self.frame_size = self.frame_size.max(site.depth + 3);
        Some(after(stores, self.branch(&call, site.depth + 2, branches)))
    }

    /// A copy of `callee`, if it is a comparison that no operand can redefine.
    fn comparison(&self, callee: &Expr) -> Option<Expr> {
        let compares = self.known.constant(callee)?.as_primitive().is_some_and(is_comparison);
        let kind = match callee.kind {
            ExprKind::Primitive(primitive) if compares => ExprKind::Primitive(primitive),
            ExprKind::Global(id) if compares || self.program.globals[id].name.ends_with(b"=?") => {
                ExprKind::Global(id)
            }
            _ => return None,
        };
        Some(Expr { kind, span: callee.span })
    }
}

fn is_comparison(primitive: Primitive) -> bool {
    primitive.is_comparison()
        || matches!(
            primitive,
            FloatLess | FloatGreater | FloatLessOrEqual | FloatGreaterOrEqual | FloatEqual
        )
}
