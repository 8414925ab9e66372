//! The `test` form.

use super::Resolver;
use crate::syntax::ast::Test;
use crate::syntax::reader::{Datum, DatumKind};
use crate::syntax::rejection::{Form, Reason};
use crate::syntax::source::Span;

impl<'s> Resolver<'_, 's> {
    pub(super) fn test(&mut self, parts: &[Datum<'s>], span: Span) {
        match self.read_test(parts, span) {
            Some(test) => self.tests.push(test),
            // The word may have been meant to come from the import that failed.
            None if self.scope.is_incomplete => {}
            None => _ = self.reject(Reason::Malformed(Form::Test), span),
        }
    }

    fn read_test(&mut self, parts: &[Datum<'s>], span: Span) -> Option<Test> {
        let (name, rest) = parts.split_first()?;
        let clause = rest.first()?.parts_after(b"faults");
        let (expected_fault, body) = match clause.filter(|_| !self.scope.has_global(b"faults")) {
            None => (None, rest),
            Some([]) => (Some(Vec::new()), &rest[1..]),
            Some([text]) => (Some(string(text)?), &rest[1..]),
            Some(_) => return None,
        };
        Some(Test { name: string(name)?, span, expected_fault, body: self.body(body)? })
    }
}

fn string(datum: &Datum) -> Option<Vec<u8>> {
    match &datum.kind {
        DatumKind::String(bytes) => Some(bytes.clone()),
        _ => None,
    }
}
