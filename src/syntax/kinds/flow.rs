//! Evaluates an expression on sets in place of values. A path that cannot be taken is not followed,
//! and a local is narrowed by each test and use of it.
//!
//! Inside this module `None` stands for the empty set, so that `?` leaves a path that cannot go on.

use super::context::{Code, Key};
use super::failure::{Mistake, Site};
use super::locals::{Binding, Origin};
use super::members::{Kinds, Need, Object, Set, Several};
use super::solver::{Place, Solver};
use super::trials::Doubt;
use crate::syntax::ast::{Expr, ExprKind, FunctionId, GlobalId, LocalId, Meaning};
use crate::syntax::primitive::Primitive;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;
use crate::syntax::stack::with_some_room;

pub fn reached(set: Set) -> Option<Set> {
    (set != Set::NEVER).then_some(set)
}

impl<'p> Solver<'p> {
    /// Evaluates the code of the current frame.
    pub fn evaluate_context(&mut self) -> Set {
        let mark = self.locals.mark();
        let result = match self.contexts[self.frame.context].code.clone() {
            Code::Root(expr) => self.value(expr).unwrap_or(Set::NEVER),
            Code::Function(key) => self.body(&key),
        };
        self.locals.undo_to(mark);
        result
    }

    /// Evaluates a function in one context, and notes what it has needed of its inputs.
    fn body(&mut self, key: &Key) -> Set {
        let function = &self.program.functions[key.function];
        let inputs = || function.parameters.iter().chain(&function.captures);
        let captures = &key.inputs[function.parameters.len()..];
        let group = function.itself.map(|local| (local, key.function));
        for (local, id) in group.iter().chain(&function.siblings) {
            let closure = self.sets.of_object(Object::Closure(*id, captures.into()));
            self.bind_name(*local, closure);
        }
        for (index, (local, set)) in inputs().zip(&*key.inputs).enumerate() {
            if index < function.parameters.len() || !self.survey.is_assigned[*local] {
                self.bind_name(*local, *set);
            }
        }
        let result = self.value(&function.body).unwrap_or(Set::NEVER);
        self.frame.summary.needs =
            inputs().map(|local| self.sets.as_need(self.locals.get(*local).set)).collect();
        // Such a function is often one of several that a call may lead to.
        if function.name.is_none() {
            self.doubt(&function.body, Doubt::Result);
        }
        self.finish_list(result)
    }

    pub fn bind_name(&mut self, local: LocalId, set: Set) {
        self.bind(local, set, Origin::Name(self.program.locals[local]));
    }

    /// A local that can change is in a cell, and nothing is known of it at any one point.
    fn bind(&mut self, local: LocalId, set: Set, origin: Origin) {
        if self.survey.is_assigned[local] {
            self.assign(local, set);
        } else {
            self.locals.bind(local, set, origin);
        }
    }

    fn assign(&mut self, local: LocalId, set: Set) {
        let cell = self.cell(Place::Local(local));
        self.store_changeable(cell, set);
    }

    pub fn value(&mut self, expr: &'p Expr) -> Option<Set> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let set = match &expr.kind {
            ExprKind::Integer(integer) => self.sets.of_integer(*integer),
            ExprKind::Float(_) => self.sets.of_kinds(Kinds::FLOAT),
            ExprKind::Literal(id) => self.sets.of_literal(*id),
            ExprKind::Local(local) if self.survey.is_assigned[*local] => {
                let cell = self.cell(Place::Local(*local));
                self.read_changeable(cell)
            }
            ExprKind::Local(local) => self.locals.get(*local).set,
            ExprKind::Global(global) => self.global(*global, expr.span),
            ExprKind::Primitive(primitive) => self.sets.of_object(Object::Primitive(*primitive)),
            ExprKind::Fun(id) => {
                let closure = self.close_over(*id);
                self.closures[*id] = self.sets.join(self.closures[*id], closure);
                closure
            }
            ExprKind::Foreign(id) => self.foreign_result(*id),
            ExprKind::FailedAssertion => Set::NEVER,
            ExprKind::Operate(..) | ExprKind::Provisional(..) | ExprKind::Rejected(_) => Set::ANY,
            _ => with_some_room(|| self.compound(expr))?,
        };
        reached(if self.frame.trial.is_some() { self.on_trial(expr, set) } else { set })
    }

    pub fn values(&mut self, exprs: &'p [Expr]) -> Option<Several> {
        let mut sets = Several::new();
        for expr in exprs {
            sets.push(self.value(expr)?);
        }
        Some(sets)
    }

    fn compound(&mut self, expr: &'p Expr) -> Option<Set> {
        match &expr.kind {
            ExprKind::Def(global, value) => self.define(*global, value),
            ExprKind::Assign(parts) if let ExprKind::Local(local) = parts[0].kind => {
                self.value(&parts[1]).inspect(|set| self.assign(local, *set))
            }
            ExprKind::Do(effects, last) => {
                effects.iter().try_for_each(|effect| self.value(effect).map(drop))?;
                self.value(last)
            }
            ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body) => {
                for (local, value) in bindings {
                    let set = self.value(value)?;
                    self.bind(*local, set, Origin::Value(value.span));
                }
                self.value(body)
            }
            ExprKind::Cond(clauses, otherwise) => self.cond(clauses, otherwise),
            ExprKind::And(leading, last) => self.chain(leading, last, true),
            ExprKind::Or(leading, last) => self.chain(leading, last, false),
            ExprKind::Call(callee, arguments) => self.call(expr, callee, arguments),
            ExprKind::Loop(id, arguments) => self.run_loop(expr, *id, arguments),
            ExprKind::List(items) => {
                let items = self.values(items)?;
                Some(items.into_iter().rfold(Set::ZERO, |rest, item| self.sets.cons(item, rest)))
            }
            ExprKind::Vector(items) => {
                let items = self.values(items)?;
                Some(self.vector_of(expr.span, &items))
            }
            ExprKind::For(counter, parts) => self.count(expr, *counter, parts),
            ExprKind::Match(subject, clauses) => self.match_clauses(expr, subject, clauses),
            ExprKind::Error(message) => self.error(expr, message),
            ExprKind::Debug(value, _) => self.value(value),
            ExprKind::Raise(record) => self.raise(expr, record),
            ExprKind::Try(subject, clauses) => self.attempt(subject, clauses),
            ExprKind::Finally(parts) => self.finally(parts),
            ExprKind::Escape(token, body) => self.escape(*token, body),
            ExprKind::Leave(parts) => self.leave(parts),
            _ => Some(Set::ANY),
        }
    }

    pub fn close_over(&mut self, id: FunctionId) -> Set {
        let captures = self.program.functions[id].captures.iter();
        let captures: Several =
            captures.map(|it| self.as_input(*it, self.locals.get(*it).set)).collect();
        self.sets.closure(id, &captures)
    }

    /// `set`, without the constants that would make contexts for `local` to no purpose.
    pub fn as_input(&mut self, local: LocalId, set: Set) -> Set {
        if self.survey.is_inspected[local] { set } else { self.sets.without_constants(set) }
    }

    fn define(&mut self, global: GlobalId, value: &'p Expr) -> Option<Set> {
        let (set, cell) = (self.value(value)?, self.cell(Place::Global(global)));
        let is_set_once = self.program.globals[global].is_set_once;
        if is_set_once {
            self.store(cell, set)
        } else {
            self.store_changeable(cell, set)
        }
        Some(set)
    }

    fn global(&mut self, id: GlobalId, place: Span) -> Set {
        let (global, cell) = (&self.program.globals[id], self.cell(Place::Global(id)));
        let definition = self.survey.definitions[id];
        let own = match definition {
            Some(Expr { kind: ExprKind::Fun(function), .. })
                if self.survey.functions[*function].is_global
                    && self.closures[*function] != Set::NEVER =>
            {
                self.closures[*function]
            }
            Some(_) => self.read(cell),
            // A host supplies it.
            None if global.span.is_none() => Set::ANY,
            None => self.read_changeable(cell),
        };
        let is_replaced = Some(place) > global.span
            && definition.is_some_and(|value| matches!(value.kind, ExprKind::Fun(_)));
        let inherited = match self.survey.inherited.get(&id).filter(|_| !is_replaced) {
            Some(Meaning::Global(other)) => self.global(*other, Span { file: 0, start: 0, end: 0 }),
            Some(Meaning::Primitive(primitive)) => {
                self.sets.of_object(Object::Primitive(*primitive))
            }
            None => Set::NEVER,
        };
        self.sets.join(own, inherited)
    }

    /// If `expr` is a local, keeps only those of its values that meet `need`, because of `cause`.
    pub fn narrow(&mut self, expr: &Expr, need: impl Into<Need>, cause: Span) {
        if let ExprKind::Local(local) = expr.kind {
            let set = self.sets.restrict(self.locals.get(local).set, need);
            self.narrow_to(local, set, cause);
        }
    }

    pub fn narrow_to(&mut self, local: LocalId, set: Set, cause: Span) {
        if self.survey.is_assigned[local] {
            return;
        }
        let old = self.locals.get(local);
        let only_drops_zero = self.sets.kinds(old.set) - Kinds::ZERO == self.sets.kinds(set)
            && !self.sets.members(old.set).has_any_record();
        let origin = if only_drops_zero { old.origin } else { Origin::Use(cause) };
        self.locals.narrow(local, Binding { set, origin });
    }

    fn condition(&mut self, condition: &'p Expr) -> Option<Set> {
        let set = self.value(condition)?;
        if self.sets.kinds(set) == Kinds::FLOAT {
            let operands = vec![self.operand(condition, set)];
            return reached(self.fail(condition.span, Mistake::Condition(set), operands));
        }
        self.pass(Site::Test(condition.span));
        Some(self.sets.restrict(set, !Kinds::FLOAT))
    }

    /// The part of a condition's value that has this `truth`. The locals are narrowed to fit.
    fn branch(&mut self, condition: &'p Expr, set: Set, truth: bool) -> Option<Set> {
        let part =
            reached(self.sets.restrict(set, if truth { !Kinds::ZERO } else { Kinds::ZERO }))?;
        self.assume(condition, truth);
        Some(part)
    }

    fn assume(&mut self, condition: &'p Expr, truth: bool) {
        let span = condition.span;
        match &condition.kind {
            ExprKind::Local(_) => {
                let kinds = if truth { !(Kinds::ZERO | Kinds::FLOAT) } else { Kinds::ZERO };
                self.narrow(condition, kinds, span);
            }
            ExprKind::And(leading, last) | ExprKind::Or(leading, last)
                if truth == matches!(condition.kind, ExprKind::And(..)) =>
            {
                leading.iter().chain([&**last]).for_each(|part| self.assume(part, truth));
            }
            ExprKind::Call(callee, arguments) => match (self.only_function(callee), &arguments[..])
            {
                (Some(Object::Primitive(Primitive::Not)), [opposite]) => {
                    self.assume(opposite, !truth)
                }
                (Some(Object::Primitive(Primitive::Equal)), [a, b]) => {
                    self.assume_equality(a, b, truth, span);
                    self.assume_equality(b, a, truth, span);
                }
                (Some(Object::Closure(id, _)), [Expr { kind: ExprKind::Local(local), .. }])
                    if let ExprKind::Operate(record, Operation::Test, _) =
                        self.program.functions[id].body.kind =>
                {
                    let old = self.locals.get(*local).set;
                    let set = match truth {
                        true => self.sets.restrict(old, Need::record(record)),
                        false => self.sets.without_record(old, record),
                    };
                    self.narrow_to(*local, set, span);
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn assume_equality(&mut self, subject: &Expr, other: &'p Expr, truth: bool, cause: Span) {
        let (ExprKind::Local(local), Some(other)) = (&subject.kind, self.peek(other)) else {
            return;
        };
        let (equal, unequal) = self.split_by_equality(self.locals.get(*local).set, other);
        self.narrow_to(*local, if truth { equal } else { unequal }, cause);
    }

    /// The members of `subject` that may be `=` to one of `other`, and those that may not be.
    pub fn split_by_equality(&mut self, subject: Set, other: Set) -> (Set, Set) {
        let integer = self.sets.only_integer(other);
        let equal = match integer {
            _ if !self.sets.may_be_equal(subject, other) => Set::NEVER,
            Some(_) => other,
            None => self.sets.restrict(subject, self.sets.as_need(other)),
        };
        (equal, integer.map_or(subject, |integer| self.sets.without_integer(subject, integer)))
    }

    /// The value of `expr`, if it is a name or an integer, and so can be evaluated twice.
    fn peek(&mut self, expr: &'p Expr) -> Option<Set> {
        use ExprKind::{Global, Integer, Local, Primitive};
        matches!(expr.kind, Global(_) | Integer(_) | Local(_) | Primitive(_))
            .then(|| self.value(expr))?
    }

    fn only_function(&mut self, callee: &'p Expr) -> Option<Object> {
        let set = self.peek(callee)?;
        let members = self.sets.members(set);
        members.objects.first().filter(|_| members.objects.len() == 1).cloned()
    }

    fn cond(&mut self, clauses: &'p [(Expr, Expr)], otherwise: &'p Expr) -> Option<Set> {
        self.branching(|solver, merge| {
            for (condition, result) in clauses {
                let set = solver.condition(condition)?;
                solver.path(merge, |it| {
                    it.branch(condition, set, true).and_then(|_| it.outcome(result))
                })?;
                solver.branch(condition, set, false)?;
            }
            solver.outcome(otherwise)
        })
    }

    /// An `and` or an `or`, which goes on while its parts have this `truth`.
    fn chain(&mut self, leading: &'p [Expr], last: &'p Expr, truth: bool) -> Option<Set> {
        self.branching(|solver, merge| {
            for condition in leading {
                let set = solver.condition(condition)?;
                solver.frame.branches.extend((!truth).then_some((condition, set)));
                solver.path(merge, |it| it.branch(condition, set, !truth))?;
                solver.branch(condition, set, truth)?;
            }
            solver.outcome(last)
        })
    }

    fn count(&mut self, form: &Expr, counter: LocalId, parts: &'p [Expr; 3]) -> Option<Set> {
        let [start, end, body] = parts;
        let (first, limit) = (self.value(start)?, self.value(end)?);
        let kinds = self.ordered_kinds(first, limit);
        if kinds.is_empty() {
            let operands = vec![self.operand(start, first), self.operand(end, limit)];
            return reached(self.fail(form.span, Mistake::Range(first, limit), operands));
        }
        self.pass(Site::Operation(form.span));
        self.narrow(start, kinds, form.span);
        self.narrow(end, kinds, form.span);
        let bounds = self.sets.only_integer(first).zip(self.sets.only_integer(limit));
        let (mark, set) = (self.locals.mark(), self.sets.of_kinds(kinds));
        self.bind_name(counter, set);
        match bounds.map(|(first, limit)| first < limit) {
            Some(true) => _ = self.value(body)?,
            Some(false) => {}
            None => {
                let was_past_target = self.is_past_target();
                if self.value(body).is_none() && self.is_past_target() != was_past_target {
                    return None;
                }
                self.locals.undo_to(mark);
            }
        }
        Some(Set::ZERO)
    }
}
