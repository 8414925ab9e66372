//! Makes, reads and changes vectors, on sets.
//!
//! The vectors that have one birthplace share eight cells, and an item is in the cell for the
//! remainder of its index. So the items stay apart in a short vector that serves as a record, and
//! in one where keys and values take turns.

use super::context::Code;
use super::members::{CellId, Kinds, Object, Set};
use super::solver::{Place, Solver};
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

pub const CELLS_OF_A_VECTOR: usize = 8;

/// Some of a vector's cells, as one bit for each.
pub type Slots = u8;
pub const FIRST_SLOT: Slots = 1;
const EVEN_SLOTS: Slots = 0b0101_0101;
const ALL_SLOTS: Slots = Slots::MAX;

/// What an object is made for. It keeps apart the objects that one constructor makes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Birthplace {
    /// The call that is not itself in a constructor.
    site: Span,
    /// Where the container was made that the function around that call is given. This keeps one
    /// map's new entries apart from another's.
    owner: Option<Span>,
}

impl Solver<'_> {
    /// What `primitive` gives, if it works on vectors. Its operands are known to fit.
    pub fn on_vectors(
        &mut self,
        primitive: Primitive,
        operands: &[Set],
        site: Span,
    ) -> Option<Set> {
        Some(match (primitive, operands) {
            (Primitive::MakeVector, _) => {
                let vector = self.new_vector(site, 0);
                self.store_item(vector, ALL_SLOTS, Set::ZERO);
                vector
            }
            (Primitive::VectorRef, &[vector, index]) => self.item(vector, self.slots(index)),
            (Primitive::VectorSet, &[vector, index, item]) => {
                self.store_item(vector, self.slots(index), item);
                item
            }
            _ => return None,
        })
    }

    pub fn vector_of(&mut self, site: Span, items: &[Set]) -> Set {
        let vector = self.new_vector(site, 0);
        for (index, item) in items.iter().enumerate() {
            self.store_item(vector, 1 << (index % CELLS_OF_A_VECTOR), *item);
        }
        vector
    }

    /// `number` tells apart the vectors that one call makes.
    pub fn new_vector(&mut self, site: Span, number: usize) -> Set {
        let birthplace = self.birthplace(site);
        let cell = self.cell(Place::Items(site, number, birthplace));
        self.sites_of_birth.insert(cell, birthplace.site);
        self.sets.of_object(Object::Vector(cell))
    }

    /// The birthplace of what the current context makes at `site`.
    pub fn birthplace(&self, site: Span) -> Birthplace {
        let Code::Function(key) = &self.contexts[self.frame.context].code else {
            return Birthplace { site, owner: None };
        };
        let owner = || key.inputs.iter().find_map(|input| self.site_of_container(*input));
        key.birthplace.unwrap_or_else(|| Birthplace { site, owner: owner() })
    }

    fn site_of_container(&self, set: Set) -> Option<Span> {
        let members = self.sets.members(set);
        let record = members.objects.iter().find(|object| object.record().is_some())?;
        let cell = record.parts().iter().find_map(|field| self.cells(*field, FIRST_SLOT).next())?;
        self.sites_of_birth.get(&cell).copied()
    }

    fn slots(&self, index: Set) -> Slots {
        let members = self.sets.members(index);
        let slot = |index: &i64| 1 << index.rem_euclid(CELLS_OF_A_VECTOR as i64);
        let others = match members.parity {
            Some(parity) => EVEN_SLOTS << parity,
            None if members.kinds.contains(Kinds::NONZERO) && members.integers.is_empty() => {
                ALL_SLOTS
            }
            None => members.integers.iter().map(slot).fold(0, |all, slot: Slots| all | slot),
        };
        others | Slots::from(members.kinds.contains(Kinds::ZERO))
    }

    fn cells(&self, vectors: Set, slots: Slots) -> impl Iterator<Item = CellId> + use<> {
        let members = self.sets.members(vectors);
        let firsts = (0..members.objects.len()).filter_map(move |at| match members.objects[at] {
            Object::Vector(first) => Some(first),
            _ => None,
        });
        let offsets = (0..CELLS_OF_A_VECTOR).filter(move |offset| slots >> offset & 1 == 1);
        firsts.flat_map(move |first| offsets.clone().map(move |offset| first + offset))
    }

    fn may_be_unknown(&self, vectors: Set) -> bool {
        self.sets.members(vectors).unknown.contains(Kinds::VECTOR)
    }

    pub fn item(&mut self, vectors: Set, slots: Slots) -> Set {
        self.sets.work += self.sets.members(vectors).objects.len();
        let unknown = if self.may_be_unknown(vectors) { Set::ANY } else { Set::NEVER };
        self.cells(vectors, slots).fold(unknown, |all, cell| {
            let items = self.read_changeable(cell);
            self.sets.join(all, items)
        })
    }

    pub fn store_item(&mut self, vectors: Set, slots: Slots, item: Set) {
        if self.may_be_unknown(vectors) {
            self.sets.escape(item);
        }
        self.cells(vectors, slots).for_each(|cell| self.store_changeable(cell, item));
    }
}
