//! Makes, reads and changes records, on sets.
//!
//! Each field of each kind has a cell, which holds all that the program puts there. A container
//! also keeps the sets for its own fields. If such a field can change, its set
//! holds a box, which is a vector of one item, and the value is in the box.

use smallvec::smallvec;

use super::calls::{Effect, Outcome};
use super::failure::Mistake;
use super::members::{Kinds, Need, Needs, Object, Set, Several};
use super::solver::{Place, Solver};
use super::vectors::FIRST_SLOT;
use crate::syntax::ast::RecordId;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;

impl Solver<'_> {
    pub fn operate(
        &mut self,
        id: RecordId,
        operation: Operation,
        arguments: &[Set],
        site: Span,
    ) -> Outcome {
        let need = match operation {
            Operation::Make => {
                return Ok(Effect::new(self.make(id, arguments, site), Needs::new()));
            }
            Operation::Test => (Kinds::RECORD | Kinds::ZERO).into(),
            Operation::Get(_) | Operation::Set(_) => Need::record(id),
        };
        let record = self.sets.restrict(arguments[0], need);
        let result = match operation {
            _ if record == Set::NEVER => {
                return Err(Mistake::WrongRecord(id, operation, arguments[0]).into());
            }
            Operation::Get(index) => self.field(record, id, index),
            Operation::Set(index) => {
                if self.is_boxed(id, index) {
                    let boxes = self.contents(record, id, index);
                    self.store_item(boxes, FIRST_SLOT, arguments[1]);
                } else {
                    self.store_field(id, index, arguments[1]);
                }
                arguments[1]
            }
            _ => {
                let may_hold = self.sets.restrict(record, Need::record(id)) != Set::NEVER;
                let may_fail = self.sets.without_record(record, id) != Set::NEVER;
                self.sets.of_truth(may_hold, may_fail)
            }
        };
        Ok(Effect::new(result, smallvec![need]))
    }

    pub fn make(&mut self, id: RecordId, values: &[Set], site: Span) -> Set {
        let mut fields = Several::from_slice(values);
        for (index, field) in fields.iter_mut().enumerate() {
            if self.is_boxed(id, index) {
                *field = self.new_vector(site, index);
                self.store_item(*field, FIRST_SLOT, values[index]);
            }
            self.store_field(id, index, *field);
        }
        if !self.survey.is_container[id] {
            fields.clear();
        }
        let fields = fields.into_iter().map(|field| self.sets.shallow(field)).collect();
        self.sets.of_object(Object::Record(id, fields))
    }

    /// Unknown code may call this function of a record's.
    pub fn operate_from_outside(&mut self, id: RecordId, operation: Operation) {
        let count = self.program.records[id].fields.len();
        let fields = match operation {
            Operation::Make => 0..count,
            Operation::Set(index) => index..index + 1,
            Operation::Get(_) | Operation::Test => 0..0,
        };
        fields.for_each(|index| self.store_field(id, index, Set::ANY));
    }

    fn is_boxed(&self, id: RecordId, index: usize) -> bool {
        self.survey.is_container[id] && self.program.records[id].fields[index].is_mutable
    }

    fn store_field(&mut self, id: RecordId, index: usize, value: Set) {
        let cell = self.cell(Place::Field(id, index));
        self.store_changeable(cell, value);
    }

    /// The values of a field. `records` has only records of the kind `id`.
    pub fn field(&mut self, records: Set, id: RecordId, index: usize) -> Set {
        let contents = self.contents(records, id, index);
        if self.is_boxed(id, index) { self.item(contents, FIRST_SLOT) } else { contents }
    }

    /// Like `field`, but it does not open a box.
    fn contents(&mut self, records: Set, id: RecordId, index: usize) -> Set {
        let members = self.sets.members(records);
        if let Some(own) = members.objects.first().and_then(|record| record.parts().get(index)) {
            return *own;
        }
        let cell = self.cell(Place::Field(id, index));
        let stored = self.read_changeable(cell);
        let is_strange = members.objects[..] == [Object::StrangeRecord(id)];
        if is_strange { self.sets.join(stored, Set::ANY) } else { stored }
    }
}
