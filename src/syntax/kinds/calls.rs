//! Evaluates calls on sets. A call fails only if every function that it may call fails.

use std::rc::Rc;

use super::context::{Code, ContextId, Key, Summary};
use super::failure::{Cause, Failure, Fault, Mistake, Site};
use super::flow::reached;
use super::members::{Kinds, Needs, Object, Set, Several};
use super::solver::{Place, Solver, World};
use super::trials::Doubt;
use crate::syntax::ast::{Expr, ExprKind, FunctionId};
use crate::syntax::source::Span;

/// A call that does not surely fault.
#[derive(Default)]
pub struct Effect {
    pub result: Set,
    /// What each argument, and then each captured value, must have been if the call has returned.
    pub needs: Needs,
    pub callbacks: Vec<(Set, Option<Rc<Fault>>)>,
}

impl Effect {
    pub fn new(result: Set, needs: Needs) -> Self {
        Self { result, needs, callbacks: Vec::new() }
    }
}

pub type Outcome = Result<Effect, Cause>;

impl From<Mistake> for Cause {
    fn from(mistake: Mistake) -> Self {
        Self::Mistake(mistake)
    }
}

impl<'p> Solver<'p> {
    pub fn call(&mut self, form: &'p Expr, callee: &'p Expr, arguments: &'p [Expr]) -> Option<Set> {
        let (function, sets) = (self.value(callee)?, self.values(arguments)?);
        let outcome = match callee.kind {
            ExprKind::Primitive(primitive) => self.primitive(primitive, &sets, form.span),
            _ => self.apply(function, &sets, form.span),
        };
        // A call that has been reported must not make the sites in its callee guilty too.
        if !self.forgiven.is_empty() && self.forgiven.contains(&Site::Operation(form.span)) {
            self.frame.called.clear();
        }
        if matches!(callee.kind, ExprKind::Local(_)) {
            let fault = outcome.as_ref().err().map(|cause| self.fault(form.span, cause.clone()));
            if !matches!(outcome, Ok(Effect { result: Set::NEVER, .. })) {
                self.note_callback(function, fault);
            }
        }
        let result = self.conclude(outcome, form, (callee, function), (arguments, &sets))?.result;
        self.narrow(callee, Kinds::FUNCTION, form.span);
        reached(result)
    }

    pub fn run_loop(
        &mut self,
        form: &'p Expr,
        id: FunctionId,
        arguments: &'p [Expr],
    ) -> Option<Set> {
        let (sets, function) = (self.values(arguments)?, self.close_over(id));
        let outcome = self.apply(function, &sets, form.span);
        let effect = self.conclude(outcome, form, (form, function), (arguments, &sets))?;
        let captures = &self.program.functions[id].captures;
        for (local, need) in captures.iter().zip(effect.needs.iter().skip(arguments.len())) {
            self.narrow(&Expr { kind: ExprKind::Local(*local), span: form.span }, *need, form.span);
        }
        reached(effect.result)
    }

    /// Records how the call `form` has turned out, and narrows its arguments.
    fn conclude(
        &mut self,
        outcome: Outcome,
        form: &'p Expr,
        (callee, function): (&Expr, Set),
        (arguments, sets): (&'p [Expr], &[Set]),
    ) -> Option<Effect> {
        self.frame.callees.extend(self.frame.called.drain(..).map(|context| (context, form)));
        let failure = |solver: &Self, cause| {
            let operands = arguments.iter().zip(sets).map(|(it, set)| solver.operand(it, *set));
            let callee = Some(solver.operand(callee, function));
            Failure::new(solver.fault(form.span, cause), callee, operands.collect())
        };
        let effect = match outcome {
            Ok(effect) => effect,
            Err(cause) => {
                let result = reached(self.record(failure(self, cause)))?;
                return Some(Effect::new(result, Needs::new()));
            }
        };
        let mut failing = None;
        for (callback, fault) in &effect.callbacks {
            // A function of the user's may choose between callbacks by what it is given.
            if !self.note_callback(*callback, fault.clone())
                && sets.contains(callback)
                && !self.may_be_users(function)
            {
                failing = failing.or(fault.clone().map(Cause::Callback));
            }
        }
        match failing.or_else(|| self.miscounted_template(function, sets).map(Cause::Mistake)) {
            Some(cause) => _ = self.record(failure(self, cause)),
            None => self.pass(Site::Operation(form.span)),
        }
        for ((argument, set), need) in arguments.iter().zip(sets).zip(&effect.needs) {
            if self.fits_only_as_zero(argument, *set, need.kinds)
                && !self.may_be_a_flag(*set, function)
            {
                self.doubt(argument, Doubt::Operand);
            }
            self.narrow(argument, *need, form.span);
        }
        Some(effect)
    }

    /// A variable that starts as 0 may be the empty list at first, and an integer later.
    pub fn fits_only_as_zero(&self, operand: &Expr, set: Set, needed: Kinds) -> bool {
        let may_change = || match operand.kind {
            ExprKind::Global(id) => !self.program.globals[id].is_set_once,
            ExprKind::Local(id) => self.survey.is_assigned[id],
            _ => false,
        };
        self.sets.kinds(set) & needed == Kinds::ZERO && self.is_open_ended(set) && !may_change()
    }

    /// An integer may tell one of the user's functions whether to use its other arguments.
    fn may_be_a_flag(&self, argument: Set, function: Set) -> bool {
        self.sets.kinds(argument) == Kinds::INTEGER && self.may_be_users(function)
    }

    fn may_be_users(&self, function: Set) -> bool {
        let is_users = |object: &Object| matches!(object, Object::Closure(id, _) if self.survey.functions[*id].is_users);
        self.sets.members(function).objects.iter().any(is_users)
    }

    /// Notes a call of `function` if that is an input of the current context, and gives whether it is.
    fn note_callback(&mut self, function: Set, fault: Option<Rc<Fault>>) -> bool {
        let Code::Function(key) = &self.contexts[self.frame.context].code else { return false };
        let is_input =
            self.sets.kinds(function) == Kinds::FUNCTION && key.inputs.contains(&function);
        let callbacks = &mut self.frame.summary.callbacks;
        match callbacks.iter_mut().find(|(other, _)| *other == function) {
            Some((_, earlier)) => _ = earlier.take_if(|_| fault.is_none()),
            None => callbacks.extend(is_input.then_some((function, fault))),
        }
        is_input
    }

    pub fn apply(&mut self, function: Set, arguments: &[Set], site: Span) -> Outcome {
        let members = self.sets.members(function);
        if members.unknown.contains(Kinds::FUNCTION) {
            arguments.iter().for_each(|argument| self.sets.escape(*argument));
            self.frame.summary.may_stop = true;
            return Ok(Effect::new(Set::ANY, Needs::new()));
        }
        let mut joined = None;
        self.sets.work += members.objects.len().saturating_sub(1);
        for object in members.objects.iter().filter(|object| object.kind() == Kinds::FUNCTION) {
            joined = Some(match (joined, self.apply_one(object, arguments, site)) {
                (Some(Ok(Effect { result, .. })), Ok(other)) => {
                    Ok(Effect::new(self.sets.join(result, other.result), Needs::new()))
                }
                (Some(earlier), Err(_)) => earlier,
                (_, outcome) => outcome,
            });
        }
        joined.unwrap_or(Err(Mistake::NotAFunction(function).into()))
    }

    /// Like `apply`, but an operator may have any number of operands, as when it is named.
    pub fn apply_by_name(&mut self, function: Set, arguments: &[Set], site: Span) -> Outcome {
        match self.sets.members(function).objects[..] {
            [Object::Primitive(primitive)] if primitive.accepts_by_name(arguments.len()) => {
                self.primitive(primitive, arguments, site)
            }
            _ => self.apply(function, arguments, site),
        }
    }

    pub fn parameter_count(&self, function: &Object) -> usize {
        match function {
            Object::Closure(id, _) => self.program.functions[*id].parameters.len(),
            Object::Primitive(primitive) => primitive.parameter_count(),
            _ => 0,
        }
    }

    fn apply_one(&mut self, function: &Object, arguments: &[Set], site: Span) -> Outcome {
        if self.parameter_count(function) != arguments.len() {
            return Err(Mistake::Arity(function.clone(), arguments.len()).into());
        }
        let (id, captures) = match function {
            Object::Closure(id, captures) if self.is_flattened(*id, captures) => {
                let closures = self.read_at(Place::DeepClosures(*id));
                return match self.sets.members(closures).objects.first() {
                    Some(closure) => self.apply_one(closure, arguments, site),
                    None => Ok(Effect::default()),
                };
            }
            Object::Closure(id, captures) => (*id, captures),
            Object::Primitive(primitive) => return self.primitive(*primitive, arguments, site),
            _ => return Ok(Effect::default()),
        };
        let mut arguments = Several::from_slice(arguments);
        match self.program.functions[id].body.kind {
            ExprKind::Operate(record, operation, _) => {
                return self.operate(record, operation, &arguments, site);
            }
            ExprKind::Foreign(declaration) => return self.call_c(declaration, &arguments),
            _ if self.survey.formatter == Some(id) => self.fill_template(&mut arguments)?,
            _ => {}
        }
        let key = self.key_for(id, &arguments, captures, site);
        if !self.has_room_for(&key) {
            self.frame.summary.may_stop = true;
            return Ok(Effect::new(Set::ANY, Needs::new()));
        }
        let context = self.context_for(key, Some(site));
        let summary = self.summary_of(context);
        if let Some(fault) = summary.certain_fault() {
            return Err(Cause::Within(fault.clone()));
        }
        let Summary { result, needs, callbacks, may_stop, .. } = &*summary;
        self.frame.summary.may_stop |= may_stop;
        Ok(Effect { result: *result, needs: needs.clone(), callbacks: callbacks.clone() })
    }

    fn key_for(&mut self, id: FunctionId, arguments: &[Set], captures: &[Set], site: Span) -> Key {
        let caller = &self.contexts[self.frame.context];
        let own_inputs = match &caller.code {
            Code::Function(key) if key.function == id => Some(key.inputs.clone()),
            _ => None,
        };
        let outline = self.survey.functions[id];
        // What the user's global functions do with particular arguments is left to the closed world.
        if self.world == World::Open && caller.is_users && outline.is_users && outline.is_global {
            return Key {
                function: id,
                inputs: arguments.iter().map(|_| Set::ANY).collect(),
                birthplace: None,
            };
        }
        let birthplace = outline.is_constructor.then(|| self.birthplace(site));
        let mut inputs = Several::new();
        for (index, local) in self.program.functions[id].parameters.iter().enumerate() {
            let mut set = self.as_input(*local, arguments[index]);
            // A list that changes from one turn to the next would need a context for each length.
            let has_changed = own_inputs.as_ref().is_some_and(|inputs| inputs[index] != set);
            if has_changed && self.sets.spine_length(set) > 1 {
                set = self.sets.collapse(set);
            }
            inputs.push(set);
        }
        inputs.extend_from_slice(captures);
        Key { function: id, inputs, birthplace }
    }

    /// Analyses a call of a closure by unknown code, which may pass it anything.
    pub fn call_from_outside(&mut self, id: FunctionId, captures: &[Set]) {
        match self.program.functions[id].body.kind {
            ExprKind::Operate(record, operation, _) => self.operate_from_outside(record, operation),
            ExprKind::Foreign(_) => {}
            _ => {
                let context = self.generic_context(id, captures);
                (self.contexts[context].escapes, self.contexts[context].is_start) = (true, true);
                self.sets.escape(self.contexts[context].summary.result);
            }
        }
    }

    /// The context in which the arguments may be anything.
    pub fn generic_context(&mut self, id: FunctionId, captures: &[Set]) -> ContextId {
        let arguments = self.program.functions[id].parameters.iter().map(|_| Set::ANY);
        let inputs = arguments.chain(captures.iter().copied()).collect();
        self.context_for(Key { function: id, inputs, birthplace: None }, None)
    }
}
