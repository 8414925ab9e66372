//! Makes, reads and changes pairs, vectors and records, on sets.
//!
//! A record's fields have a cell for each kind of record, and a vector's items have one for each
//! place that makes vectors. Pairs never change, so a set holds their parts itself. The exception
//! is a list that the library builds from the front, which has cells until it is finished.

use smallvec::{SmallVec, smallvec};

use super::calls::{Effect, Outcome};
use super::context::{Code, Key};
use super::failure::Mistake;
use super::members::{CellId, Kinds, Need, Needs, Object, Set};
use super::solver::{Place, Solver};
use crate::syntax::ast::RecordId;
use crate::syntax::primitive::Primitive;
use crate::syntax::record::Operation;
use crate::syntax::source::Span;

// An open list has three cells in a row, the first of which is for its first item.
const OTHER_ITEMS: usize = 1;
const END: usize = 2;

impl Solver<'_> {
    /// What `primitive` gives, if it works on objects. Its operands are known to fit.
    pub fn on_objects(
        &mut self,
        primitive: Primitive,
        operands: &[Set],
        site: Span,
    ) -> Option<Set> {
        Some(match (primitive, operands) {
            (Primitive::Cons, &[first, rest]) => self.sets.cons(first, rest),
            (Primitive::Car, &[pair]) => self.parts(pair).0,
            (Primitive::Cdr, &[pair]) => self.parts(pair).1,
            (Primitive::Open, &[first]) => {
                let context = self.frame.context;
                let [cell, ..] =
                    [0, OTHER_ITEMS, END].map(|at| self.cell(Place::OpenList(context, at)));
                self.store(cell, first);
                self.sets.of_object(Object::OpenPair(cell))
            }
            (Primitive::Extend | Primitive::Close, &[last, value]) => {
                let offset = if primitive == Primitive::Close { END } else { OTHER_ITEMS };
                self.cells_of(last, Kinds::PAIR)
                    .into_iter()
                    .for_each(|it| self.store(it + offset, value));
                if primitive == Primitive::Close { value } else { last }
            }
            (Primitive::ReadFile | Primitive::ListFolder, _) => {
                let name = self.sets.of_kinds(Kinds::POINTER);
                let pair = match primitive {
                    Primitive::ReadFile => self.sets.cons(name, Set::INTEGER),
                    _ => self.sets.list_of(name, Set::ZERO),
                };
                self.sets.join(pair, Set::ZERO)
            }
            (Primitive::MakeVector, _) => match self.contexts[self.frame.context].code {
                Code::Function(Key { caller: Some(caller), .. }) => {
                    self.new_vector(caller, &[Set::ZERO])
                }
                _ => self.new_vector(site, &[Set::ZERO]),
            },
            (Primitive::VectorRef, &[vector, _]) => {
                let known = self.cells_of(vector, Kinds::VECTOR).into_iter();
                known.fold(self.any_if_unknown(vector, Kinds::VECTOR), |all, cell| {
                    let items = self.read_changeable(cell);
                    self.sets.join(all, items)
                })
            }
            (Primitive::VectorSet, &[vector, _, item]) => {
                if self.any_if_unknown(vector, Kinds::VECTOR) == Set::ANY {
                    self.sets.escape(item);
                }
                let cells = self.cells_of(vector, Kinds::VECTOR);
                cells.into_iter().for_each(|cell| self.store_changeable(cell, item));
                item
            }
            _ => return None,
        })
    }

    fn any_if_unknown(&self, set: Set, kind: Kinds) -> Set {
        if self.sets.members(set).unknown.contains(kind) { Set::ANY } else { Set::NEVER }
    }

    /// The cells of its vectors, or of its open pairs.
    fn cells_of(&self, set: Set, kind: Kinds) -> SmallVec<[CellId; 2]> {
        let cell = |object: &Object| match *object {
            Object::Vector(cell) | Object::OpenPair(cell) if object.kind() == kind => Some(cell),
            _ => None,
        };
        self.sets.members(set).objects.iter().filter_map(cell).collect()
    }

    pub fn new_vector(&mut self, place: Span, items: &[Set]) -> Set {
        let cell = self.cell(Place::Items(place));
        items.iter().for_each(|item| self.store_changeable(cell, *item));
        self.sets.of_object(Object::Vector(cell))
    }

    /// The cars and the cdrs of the pairs in `set`.
    pub fn parts(&mut self, set: Set) -> (Set, Set) {
        let set = self.finish_list(set);
        if self.sets.members(set).objects.contains(&Object::DeepPair) {
            return (self.read_at(Place::DeepCars), self.read_at(Place::DeepCdrs));
        }
        let unknown = self.any_if_unknown(set, Kinds::PAIR);
        self.sets.parts(set).unwrap_or((unknown, unknown))
    }

    /// If `set` has the list that the current context has opened, makes that an ordinary list.
    pub fn finish_list(&mut self, set: Set) -> Set {
        let open = self.cells_of(set, Kinds::PAIR);
        if open.is_empty() || !open.contains(&self.cell(Place::OpenList(self.frame.context, 0))) {
            return set;
        }
        let [first, others, end] = [0, OTHER_ITEMS, END].map(|offset| self.read(open[0] + offset));
        let longer = self.sets.list_of(others, end);
        let rest = self.sets.join(end, longer);
        let (list, unopened) = (self.sets.cons(first, rest), self.sets.without_open_pairs(set));
        self.sets.join(list, unopened)
    }

    pub fn operate(&mut self, id: RecordId, operation: Operation, arguments: &[Set]) -> Outcome {
        let need = match operation {
            Operation::Make => {
                for (index, value) in arguments.iter().enumerate() {
                    self.store_field(id, index, *value);
                }
                return Ok(Effect::new(self.sets.of_object(Object::Record(id)), Needs::new()));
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
                self.store_field(id, index, arguments[1]);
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

    fn store_field(&mut self, id: RecordId, index: usize, value: Set) {
        let cell = self.cell(Place::Field(id, index));
        self.store_changeable(cell, value);
    }

    /// `records` has only records of the kind `id`.
    pub fn field(&mut self, records: Set, id: RecordId, index: usize) -> Set {
        let cell = self.cell(Place::Field(id, index));
        let stored = self.read_changeable(cell);
        let is_strange = self.sets.members(records).objects[..] == [Object::StrangeRecord(id)];
        if is_strange { self.sets.join(stored, Set::ANY) } else { stored }
    }
}
