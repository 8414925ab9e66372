//! What the analysis records when an operation is given only values that it cannot take.

use std::rc::Rc;

use super::context::ContextId;
use super::locals::Origin;
use super::members::{Kinds, Object, Set};
use super::solver::Solver;
use crate::syntax::ast::{DeclarationId, Expr, ExprKind, RecordId};
use crate::syntax::primitive::Primitive;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;

/// Each is a fault of the interpreter's, except the mistakes in a template.
#[derive(Clone)]
pub enum Mistake {
    WrongKind { primitive: Primitive, position: usize, needed: Kinds, given: Set },
    WrongOperands(Primitive, Set, Set),
    WrongRecord(RecordId, Operation, Set),
    Pattern(&'static str, Set),
    Incomparable(Set),
    NoMatch(Set),
    Condition(Set),
    Message(Set),
    NotRaisable(Set),
    Range(Set, Set),
    NotAFunction(Set),
    Arity(Object, usize),
    Unfit { declaration: DeclarationId, position: usize, given: Set },
    CallbackArity { declaration: DeclarationId, position: usize, takes: usize, given: usize },
    TemplateValues(Set),
    TemplateCount { fields: usize, values: usize },
    TemplateField { letter: u8, position: usize, given: Set },
}

impl Mistake {
    pub fn may_want_an_integer(&self) -> bool {
        match self {
            Self::WrongKind { needed, .. } => needed.contains(Kinds::ZERO),
            Self::WrongOperands(..)
            | Self::Range(..)
            | Self::Unfit { .. }
            | Self::TemplateField { .. } => true,
            _ => false,
        }
    }
}

/// A mistake, and the calls that lead to it from `span`.
pub struct Fault {
    pub span: Span,
    pub context: ContextId,
    pub cause: Cause,
    /// How many calls there are.
    pub depth: usize,
}

#[derive(Clone)]
pub enum Cause {
    Mistake(Mistake),
    /// The callee is sure to fault.
    Within(Rc<Fault>),
    /// The callee was given a function that is sure to fault if the callee calls it.
    Callback(Rc<Fault>),
    /// The value is sure to cause this fault further on.
    Later(Rc<Fault>),
}

impl Cause {
    fn inner(&self) -> Option<&Fault> {
        match self {
            Self::Mistake(_) => None,
            Self::Within(inner) | Self::Callback(inner) | Self::Later(inner) => Some(inner),
        }
    }
}

impl Fault {
    pub fn new(span: Span, context: ContextId, cause: Cause) -> Self {
        Self { span, context, depth: cause.inner().map_or(0, |inner| inner.depth + 1), cause }
    }

    /// This fault and those within it, outermost first.
    pub fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |fault| fault.cause.inner())
    }

    /// What goes wrong at the end of the chain.
    pub fn mistake(&self) -> &Mistake {
        let mut causes = self.chain().map(|fault| &fault.cause);
        let Some(Cause::Mistake(mistake)) = causes.find(|cause| cause.inner().is_none()) else {
            unreachable!("a chain ends in a mistake")
        };
        mistake
    }

    /// Which operand is wrong, if the mistake says.
    pub fn position(&self) -> Option<usize> {
        match self.cause {
            Cause::Mistake(
                Mistake::WrongKind { position, .. } | Mistake::Unfit { position, .. },
            ) => Some(position),
            _ => None,
        }
    }

    pub fn site(&self) -> Site {
        match self.cause {
            Cause::Mistake(Mistake::Condition(_) | Mistake::Incomparable(_)) => {
                Site::Test(self.span)
            }
            _ => Site::Operation(self.span),
        }
    }
}

/// A place that can fault. A call that is a condition is two such places.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    Operation(Span),
    Test(Span),
    /// An expression whose value causes a fault further on.
    Value(Span),
}

#[derive(Clone)]
pub struct Operand {
    pub span: Span,
    pub set: Set,
    pub origin: Option<Origin>,
}

/// A fault at a site in the user's code, in one context.
#[derive(Clone)]
pub struct Failure {
    pub fault: Rc<Fault>,
    /// What is called there, if the site is a call.
    pub callee: Option<Operand>,
    pub operands: Vec<Operand>,
    /// An expression that would cause no fault if it gave 0.
    pub spared_zero: Option<Span>,
}

impl Failure {
    pub fn new(fault: Rc<Fault>, callee: Option<Operand>, operands: Vec<Operand>) -> Self {
        Self { fault, callee, operands, spared_zero: None }
    }
}

impl Solver<'_> {
    pub fn operand(&self, expr: &Expr, set: Set) -> Operand {
        let origin = match expr.kind {
            ExprKind::Local(local) => Some(self.locals.get(local).origin),
            ExprKind::Global(global) => match self.survey.definitions[global] {
                Some(value) => Some(Origin::Value(value.span)),
                None => self.program.globals[global].span.map(Origin::Name),
            },
            _ => None,
        };
        Operand { span: expr.span, set, origin }
    }

    pub fn fault(&self, span: Span, cause: Cause) -> Rc<Fault> {
        Rc::new(Fault::new(span, self.frame.context, cause))
    }

    /// Notes that `site` can succeed.
    pub fn pass(&mut self, site: Site) {
        if !self.suspects.is_empty() {
            self.suspects.remove(&site);
        }
    }

    /// Notes a mistake at `span` that is not a call's, and gives what the expression then gives.
    pub fn fail(&mut self, span: Span, mistake: Mistake, operands: Vec<Operand>) -> Set {
        let fault = self.fault(span, Cause::Mistake(mistake));
        self.record(Failure::new(fault, None, operands))
    }

    pub fn record(&mut self, failure: Failure) -> Set {
        if self.forgiven.contains(&failure.fault.site()) {
            return Set::ANY;
        }
        let may_return = matches!(
            failure.fault.cause,
            Cause::Callback(..) | Cause::Mistake(Mistake::TemplateCount { .. })
        );
        if !may_return {
            self.frame.summary.fault.get_or_insert_with(|| failure.fault.clone());
        }
        if self.contexts[self.frame.context].is_users {
            self.frame.failures.push(failure);
        }
        Set::NEVER
    }
}
