//! Chooses the specialised node that fits the shape of its operands.

use super::machine::Site;
use super::node::{Binary, CallInline, If, Integer, Local, Node, Sequence, Store, Unary, While};
use super::operand::{Operand, Shortcut};
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;

/// Receives a node whose type is chosen at run time.
pub trait Parent {
    fn adopt(self, node: impl Node) -> Operand;
}

/// The node stands by itself.
pub struct Alone;

impl Parent for Alone {
    fn adopt(self, node: impl Node) -> Operand {
        Operand::new(node)
    }
}

/// The node is the condition of an `if` with these branches.
pub struct Branches {
    pub then: Operand,
    pub otherwise: Operand,
    pub condition_span: Span,
}

impl Parent for Branches {
    fn adopt(self, condition: impl Node) -> Operand {
        Operand::new(If(condition, self))
    }
}

/// The node is the condition of a loop.
pub struct Repetition {
    pub turns_on_zero: bool,
    pub stores: Vec<Store>,
    pub exit: Operand,
    pub span: Span,
    pub condition_span: Span,
}

impl Parent for Repetition {
    fn adopt(self, condition: impl Node) -> Operand {
        Operand::new(While(condition, self))
    }
}

/// A parent that can act on the opposite of its condition.
pub trait Conditional: Parent {
    /// Reverses the sense of the test. `condition_span` is the span of the `not` that this replaces,
    /// which is where a float would have been refused.
    fn negate(&mut self, condition_span: Span);
}

impl Conditional for Branches {
    fn negate(&mut self, condition_span: Span) {
        std::mem::swap(&mut self.then, &mut self.otherwise);
        self.condition_span = condition_span;
    }
}

impl Conditional for Repetition {
    fn negate(&mut self, condition_span: Span) {
        self.turns_on_zero ^= true;
        self.condition_span = condition_span;
    }
}

pub fn branch(condition: Operand, branches: impl Parent) -> Operand {
    match condition {
        Operand::Local(slot) => branches.adopt(Local(slot)),
        other => branches.adopt(other),
    }
}

pub fn shortcut(primitive: Primitive, operands: &[&Operand]) -> Option<Shortcut> {
    use Operand::{Constant, Local};
    Some(match (primitive, operands) {
        (Primitive::Car | Primitive::Cdr, [Local(slot)]) => {
            Shortcut::Part(*slot, primitive == Primitive::Car)
        }
        (Primitive::Add, [Local(a), Local(b)]) => Shortcut::Sum(*a, *b),
        (Primitive::Add, [Local(slot), Constant(by)] | [Constant(by), Local(slot)]) => {
            Shortcut::Offset(*slot, *by)
        }
        (Primitive::Subtract, [Local(slot), Constant(by)]) if by.is_integer() => {
            Shortcut::Offset(*slot, Value::integer(by.bits.wrapping_neg()))
        }
        _ => return None,
    })
}

/// Short sequences are unrolled.
pub fn sequence(stores: Vec<Store>, last: impl Node) -> Operand {
    macro_rules! unrolled {
        ($stores:ident, $($length:literal)*) => {$(
            let $stores = match <[Store; $length]>::try_from($stores) {
                Ok(array) => return Operand::new(Sequence(array, last)),
                Err(other) => other,
            };
        )*};
    }
    unrolled!(stores, 0 1 2 3);
    Operand::new(Sequence(stores, last))
}

/// From one list of the primitives that have nodes of their own, defines two functions: `$test`
/// tells whether a primitive is in the list, and `$choose` builds its node.
macro_rules! specialised {
    ($test:ident, $choose:ident, $shaped:ident($($parameter:ident: $type:ty),*), $variants:tt) => {
        specialised!(@ $test, $choose, $shaped, ($($parameter: $type),*), ($($parameter),*), $variants);
    };
    (@ $test:ident, $choose:ident, $shaped:ident, ($($parameters:tt)*), $arguments:tt, [$($variant:ident)*]) => {
        pub fn $test(primitive: Primitive) -> bool {
            matches!(primitive, $(Primitive::$variant)|*)
        }

        pub fn $choose(primitive: Primitive, $($parameters)*) -> Operand {
            match primitive {
                $(Primitive::$variant => $shaped::<{ Primitive::$variant as u8 }> $arguments,)*
                _ => unreachable!("`{}` has no node of this shape", primitive.name()),
            }
        }
    };
}

specialised!(has_unary, unary, unary_shaped(a: Operand, site: Site), [
    Car Cdr Get Putc Not VectorLength ReadByte Get16Le Get16Be Get32Le Get32Be Get64Le Get64Be
    SquareRoot IntegerToFloat FloatToInteger BitsToFloat FloatToBits Open
]);

specialised!(has_binary, binary, binary_shaped(a: Operand, b: Operand, site: Site, parent: Alone), [
    Add Subtract Multiply Divide Less Greater LessOrEqual GreaterOrEqual Equal Cons Set
    BitAnd BitOr BitXor ShiftLeft ShiftRight RotateRight32 VectorRef WriteByte Extend Close
    Set16Le Set16Be Set32Le Set32Be Set64Le Set64Be
    FloatAdd FloatSubtract FloatMultiply FloatDivide
    FloatLess FloatGreater FloatLessOrEqual FloatGreaterOrEqual FloatEqual
]);

specialised!(has_test, test, binary_shaped(a: Operand, b: Operand, site: Site, parent: impl Parent), [
    Less Greater LessOrEqual GreaterOrEqual Equal
    FloatLess FloatGreater FloatLessOrEqual FloatGreaterOrEqual FloatEqual
]);

specialised!(has_inline, inline, inline_shaped(stores: Vec<Store>, count: usize, site: Site), [
    Add Subtract Multiply Less LessOrEqual Getc VectorSet
]);

fn inline_shaped<const PRIMITIVE: u8>(stores: Vec<Store>, count: usize, site: Site) -> Operand {
    sequence(stores, CallInline::<PRIMITIVE>(count, site))
}

fn unary_shaped<const PRIMITIVE: u8>(a: Operand, site: Site) -> Operand {
    match a {
        Operand::Local(slot) => Operand::new(Unary::<PRIMITIVE, _>(Local(slot), site)),
        other => Operand::new(Unary::<PRIMITIVE, _>(other, site)),
    }
}

fn binary_shaped<const PRIMITIVE: u8>(
    a: Operand,
    b: Operand,
    site: Site,
    parent: impl Parent,
) -> Operand {
    match a {
        Operand::Local(slot) => second_shaped::<PRIMITIVE>(Local(slot), b, site, parent),
        other => second_shaped::<PRIMITIVE>(other, b, site, parent),
    }
}

fn second_shaped<const PRIMITIVE: u8>(
    a: impl Node,
    b: Operand,
    site: Site,
    parent: impl Parent,
) -> Operand {
    match b {
        Operand::Local(slot) => parent.adopt(Binary::<PRIMITIVE, _, _>(a, Local(slot), site)),
        Operand::Constant(value) if value.is_integer() => {
            parent.adopt(Binary::<PRIMITIVE, _, _>(a, Integer(value.bits), site))
        }
        other => parent.adopt(Binary::<PRIMITIVE, _, _>(a, other, site)),
    }
}
