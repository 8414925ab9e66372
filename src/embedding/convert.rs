//! Converts between qscm's values and Rust's own types.

use std::fmt;
use std::marker::PhantomData;

use super::data;
use crate::evaluator::values::heap::{Block, ENTRY_BYTES, Heap, filled};
use crate::evaluator::values::value::{POINTER, VECTOR, Value, kind_name};
use crate::syntax::ast::Program;

const DEEPEST: usize = 200;
const NAMED_LEVELS: usize = 4;
/// A conversion may always copy this many bytes. Values can share their parts, so a copy can be far
/// larger than the heap that it comes from.
const LEAST_ROOM: usize = 64 << 20;

/// A Rust type that a qscm value can become.
///
/// | Rust | qscm |
/// |---|---|
/// | the integer types but `u8`; `f64`, `f32` | an integer that fits; a float |
/// | `bool`, `()` | 0 or anything else; anything, and 0 from Rust |
/// | `String`, `&str` | a string of UTF-8 |
/// | `Vec<u8>`, `&[u8]` | the bytes from a pointer to the end of its block |
/// | `Vec<T>`, `&[T]`, tuples | a list of any length; from qscm also a vector |
/// | `Option<T>` | 0 for `None` |
/// | a struct, by [`record!`](crate::record) | a record |
/// | [`Vector`](crate::Vector), [`Function`](crate::Function), [`Handle`](crate::Handle) | a vector, a function, a handle |
/// | [`Value`](crate::Value), [`lexpr::Value`] | anything: kept, or copied |
///
/// To implement it, convert to one of these and go on from there.
pub trait FromQscm: Sized {
    /// Converts `value`.
    fn from_qscm<'s>(value: Raw<'s>, scope: &mut Scope<'s>) -> Result<Self, Unfit>;
}

/// A Rust type that can become a qscm value. See [`FromQscm`].
pub trait IntoQscm {
    /// Converts it.
    fn into_qscm<'s>(self, scope: &mut Scope<'s>) -> Result<Raw<'s>, Unfit>;
}

/// A value during a conversion, which it cannot outlive.
#[derive(Clone, Copy)]
pub struct Raw<'s>(pub(crate) Value, PhantomData<fn(&'s ()) -> &'s ()>);

/// A conversion in progress. Nothing is collected during one.
pub struct Scope<'s> {
    pub(crate) heap: &'s mut Heap,
    pub(crate) program: &'s Program,
    /// How many more bytes the conversion may allocate: first in qscm's heap, and then in Rust.
    room: [usize; 2],
    depth: usize,
}

/// Why a value cannot be converted.
#[derive(Debug)]
pub struct Unfit {
    message: String,
    pub(crate) is_too_large: bool,
}

impl Unfit {
    /// `message` is like "expected a colour".
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), is_too_large: false }
    }

    pub(crate) fn expected(wanted: &str, given: Raw) -> Self {
        Self::new(format!("expected {wanted}, not {}", kind_name(given.0.kind())))
    }

    pub(crate) fn too_large() -> Self {
        Self { message: "the value is larger than the memory limit".into(), is_too_large: true }
    }

    pub(crate) fn within(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }
}

impl fmt::Display for Unfit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Unfit {}

impl<'s> Scope<'s> {
    #[inline]
    pub(crate) fn new(heap: &'s mut Heap, program: &'s Program, max_memory: usize) -> Self {
        Self { heap, program, room: [max_memory, max_memory.max(LEAST_ROOM)], depth: 0 }
    }

    pub(crate) fn limit(&self) -> usize {
        self.room[0]
    }

    #[inline]
    pub(crate) fn raw(&self, value: Value) -> Raw<'s> {
        Raw(value, PhantomData)
    }

    /// Gives what `make` adds to the heap, if `bytes` more are within the limit.
    pub(crate) fn add(
        &mut self,
        bytes: usize,
        make: impl FnOnce(&mut Heap) -> Option<Value>,
    ) -> Result<Raw<'s>, Unfit> {
        self.room[0] = self.room[0].checked_sub(bytes).ok_or_else(Unfit::too_large)?;
        make(self.heap).map(|value| self.raw(value)).ok_or_else(Unfit::too_large)
    }

    fn copy(&mut self, bytes: usize) -> Result<(), Unfit> {
        self.room[1] = self.room[1].checked_sub(bytes).ok_or_else(Unfit::too_large)?;
        Ok(())
    }

    /// Converts one part of a larger value. The depth is limited, because a record may contain
    /// itself and a Rust type may be recursive.
    pub(crate) fn named_part<T: FromQscm>(
        &mut self,
        value: Value,
        name: impl Fn() -> String,
    ) -> Result<T, Unfit> {
        if self.depth == DEEPEST {
            return Err(Unfit::new(format!("the value has more than {DEEPEST} levels")));
        }
        self.copy(size_of::<T>().max(16))?;
        self.depth += 1;
        let part = T::from_qscm(self.raw(value), self);
        self.depth -= 1;
        part.map_err(|why| if self.depth < NAMED_LEVELS { why.within(name()) } else { why })
    }

    /// The items of a list or a vector.
    fn items(&mut self, whole: Raw<'s>) -> Result<Vec<Value>, Unfit> {
        let (mut items, mut rest) = (Vec::new(), whole.0);
        if rest.kind() == VECTOR {
            return Ok(self.heap.vectors.entries[rest.index()].to_vec());
        }
        while rest.is_pair() && items.len() <= self.heap.cells.len() {
            items.push(self.heap.cells[rest.index()][0]);
            rest = self.heap.cells[rest.index()][1];
        }
        match rest.is_zero() {
            true => Ok(items),
            false if whole.0.is_pair() => Err(Unfit::new("expected a list that ends in 0")),
            false => Err(Unfit::expected("a list", whole)),
        }
    }

    fn item<T: FromQscm>(&mut self, index: usize, value: Value) -> Result<T, Unfit> {
        self.named_part(value, || format!("item {}", index + 1))
    }

    fn list(&mut self, items: &[Raw<'s>]) -> Result<Raw<'s>, Unfit> {
        self.add(2 * size_of_val(items), |heap| {
            items.iter().rev().try_fold(Value::ZERO, |rest, item| heap.cons(item.0, rest))
        })
    }

    pub(crate) fn all(
        &mut self,
        items: impl IntoIterator<Item: IntoQscm>,
    ) -> Result<Vec<Raw<'s>>, Unfit> {
        items.into_iter().map(|item| item.into_qscm(self)).collect()
    }
}

/// Implements the two traits from an expression for each.
macro_rules! conversions {
    ($(from [$($generics:tt)*] $type:ty = |$value:pat_param, $scope:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> FromQscm for $type {
            #[inline]
            fn from_qscm<'s>($value: Raw<'s>, $scope: &mut Scope<'s>) -> Result<Self, Unfit> {
                $body
            }
        }
    )*};
    ($(into [$($generics:tt)*] $type:ty = |$self:ident, $scope:ident| $body:expr;)*) => {$(
        impl<$($generics)*> IntoQscm for $type {
            #[inline]
            fn into_qscm<'s>($self, $scope: &mut Scope<'s>) -> Result<Raw<'s>, Unfit> {
                $body
            }
        }
    )*};
}

pub(crate) use conversions;

macro_rules! integers {
    ($($type:ty)*) => {$(
        conversions! {
            from [] $type = |value, _| match value.0.is_integer() {
                true => Self::try_from(value.0.bits).map_err(|_| {
                    Unfit::new(format!("{} does not fit `{}`", value.0.bits, stringify!($type)))
                }),
                false => Err(Unfit::expected("an integer", value)),
            };
        }
        conversions! {
            into [] $type = |self, scope| i64::try_from(self)
                .map(|bits| scope.raw(Value::integer(bits)))
                .map_err(|_| Unfit::new(format!("{self} is not a 64-bit integer")));
        }
    )*};
}

integers!(i8 i16 i32 i64 isize u16 u32 u64 usize);

conversions! {
    from [] () = |_, _| Ok(());
    from [] f64 = |value, _| value.0.as_float().ok_or_else(|| Unfit::expected("a float", value));
    from [] f32 = |value, scope| f64::from_qscm(value, scope).map(|float| float as f32);
    from [] bool = |value, _| match value.0.is_float() {
        true => Err(Unfit::expected("a condition", value)),
        false => Ok(!value.0.is_zero()),
    };
    from [] String = |value, scope| {
        const WANTED: &str = "a string of UTF-8 with a final 0";
        let text = scope.heap.text_at(value.0).and_then(|text| str::from_utf8(text).ok());
        let text = text.map(String::from).ok_or_else(|| match value.0.kind() {
            POINTER => Unfit::new(format!("expected {WANTED}")),
            _ => Unfit::expected(WANTED, value),
        })?;
        scope.copy(text.len()).map(|()| text)
    };
    from [] Vec<u8> = |value, scope| {
        let bytes = scope.heap.bytes_from(value.0).map(Vec::from).ok_or_else(|| match value.0.kind() {
            POINTER => Unfit::new("expected a pointer into its block"),
            _ => Unfit::expected("a pointer", value),
        })?;
        scope.copy(bytes.len()).map(|()| bytes)
    };
    from [T: FromQscm] Vec<T> = |value, scope| {
        let items = scope.items(value)?.into_iter().enumerate();
        items.map(|(index, item)| scope.item(index, item)).collect()
    };
    from [T: FromQscm] Option<T> = |value, scope| {
        (!value.0.is_zero()).then(|| T::from_qscm(value, scope)).transpose()
    };
    from [T: FromQscm] Box<T> = |value, scope| T::from_qscm(value, scope).map(Box::new);
    from [] lexpr::Value = |value, scope| {
        data::export(value.0, scope.program, scope.heap).map_err(Unfit::new)
    };
}

conversions! {
    into [] () = |self, scope| Ok(scope.raw(Value::ZERO));
    into [] f64 = |self, scope| Ok(scope.raw(Value::float(self)));
    into [] f32 = |self, scope| f64::from(self).into_qscm(scope);
    into [] bool = |self, scope| i64::from(self).into_qscm(scope);
    into [] &str = |self, scope| {
        scope.add(self.len() + ENTRY_BYTES, |heap| heap.add_string(self.as_bytes(), false, None))
    };
    into [] String = |self, scope| self.as_str().into_qscm(scope);
    into [] &String = |self, scope| self.as_str().into_qscm(scope);
    into [] &[u8] = |self, scope| scope.add(self.len() + ENTRY_BYTES, |heap| {
        let mut bytes = filled(self.len(), 0)?;
        bytes.copy_from_slice(self);
        heap.add_block(Block { bytes, is_binary: true, ..Block::default() })
    });
    into [] Vec<u8> = |self, scope| self.as_slice().into_qscm(scope);
    into [T: IntoQscm] Vec<T> = |self, scope| scope.all(self).and_then(|items| scope.list(&items));
    into [T: IntoQscm, const N: usize] [T; N] = |self, scope| Vec::from(self).into_qscm(scope);
    into [T: IntoQscm + Clone] &[T] = |self, scope| self.to_vec().into_qscm(scope);
    into [T: IntoQscm] Option<T> = |self, scope| match self {
        Some(value) => value.into_qscm(scope),
        None => ().into_qscm(scope),
    };
    into [T: IntoQscm] Box<T> = |self, scope| (*self).into_qscm(scope);
    into [] &lexpr::Value = |self, scope| {
        data::import(self, scope.heap).map(|value| scope.raw(value)).map_err(Unfit::new)
    };
    into [] lexpr::Value = |self, scope| (&self).into_qscm(scope);
}

/// The arguments of a call: a tuple, such as `()` or `(1,)`, or a `Vec`.
pub trait Arguments {
    /// Converts each argument, and passes it to `take`.
    #[doc(hidden)]
    fn each<'s>(self, scope: &mut Scope<'s>, take: impl FnMut(Raw<'s>)) -> Result<(), Unfit>;
}

impl Arguments for () {
    fn each<'s>(self, _: &mut Scope<'s>, _: impl FnMut(Raw<'s>)) -> Result<(), Unfit> {
        Ok(())
    }
}

impl<T: IntoQscm> Arguments for Vec<T> {
    fn each<'s>(self, scope: &mut Scope<'s>, take: impl FnMut(Raw<'s>)) -> Result<(), Unfit> {
        scope.all(self).map(|all| all.into_iter().for_each(take))
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($name:ident)*) => {
        tuples!(@ $first $($name)*);
        tuples!($($name)*);
    };
    (@ $($name:ident)*) => {
        #[allow(non_snake_case)]
        impl<$($name: IntoQscm),*> Arguments for ($($name,)*) {
            #[inline]
            fn each<'s>(self, scope: &mut Scope<'s>, mut take: impl FnMut(Raw<'s>)) -> Result<(), Unfit> {
                let ($($name,)*) = self;
                $(take($name.into_qscm(scope)?);)*
                Ok(())
            }
        }
        conversions! {
            into [$($name: IntoQscm),*] ($($name,)*) = |self, scope| {
                let mut items = Vec::new();
                self.each(scope, |item| items.push(item))?;
                scope.list(&items)
            };
        }
        conversions! {
            from [$($name: FromQscm),*] ($($name,)*) = |value, scope| {
                let (items, wanted) = (scope.items(value)?, [$(stringify!($name)),*].len());
                if items.len() != wanted {
                    return Err(Unfit::new(format!("expected {wanted} items, not {}", items.len())));
                }
                let mut indexes = 0..;
                Ok(($({
                    let index = indexes.next().unwrap_or_default();
                    scope.item::<$name>(index, items[index])?
                },)*))
            };
        }
    };
}

tuples!(A B C D E F G H);
