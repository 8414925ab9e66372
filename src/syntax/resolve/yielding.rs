//! The forms, such as `when` and `match`, whose words a program may define for itself. Such a word
//! yields to any definition, and so starts a form only where it would otherwise be undefined.

use super::{Resolver, ZERO};
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::reader::Datum;
use crate::syntax::rejection::{Form, Reason};
use crate::syntax::source::Span;
use crate::syntax::text::readable;

impl<'s> Resolver<'_, 's> {
    /// Resolves a list whose `head` is the yielding `word`, where nothing defines that word.
    pub(super) fn yielding(
        &mut self,
        word: &'s [u8],
        head: &Datum<'s>,
        parts: &[Datum<'s>],
        span: Span,
    ) -> ExprKind {
        match self.assumed.iter().find(|(assumed, _)| *assumed == word) {
            Some((_, false)) => self.call(head, parts, span),
            None if self.may_await(word) => self.provisional(word, head, parts, span),
            _ => {
                let rejected_before = self.rejections.len();
                let form = self.yielding_form(word, parts, span);
                // The word may have been meant to come from the import that failed.
                if self.scope.is_incomplete {
                    self.rejections.truncate(rejected_before);
                }
                form
            }
        }
    }

    /// A later entry of the session may yet define `word`, so this list is resolved both as a form
    /// and as a call. Each reading also holds for the uses of `word` inside the list. Otherwise
    /// nested forms would take exponential time.
    fn provisional(
        &mut self,
        word: &'s [u8],
        head: &Datum<'s>,
        parts: &[Datum<'s>],
        span: Span,
    ) -> ExprKind {
        let rejected_before = self.rejections.len();
        let [(form, form_flaws), (call, call_flaws)] = [true, false].map(|is_form| {
            self.assumed.push((word, is_form));
            let kind = self.yielding(word, head, parts, span);
            self.assumed.pop();
            (kind, self.rejections.split_off(rejected_before))
        });
        if !call_flaws.is_empty() {
            self.rejections.extend(form_flaws);
            return form;
        }
        let rejected = form_flaws.first().map(|flaw| flaw.diagnostic(self.program).into());
        let readings = [rejected.map_or(form, ExprKind::Rejected), call];
        ExprKind::Provisional(self.awaited(word), readings.map(|kind| Expr { kind, span }).into())
    }

    fn yielding_form(&mut self, word: &[u8], parts: &[Datum<'s>], span: Span) -> ExprKind {
        let (form, resolved) = match word {
            b"when" => (Form::When, self.one_armed(parts, true, span)),
            b"unless" => (Form::Unless, self.one_armed(parts, false, span)),
            b"list" => return ExprKind::List(self.expressions(parts)),
            b"vector" => return ExprKind::Vector(self.expressions(parts)),
            b"for" => (Form::For, self.count(parts)),
            b"letrec" => (Form::Letrec, self.letrec(parts)),
            b"match" => (Form::Match, self.matching(parts)),
            b"error" => (Form::Error, self.only(parts).map(|text| ExprKind::Error(text.into()))),
            b"set!" => (Form::Set, self.assignment(parts)),
            b"debug" => (Form::Debug, self.debug(parts, span)),
            b"raise" => (Form::Raise, self.only(parts).map(|it| ExprKind::Raise(it.into()))),
            b"try" => (Form::Try, self.attempt(parts)),
            b"finally" => (Form::Finally, self.finally(parts)),
            b"escape" => (Form::Escape, self.escape(parts, span)),
            b"assert" => (Form::Assert, self.assertion(parts, span)),
            _ => return self.reject(Reason::Nested(readable(word)), span),
        };
        resolved.unwrap_or_else(|| self.reject(Reason::Malformed(form), span))
    }

    pub(super) fn only(&mut self, parts: &[Datum<'s>]) -> Option<Expr> {
        let [only] = parts else { return None };
        Some(self.expression(only))
    }

    fn one_armed(&mut self, parts: &[Datum<'s>], runs_if: bool, span: Span) -> Option<ExprKind> {
        let (condition, body) = parts.split_first()?;
        let (condition, body) = (self.expression(condition), self.body(body)?);
        let zero = Expr { kind: ZERO, span };
        let (then, otherwise) = if runs_if { (body, zero) } else { (zero, body) };
        Some(ExprKind::Cond(vec![(condition, then)], otherwise.into()))
    }

    fn debug(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        self.program.debug_forms.push(span);
        Some(ExprKind::Debug(self.only(parts)?.into(), parts[0].span))
    }

    fn assertion(&mut self, parts: &[Datum<'s>], span: Span) -> Option<ExprKind> {
        let failure = Expr { kind: ExprKind::FailedAssertion, span };
        Some(ExprKind::Cond(vec![(self.only(parts)?, Expr { kind: ZERO, span })], failure.into()))
    }

    fn count(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (range, body) = parts.split_first()?;
        let [name, start, end] = range.list()? else { return None };
        let (start, end) = (self.expression(start), self.expression(end));
        let outside = self.locals.mark();
        self.enclosing_fors += 1;
        let (local, body) = (self.bind_fixed(name, "the counter of a `for`"), self.body(body));
        self.enclosing_fors -= 1;
        self.locals.unbind_to(outside);
        let parts = Box::new([start, end, body?]);
        Some(local.map_or(ZERO, |local| ExprKind::For(local, parts)))
    }
}
