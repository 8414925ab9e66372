//! What can be told about an expression before it runs.

use super::machine::State;
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{Expr, ExprKind, LocalId};
use crate::syntax::primitive::Primitive;

pub struct Known<'a>(pub &'a State);

impl Known<'_> {
    pub fn constant(&self, expr: &Expr) -> Option<Value> {
        match expr.kind {
            ExprKind::Integer(value) => Some(Value::integer(value)),
            ExprKind::Float(value) => Some(Value::float(value)),
            ExprKind::Literal(literal) => Some(self.0.literals[literal]),
            ExprKind::Primitive(primitive) => Some(Value::primitive(primitive)),
            ExprKind::Global(global) if self.0.is_settled[global] => Some(self.0.globals[global]),
            _ => None,
        }
    }

    /// The primitive that `callee` surely is, if it takes `count` arguments.
    pub fn primitive(&self, callee: &Expr, count: usize) -> Option<Primitive> {
        let is_by_name = matches!(callee.kind, ExprKind::Primitive(_));
        self.constant(callee)?
            .as_primitive()
            .filter(|primitive| is_by_name || primitive.parameter_count() == count)
    }

    /// The two operands, if `expr` applies `primitive` to two.
    fn operands<'e>(&self, primitive: Primitive, expr: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
        let ExprKind::Call(callee, operands) = &expr.kind else { return None };
        let [a, b] = operands.as_slice() else { return None };
        (self.primitive(callee, 2)? == primitive).then_some((a, b))
    }

    /// `E`, if `condition` is `(not E)`.
    pub fn negated<'e>(&self, condition: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Call(callee, operands) = &condition.kind else { return None };
        operands.first().filter(|_| self.primitive(callee, operands.len()) == Some(Primitive::Not))
    }

    /// The local and the integer, if `condition` is `(= LOCAL INTEGER)`.
    pub fn compared(&self, condition: &Expr) -> Option<(LocalId, i64)> {
        let (subject, key) = self.operands(Primitive::Equal, condition)?;
        let ExprKind::Local(local) = subject.kind else { return None };
        self.constant(key).filter(|key| key.is_integer()).map(|key| (local, key.bits))
    }

    /// `B`, if these make `(- A (* B (/ A B)))`, the core's only way to write a remainder.
    pub fn remainder_divisor<'e>(
        &self,
        primitive: Primitive,
        dividend: &Expr,
        product: &'e Expr,
    ) -> Option<&'e Expr> {
        let (left, right) = self
            .operands(Primitive::Multiply, product)
            .filter(|_| primitive == Primitive::Subtract)?;
        [(left, right), (right, left)].into_iter().find_map(|(factor, quotient)| {
            let (a, b) = self.operands(Primitive::Divide, quotient)?;
            (self.are_same(a, dividend) && self.are_same(b, factor)).then_some(factor)
        })
    }

    fn are_same(&self, a: &Expr, b: &Expr) -> bool {
        match (&a.kind, &b.kind) {
            (ExprKind::Local(a), ExprKind::Local(b)) => a == b,
            _ => self.constant(a).is_some_and(|value| Some(value) == self.constant(b)),
        }
    }
}
