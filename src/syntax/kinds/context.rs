//! A context is a function with a set for each of its inputs, or else a top-level form. It is the unit
//! that the solver analyses.

use std::rc::Rc;

use super::failure::{Failure, Fault};
use super::members::{Needs, Set, Several};
use super::trials::{Doubt, Trial};
use super::vectors::Birthplace;
use crate::syntax::ast::{Expr, FunctionId};
use crate::syntax::source::Span;

/// A fault is traced back through this many calls.
const LONGEST_CHAIN: usize = 64;

pub type ContextId = usize;

/// What a call in one context may do.
#[derive(Clone, Default)]
pub struct Summary {
    pub result: Set,
    /// What each input must have been, if the call returns.
    pub needs: Needs,
    /// It may end the program, or raise an error, on purpose.
    pub may_stop: bool,
    /// A fault on some path. It is certain if there is no result and the call cannot stop.
    pub fault: Option<Rc<Fault>>,
    /// Those of its inputs that it calls, each with its fault if no such call can return.
    pub callbacks: Vec<(Set, Option<Rc<Fault>>)>,
}

impl Summary {
    pub fn certain_fault(&self) -> Option<&Rc<Fault>> {
        let is_certain = self.result == Set::NEVER && !self.may_stop;
        self.fault.as_ref().filter(|fault| is_certain && fault.depth < LONGEST_CHAIN)
    }

    pub fn looks_the_same_as(&self, other: &Self) -> bool {
        let outline = |it: &Self| {
            (
                it.result,
                it.may_stop,
                it.certain_fault().and_then(|it| it.chain().last()).map(Fault::site),
            )
        };
        let [mine, theirs] =
            [self, other].map(|it| it.callbacks.iter().map(|it| (it.0, it.1.is_some())));
        self.needs == other.needs && outline(self) == outline(other) && mine.eq(theirs)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub function: FunctionId,
    /// The arguments, and then the captured values.
    pub inputs: Several,
    /// What the function is called for, if it is a constructor.
    pub birthplace: Option<Birthplace>,
}

#[derive(Clone)]
pub enum Code<'p> {
    Root(&'p Expr),
    Function(Key),
}

pub struct Context<'p> {
    pub code: Code<'p>,
    pub is_users: bool,
    /// The call that first needed it.
    pub first_call: Option<Span>,
    pub summary: Rc<Summary>,
    /// What went wrong in the user's code when it was last analysed.
    pub failures: Vec<Failure>,
    /// Whether unknown code may be given its result.
    pub escapes: bool,
    /// Whether it is wanted even if no context calls it.
    pub is_start: bool,
    pub callers: Vec<ContextId>,
    pub callees: Vec<(ContextId, &'p Expr)>,
    pub doubts: Vec<(&'p Expr, Doubt)>,
    /// Something that it has read has changed since it was last analysed.
    pub is_stale: bool,
}

/// What is being found out about the context that is being analysed.
#[derive(Default)]
pub struct Frame<'p> {
    pub context: ContextId,
    pub summary: Summary,
    pub failures: Vec<Failure>,
    /// The contexts that the current call has led to.
    pub called: Vec<ContextId>,
    /// Those that the earlier calls have led to, each with its call.
    pub callees: Vec<(ContextId, &'p Expr)>,
    /// The branches of the forms that are being evaluated, with their values.
    pub branches: Vec<(&'p Expr, Set)>,
    pub doubts: Vec<(&'p Expr, Doubt)>,
    pub trial: Option<Trial<'p>>,
    pub depth: usize,
}

impl Frame<'_> {
    pub fn of(context: ContextId) -> Self {
        Self { context, ..Self::default() }
    }
}
