//! What a set of values says of its members.
//!
//! It says which kinds they have, and as much more as stays small: a few integers, the parts of its
//! pairs, and which records, vectors and functions it has.

use std::rc::Rc;

use bitflags::bitflags;
use smallvec::SmallVec;

use crate::syntax::ast::{FunctionId, LiteralId, RecordId};
use crate::syntax::primitive::Primitive;

pub const MOST_INTEGERS: usize = 4;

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
pub struct Set(pub(super) u32);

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
    /// The last pair of a list that the library is building from the front. See `lists`.
    OpenPair(CellId),
    /// Any pair that was too deep to keep its own parts. They all share two cells.
    DeepPair,
    /// The vectors that have one birthplace, with the first of the cells for their items.
    Vector(CellId),
    /// A record that the program has made. The sets are for its fields. If they are left out, the
    /// cells for its kind have them. See `records`.
    Record(RecordId, Rc<[Set]>),
    /// A record that may come from outside the program, whose fields may be anything.
    StrangeRecord(RecordId),
    /// The sets are for the function's `captures`. If they are left out, a cell has them.
    Closure(FunctionId, Rc<[Set]>),
    Primitive(Primitive),
}

impl Object {
    pub fn kind(&self) -> Kinds {
        match self {
            Self::OpenPair(_) | Self::DeepPair => Kinds::PAIR,
            Self::Vector(_) => Kinds::VECTOR,
            Self::Record(..) | Self::StrangeRecord(_) => Kinds::RECORD,
            Self::Closure(..) | Self::Primitive(_) => Kinds::FUNCTION,
        }
    }

    pub fn record(&self) -> Option<RecordId> {
        match *self {
            Self::Record(id, _) | Self::StrangeRecord(id) => Some(id),
            _ => None,
        }
    }

    /// The sets for its fields or its captured values, if it has kept them.
    pub fn parts(&self) -> &[Set] {
        match self {
            Self::Record(_, parts) | Self::Closure(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn with_parts(&self, parts: Rc<[Set]>) -> Self {
        match *self {
            Self::Record(id, _) => Self::Record(id, parts),
            Self::Closure(id, _) => Self::Closure(id, parts),
            _ => self.clone(),
        }
    }

    /// A set has at most one object for each key, and is in the order of the keys.
    pub fn key(&self) -> (u8, usize) {
        match *self {
            Self::OpenPair(cell) => (0, cell),
            Self::Vector(cell) => (1, cell),
            Self::Record(id, _) | Self::StrangeRecord(id) => (2, id),
            Self::Closure(id, _) => (3, id),
            Self::Primitive(primitive) => (4, primitive as usize),
            Self::DeepPair => (5, 0),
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
    /// The lowest bit of its integers other than 0, if they are not listed but all have the same one.
    pub parity: Option<u8>,
    /// Its only pointer, if that is the start of a literal.
    pub literal: Option<LiteralId>,
    pub pair: Option<Pair>,
    pub objects: SmallVec<[Object; 2]>,
}

impl Members {
    /// The lowest bit of its integers other than 0, if they all have the same one.
    pub fn nonzero_parity(&self) -> Option<u8> {
        let mut bits = self.integers.iter().map(|integer| *integer as u8 & 1);
        self.parity.or(bits.next().filter(|first| bits.all(|bit| bit == *first)))
    }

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
