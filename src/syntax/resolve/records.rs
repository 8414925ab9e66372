//! The `record` form.

use std::collections::HashSet;

use super::{Resolver, ZERO};
use crate::syntax::ast::{Expr, ExprKind, Function, GlobalId, RecordId};
use crate::syntax::mentions::Symbol;
use crate::syntax::reader::Datum;
use crate::syntax::record::{Field, Operation, Record};
use crate::syntax::rejection::{Form, Reason};
use crate::syntax::source::Span;

impl<'s> Resolver<'_, 's> {
    /// Makes the kinds of a file's `forms` known to all of it, and adds their globals to `exports`.
    pub fn declare_records(
        &mut self,
        forms: &[Datum<'s>],
        exports: &mut Vec<GlobalId>,
    ) -> Vec<RecordId> {
        let mut records = Vec::new();
        if self.scope.has_global(b"record") {
            return records;
        }
        for form in forms {
            let Some(parts) = form.parts_after(b"record") else { continue };
            let record = self.read_record(parts, form.span).map(|(record, names)| {
                for operation in record.operations() {
                    let name = record.function_name(operation);
                    if !self.scope.own.contains_key(&*name) {
                        exports.push(self.scope.declare(self.program, &name, Some(form.span)));
                    }
                }
                let id = self.scope.declare_record(self.program, record);
                self.mention(parts[0].span, Symbol::Record(id), true);
                for (index, name) in names.into_iter().enumerate() {
                    self.mention(name, Symbol::Field(id, index), true);
                }
                id
            });
            self.records.insert(form.span, record);
            records.extend(record);
        }
        records
    }

    /// Reads the parts of a `record` form. Gives the record, and the span of each field's name.
    fn read_record(&mut self, parts: &[Datum<'s>], span: Span) -> Option<(Record, Vec<Span>)> {
        let Some((name, written)) = parts.split_first() else {
            self.reject(Reason::Malformed(Form::Record), span);
            return None;
        };
        let name = self.bindable(name)?.into();
        let (mut fields, mut names, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for field in written {
            let (datum, is_mutable) = match field.parts_after(b"mut") {
                Some([name]) => (name, true),
                _ => (field, false),
            };
            match datum.name() {
                Some(name) if seen.insert(name) => {
                    fields.push(Field { name: name.into(), is_mutable });
                    names.push(datum.span);
                }
                Some(_) => _ = self.reject(Reason::Repeated("field"), datum.span),
                None => _ = self.reject(Reason::Malformed(Form::Field), field.span),
            }
        }
        Some((Record { name, span, fields }, names))
    }

    /// The form at `span` is a `def` of each of the record's functions.
    pub(super) fn record(&mut self, id: RecordId, span: Span) -> ExprKind {
        self.scope.own_records.insert(self.program.records[id].name.clone(), id);
        let at = |kind| Expr { kind, span };
        let mut definitions = Vec::new();
        for operation in self.program.records[id].operations() {
            let record = &self.program.records[id];
            let (name, count) =
                (record.function_name(operation), record.parameter_count(operation));
            let function = self
                .made_function(count, span, |operands| ExprKind::Operate(id, operation, operands));
            definitions.push(at(self.define(&name, at(function))));
        }
        ExprKind::Do(definitions, at(ZERO).into())
    }

    /// A `fun` that the form at `span` stands for. `body` is given its parameters.
    pub(super) fn made_function(
        &mut self,
        parameter_count: usize,
        span: Span,
        body: impl FnOnce(Vec<Expr>) -> ExprKind,
    ) -> ExprKind {
        let at = |kind| Expr { kind, span };
        let parameters: Vec<_> =
            (0..parameter_count).map(|_| self.program.add_local(span)).collect();
        let operands = parameters.iter().map(|local| at(ExprKind::Local(*local))).collect();
        ExprKind::Fun(self.program.add_function(Function {
            name: None,
            span,
            itself: None,
            siblings: Vec::new(),
            leader: None,
            only_jumps: false,
            parameters,
            captures: Vec::new(),
            body: at(body(operands)),
        }))
    }

    /// The reason, if `name` would be the setter of a field that has none.
    pub(super) fn missing_setter(&self, name: &[u8]) -> Option<Reason> {
        let getter = self.scope.lookup(name.strip_prefix(b"set-")?.strip_suffix(b"!")?);
        let kinds = self.scope.record_names().filter(|_| getter.is_ok());
        kinds.filter_map(|kind| self.scope.lookup_record(kind).ok()).find_map(|id| {
            let record = &self.program.records[id];
            let is_meant = |field: &usize| record.function_name(Operation::Set(*field)) == name;
            (0..record.fields.len()).find(is_meant).map(|field| Reason::NoSetter(id, field))
        })
    }
}
