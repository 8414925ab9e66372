//! Finds the expressions whose value is sure to cause a fault further on:
//!
//!   (def (divide a b) (if (= b 0) "division by zero" (make-number (/ a b))))
//!   (number-value (divide a b))
//!
//! The fixpoint joins the two branches, and the join passes. So a doubtful expression is put on
//! trial. Its function is evaluated again, along only the paths through that expression. If the
//! function gives the value back, each call of the function is tried in the same way.

use std::collections::BTreeMap;
use std::ptr;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::blame::Verdict;
use super::context::{Code, ContextId, Frame};
use super::failure::{Cause, Failure, Fault, Operand, Site};
use super::members::{Kinds, Set};
use super::solver::{Solver, World};
use crate::syntax::ast::{Expr, ExprKind};

/// A value is followed out of this many functions.
const MOST_RETURNS: usize = 12;
/// A trial may make this many contexts. After that, a new call may do anything.
const MOST_NEW_CONTEXTS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    /// It is a branch, and the other branches give other kinds.
    Result,
    /// It is a list or an integer, and is used in a way that only 0 would survive.
    Operand,
}

/// The state of a frame that follows only the paths through `target`.
pub struct Trial<'p> {
    target: &'p Expr,
    /// What the target gives, if not its own value.
    stand_in: Option<Set>,
    /// Its value, once the evaluation has got there.
    given: Option<Operand>,
    has_dropped_zero: bool,
}

#[derive(Clone)]
enum Finding {
    NotReached,
    MayPass,
    Faults(Failure),
}

#[derive(Default)]
struct Court<'p> {
    /// The calls that lead to each context.
    calls: FxHashMap<ContextId, Vec<(ContextId, &'p Expr)>>,
    /// What comes of a context's giving a set.
    returns: FxHashMap<(ContextId, Set), Finding>,
    /// Whether to solve the contexts that a trial makes. Without that a trial is quick, and can
    /// clear an expression, but may find a fault that is not sure.
    is_thorough: bool,
}

impl<'p> Solver<'p> {
    pub fn doubt(&mut self, expr: &'p Expr, doubt: Doubt) {
        if self.world == World::Closed && self.contexts[self.frame.context].is_users {
            self.frame.doubts.push((expr, doubt));
        }
    }

    /// Whether `set` is a list or an integer, of which 0 is just one of many.
    pub fn is_open_ended(&self, set: Set) -> bool {
        match self.sets.kinds(set) {
            Kinds::INTEGER => matches!(self.sets.members(set).integers[..], [] | [1]),
            kinds => kinds == Kinds::PAIR | Kinds::ZERO,
        }
    }

    pub fn is_past_target(&self) -> bool {
        self.frame.trial.as_ref().is_some_and(|trial| trial.given.is_some())
    }

    /// What `expr` gives in a trial, where it would otherwise give `set`.
    pub fn on_trial(&mut self, expr: &Expr, set: Set) -> Set {
        let Some(mut trial) = self.frame.trial.take_if(|trial| ptr::eq(trial.target, expr)) else {
            return set;
        };
        if set != Set::NEVER && (set != Set::ZERO || trial.stand_in.is_some()) {
            trial.has_dropped_zero = trial.stand_in.is_none() && self.is_open_ended(set);
            let kinds = if trial.has_dropped_zero { !Kinds::ZERO } else { Kinds::all() };
            let given = self.sets.restrict(trial.stand_in.unwrap_or(set), kinds);
            trial.given = Some(self.operand(expr, given));
            (self.frame.summary, self.frame.failures) = Default::default();
        }
        let given = trial.given.as_ref().map_or(Set::NEVER, |given| given.set);
        self.frame.trial = Some(trial);
        given
    }

    /// Gives the doubtful expressions that lead to a fault in every context, and forgives them.
    pub fn try_doubts(&mut self) -> Vec<Verdict> {
        let (mut court, mut doubts) = (Court::default(), BTreeMap::new());
        let mut is_live = vec![false; self.contexts.len()];
        for id in self.live_contexts() {
            let context = &self.contexts[id];
            is_live[id] = true;
            for (callee, form) in &context.callees {
                court.calls.entry(*callee).or_default().push((id, *form));
            }
            doubts.extend(
                context.doubts.iter().map(|(expr, doubt)| (expr.span, (*expr, *doubt, id))),
            );
        }
        let mut verdicts: Vec<Verdict> = Vec::new();
        for (span, (expr, doubt, first)) in doubts {
            let others = match &self.contexts[first].code {
                Code::Function(key) => &self.contexts_of[key.function][..],
                Code::Root(_) => &[],
            };
            let others = others.iter().copied().filter(|id| is_live[*id] && *id != first);
            let contexts: Vec<_> = [first].into_iter().chain(others).collect();
            if self.forgiven.contains(&Site::Value(span))
                || self.try_everywhere(expr, doubt, &contexts, &mut court).is_none()
            {
                continue;
            }
            let mut retrial = Court {
                calls: std::mem::take(&mut court.calls),
                is_thorough: true,
                ..Court::default()
            };
            let failure = self.try_everywhere(expr, doubt, &contexts, &mut retrial);
            court.calls = retrial.calls;
            if let Some(failure) = failure {
                self.forgiven.insert(Site::Value(span));
                contexts.into_iter().for_each(|id| self.enqueue(id));
                // Of two expressions that are one inside the other, the inner is the closer place.
                verdicts.retain(|outer| !outer.failure.fault.span.contains(failure.fault.span));
                verdicts.push(self.judge(failure));
            }
        }
        verdicts
    }

    fn try_everywhere(
        &mut self,
        expr: &'p Expr,
        doubt: Doubt,
        contexts: &[ContextId],
        court: &mut Court<'p>,
    ) -> Option<Failure> {
        let mut found = None;
        for &context in contexts {
            let (trial, finding) = self.try_in(context, (expr, None), court, 0);
            let (mut failure, given) = match (finding, trial.given) {
                (Finding::MayPass, _) => return None,
                (Finding::Faults(failure), Some(given)) => (failure, given),
                _ => continue,
            };
            // The 0 among some lists may be meant as a number, and a branch may give no integer but 0.
            let may_be_meant = match self.sets.kinds(given.set) {
                Kinds::PAIR => failure.fault.mistake().may_want_an_integer(),
                _ => doubt == Doubt::Result,
            };
            if (trial.has_dropped_zero && may_be_meant) || !self.is_credible(&failure) {
                return None;
            }
            let is_operand = failure.operands.iter().any(|operand| operand.span == expr.span);
            if doubt == Doubt::Result || !is_operand {
                let cause = Cause::Later(failure.fault);
                let fault = Rc::new(Fault::new(expr.span, context, cause));
                failure = Failure::new(fault, None, vec![given]);
            }
            failure.spared_zero = trial.has_dropped_zero.then_some(expr.span);
            found = found.or(Some(failure));
        }
        found
    }

    fn try_in(
        &mut self,
        context: ContextId,
        target: (&'p Expr, Option<Set>),
        court: &mut Court<'p>,
        returns: usize,
    ) -> (Trial<'p>, Finding) {
        let (result, frame) = self.suppose(|solver| {
            let count = solver.contexts.len();
            solver.most_contexts = count + MOST_NEW_CONTEXTS;
            if court.is_thorough {
                solver.follow(context, target);
                solver.contexts[count..].iter_mut().for_each(|it| it.is_start = true);
                solver.solve();
                solver.most_contexts = solver.contexts.len();
            }
            solver.follow(context, target)
        });
        let Frame { trial: Some(trial), summary, failures, .. } = frame else {
            unreachable!("`follow` sets a trial")
        };
        let finding = match summary.fault {
            _ if self.steps_left == 0 => Finding::MayPass,
            _ if trial.given.is_none() => Finding::NotReached,
            _ if summary.may_stop => Finding::MayPass,
            _ if result != Set::NEVER => {
                let given = trial.given.as_ref().map_or(Set::NEVER, |it| it.set);
                let is_news = self.sets.join(result, given) == given;
                if is_news {
                    self.try_return(context, result, court, returns + 1)
                } else {
                    Finding::MayPass
                }
            }
            Some(fault) => {
                let failure = failures.into_iter().find(|it| Rc::ptr_eq(&it.fault, &fault));
                Finding::Faults(failure.unwrap_or_else(|| Failure::new(fault, None, Vec::new())))
            }
            None => Finding::MayPass,
        };
        (trial, finding)
    }

    fn follow(
        &mut self,
        context: ContextId,
        (target, stand_in): (&'p Expr, Option<Set>),
    ) -> (Set, Frame<'p>) {
        let trial = Trial { target, stand_in, given: None, has_dropped_zero: false };
        self.frame = Frame { trial: Some(trial), ..Frame::of(context) };
        let result = self.evaluate_context();
        (result, std::mem::take(&mut self.frame))
    }

    /// What comes of it if `context` gives `result`.
    fn try_return(
        &mut self,
        context: ContextId,
        result: Set,
        court: &mut Court<'p>,
        returns: usize,
    ) -> Finding {
        let is_exported = matches!(&self.contexts[context].code, Code::Function(key)
            if self.survey.is_library && self.survey.functions[key.function].is_users && self.survey.functions[key.function].is_global);
        if self.contexts[context].is_start || is_exported || returns > MOST_RETURNS {
            return Finding::MayPass;
        }
        if let Some(finding) = court.returns.get(&(context, result)) {
            return finding.clone();
        }
        // A recursive call that gives the value back again adds nothing.
        court.returns.insert((context, result), Finding::NotReached);
        let mut all = Finding::NotReached;
        for (caller, form) in court.calls.get(&context).cloned().unwrap_or_default() {
            // A constant argument may rule the branch out, in a way that the analysis cannot follow.
            let is_constant =
                |it: &Expr| matches!(it.kind, ExprKind::Literal(_) | ExprKind::Integer(_));
            let has_constant = matches!(&form.kind, ExprKind::Call(_, arguments) if arguments.iter().any(is_constant));
            let finding = match has_constant && returns == 1 {
                true => Finding::MayPass,
                false => self.try_in(caller, (form, Some(result)), court, returns).1,
            };
            match finding {
                Finding::MayPass => {
                    all = Finding::MayPass;
                    break;
                }
                finding if matches!(all, Finding::NotReached) => all = finding,
                _ => {}
            }
        }
        court.returns.insert((context, result), all.clone());
        all
    }
}
