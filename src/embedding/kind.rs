//! The kinds of argument of a function that takes `lexpr` values.

use super::convert::{Raw, Scope, Unfit};
use super::data;
use crate::evaluator::values::value::{FLOAT, INTEGER, PAIR, POINTER, RECORD, VECTOR, kind_name};

/// What a registered function takes as one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// An integer, for which `as_i64` succeeds.
    Integer,
    /// A pointer to UTF-8 and a final 0, for which `as_str` succeeds.
    String,
    /// A pointer into a block. `as_bytes` gives the bytes from there to the block's end.
    Bytes,
    /// A list that ends in 0, for which `list_iter` succeeds. Here 0 is the empty list.
    List,
    /// A vector, for which `as_slice` succeeds.
    Vector,
    /// Any value.
    Any,
    /// A record of any kind. `as_slice` gives the kind's name as a symbol, and then the fields.
    Record,
    /// A float, for which `as_f64` succeeds.
    Float,
}

impl Kind {
    pub(crate) fn export<'s>(self, raw: Raw<'s>, scope: &Scope<'s>) -> Result<lexpr::Value, Unfit> {
        let (value, program, heap) = (raw.0, scope.program, &*scope.heap);
        let text = || str::from_utf8(heap.text_at(value)?).ok();
        let exported = match self {
            Self::List if value.is_zero() => lexpr::Value::Null,
            Self::Bytes => heap.bytes_from(value).map_or(lexpr::Value::Nil, lexpr::Value::bytes),
            Self::String => text().map_or(lexpr::Value::Nil, lexpr::Value::string),
            _ => data::export(value, program, heap).map_err(Unfit::new)?,
        };
        let (is_right, kind, wanted) = match self {
            Self::Integer => (exported.is_i64(), INTEGER, "an integer"),
            Self::String => (exported.is_string(), POINTER, "a string of UTF-8 with a final 0"),
            Self::Bytes => (exported.is_bytes(), POINTER, "a pointer into its block"),
            Self::List => (exported.is_list(), PAIR, "a list that ends in 0"),
            Self::Vector => (value.kind() == VECTOR, VECTOR, "a vector"),
            Self::Record => (value.kind() == RECORD, RECORD, "a record"),
            Self::Float => (value.is_float(), FLOAT, "a float"),
            Self::Any => return Ok(exported),
        };
        match is_right {
            true => Ok(exported),
            false if value.kind() == kind => Err(Unfit::new(format!("expected {wanted}"))),
            false => Err(Unfit::new(format!("expected {wanted}, not {}", kind_name(value.kind())))),
        }
    }
}
