//! Chooses which failures to report.
//!
//! A site is guilty if it fails in every context that reaches it. One mistake may make a whole chain
//! of sites guilty, from a call down to a primitive. The warning goes to the call that brings in the
//! wrong value: the innermost one that fails whatever its own function is given.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Code, ContextId, Frame};
use super::failure::{Cause, Failure, Fault, Mistake, Operand, Site};
use super::members::{Kinds, Set};
use super::solver::{Solver, World};

pub struct Verdict {
    pub failure: Failure,
    /// The indexes of the operands that are to blame.
    pub culprits: Vec<usize>,
}

impl Solver<'_> {
    /// Gives the failures to report, and forgives them, so that the next call can find the next ones.
    pub fn next_verdicts(&mut self) -> Vec<Verdict> {
        if !self.solve_all() {
            return Vec::new();
        }
        let verdicts = self.blame();
        if verdicts.is_empty() { self.try_doubts() } else { verdicts }
    }

    fn blame(&mut self) -> Vec<Verdict> {
        let guilty = self.guilty();
        // In the open world every function has been given anything, so a guilty site in one needs no
        // help from its callers.
        let is_open = self.world == World::Open;
        let in_named_function = |it: &&Failure| match &self.contexts[it.fault.context].code {
            Code::Function(key) => self.program.functions[key.function].name.is_some(),
            Code::Root(_) => false,
        };
        let own = guilty.values().filter(|_| is_open).filter(in_named_function);
        let mut is_own: FxHashMap<_, _> = own.map(|it| (it.fault.site(), true)).collect();
        let mut outermost = Vec::new();
        let mut covered = FxHashSet::default();
        for failure in guilty.values() {
            let mut inner = failure.fault.chain().skip(1);
            if !inner.any(|it| *is_own.entry(it.site()).or_insert_with(|| self.is_own_fault(it))) {
                covered.extend(failure.fault.chain().skip(1).map(Fault::site));
                outermost.push(failure);
            }
        }
        // A recursive call is in its own chain.
        let is_recursive =
            |it: &Failure| it.fault.chain().skip(1).any(|inner| inner.site() == it.fault.site());
        outermost.retain(|it| !covered.contains(&it.fault.site()) || is_recursive(it));
        // A loop or a `fun` that is written inside the site gives a closer place.
        let closest = outermost.into_iter().map(|failure| {
            let is_inside = |inner: &&Fault| failure.fault.span.contains(inner.span);
            let inside =
                failure.fault.chain().filter(is_inside).filter_map(|it| guilty.get(&it.site()));
            inside.last().map_or((failure.fault.site(), failure), |it| (it.fault.site(), it))
        });
        let closest: BTreeMap<_, _> = closest.collect();
        let verdicts: Vec<_> = closest.into_values().map(|it| self.judge(it.clone())).collect();
        self.forgiven.extend(verdicts.iter().map(|verdict| verdict.failure.fault.site()));
        for id in 0..self.contexts.len() {
            if self.contexts[id].failures.iter().any(|it| self.forgiven.contains(&it.fault.site()))
            {
                self.enqueue(id);
            }
        }
        verdicts
    }

    /// One failure for each guilty site.
    fn guilty(&mut self) -> BTreeMap<Site, Failure> {
        let live = self.live_contexts();
        let failures = live.iter().flat_map(|id| &self.contexts[*id].failures);
        let mut failures: BTreeMap<_, _> = failures
            .filter(|it| self.is_credible(it))
            .map(|it| (it.fault.site(), it.clone()))
            .collect();
        self.suspects = failures.keys().copied().collect();
        let mut functions = FxHashSet::default();
        for failure in failures.values() {
            if let Code::Function(key) = &self.contexts[failure.fault.context].code
                && functions.insert(key.function)
            {
                self.contexts_of[key.function].clone().into_iter().for_each(|id| self.enqueue(id));
            }
        }
        let has_finished = self.solve();
        let suspects = std::mem::take(&mut self.suspects);
        failures.retain(|site, _| has_finished && suspects.contains(site));
        failures
    }

    /// A vector or a field that is never filled holds only 0. An importer may fill it, and the items
    /// of an empty map are never used.
    pub fn is_credible(&self, failure: &Failure) -> bool {
        let is_given_zero = matches!(
            failure.fault.mistake(),
            Mistake::WrongKind { given: Set::ZERO, .. }
                | Mistake::WrongRecord(_, _, Set::ZERO)
                | Mistake::WrongOperands(_, Set::ZERO, _)
                | Mistake::WrongOperands(_, _, Set::ZERO)
                | Mistake::NotAFunction(Set::ZERO)
                | Mistake::Message(Set::ZERO)
                | Mistake::NotRaisable(Set::ZERO)
                | Mistake::Range(Set::ZERO, _)
                | Mistake::Range(_, Set::ZERO)
                | Mistake::Unfit { given: Set::ZERO, .. }
                | Mistake::TemplateField { given: Set::ZERO, .. }
        );
        let is_written_out = failure.operands.iter().any(|it| self.program.text(it.span) == b"0");
        let is_in_callback = matches!(&self.contexts[failure.fault.context].code, Code::Function(key)
            if self.program.functions[key.function].name.is_none());
        let is_an_item = |it: &Operand| self.sets.may_be(it.set, Kinds::PAIR);
        let is_doubtful =
            self.survey.is_library || is_in_callback || failure.operands.iter().any(is_an_item);
        self.world == World::Open || !is_given_zero || is_written_out || !is_doubtful
    }

    /// Whether `fault` is in the user's code, and would be there whatever its function were given.
    fn is_own_fault(&mut self, fault: &Fault) -> bool {
        let context = &self.contexts[fault.context];
        let (Code::Function(key), true) = (context.code.clone(), context.is_users) else {
            return false;
        };
        let captures = &key.inputs[self.program.functions[key.function].parameters.len()..];
        // What a local function captures comes from its maker, whose own site is in the chain too.
        let anything = vec![Set::ANY; captures.len()];
        self.suppose(|solver| {
            solver.frame = Frame::default();
            let generic = solver.generic_context(key.function, &anything);
            solver.solve();
            solver.fails_at(generic, fault.site())
        })
    }

    fn fails_at(&self, context: ContextId, site: Site) -> bool {
        self.contexts[context].failures.iter().any(|failure| failure.fault.site() == site)
    }

    /// An operand is to blame if the call would not fail without what is known of it.
    pub fn judge(&mut self, failure: Failure) -> Verdict {
        const MOST_OPERANDS_TO_TRY: usize = 12;
        let mut culprits: Vec<_> = (0..failure.operands.len()).take(MOST_OPERANDS_TO_TRY).collect();
        match (&failure.callee, &failure.fault.cause) {
            (Some(_), Cause::Mistake(Mistake::Arity(..) | Mistake::NotAFunction(_))) => {
                culprits.clear()
            }
            (Some(_), Cause::Mistake(Mistake::WrongOperands(_, a, b))) => {
                culprits.retain(|index| [*a, *b].contains(&failure.operands[*index].set));
            }
            (Some(callee), _) => culprits.retain(|index| {
                let mut sets: Vec<_> = failure.operands.iter().map(|operand| operand.set).collect();
                sets[*index] = Set::ANY;
                !self.suppose(|solver| solver.would_fail(&failure.fault, callee.set, &sets))
            }),
            (None, _) => {}
        }
        Verdict { failure, culprits }
    }

    /// Whether the call at `fault` would fail at the same innermost place with these `arguments`.
    fn would_fail(&mut self, fault: &Fault, callee: Set, arguments: &[Set]) -> bool {
        let ask = |solver: &mut Self| {
            solver.frame = Frame::of(fault.context);
            let count = solver.contexts.len();
            let outcome = solver.apply_by_name(callee, arguments, fault.span);
            solver.contexts[count..].iter_mut().take(1).for_each(|it| it.is_start = true);
            solver.solve();
            outcome
        };
        // The first time only makes the contexts.
        _ = ask(self);
        let cause = ask(self).map_or_else(Some, |effect| {
            effect.callbacks.into_iter().find_map(|(_, fault)| fault).map(Cause::Within)
        });
        let place = |fault: &Fault| fault.chain().last().map(|it| (it.span, it.position()));
        cause.is_some_and(|cause| place(&self.fault(fault.span, cause)) == place(fault))
    }
}
