//! Makes sets larger. Past each limit a set forgets something, which only ever adds members.

use smallvec::SmallVec;

use super::members::{Kinds, MOST_INTEGERS, Members, Object, Set};
use super::sets::{Recipe, Sets};

/// A set with more kinds of record than this has any that the program makes, which loses little.
const MOST_RECORDS: usize = 6;
/// A set with more functions or vectors than this has unknown ones, which loses much.
const MOST_OBJECTS_OF_A_KIND: usize = 128;

impl Sets {
    pub fn join(&mut self, a: Set, b: Set) -> Set {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == Set::NEVER {
            return b;
        }
        self.remember(Recipe::Join(a, b), |sets| sets.join_members(a, b))
    }

    fn join_members(&mut self, left: Set, right: Set) -> Set {
        let (a, b) = (self.members(left), self.members(right));
        let both_have = |kind| a.kinds.contains(kind) && b.kinds.contains(kind);
        let mut integers: SmallVec<_> = a.integers.iter().chain(&b.integers).copied().collect();
        integers.sort_unstable();
        integers.dedup();
        let has_any_integer =
            both_have(Kinds::NONZERO) && (a.integers.is_empty() || b.integers.is_empty());
        if has_any_integer || integers.len() > MOST_INTEGERS {
            integers.clear();
        }
        let agree = !both_have(Kinds::NONZERO) || a.nonzero_parity() == b.nonzero_parity();
        let mut joined = Members {
            kinds: a.kinds | b.kinds,
            unknown: a.unknown | b.unknown,
            has_many_records: a.has_many_records || b.has_many_records,
            parity: a.parity.or(b.parity).filter(|_| agree),
            integers,
            literal: (a.literal.or(b.literal))
                .filter(|_| !both_have(Kinds::POINTER) || a.literal == b.literal),
            pair: match (a.pair, b.pair) {
                (Some(a), Some(b)) => Some(self.join_pairs(a, b)),
                (a, b) => a.or(b),
            },
            objects: a.objects.clone(),
        };
        b.objects.iter().for_each(|object| self.add_object(&mut joined.objects, object));
        for kind in Kinds::TRACKED {
            let objects = || joined.objects.iter().filter(|object| object.kind() == kind);
            let most = if kind == Kinds::RECORD { MOST_RECORDS } else { MOST_OBJECTS_OF_A_KIND };
            let is_crowded = objects().count() > most;
            if kind == Kinds::RECORD && (is_crowded || joined.has_many_records) {
                let is_strange = objects().any(|it| matches!(it, Object::StrangeRecord(_)));
                joined.unknown |= if is_strange { kind } else { Kinds::empty() };
                joined.has_many_records = true;
                joined.objects.retain(|object| object.kind() != kind);
            } else if is_crowded {
                joined.unknown |= kind;
            }
        }
        if let Some(pair) = joined.pair.take_if(|_| joined.objects.contains(&Object::DeepPair)) {
            let pairs = self.of_pair(pair);
            self.flattened.push(pairs);
        }
        self.drop_covered(joined)
    }

    pub(super) fn add_object(&mut self, objects: &mut SmallVec<[Object; 2]>, object: &Object) {
        match (objects.binary_search_by_key(&object.key(), Object::key), object) {
            (Err(place), _) => objects.insert(place, object.clone()),
            (Ok(place), Object::StrangeRecord(_)) => objects[place] = object.clone(),
            (Ok(place), _) if !objects[place].parts().is_empty() || !object.parts().is_empty() => {
                let old = &objects[place];
                if old.parts().len() != object.parts().len() {
                    let detailed = if object.parts().is_empty() { old } else { object };
                    let detailed = self.of_object(detailed.clone());
                    self.flattened.push(detailed);
                }
                let joined = old.parts().iter().zip(object.parts()).map(|(a, b)| self.join(*a, *b));
                objects[place] = old.with_parts(joined.collect());
            }
            _ => {}
        }
    }

    /// Interns `members`, without the particulars that its unknown kinds already cover.
    fn drop_covered(&mut self, mut members: Members) -> Set {
        let unknown = members.unknown;
        self.escaped
            .extend(members.objects.iter().filter(|it| unknown.contains(it.kind())).cloned());
        members.objects.retain(|object| !unknown.contains(object.kind()));
        members.has_many_records &= !unknown.contains(Kinds::RECORD);
        if let Some(pair) = members.pair.take_if(|_| unknown.contains(Kinds::PAIR)) {
            self.escape(pair.first);
            self.escape(pair.rest);
        }
        self.intern(members)
    }

    /// Hands the members of `set` to unknown code.
    pub fn escape(&mut self, set: Set) {
        self.join(set, Set::ANY);
    }

    /// Forgets all about the members of `set` that have these kinds.
    pub fn forget(&mut self, set: Set, kinds: Kinds) -> Set {
        let blurred = self.of_kinds(self.kinds(set) & kinds);
        self.join(set, blurred)
    }

    /// Forgets which integers and which literal it has.
    pub fn without_constants(&mut self, set: Set) -> Set {
        let members = self.members(set);
        if members.integers.is_empty() && members.literal.is_none() && members.parity.is_none() {
            return set;
        }
        self.remember(Recipe::WithoutConstants(set), |sets| {
            sets.forget(set, Kinds::NONZERO | Kinds::POINTER)
        })
    }
}
