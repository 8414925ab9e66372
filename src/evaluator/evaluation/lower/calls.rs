//! Lowers calls.

use std::collections::HashMap;

use super::{Lowering, after};
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::{
    Again, Call, CallKnown, CallPrimitive, FromLibrary, FromUser, Node, Remainder, Store,
};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::shape::{self, Alone, sequence};
use crate::evaluator::primitives::fast::FastPath;
use crate::evaluator::values::value::FUNCTION;
use crate::syntax::ast::{Expr, ExprKind, Function, FunctionId};
use crate::syntax::primitive::Primitive;

impl Lowering<'_> {
    pub(super) fn store_arguments(
        &mut self,
        stores: &mut Vec<Store>,
        arguments: &[Expr],
        depth: usize,
    ) {
        stores.extend(
            arguments.iter().zip(depth..).map(|(argument, slot)| self.store(argument, slot)),
        );
    }

    pub(super) fn call(
        &mut self,
        mut stores: Vec<Store>,
        callee: &Expr,
        arguments: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let count = arguments.len();
        if let Some(primitive) = self.known.primitive(callee, count) {
            return self.call_primitive(stores, primitive, arguments, site);
        }
        if let Some(function) = self.known_function(callee, count)
            && let ExprKind::Operate(record, operation, _) =
                self.program.functions[function].body.kind
        {
            return self.operate(stores, record, operation, arguments, site, true);
        }
        if let Some((function, first_slot)) = self.jump_target(callee, count, is_tail) {
            self.replace_slots(&mut stores, arguments, first_slot, site.depth);
            return sequence(stores, Again(function));
        }
        if let Some(function) = self.known_function(callee, count)
            && let Some(path) = FastPath::of(self.program, function)
            && let Some(callee) = self.known.constant(callee)
        {
            return after(stores, self.fast_call(path, callee, arguments, site, is_tail));
        }
        if let Some(function) = self.known_function(callee, count).filter(|_| !is_tail) {
            self.store_arguments(&mut stores, arguments, site.depth);
            return self.attributed(stores, CallKnown(function, site), Some(function), site, false);
        }
        let depth = if is_tail { site.depth.max(count) } else { site.depth };
        let callee = self.operand(callee, depth);
        self.call_value(stores, callee, arguments, Site { depth, ..site }, is_tail)
    }

    /// The function that `callee` surely is, if its frame needs nothing but `count` arguments.
    fn known_function(&self, callee: &Expr, count: usize) -> Option<FunctionId> {
        let function =
            self.known.constant(callee).filter(|value| value.kind() == FUNCTION)?.owner();
        let Function { parameters, itself, .. } = &self.program.functions[function];
        (parameters.len() == count && itself.is_none()).then_some(function)
    }

    /// The running function or `loop` that a call starts again, and its first slot.
    pub(super) fn jump_target(
        &self,
        callee: &Expr,
        count: usize,
        is_tail: bool,
    ) -> Option<(FunctionId, usize)> {
        let local = if let ExprKind::Local(local) = callee.kind { Some(local) } else { None };
        if let Some(target) = local.and_then(|local| self.loops.get(&local)) {
            return Some(*target);
        }
        let id = self.function.filter(|_| is_tail)?;
        let function = &self.program.functions[id];
        let is_itself = self.known_function(callee, count) == Some(id)
            || (local.is_some() && local == function.itself);
        (is_itself && function.parameters.len() == count).then_some((id, 0))
    }

    pub(super) fn call_value(
        &mut self,
        mut stores: Vec<Store>,
        callee: Operand,
        arguments: &[Expr],
        mut site: Site,
        is_tail: bool,
    ) -> Operand {
        let count = arguments.len();
        let callee = match callee {
            Operand::Constant(_) => callee,
            Operand::Local(slot) if !is_tail || slot >= count => callee,
            _ => {
                stores.push(Store { slot: site.depth, value: callee });
                site.depth += 1;
                Operand::Local(site.depth - 1)
            }
        };
        self.frame_size = self.frame_size.max(site.depth);
        let target = match callee {
            Operand::Constant(value) if value.is_fun() => Some(value.owner()),
            _ => None,
        };
        if is_tail {
            self.replace_slots(&mut stores, arguments, 0, site.depth);
            self.attributed(stores, Call::<true> { callee, count, site }, target, site, true)
        } else {
            self.store_arguments(&mut stores, arguments, site.depth);
            self.attributed(stores, Call::<false> { callee, count, site }, target, site, false)
        }
    }

    /// Wraps `call` in a node that updates the machine's `user_call`, if the call may cross between
    /// the user's code and the library. A fault in the library can then point at the user's call.
    pub(super) fn attributed(
        &self,
        stores: Vec<Store>,
        call: impl Node,
        target: Option<FunctionId>,
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let is_users = |id: FunctionId| {
            let function = &self.program.functions[id];
            !self.program.is_in_std(function.span)
                && !matches!(function.body.kind, ExprKind::Foreign(_) | ExprKind::Leave(_))
        };
        match self.is_library {
            true if !is_tail => sequence(stores, FromLibrary(call)),
            false if !target.is_some_and(is_users) => sequence(stores, FromUser(call, site.span)),
            _ => sequence(stores, call),
        }
    }

    /// A parallel move: stores `arguments` over the slots from `first_slot` on, which the arguments
    /// may themselves read. An argument goes through a temporary only if a later argument reads the
    /// slot that it overwrites.
    pub(super) fn replace_slots(
        &mut self,
        stores: &mut Vec<Store>,
        arguments: &[Expr],
        first_slot: usize,
        mut depth: usize,
    ) {
        let mut last_reader = HashMap::new();
        for (index, argument) in arguments.iter().enumerate() {
            self.find_reads(argument, &mut |slot| _ = last_reader.insert(slot, index));
        }
        let mut moves = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let slot = first_slot + index;
            match self.operand(argument, depth) {
                Operand::Local(source) if source == slot => {}
                value if last_reader.get(&slot).is_some_and(|reader| *reader > index) => {
                    stores.push(Store { slot: depth, value });
                    moves.push(Store { slot, value: Operand::Local(depth) });
                    depth += 1;
                }
                value => stores.push(Store { slot, value }),
            }
        }
        stores.append(&mut moves);
    }

    fn find_reads(&self, expr: &Expr, found: &mut dyn FnMut(usize)) {
        let locals = match &expr.kind {
            ExprKind::Local(local) => std::slice::from_ref(local),
            ExprKind::Fun(id) | ExprKind::Loop(id, _) => &self.program.functions[*id].captures,
            _ => &[],
        };
        locals.iter().filter_map(|local| self.slots.get(local)).for_each(|slot| found(*slot));
        expr.for_each_child(&mut |child| self.find_reads(child, found));
    }

    fn call_primitive(
        &mut self,
        mut stores: Vec<Store>,
        primitive: Primitive,
        arguments: &[Expr],
        site: Site,
    ) -> Operand {
        let node = match arguments {
            [a] if shape::has_unary(primitive) => {
                let a = self.operand(a, site.depth);
                let shortcut = shape::shortcut(primitive, &[&a]);
                shape::unary(primitive, a, site).with_shortcut(shortcut)
            }
            [a, b] if shape::has_binary(primitive) => {
                let whole = self.binary(primitive, a, b, site);
                match self.known.remainder_divisor(primitive, a, b) {
                    Some(divisor) => Operand::new(Remainder {
                        dividend: self.operand(a, site.depth),
                        divisor: self.operand(divisor, site.depth),
                        whole,
                    }),
                    None => whole,
                }
            }
            _ => {
                self.store_arguments(&mut stores, arguments, site.depth);
                let count = arguments.len();
                if shape::has_inline(primitive) {
                    return shape::inline(primitive, stores, count, site);
                }
                return sequence(stores, CallPrimitive { primitive, count, site });
            }
        };
        after(stores, node)
    }

    fn binary(&mut self, primitive: Primitive, a: &Expr, b: &Expr, site: Site) -> Operand {
        let (a, b) = (self.operand(a, site.depth), self.operand(b, site.depth + 1));
        let shortcut = shape::shortcut(primitive, &[&a, &b]);
        shape::binary(primitive, a, b, site, Alone).with_shortcut(shortcut)
    }
}
