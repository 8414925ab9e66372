//! A value in two machine words, which Rust passes and returns in registers.

use crate::syntax::ast::FunctionId;
use crate::syntax::primitive::Primitive;

/// The low byte of `tag` is the kind. The rest names a block, a function or a record.
///
/// A negative tag is not a value but a signal, which evaluation passes up. A check
/// that an operand is of the right kind therefore also notices a signal, for free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub tag: i64,
    pub bits: i64,
}

pub const INTEGER: u8 = 0;
pub const POINTER: u8 = 1;
pub const PAIR: u8 = 2;
pub const VECTOR: u8 = 3;
/// A `fun` that captures nothing. `bits` tells one evaluation of it from another.
pub const FUNCTION: u8 = 4;
/// `bits` is the first of the heap cells that hold what it captures.
pub const CLOSURE: u8 = 5;
pub const PRIMITIVE: u8 = 6;
pub const HOST: u8 = 7;
/// `bits` is the first of the heap cells that hold its fields, or negative if it has none.
pub const RECORD: u8 = 9;
/// `bits` is its number in the heap, or negative for a standard file.
pub const FILE: u8 = 10;
/// A pointer that C owns. `bits` is its address, which is not 0.
pub const HANDLE: u8 = 11;
/// A value of the host's. `bits` is its number in the heap.
pub const OBJECT: u8 = 12;
/// This kind has its top bit set, as a signal's low byte does, so a condition refuses both with one
/// test. Addition checks the sum of two kinds, so twice this kind must not wrap round to a sum that
/// is allowed.
pub const FLOAT: u8 = 0x90;

impl Value {
    pub const ZERO: Self = Self::integer(0);
    /// What a global holds until its `def` runs.
    pub const UNSET: Self = Self { tag: 8, bits: 0 };
    /// The program has ended, for the reason that the machine holds.
    pub const STOP: Self = Self { tag: -1, bits: 0 };
    /// The frame is ready for the function that the machine holds.
    pub const TAIL_CALL: Self = Self { tag: -2, bits: 0 };

    pub const STANDARD_INPUT: Self = Self::new(FILE, 0, -3);
    pub const STANDARD_OUTPUT: Self = Self::new(FILE, 0, -2);
    pub const STANDARD_ERROR: Self = Self::new(FILE, 0, -1);

    /// The parameters of the running function or `loop` have their next values.
    pub const fn again(function: FunctionId) -> Self {
        Self { tag: -3, bits: function as i64 }
    }

    #[inline(always)]
    pub const fn integer(bits: i64) -> Self {
        Self { tag: 0, bits }
    }

    #[inline(always)]
    pub const fn float(value: f64) -> Self {
        Self::new(FLOAT, 0, value.to_bits() as i64)
    }

    #[inline(always)]
    pub const fn new(kind: u8, owner: usize, bits: i64) -> Self {
        Self { tag: (owner as i64) << 8 | kind as i64, bits }
    }

    pub const fn primitive(primitive: Primitive) -> Self {
        Self::new(PRIMITIVE, 0, primitive as i64)
    }

    #[inline(always)]
    pub fn kind(self) -> u8 {
        self.tag as u8
    }

    /// The block of a pointer, the `fun` of a function, or the kind of a record.
    #[inline(always)]
    pub fn owner(self) -> usize {
        (self.tag >> 8) as usize
    }

    /// The heap cell of a pair or closure, or the number of a vector or host function.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.bits as usize
    }

    #[inline(always)]
    pub fn is_integer(self) -> bool {
        self.tag == 0
    }

    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.tag == i64::from(PAIR)
    }

    #[inline(always)]
    pub fn is_file(self) -> bool {
        self.tag == i64::from(FILE)
    }

    #[inline(always)]
    pub fn is_float(self) -> bool {
        self.tag == i64::from(FLOAT)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        self.is_float().then_some(f64::from_bits(self.bits as u64))
    }

    /// Whether it can be neither a condition nor given to `=`.
    #[inline(always)]
    pub fn is_float_or_signal(self) -> bool {
        (self.tag as i8) < 0
    }

    #[inline(always)]
    pub fn is_fun(self) -> bool {
        matches!(self.kind(), FUNCTION | CLOSURE)
    }

    #[inline(always)]
    pub fn is_signal(self) -> bool {
        self.tag < 0
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.tag | self.bits == 0
    }

    pub fn as_primitive(self) -> Option<Primitive> {
        (self.kind() == PRIMITIVE).then(|| Primitive::ALL[self.index()])
    }
}

pub fn kind_name(kind: u8) -> &'static str {
    match kind {
        INTEGER => "an integer",
        POINTER => "a pointer",
        PAIR => "a pair",
        VECTOR => "a vector",
        RECORD => "a record",
        FILE => "a file",
        HANDLE | OBJECT => "a handle",
        FLOAT => "a float",
        _ => "a function",
    }
}
