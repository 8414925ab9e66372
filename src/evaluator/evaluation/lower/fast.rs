//! Lowers the library's functions that have fast paths, and the calls of them.

use super::Lowering;
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::{Call, CallKnown, Store};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::primitives::fast::{Definition, FastPath};
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{Expr, FunctionId};

impl Lowering<'_> {
    /// The call is made only if `path` declines.
    pub(super) fn fast_call(
        &mut self,
        path: FastPath,
        callee: Value,
        arguments: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let (function, count, mut stores) = (callee.owner(), arguments.len(), Vec::new());
        self.store_arguments(&mut stores, arguments, site.depth);
        let call = if is_tail {
            let call = Call::<true> { callee: Operand::Constant(callee), count, site };
            self.attributed(moves_to_start(site.depth, count), call, Some(function), site, true)
        } else {
            self.attributed(Vec::new(), CallKnown(function, site), Some(function), site, false)
        };
        path.node(self.program, stores, site, call)
    }

    /// Puts the function's fast path, if it has one, before its `code`, for calls through a value.
    pub(super) fn fast_body(&self, function: FunctionId, code: Operand) -> Operand {
        let Some(path) = FastPath::of(self.program, function) else { return code };
        let span = self.program.functions[function].span;
        let definition = Operand::new(Definition { function, code, span });
        path.node(self.program, moves_to_start(0, path.arity), Site { span, depth: 0 }, definition)
    }
}

fn moves_to_start(first_slot: usize, count: usize) -> Vec<Store> {
    (0..count).map(|slot| Store { slot, value: Operand::Local(first_slot + slot) }).collect()
}
