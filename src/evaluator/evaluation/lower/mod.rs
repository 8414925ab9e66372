//! Turns a resolved tree into nodes, and gives each local a slot in its frame.
//!
//! This happens as late as it can, when the globals with one `def` have their values.

mod assertions;
mod calls;
mod conditions;
mod fast;
mod loops;
mod patterns;
mod records;

use std::collections::HashMap;

use super::assignment::{Assign, NewBox, Unbox};
use super::call::Body;
use super::exits::{Error, Escape, Finally, Leave, Raise, Try};
use super::foreign::CallForeign;
use super::forms::{
    Debug, FailedAssertion, For, MakeList, MakeVector, Provisional, Rejected, Sibling,
};
use super::known::Known;
use super::machine::{Site, State};
use super::node::{Define, MakeClosure, ReadGlobal, Store};
use super::operand::Operand;
use super::shape::sequence;
use crate::syntax::ast::{Expr, ExprKind, FunctionId, LocalId, Program};
use crate::syntax::source::Span;
use crate::syntax::stack::with_some_room;

pub fn lower_function(program: &Program, state: &State, id: FunctionId) -> Body {
    let function = &program.functions[id];
    let mut lowering = Lowering::new(program, state, Some(id), function.span);
    let locals = function.parameters.iter().chain(&function.captures).chain(&function.itself);
    lowering.slots.extend(locals.copied().zip(0..));
    let (depth, mut stores) = (lowering.slots.len(), Vec::new());
    for (&(local, sibling), slot) in function.siblings.iter().zip(depth..) {
        lowering.slots.insert(local, slot);
        stores.push(Store { slot, value: Operand::new(Sibling(depth - 1, sibling)) });
    }
    let code = after(stores, lowering.body(id, 0, lowering.slots.len(), true));
    Body {
        code: lowering.fast_body(id, code),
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
    let mut lowering = Lowering::new(program, state, None, form.span);
    (lowering.lower(form, 0, false), lowering.frame_size)
}

/// The state for lowering one function or top-level form. In its methods, `depth` is the first free
/// slot, and `stores` must run before the node that is being built.
struct Lowering<'a> {
    program: &'a Program,
    known: Known<'a>,
    function: Option<FunctionId>,
    is_library: bool,
    slots: HashMap<LocalId, usize>,
    /// Each `loop` that shares this frame, by its name, with its first parameter's slot.
    loops: HashMap<LocalId, (FunctionId, usize)>,
    frame_size: usize,
}

impl<'a> Lowering<'a> {
    fn new(
        program: &'a Program,
        state: &'a State,
        function: Option<FunctionId>,
        span: Span,
    ) -> Self {
        Self {
            program,
            known: Known(state),
            function,
            is_library: program.is_in_std(span),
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

    fn is_boxed(&self, local: LocalId) -> bool {
        self.program.assigned.contains(&local)
    }

    /// The store that puts a new local in a box, if it needs one.
    fn boxing(&self, local: LocalId, slot: usize, depth: usize) -> Option<Store> {
        let site = Site { span: self.program.locals[local], depth };
        self.is_boxed(local)
            .then(|| Store { slot, value: Operand::new(NewBox(Operand::Local(slot), site)) })
    }

    fn lower(&mut self, expr: &Expr, depth: usize, is_tail: bool) -> Operand {
        with_some_room(|| {
            // A run of `do`s and `let`s, and the call that ends it, make one node.
            let mut stores = Vec::new();
            let (expr, site) = self.store_prefix(&mut stores, expr, depth);
            match &expr.kind {
                ExprKind::Call(callee, arguments) => {
                    self.call(stores, callee, arguments, site, is_tail)
                }
                ExprKind::Loop(id, arguments) => {
                    self.named_loop(stores, *id, arguments, site, is_tail)
                }
                ExprKind::Match(subject, clauses) => {
                    self.matching(stores, subject, clauses, site, is_tail)
                }
                ExprKind::Operate(record, operation, arguments) => {
                    self.operate(stores, *record, *operation, arguments, site, false)
                }
                ExprKind::List(items) => {
                    self.store_arguments(&mut stores, items, site.depth);
                    sequence(stores, MakeList(items.len(), site))
                }
                ExprKind::Vector(items) => {
                    self.store_arguments(&mut stores, items, site.depth);
                    sequence(stores, MakeVector(items.len(), site))
                }
                ExprKind::For(local, parts) => {
                    self.store_arguments(&mut stores, &parts[..2], site.depth);
                    self.slots.insert(*local, site.depth);
                    let body = self.operand(&parts[2], site.depth + 2);
                    sequence(stores, For { slot: site.depth, body, span: site.span })
                }
                _ => after(stores, self.simple(expr, site, is_tail)),
            }
        })
    }

    /// Turns the `do`s and `let`s that `expr` starts with into stores, and gives the rest.
    fn store_prefix<'e>(
        &mut self,
        stores: &mut Vec<Store>,
        mut expr: &'e Expr,
        mut depth: usize,
    ) -> (&'e Expr, Site) {
        loop {
            self.frame_size = self.frame_size.max(depth + 1);
            expr = match &expr.kind {
                ExprKind::Do(effects, last) => {
                    stores.extend(effects.iter().map(|effect| self.store(effect, depth)));
                    last
                }
                ExprKind::Let(bindings, body) => {
                    for (local, value) in bindings {
                        stores.push(self.store(value, depth));
                        stores.extend(self.boxing(*local, depth, depth + 1));
                        self.slots.insert(*local, depth);
                        depth += 1;
                    }
                    body
                }
                ExprKind::Letrec(bindings, body) => {
                    for (local, value) in bindings {
                        stores.push(match value.kind {
                            ExprKind::Fun(id)
                                if let Some(leader) = self.program.functions[id].leader =>
                            {
                                let sibling = Sibling(self.slots[&leader], id);
                                Store { slot: depth, value: Operand::new(sibling) }
                            }
                            _ => self.store(value, depth),
                        });
                        self.slots.insert(*local, depth);
                        depth += 1;
                    }
                    body
                }
                _ => return (expr, Site { span: expr.span, depth }),
            };
        }
    }

    fn simple(&mut self, expr: &Expr, site: Site, is_tail: bool) -> Operand {
        let depth = site.depth;
        if let Some(value) = self.known.constant(expr) {
            return Operand::Constant(value);
        }
        match &expr.kind {
            ExprKind::Local(local) if self.is_boxed(*local) => {
                Operand::new(Unbox(self.slots[local]))
            }
            ExprKind::Assign(parts) if let ExprKind::Local(local) = parts[0].kind => {
                Operand::new(Assign(self.slots[&local], self.operand(&parts[1], depth)))
            }
            ExprKind::Local(local) => Operand::Local(self.slots[local]),
            ExprKind::Global(global) => Operand::new(ReadGlobal(*global, expr.span)),
            ExprKind::Def(global, value) => Operand::new(Define {
                global: *global,
                value: self.operand(value, depth),
                settles: self.program.globals[*global].is_set_once,
            }),
            ExprKind::Fun(function) => self.closure(*function, site),
            ExprKind::Cond(clauses, otherwise)
                if matches!(otherwise.kind, ExprKind::FailedAssertion)
                    && let Some(assertion) = self.comparing_assertion(&clauses[0].0, site) =>
            {
                assertion
            }
            ExprKind::Cond(clauses, otherwise) => self.cond(clauses, otherwise, depth, is_tail),
            ExprKind::And(leading, last) => self.chain::<true>(leading, last, depth, is_tail),
            ExprKind::Or(leading, last) => self.chain::<false>(leading, last, depth, is_tail),
            ExprKind::Error(message) => Operand::new(Error(self.operand(message, depth), site)),
            ExprKind::Debug(value, written) => Operand::new(Debug::new(
                self.operand(value, depth),
                self.program,
                expr.span,
                *written,
            )),
            ExprKind::Raise(record) => Operand::new(Raise(self.operand(record, depth), expr.span)),
            ExprKind::Try(subject, clauses) => Operand::new(Try {
                subject: self.operand(subject, depth),
                slot: depth,
                clauses: self.clauses_on(
                    depth,
                    clauses,
                    Site { depth: depth + 1, ..site },
                    is_tail,
                ),
            }),
            ExprKind::Finally(parts) => Operand::new(Finally {
                subject: self.operand(&parts[0], depth),
                slot: depth,
                body: self.operand(&parts[1], depth + 2),
            }),
            ExprKind::Escape(token, body) => {
                self.slots.insert(*token, depth);
                Operand::new(Escape(self.operand(body, depth + 1), site))
            }
            ExprKind::Leave(_) => Operand::new(Leave(expr.span)),
            ExprKind::Foreign(id) => Operand::new(CallForeign(*id, site)),
            ExprKind::FailedAssertion => Operand::new(FailedAssertion(Vec::new(), expr.span)),
            ExprKind::Provisional(global, readings) => {
                let readings = readings.each_ref().map(|expr| self.lower(expr, depth, is_tail));
                Operand::new(Provisional(*global, readings))
            }
            ExprKind::Rejected(why) => Operand::new(Rejected(why.clone(), expr.span)),
            _ => self.lower(expr, depth, is_tail),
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
}

fn after(stores: Vec<Store>, last: Operand) -> Operand {
    if stores.is_empty() { last } else { sequence(stores, last) }
}
