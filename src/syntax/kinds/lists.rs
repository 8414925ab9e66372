//! Makes pairs and takes them apart, on sets.
//!
//! Pairs never change, so a set holds their parts itself. The exception is a list that the library
//! builds from the front, which has cells until it is finished.

use super::members::{CellId, Kinds, Object, Set};
use super::solver::{Place, Solver};
use crate::syntax::primitive::Primitive;

/// The cells are for its first item, its other items and its end, in that order.
pub const CELLS_OF_AN_OPEN_LIST: usize = 3;
const OTHER_ITEMS: usize = 1;
const END: usize = 2;

impl Solver<'_> {
    /// What `primitive` gives, if it works on pairs. Its operands are known to fit.
    pub fn on_pairs(&mut self, primitive: Primitive, operands: &[Set]) -> Option<Set> {
        Some(match (primitive, operands) {
            (Primitive::Cons, &[first, rest]) => self.sets.cons(first, rest),
            (Primitive::Car, &[pair]) => self.parts(pair).0,
            (Primitive::Cdr, &[pair]) => self.parts(pair).1,
            (Primitive::Open, &[first]) => {
                let cell = self.cell(Place::OpenList(self.frame.context));
                self.store(cell, first);
                self.sets.of_object(Object::OpenPair(cell))
            }
            (Primitive::Extend | Primitive::Close, &[last, value]) => {
                let offset = if primitive == Primitive::Close { END } else { OTHER_ITEMS };
                for cell in self.sets.members(last).objects.iter().filter_map(open_cell) {
                    self.store(cell + offset, value);
                }
                if primitive == Primitive::Close { value } else { last }
            }
            (Primitive::ReadFile | Primitive::RunProcess | Primitive::ListFolder, _) => {
                let name = self.sets.of_kinds(Kinds::POINTER);
                let pair = match primitive {
                    Primitive::ListFolder => self.sets.list_of(name, Set::ZERO),
                    _ => self.sets.cons(name, Set::INTEGER),
                };
                self.sets.join(pair, Set::ZERO)
            }
            _ => return None,
        })
    }

    /// The cars and the cdrs of the pairs in `set`.
    pub fn parts(&mut self, set: Set) -> (Set, Set) {
        let set = self.finish_list(set);
        if let Some(parts) = self.sets.parts(set) {
            return parts;
        }
        let members = self.sets.members(set);
        if members.objects.contains(&Object::DeepPair) {
            return (self.read_at(Place::DeepCars), self.read_at(Place::DeepCdrs));
        }
        let unknown = if members.unknown.contains(Kinds::PAIR) { Set::ANY } else { Set::NEVER };
        (unknown, unknown)
    }

    /// If `set` has the list that the current context has opened, makes that an ordinary list.
    pub fn finish_list(&mut self, set: Set) -> Set {
        let members = self.sets.members(set);
        let mut open = members.objects.iter().filter_map(open_cell);
        let Some(cell) = open.find(|cell| *cell == self.cell(Place::OpenList(self.frame.context)))
        else {
            return set;
        };
        let [first, others, end] = [0, OTHER_ITEMS, END].map(|offset| self.read(cell + offset));
        let longer = self.sets.list_of(others, end);
        let rest = self.sets.join(end, longer);
        let (list, unopened) = (self.sets.cons(first, rest), self.sets.without_open_pairs(set));
        self.sets.join(list, unopened)
    }
}

fn open_cell(object: &Object) -> Option<CellId> {
    match object {
        Object::OpenPair(cell) => Some(*cell),
        _ => None,
    }
}
