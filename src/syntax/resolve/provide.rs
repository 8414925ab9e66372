//! The `provide` form.

use super::Resolver;
use crate::syntax::ast::{Provided, RecordId};
use crate::syntax::mentions::Symbol;
use crate::syntax::reader::Datum;
use crate::syntax::rejection::{Form, Reason};

impl<'s> Resolver<'_, 's> {
    /// What the `provide` forms among a file's `forms` name. The file has declared these `records`.
    pub fn provided(&mut self, forms: &[Datum<'s>], records: &[RecordId]) -> Option<Provided> {
        if self.scope.has_global(b"provide") || self.scope.is_incomplete {
            return None;
        }
        let mut provided = None;
        for names in forms.iter().filter_map(|form| form.parts_after(b"provide")) {
            let provided = provided.get_or_insert_default();
            names.iter().for_each(|name| self.provide(name, records, provided));
        }
        provided
    }

    fn provide(&mut self, datum: &Datum<'s>, records: &[RecordId], provided: &mut Provided) {
        let Some(name) = datum.name() else {
            self.reject(Reason::Malformed(Form::Provide), datum.span);
            return;
        };
        let global = self.scope.own.get(name).copied();
        if let Some(global) = global {
            provided.globals.insert(global);
            self.mention(datum.span, Symbol::Global(global), false);
        }
        if let Some(&id) = self.scope.own_records.get(name) {
            self.mention(datum.span, Symbol::Record(id), false);
            for &id in records.iter().filter(|id| *self.program.records[**id].name == *name) {
                let record = &self.program.records[id];
                let functions = record.operations().into_iter().map(|it| record.function_name(it));
                provided.globals.extend(functions.map(|name| self.scope.own[&name[..]]));
                provided.records.insert(id);
            }
        } else if global.is_none() {
            self.reject(Reason::NotOwn("provide"), datum.span);
        }
    }
}
