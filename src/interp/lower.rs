//! Turns a resolved tree into nodes, and gives each local a slot in its frame.
//!
//! This happens as late as it can, when the globals with one `def` have their values.

use std::collections::HashMap;

use super::call::Body;
use super::machine::{Site, State};
use super::node::{
    Again, Call, CallKnown, CallPrimitive, Chain, Clauses, Define, Loop, MakeClosure, Operand,
    ReadGlobal, Store,
};
use super::shape::{self, Alone, Branches, sequence};
use super::value::{FUNCTION, Value};
use crate::syntax::ast::{Expr, ExprKind, FunctionId, LocalId, Program};
use crate::syntax::primitive::Primitive;

/// A longer `cond` is one node, so that the tree is not much deeper than the source.
const MOST_NESTED_CLAUSES: usize = 24;

pub fn lower_function(program: &Program, state: &State, id: FunctionId) -> Body {
    let function = &program.functions[id];
    let mut lowering = Lowering::new(program, state, Some(id));
    let locals = function.parameters.iter().chain(&function.captures).chain(&function.itself);
    lowering.slots.extend(locals.copied().zip(0..));
    let code = lowering.lower(&function.body, lowering.slots.len(), true);
    Body {
        code,
        function: id,
        span: function.span,
        frame_size: lowering.frame_size,
        parameter_count: function.parameters.len(),
        capture_count: function.captures.len(),
        names_itself: function.itself.is_some(),
    }
}

/// Gives a top-level form's code, and the size of the frame that it needs.
pub fn lower_form(program: &Program, state: &State, form: &Expr) -> (Operand, usize) {
    let mut lowering = Lowering::new(program, state, None);
    (lowering.lower(form, 0, false), lowering.frame_size)
}

/// In its methods, `depth` is the first slot that is free, and `stores` come first.
struct Lowering<'a> {
    program: &'a Program,
    state: &'a State,
    function: Option<FunctionId>,
    slots: HashMap<LocalId, usize>,
    /// Each `loop` that shares this frame, by its name, with its first parameter's slot.
    loops: HashMap<LocalId, (FunctionId, usize)>,
    frame_size: usize,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Program, state: &'a State, function: Option<FunctionId>) -> Self {
        Self {
            program,
            state,
            function,
            slots: HashMap::new(),
            loops: HashMap::new(),
            frame_size: 0,
        }
    }

    fn operand(&mut self, expr: &Expr, depth: usize) -> Operand {
        self.lower(expr, depth, false)
    }

    fn store(&mut self, expr: &Expr, slot: usize) -> Store {
        Store { slot, value: self.operand(expr, slot) }
    }

    fn lower(&mut self, expr: &Expr, depth: usize, is_tail: bool) -> Operand {
        stacker::maybe_grow(256 << 10, 8 << 20, || self.flatten(expr, depth, is_tail))
    }

    /// A run of `do`s and `let`s, and the call that ends it, make one node.
    fn flatten(&mut self, mut expr: &Expr, mut depth: usize, is_tail: bool) -> Operand {
        let mut stores = Vec::new();
        loop {
            self.frame_size = self.frame_size.max(depth + 1);
            let site = Site { span: expr.span, depth };
            expr = match &expr.kind {
                ExprKind::Do(effects, last) => {
                    stores.extend(effects.iter().map(|effect| self.store(effect, depth)));
                    last
                }
                ExprKind::Let(bindings, body) => {
                    for (local, value) in bindings {
                        stores.push(self.store(value, depth));
                        self.slots.insert(*local, depth);
                        depth += 1;
                    }
                    body
                }
                ExprKind::Call(callee, arguments) => {
                    return self.call(stores, callee, arguments, site, is_tail);
                }
                ExprKind::Loop(id, arguments) => {
                    return self.named_loop(stores, *id, arguments, site, is_tail);
                }
                _ => return after(stores, self.simple(expr, site, is_tail)),
            };
        }
    }

    fn simple(&mut self, expr: &Expr, site: Site, is_tail: bool) -> Operand {
        let depth = site.depth;
        if let Some(value) = self.constant(expr) {
            return Operand::Constant(value);
        }
        match &expr.kind {
            ExprKind::Local(local) => Operand::Local(self.slots[local]),
            ExprKind::Global(global) => Operand::new(ReadGlobal(*global, expr.span)),
            ExprKind::Def(global, value) => Operand::new(Define {
                global: *global,
                value: self.operand(value, depth),
                settles: self.program.globals[*global].is_set_once,
            }),
            ExprKind::Fun(function) => self.closure(*function, site),
            ExprKind::Cond(clauses, otherwise) => self.cond(clauses, otherwise, depth, is_tail),
            ExprKind::And(leading, last) => self.chain::<true>(leading, last, depth, is_tail),
            ExprKind::Or(leading, last) => self.chain::<false>(leading, last, depth, is_tail),
            _ => self.lower(expr, depth, is_tail),
        }
    }

    fn constant(&self, expr: &Expr) -> Option<Value> {
        match expr.kind {
            ExprKind::Integer(value) => Some(Value::integer(value)),
            ExprKind::Literal(literal) => Some(self.state.literals[literal]),
            ExprKind::Primitive(primitive) => Some(Value::primitive(primitive)),
            ExprKind::Global(global) if self.state.is_settled[global] => {
                Some(self.state.globals[global])
            }
            _ => None,
        }
    }

    fn closure(&self, function: FunctionId, site: Site) -> Operand {
        let captures = self.program.functions[function]
            .captures
            .iter()
            .map(|local| self.slots[local])
            .collect();
        Operand::new(MakeClosure { function, captures, site })
    }

    fn chain<const STOPS_AT_ZERO: bool>(
        &mut self,
        leading: &[Expr],
        last: &Expr,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        let leading = leading.iter().map(|expr| self.operand(expr, depth)).collect();
        Operand::new(Chain::<STOPS_AT_ZERO>(leading, self.lower(last, depth, is_tail)))
    }

    fn cond(
        &mut self,
        clauses: &[(Expr, Expr)],
        otherwise: &Expr,
        depth: usize,
        is_tail: bool,
    ) -> Operand {
        let otherwise = self.lower(otherwise, depth, is_tail);
        if clauses.len() > MOST_NESTED_CLAUSES {
            let lower = |(condition, result): &(Expr, Expr)| {
                (self.operand(condition, depth), self.lower(result, depth, is_tail))
            };
            return Operand::new(Clauses(clauses.iter().map(lower).collect(), otherwise));
        }
        clauses.iter().rev().fold(otherwise, |otherwise, (condition, result)| {
            let branches = Branches(self.lower(result, depth, is_tail), otherwise);
            self.branch(condition, depth, branches)
        })
    }

    fn branch(&mut self, condition: &Expr, depth: usize, branches: Branches) -> Operand {
        if let ExprKind::Call(callee, arguments) = &condition.kind
            && let Some(primitive) = self.primitive(callee, arguments.len())
            && let [a, b] = arguments.as_slice()
            && shape::has_test(primitive)
        {
            let (a, b) = (self.operand(a, depth), self.operand(b, depth + 1));
            return shape::test(primitive, a, b, Site { span: condition.span, depth }, branches);
        }
        shape::branch(self.operand(condition, depth), branches)
    }

    /// The primitive that `callee` surely is, if it takes `count` arguments.
    fn primitive(&self, callee: &Expr, count: usize) -> Option<Primitive> {
        let is_by_name = matches!(callee.kind, ExprKind::Primitive(_));
        self.constant(callee)?
            .as_primitive()
            .filter(|primitive| is_by_name || primitive.parameter_count() == count)
    }

    fn store_arguments(&mut self, stores: &mut Vec<Store>, arguments: &[Expr], depth: usize) {
        stores.extend(
            arguments.iter().zip(depth..).map(|(argument, slot)| self.store(argument, slot)),
        );
    }

    fn call(
        &mut self,
        mut stores: Vec<Store>,
        callee: &Expr,
        arguments: &[Expr],
        site: Site,
        is_tail: bool,
    ) -> Operand {
        let count = arguments.len();
        if let Some(primitive) = self.primitive(callee, count) {
            return self.call_primitive(stores, primitive, arguments, site);
        }
        let known =
            self.constant(callee).filter(|value| value.kind() == FUNCTION).map(Value::owner);
        let known = known.filter(|id| self.program.functions[*id].parameters.len() == count);
        if let Some((function, first_slot)) = self.jump_target(callee, known, count, is_tail) {
            self.replace_slots(&mut stores, arguments, first_slot, site.depth);
            return sequence(stores, Again(function));
        }
        if let Some(function) = known.filter(|_| !is_tail) {
            self.store_arguments(&mut stores, arguments, site.depth);
            return sequence(stores, CallKnown(function, site));
        }
        let depth = if is_tail { site.depth.max(count) } else { site.depth };
        let callee = self.operand(callee, depth);
        self.call_value(stores, callee, arguments, Site { depth, ..site }, is_tail)
    }

    /// The running function or `loop` that a call starts again, and its first slot.
    fn jump_target(
        &self,
        callee: &Expr,
        known: Option<FunctionId>,
        count: usize,
        is_tail: bool,
    ) -> Option<(FunctionId, usize)> {
        let local = if let ExprKind::Local(local) = callee.kind { Some(local) } else { None };
        if let Some(target) = local.and_then(|local| self.loops.get(&local)) {
            return Some(*target);
        }
        let id = self.function.filter(|_| is_tail)?;
        let function = &self.program.functions[id];
        let is_itself = known == Some(id) || (local.is_some() && local == function.itself);
        (is_itself && function.parameters.len() == count).then_some((id, 0))
    }

    fn call_value(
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
        if is_tail {
            self.replace_slots(&mut stores, arguments, 0, site.depth);
            sequence(stores, Call::<true> { callee, count, site })
        } else {
            self.store_arguments(&mut stores, arguments, site.depth);
            sequence(stores, Call::<false> { callee, count, site })
        }
    }

    /// Stores `arguments` over the slots from `first_slot`, which they may themselves
    /// read. One goes by way of a temporary only if a later one needs what it replaces.
    fn replace_slots(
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
                shape::unary(primitive, self.operand(a, site.depth), site)
            }
            [a, b] if shape::has_binary(primitive) => {
                let (a, b) = (self.operand(a, site.depth), self.operand(b, site.depth + 1));
                shape::binary(primitive, a, b, site, Alone)
            }
            _ => {
                self.store_arguments(&mut stores, arguments, site.depth);
                return sequence(stores, CallPrimitive { primitive, count: arguments.len(), site });
            }
        };
        after(stores, node)
    }

    fn named_loop(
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
        let body = self.lower(&function.body, site.depth + arguments.len(), is_tail);
        sequence(stores, Loop { function: id, body, span: function.span })
    }
}

fn after(stores: Vec<Store>, last: Operand) -> Operand {
    if stores.is_empty() { last } else { sequence(stores, last) }
}
