//! Lowers `loop`, and the bodies of functions, which may loop too.

use super::{Lowering, after};
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::{Loop, Store};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::shape::{Repetition, sequence};
use crate::syntax::ast::{Expr, ExprKind, FunctionId};

impl Lowering<'_> {
    pub(super) fn named_loop(
        &mut self,
        mut stores: Vec<Store>,
        id: FunctionId,
        arguments: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let function = &self.program.functions[id];
        let Some(name) = function.itself.filter(|_| function.only_jumps) else {
            let site = Site { depth: site.depth.max(arguments.len()), ..site };
            return self.call_value(stores, self.closure(id, site), arguments, site, is_tail);
        };
        self.store_arguments(&mut stores, arguments, site.depth);
        self.slots.extend(function.parameters.iter().copied().zip(site.depth..));
        self.loops.insert(name, (id, site.depth));
        let body = self.body(id, site.depth, site.depth + arguments.len(), is_tail);
        sequence(stores, Loop { function: id, body, span: function.span })
    }

    /// The body of a function or `loop` whose parameters start at `first_slot`.
    /// If it is an `if` with a branch that goes straight round again, it is one node.
    pub(super) fn body(
        &mut self,
        id: FunctionId,
        first_slot: usize,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        let function = &self.program.functions[id];
        let parameters = function.parameters.iter().zip(first_slot..);
        let boxings: Vec<_> =
            parameters.filter_map(|(local, slot)| self.boxing(*local, slot, depth)).collect();
        if let ExprKind::Cond(clauses, otherwise) = &function.body.kind
            && boxings.is_empty()
            && let [(condition, then)] = clauses.as_slice()
        {
            for (turn, exit, turns_on_zero) in
                [(then, &**otherwise, false), (otherwise, then, true)]
            {
                let Some(arguments) = self.next_arguments(turn, id, is_tail) else { continue };
                let mut stores = Vec::new();
                let (_, site) = self.store_prefix(&mut stores, turn, depth);
                self.replace_slots(&mut stores, arguments, first_slot, site.depth);
                let exit = self.lower(exit, depth, is_tail);
                return self.branch(
                    condition,
                    depth,
                    Repetition {
                        turns_on_zero,
                        stores,
                        exit,
                        span: function.span,
                        condition_span: condition.span,
                    },
                );
            }
        }
        after(boxings, self.lower(&function.body, depth, is_tail))
    }

    /// The arguments, if `expr` always ends by starting `id` again.
    fn next_arguments<'e>(
        &self,
        expr: &'e Expr,
        id: FunctionId,
        is_tail: bool,
    ) -> Option<&'e [Expr]> {
        match &expr.kind {
            ExprKind::Do(_, last) | ExprKind::Let(_, last) => {
                self.next_arguments(last, id, is_tail)
            }
            ExprKind::Call(callee, arguments) => {
                (self.jump_target(callee, arguments.len(), is_tail)?.0 == id).then_some(arguments)
            }
            _ => None,
        }
    }
}
