//! Evaluates the forms that leave a computation early, on sets. One cell has all that the program
//! raises, and any `try` may catch any of that.

use super::failure::{Mistake, Site};
use super::flow::reached;
use super::members::{Kinds, Set};
use super::solver::{Place, Solver};
use crate::syntax::ast::{Expr, ExprKind, FAILURE, LocalId, Pattern};

impl<'p> Solver<'p> {
    pub fn error(&mut self, form: &Expr, message: &'p Expr) -> Option<Set> {
        self.raise_from(form, (message, Kinds::POINTER), Mistake::Message, |solver, text| {
            solver.make(FAILURE, &[text], form.span)
        })
    }

    pub fn raise(&mut self, form: &Expr, record: &'p Expr) -> Option<Set> {
        self.raise_from(form, (record, Kinds::RECORD), Mistake::NotRaisable, |_, record| record)
    }

    /// Raises what `make` gives for the value of `operand`, which must be of the `needed` kinds.
    fn raise_from(
        &mut self,
        form: &Expr,
        (operand, needed): (&'p Expr, Kinds),
        mistake: fn(Set) -> Mistake,
        make: impl FnOnce(&mut Self, Set) -> Set,
    ) -> Option<Set> {
        let given = self.value(operand)?;
        let Some(fitting) = reached(self.sets.restrict(given, needed)) else {
            let operands = vec![self.operand(operand, given)];
            return reached(self.fail(form.span, mistake(given), operands));
        };
        self.pass(Site::Operation(form.span));
        let record = make(self, fitting);
        self.stop_with(Place::Raised, record)
    }

    fn stop_with(&mut self, place: Place, set: Set) -> Option<Set> {
        let cell = self.cell(place);
        self.store_changeable(cell, set);
        self.frame.summary.may_stop = true;
        None
    }

    pub fn attempt(&mut self, subject: &'p Expr, clauses: &'p [(Pattern, Expr)]) -> Option<Set> {
        self.branching(|solver, merge| {
            let whole = solver.operand(subject, Set::ANY);
            solver.path(merge, |it| it.outcome(subject))?;
            let cell = solver.cell(Place::Raised);
            let raised = solver.read_changeable(cell);
            // A file that imports this one may pass it a function that raises something else.
            let raised = if solver.survey.is_library { Set::ANY } else { raised };
            let mut left = solver.sets.restrict(raised, Kinds::RECORD);
            for (pattern, result) in clauses {
                reached(left)?;
                solver.path(merge, |it| {
                    it.fit(pattern, &mut left, &whole).and_then(|_| it.outcome(result))
                })?;
            }
            None
        })
    }

    /// The body may run when only part of the subject has, so it cannot rely on the subject's uses.
    pub fn finally(&mut self, [subject, body]: &'p [Expr; 2]) -> Option<Set> {
        let mark = self.locals.mark();
        let result = self.value(subject);
        self.locals.undo_to(mark);
        self.value(body).and(result)
    }

    pub fn escape(&mut self, token: LocalId, body: &'p Expr) -> Option<Set> {
        self.bind_name(token, Set::ZERO);
        self.branching(|solver, merge| {
            solver.path(merge, |it| it.outcome(body))?;
            let cell = solver.cell(Place::Local(token));
            reached(solver.read_changeable(cell))
        })
    }

    pub fn leave(&mut self, [token, value]: &'p [Expr; 2]) -> Option<Set> {
        let (ExprKind::Local(token), set) = (&token.kind, self.value(value)?) else { return None };
        self.stop_with(Place::Local(*token), set)
    }
}
