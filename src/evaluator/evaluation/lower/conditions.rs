//! Lowers `if`, `cond`, `and` and `or`.

use super::Lowering;
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::{Chain, Clauses, Switch};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::shape::{self, Branches, Conditional};
use crate::syntax::ast::{Expr, ExprKind};

/// A longer `cond` is one node, so that the tree is not much deeper than the source.
const MOST_NESTED_CLAUSES: usize = 24;

impl Lowering<'_> {
    pub(super) fn chain<const STOPS_AT_ZERO: bool>(
        &mut self,
        leading: &[Expr],
        last: &Expr,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        let leading = leading.iter().map(|expr| (self.operand(expr, depth), expr.span)).collect();
        Operand::new(Chain::<STOPS_AT_ZERO>(leading, self.lower(last, depth, is_tail)))
    }

    pub(super) fn cond(
        &mut self,
        clauses: &[(Expr, Expr)],
        otherwise: &Expr,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        if let Some(switch) = self.switch(clauses, otherwise, depth, is_tail) {
            return switch;
        }
        let otherwise = self.lower(otherwise, depth, is_tail);
        self.clauses(clauses, otherwise, depth, is_tail)
    }

    /// Takes the leading clauses that compare one local with integers, if there are several.
    fn switch<'e>(
        &mut self,
        mut clauses: &'e [(Expr, Expr)],
        mut otherwise: &'e Expr,
        depth: usize,
        is_tail: bool,
    ) -> Option<Operand> {
        let (first, _) = clauses.first()?;
        let (local, _) = self.known.compared(first).filter(|it| !self.is_boxed(it.0))?;
        let mut cases = Vec::new();
        loop {
            match (clauses, &otherwise.kind) {
                ([], ExprKind::Cond(more, last)) => (clauses, otherwise) = (more, last),
                ([], _) => break,
                ([(condition, result), rest @ ..], _) => {
                    let Some((_, key)) =
                        self.known.compared(condition).filter(|found| found.0 == local)
                    else {
                        break;
                    };
                    cases.push((key, result));
                    clauses = rest;
                }
            }
        }
        if cases.len() < 3 {
            return None;
        }
        let mut results: Vec<_> =
            cases.iter().map(|(_, result)| self.lower(result, depth, is_tail)).collect();
        let otherwise = self.lower(otherwise, depth, is_tail);
        results.push(self.clauses(clauses, otherwise, depth, is_tail));
        Some(Operand::new(Switch {
            slot: self.slots[&local],
            keys: cases.iter().map(|(key, _)| *key).collect(),
            results,
            span: first.span,
        }))
    }

    fn clauses(
        &mut self,
        clauses: &[(Expr, Expr)],
        otherwise: Operand,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        if clauses.len() > MOST_NESTED_CLAUSES {
            let lower = |(condition, result): &(Expr, Expr)| {
                (self.operand(condition, depth), condition.span, self.lower(result, depth, is_tail))
            };
            return Operand::new(Clauses(clauses.iter().map(lower).collect(), otherwise));
        }
        clauses.iter().rev().fold(otherwise, |otherwise, (condition, result)| {
            let then = self.lower(result, depth, is_tail);
            self.branch(
                condition,
                depth,
                Branches { then, otherwise, condition_span: condition.span },
            )
        })
    }

    pub(super) fn branch(
        &mut self,
        mut condition: &Expr,
        depth: usize,
        mut branches: impl Conditional,
    ) -> Operand {
        while let Some(opposite) = self.known.negated(condition) {
            branches.negate(condition.span);
            condition = opposite;
        }
        if let ExprKind::Call(callee, arguments) = &condition.kind
            && let Some(primitive) = self.known.primitive(callee, arguments.len())
            && let [a, b] = arguments.as_slice()
            && shape::has_test(primitive)
        {
            let (a, b) = (self.operand(a, depth), self.operand(b, depth + 1));
            return shape::test(primitive, a, b, Site { span: condition.span, depth }, branches);
        }
        shape::branch(self.operand(condition, depth), branches)
    }
}
