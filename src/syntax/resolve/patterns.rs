//! The `match` form and its patterns.

use super::{MOST_SUGGESTIONS, Resolver};
use crate::syntax::ast::{Expr, ExprKind, FAILURE, Pattern, PatternKind};
use crate::syntax::hint;
use crate::syntax::mentions::Symbol;
use crate::syntax::reader::{Datum, DatumKind};
use crate::syntax::rejection::{Form, Reason};
use crate::syntax::scope::Unresolved;
use crate::syntax::source::Span;
use crate::syntax::token;

const BUILT_IN: [&[u8]; 5] = [b"failure", b"cons", b"list", b"or", b"="];

/// Where a part of a pattern stands.
#[derive(Clone, Copy)]
struct Within {
    /// The mark of the locals from before the whole pattern.
    outside: usize,
    is_in_or: bool,
}

impl<'s> Resolver<'_, 's> {
    pub(super) fn matching(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (subject, clauses) = parts.split_first()?;
        Some(ExprKind::Match(self.expression(subject).into(), self.clauses(clauses)))
    }

    pub(super) fn clauses(&mut self, written: &[Datum<'s>]) -> Vec<(Pattern, Expr)> {
        let mut clauses = Vec::new();
        for clause in written {
            let Some([pattern, body @ ..]) = clause.list().filter(|items| items.len() > 1) else {
                self.reject(Reason::Malformed(Form::MatchClause), clause.span);
                continue;
            };
            let outside = self.locals.mark();
            let pattern = self.whole_pattern(pattern);
            clauses.extend(self.body(body).map(|result| (pattern, result)));
            self.locals.unbind_to(outside);
        }
        clauses
    }

    /// Binds its names, until the caller unbinds them.
    pub(super) fn whole_pattern(&mut self, datum: &Datum<'s>) -> Pattern {
        self.pattern(datum, Within { outside: self.locals.mark(), is_in_or: false })
    }

    fn pattern(&mut self, datum: &Datum<'s>, within: Within) -> Pattern {
        let kind = match &datum.kind {
            DatumKind::Malformed | DatumKind::Name(b"_" | b"else") => PatternKind::Any,
            DatumKind::Integer(_) => PatternKind::Equal(self.expression(datum).into()),
            DatumKind::String(bytes) => PatternKind::String(
                bytes.split(|byte| *byte == 0).next().unwrap_or_default().into(),
            ),
            DatumKind::Float(_) => self.float_pattern(datum.span),
            DatumKind::Name(name) if token::float(name).flatten().is_some() => {
                self.float_pattern(datum.span)
            }
            DatumKind::Name(name) => {
                if within.is_in_or {
                    self.reject(Reason::BoundInOr, datum.span);
                } else if self.locals.is_bound_since(within.outside, name) {
                    self.reject(Reason::BoundTwice, datum.span);
                }
                self.bind(datum).map_or(PatternKind::Any, PatternKind::Bind)
            }
            DatumKind::List(items) => self.compound(items, within, datum.span),
        };
        Pattern { kind, span: datum.span }
    }

    fn float_pattern(&mut self, span: Span) -> PatternKind {
        self.reject(Reason::FloatPattern, span);
        PatternKind::Any
    }

    fn patterns(&mut self, data: &[Datum<'s>], within: Within) -> Vec<Pattern> {
        data.iter().map(|datum| self.pattern(datum, within)).collect()
    }

    /// The parts of a rejected pattern still bind their names, to spare follow-on errors.
    fn compound(&mut self, items: &[Datum<'s>], within: Within, span: Span) -> PatternKind {
        let Some(name) = items.first().and_then(Datum::name) else {
            self.patterns(items, within);
            self.reject(Reason::NotAPattern, span);
            return PatternKind::Any;
        };
        let (head, parts) = (items[0].span, &items[1..]);
        let (reason, span) = match (self.scope.lookup_record(name), name) {
            (Ok(record), _) => {
                self.mention(head, Symbol::Record(record), false);
                let fields = self.patterns(parts, within);
                if fields.len() == self.program.records[record].fields.len() {
                    return PatternKind::Record(record, fields);
                }
                (Reason::FieldCount(record, fields.len()), span)
            }
            (Err(Unresolved::Ambiguous(first, second)), _) => {
                self.patterns(parts, within);
                (Reason::AmbiguousRecord(first, second), head)
            }
            (_, b"failure") => match self.patterns(parts, within) {
                message if message.len() == 1 => return PatternKind::Record(FAILURE, message),
                _ => (Reason::Malformed(Form::FailurePattern), span),
            },
            (_, b"list") => return PatternKind::List(self.patterns(parts, within)),
            (_, b"or") => {
                return PatternKind::Or(self.patterns(parts, Within { is_in_or: true, ..within }));
            }
            (_, b"cons") => match self.patterns(parts, within).try_into() {
                Ok(parts) => return PatternKind::Cons(parts),
                Err(_) => (Reason::Malformed(Form::ConsPattern), span),
            },
            (_, b"=") => match self.only(parts) {
                Some(value) => return PatternKind::Equal(value.into()),
                None => (Reason::Malformed(Form::EqualPattern), span),
            },
            _ if let Some(definition) = self.scope.private_record(self.program, name) => {
                self.patterns(parts, within);
                (Reason::Private(definition), head)
            }
            _ => {
                self.patterns(parts, within);
                let is_early = self.rejections.len() < MOST_SUGGESTIONS;
                let known = self.scope.record_names().chain(BUILT_IN);
                let similar = is_early.then(|| hint::closest(name, known)).flatten();
                (Reason::UnknownRecord { similar }, head)
            }
        };
        self.reject(reason, span);
        PatternKind::Any
    }
}
