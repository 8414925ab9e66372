//! Sets of values, which are the abstract domain of the analysis.
//!
//! A set is interned, so it is copied and compared as a number. It says which kinds its members
//! have, and as much more as stays small: a few integers, the parts of its pairs, and which
//! records, vectors and functions it has. Past each limit it forgets, which only ever adds members.

use std::rc::Rc;

use bitflags::bitflags;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::syntax::ast::{FunctionId, LiteralId, RecordId};
use crate::syntax::primitive::Primitive;

const MOST_INTEGERS: usize = 4;
const MOST_OBJECTS_OF_A_KIND: usize = 6;

bitflags! {
    /// 0 is apart from the other integers because it is also the empty list, and "none".
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Kinds: u16 {
        const ZERO = 1;
        const NONZERO = 1 << 1;
        const FLOAT = 1 << 2;
        const POINTER = 1 << 3;
        const PAIR = 1 << 4;
        const VECTOR = 1 << 5;
        const RECORD = 1 << 6;
        const FUNCTION = 1 << 7;
        const FILE = 1 << 8;
        const HANDLE = 1 << 9;

        const INTEGER = Self::ZERO.bits() | Self::NONZERO.bits();
        const COUNTABLE = Self::INTEGER.bits() | Self::POINTER.bits();
        /// The kinds whose values have parts or an identity that a set can keep track of.
        const TRACKED =
            Self::PAIR.bits() | Self::VECTOR.bits() | Self::RECORD.bits() | Self::FUNCTION.bits();
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(u32);

impl Set {
    /// What an expression gives if it does not return.
    pub const NEVER: Self = Self(0);
    pub const ANY: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const INTEGER: Self = Self(3);
}

/// A few sets, such as the arguments of a call.
pub type Several = SmallVec<[Set; 8]>;
pub type Needs = SmallVec<[Need; 4]>;

/// An index into the solver's cells, which hold what can change: globals, fields and items.
pub type CellId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    /// The last pair of a list that the library is building from the front. See `objects`.
    OpenPair(CellId),
    /// The vectors that one place makes, with the cell for their items.
    Vector(CellId),
    /// A record that the program has made, whose fields are in the cells for its kind.
    Record(RecordId),
    /// A record that may come from outside the program, whose fields may be anything.
    StrangeRecord(RecordId),
    /// The values are those of the function's `captures`.
    Closure(FunctionId, Rc<[Set]>),
    Primitive(Primitive),
}

impl Object {
    pub fn kind(&self) -> Kinds {
        match self {
            Self::OpenPair(_) => Kinds::PAIR,
            Self::Vector(_) => Kinds::VECTOR,
            Self::Record(_) | Self::StrangeRecord(_) => Kinds::RECORD,
            Self::Closure(..) | Self::Primitive(_) => Kinds::FUNCTION,
        }
    }

    pub fn record(&self) -> Option<RecordId> {
        match *self {
            Self::Record(id) | Self::StrangeRecord(id) => Some(id),
            _ => None,
        }
    }

    /// A set has at most one object for each key, and is in the order of the keys.
    fn key(&self) -> (u8, usize) {
        match *self {
            Self::OpenPair(cell) => (0, cell),
            Self::Vector(cell) => (1, cell),
            Self::Record(id) | Self::StrangeRecord(id) => (2, id),
            Self::Closure(id, _) => (3, id),
            Self::Primitive(primitive) => (4, primitive as usize),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    pub first: Set,
    pub rest: Set,
    /// The cdr may also be another such pair, so this is a list of any length that ends in `rest`.
    pub repeats: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Members {
    pub kinds: Kinds,
    /// The tracked kinds of which it may have any value at all.
    pub unknown: Kinds,
    /// It may have any record that the program has made.
    pub has_many_records: bool,
    /// Its integers other than 0, in order. If there are none, it may have any.
    pub integers: SmallVec<[i64; MOST_INTEGERS]>,
    /// Its only pointer, if that is the start of a literal.
    pub literal: Option<LiteralId>,
    pub pair: Option<Pair>,
    pub objects: SmallVec<[Object; 2]>,
}

impl Members {
    pub fn has_any_record(&self) -> bool {
        self.has_many_records || self.unknown.contains(Kinds::RECORD)
    }
}

/// What some code demands of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Need {
    pub kinds: Kinds,
    /// The only kind of record that will do, if not any will.
    pub record: Option<RecordId>,
}

impl Need {
    pub fn record(id: RecordId) -> Self {
        Self { kinds: Kinds::RECORD, record: Some(id) }
    }

    pub fn or(self, other: Self) -> Self {
        let record = match [self, other].map(|need| need.kinds.contains(Kinds::RECORD)) {
            [true, true] => self.record.filter(|_| self.record == other.record),
            _ => self.record.or(other.record),
        };
        Self { kinds: self.kinds | other.kinds, record }
    }
}

impl From<Kinds> for Need {
    fn from(kinds: Kinds) -> Self {
        Self { kinds, record: None }
    }
}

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
        if let Some(set) = self.numbers.get(&members) {
            return *set;
        }
        let captured = members.objects.iter().flat_map(|object| match object {
            Object::Closure(_, captures) => &captures[..],
            _ => &[],
        });
        let inner = captured.copied().chain(members.pair.map(|pair| pair.first));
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

    pub fn of_literal(&mut self, id: LiteralId) -> Set {
        let members = || Members { kinds: Kinds::POINTER, literal: Some(id), ..Members::default() };
        self.remember(Recipe::Literal(id), |sets| sets.intern(members()))
    }

    pub fn of_object(&mut self, object: Object) -> Set {
        let recipe = match &object {
            Object::Closure(_, captures) if !captures.is_empty() => None,
            Object::StrangeRecord(_) => None,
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
        let mut joined = Members {
            kinds: a.kinds | b.kinds,
            unknown: a.unknown | b.unknown,
            has_many_records: a.has_many_records || b.has_many_records,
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
            let is_crowded = objects().count() > MOST_OBJECTS_OF_A_KIND;
            if kind == Kinds::RECORD && (is_crowded || joined.has_many_records) {
                let is_strange = objects().any(|it| matches!(it, Object::StrangeRecord(_)));
                joined.unknown |= if is_strange { kind } else { Kinds::empty() };
                joined.has_many_records = true;
                joined.objects.retain(|object| object.kind() != kind);
            } else if is_crowded {
                joined.unknown |= kind;
            }
        }
        self.drop_covered(joined)
    }

    fn add_object(&mut self, objects: &mut SmallVec<[Object; 2]>, object: &Object) {
        match (objects.binary_search_by_key(&object.key(), Object::key), object) {
            (Err(place), _) => objects.insert(place, object.clone()),
            (Ok(place), Object::StrangeRecord(_)) => objects[place] = object.clone(),
            (Ok(place), Object::Closure(_, more)) => {
                if let Object::Closure(_, captures) = &mut objects[place] {
                    *captures =
                        captures.iter().zip(&**more).map(|(a, b)| self.join(*a, *b)).collect();
                }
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
        let members = &self.all[set.0 as usize].members;
        if members.integers.is_empty() && members.literal.is_none() {
            return set;
        }
        self.forget(set, Kinds::NONZERO | Kinds::POINTER)
    }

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
                let record =
                    if members.has_many_records { Object::Record } else { Object::StrangeRecord };
                self.add_object(&mut members.objects, &record(id));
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
        members.literal.take_if(|_| !has(Kinds::POINTER));
        members.pair.take_if(|_| !has(Kinds::PAIR));
        members.objects.retain(|object| has(object.kind()));
        self.intern(members)
    }

    /// The least need that all of `set` meets.
    pub fn as_need(&self, set: Set) -> Need {
        self.all[set.0 as usize].need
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
