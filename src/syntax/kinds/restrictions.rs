//! Makes sets smaller, after a test or a use has shown more about a value.

use std::rc::Rc;

use super::members::{Kinds, Members, Need, Object, Set};
use super::sets::{Recipe, Sets};
use crate::syntax::ast::RecordId;

impl Sets {
    /// Those members of `set` that meet `need`.
    pub fn restrict(&mut self, set: Set, need: impl Into<Need>) -> Set {
        let need = need.into();
        if !self.may_be(set, need.kinds) {
            Set::NEVER
        } else if need.or(self.as_need(set)) == need {
            set
        } else {
            self.remember(Recipe::Restrict(set, need), |sets| sets.restrict_members(set, need))
        }
    }

    fn restrict_members(&mut self, set: Set, need: Need) -> Set {
        let mut members = Members::clone(&self.members(set));
        if let Some(id) = need.record {
            members.objects.retain(|object| object.record().is_none_or(|other| other == id));
            if members.has_any_record() {
                let record = match members.has_many_records {
                    true => Object::Record(id, Rc::default()),
                    false => Object::StrangeRecord(id),
                };
                self.add_object(&mut members.objects, &record);
            }
            members.unknown.remove(Kinds::RECORD);
            members.has_many_records = false;
        }
        self.keep_kinds(members, need.kinds)
    }

    /// Those members of `set` that may be something other than a record of the kind `id`.
    pub fn without_record(&mut self, set: Set, id: RecordId) -> Set {
        self.remember(Recipe::WithoutRecord(set, id), |sets| {
            let mut members = Members::clone(&sets.members(set));
            members.objects.retain(|object| object.record() != Some(id));
            sets.keep_kinds(members, Kinds::all())
        })
    }

    /// Those members of `set` that may differ from `integer`.
    pub fn without_integer(&mut self, set: Set, integer: i64) -> Set {
        if integer == 0 {
            return self.restrict(set, !Kinds::ZERO);
        }
        self.remember(Recipe::WithoutInteger(set, integer), |sets| {
            let mut members = Members::clone(&sets.members(set));
            let kinds =
                if members.integers[..] == [integer] { !Kinds::NONZERO } else { Kinds::all() };
            members.integers.retain(|other| *other != integer);
            sets.keep_kinds(members, kinds)
        })
    }

    fn keep_kinds(&mut self, mut members: Members, kinds: Kinds) -> Set {
        members.kinds &= kinds;
        if !members.has_any_record() && members.objects.iter().all(|it| it.record().is_none()) {
            members.kinds.remove(Kinds::RECORD);
        }
        let has = |kind| members.kinds.contains(kind);
        members.unknown &= members.kinds;
        members.has_many_records &= has(Kinds::RECORD);
        members.integers.retain(|_| has(Kinds::NONZERO));
        members.parity.take_if(|_| !has(Kinds::NONZERO));
        members.literal.take_if(|_| !has(Kinds::POINTER));
        members.pair.take_if(|_| !has(Kinds::PAIR));
        members.objects.retain(|object| has(object.kind()));
        self.intern(members)
    }

    /// Whether `=` can hold of members of these two.
    pub fn may_be_equal(&self, a: Set, b: Set) -> bool {
        let (a, b) = (self.members(a), self.members(b));
        let mut shared = a.kinds & b.kinds;
        let are_listed = !a.integers.is_empty() && !b.integers.is_empty();
        if are_listed && !a.integers.iter().any(|integer| b.integers.contains(integer)) {
            shared.remove(Kinds::NONZERO);
        }
        let is_in_b = |id| b.objects.iter().any(|object| object.record() == Some(id));
        let share_a_record = a.objects.iter().filter_map(Object::record).any(is_in_b);
        if !share_a_record && !a.has_any_record() && !b.has_any_record() {
            shared.remove(Kinds::RECORD);
        }
        !shared.is_empty()
    }
}
