//! Sets of values, which are the abstract domain of the analysis.
//!
//! A set is interned, so it is copied and compared as a number. `members` says what one holds,
//! `joins` makes them larger, and `restrictions` makes them smaller.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::members::{Kinds, Members, Need, Object, Set};
use crate::syntax::ast::{LiteralId, RecordId};

/// A way to make a set. Looking one up is much quicker than making and interning the set again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Recipe {
    Kinds(Kinds),
    Integer(i64),
    Literal(LiteralId),
    Object((u8, usize)),
    Join(Set, Set),
    Restrict(Set, Need),
    WithoutRecord(Set, RecordId),
    WithoutInteger(Set, i64),
    Cons(Set, Set),
    Rest(Set),
    Collapse(Set),
    Flatten(Set),
    WithoutConstants(Set),
    Parity(u8),
}

struct Interned {
    members: Rc<Members>,
    kinds: Kinds,
    need: Need,
    /// How deeply its cars and captured values nest.
    depth: u8,
}

#[derive(Default)]
pub struct Sets {
    all: Vec<Interned>,
    numbers: FxHashMap<Rc<Members>, Set>,
    made: FxHashMap<Recipe, Set>,
    /// Objects that have been forgotten. Unknown code may now call them, or change them.
    pub escaped: Vec<Object>,
    /// The effort spent on making sets, in steps, since the solver last took it.
    pub work: usize,
    /// Sets whose pairs and closures have lost their parts, which the solver must put in cells.
    pub flattened: Vec<Set>,
}

impl Sets {
    pub fn new() -> Self {
        let mut sets = Self::default();
        for kinds in [Kinds::empty(), Kinds::all(), Kinds::ZERO, Kinds::INTEGER] {
            sets.of_kinds(kinds);
        }
        sets
    }

    pub fn members(&self, set: Set) -> Rc<Members> {
        self.all[set.0 as usize].members.clone()
    }

    pub fn kinds(&self, set: Set) -> Kinds {
        self.all[set.0 as usize].kinds
    }

    pub fn may_be(&self, set: Set, kinds: Kinds) -> bool {
        self.kinds(set).intersects(kinds)
    }

    pub fn depth(&self, set: Set) -> u8 {
        self.all[set.0 as usize].depth
    }

    pub fn intern(&mut self, members: Members) -> Set {
        self.work += 2 + members.objects.len();
        if let Some(set) = self.numbers.get(&members) {
            return *set;
        }
        let parts = members.objects.iter().flat_map(Object::parts);
        let inner = parts.copied().chain(members.pair.map(|pair| pair.first));
        let depths = inner.map(|set| self.depth(set) + 1);
        let depth = depths.chain(members.pair.map(|pair| self.depth(pair.rest))).max().unwrap_or(0);
        let mut records = members.objects.iter().filter_map(Object::record);
        let need = Need {
            kinds: members.kinds,
            record: records.next().filter(|_| records.next().is_none()),
        };
        let (set, members) = (Set(self.all.len() as u32), Rc::new(members));
        self.all.push(Interned { members: members.clone(), kinds: members.kinds, need, depth });
        self.numbers.insert(members, set);
        set
    }

    /// All the values of these kinds.
    pub fn of_kinds(&mut self, kinds: Kinds) -> Set {
        let members = || Members { kinds, unknown: kinds & Kinds::TRACKED, ..Members::default() };
        self.remember(Recipe::Kinds(kinds), |sets| sets.intern(members()))
    }

    pub fn of_integer(&mut self, integer: i64) -> Set {
        let members = || Members {
            kinds: Kinds::NONZERO,
            integers: smallvec![integer],
            ..Members::default()
        };
        match integer {
            0 => Set::ZERO,
            _ => self.remember(Recipe::Integer(integer), |sets| sets.intern(members())),
        }
    }

    /// All the integers whose lowest bit is `parity`.
    pub fn of_parity(&mut self, parity: u8) -> Set {
        let kinds = if parity == 0 { Kinds::INTEGER } else { Kinds::NONZERO };
        let members = || Members { kinds, parity: Some(parity), ..Members::default() };
        self.remember(Recipe::Parity(parity), |sets| sets.intern(members()))
    }

    /// The lowest bit of its integers, if they all have the same one.
    pub fn parity(&self, set: Set) -> Option<u8> {
        let Interned { members, kinds, .. } = &self.all[set.0 as usize];
        match *kinds & Kinds::INTEGER {
            Kinds::ZERO => Some(0),
            Kinds::NONZERO => members.nonzero_parity(),
            _ => members.nonzero_parity().filter(|parity| *parity == 0),
        }
    }

    pub fn of_literal(&mut self, id: LiteralId) -> Set {
        let members = || Members { kinds: Kinds::POINTER, literal: Some(id), ..Members::default() };
        self.remember(Recipe::Literal(id), |sets| sets.intern(members()))
    }

    pub fn of_object(&mut self, object: Object) -> Set {
        let recipe = match &object {
            Object::StrangeRecord(_) => None,
            _ if !object.parts().is_empty() => None,
            _ => Some(Recipe::Object(object.key())),
        };
        let make = |sets: &mut Self| {
            sets.intern(Members {
                kinds: object.kind(),
                objects: smallvec![object],
                ..Members::default()
            })
        };
        match recipe {
            Some(recipe) => self.remember(recipe, make),
            None => make(self),
        }
    }

    pub(super) fn remember(&mut self, recipe: Recipe, make: impl FnOnce(&mut Self) -> Set) -> Set {
        if let Some(set) = self.made.get(&recipe) {
            return *set;
        }
        let set = make(self);
        self.made.insert(recipe, set);
        set
    }

    /// What a predicate gives.
    pub fn of_truth(&mut self, may_hold: bool, may_fail: bool) -> Set {
        let one = if may_hold { self.of_integer(1) } else { Set::NEVER };
        self.join(one, if may_fail { Set::ZERO } else { Set::NEVER })
    }

    /// Its one member, if that is an integer.
    pub fn only_integer(&self, set: Set) -> Option<i64> {
        match (self.kinds(set), &self.members(set).integers[..]) {
            (Kinds::ZERO, _) => Some(0),
            (Kinds::NONZERO, [only]) => Some(*only),
            _ => None,
        }
    }

    /// The least need that all of `set` meets.
    pub fn as_need(&self, set: Set) -> Need {
        self.all[set.0 as usize].need
    }
}
