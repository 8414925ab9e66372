//! Warns of a float in an integer's place, or the reverse, where the source makes the kind plain.

use super::{Callee, Search};
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::hint;
use crate::syntax::primitive::Primitive::{self, *};

impl<'p> Search<'p> {
    pub(super) fn misplaced_numbers(&mut self) {
        for expr in self.exprs.clone() {
            match &expr.kind {
                ExprKind::Cond(clauses, _) => self.conditions(clauses.iter().map(|(test, _)| test)),
                ExprKind::And(leading, _) | ExprKind::Or(leading, _) => self.conditions(leading),
                ExprKind::Call(callee, operands) => match self.primitive(callee) {
                    // These store any value.
                    None | Some(Cons) => {}
                    Some(VectorSet) => self.operands(VectorSet, operands.iter().take(2)),
                    Some(Not) => self.conditions(operands),
                    Some(primitive) => self.operands(primitive, operands),
                },
                _ => {}
            }
        }
    }

    fn conditions(&mut self, conditions: impl IntoIterator<Item = &'p Expr>) {
        for condition in conditions {
            if self.evident_kind(condition) == Some("a float") {
                let message = "a float cannot be a condition".into();
                self.warn(condition.span, message, |warning| warning.help(hint::FLOAT_CONDITION));
            }
        }
    }

    fn operands(&mut self, primitive: Primitive, operands: impl IntoIterator<Item = &'p Expr>) {
        let wrong = if primitive.takes_floats() { "an integer" } else { "a float" };
        let mut operands = operands.into_iter();
        let Some(operand) = operands.find(|operand| self.evident_kind(operand) == Some(wrong))
        else {
            return;
        };
        let help = match operand.kind {
            ExprKind::Integer(integer) => hint::for_wanted_float(Some(integer)),
            _ if primitive.takes_floats() => hint::for_wanted_float(None),
            _ => hint::for_unwanted_float(primitive),
        };
        let message = format!("`{}` cannot be given {wrong}", primitive.public_name());
        self.warn(operand.span, message, |warning| warning.help(help));
    }

    pub(super) fn primitive(&self, callee: &'p Expr) -> Option<Primitive> {
        match self.callee(callee)? {
            Callee::Primitive(primitive) => Some(primitive),
            Callee::Function(_) => None,
        }
    }

    /// The kind of `expr`'s value, if its form alone tells.
    pub(super) fn evident_kind(&self, expr: &'p Expr) -> Option<&'static str> {
        Some(match &self.value(expr).kind {
            ExprKind::Integer(_) => "an integer",
            ExprKind::Float(_) => "a float",
            ExprKind::Literal(_) => "a string",
            ExprKind::List(items) if !items.is_empty() => "a list",
            ExprKind::Vector(_) => "a vector",
            ExprKind::Fun(_) | ExprKind::Primitive(_) => "a function",
            ExprKind::Call(callee, operands) => match self.primitive(callee)? {
                Cons => "a list",
                New => "a string",
                Multiply if operands.len() > 1 => "an integer",
                Divide | Get | Getc | Not | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight
                | VectorLength | FloatToInteger => "an integer",
                other if other.gives_float() => "a float",
                other => return other.is_comparison().then_some("an integer"),
            },
            _ => return None,
        })
    }
}
