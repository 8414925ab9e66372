//! The values that Rust and qscm share, rather than copy.

use std::fmt;
use std::sync::Arc;

use super::convert::{FromQscm, IntoQscm, Raw, Scope, Unfit, conversions};
use crate::evaluator::values::heap::ENTRY_BYTES;
use crate::evaluator::values::kept::Root;
use crate::evaluator::values::value::{self, HOST, PRIMITIVE};

/// Any value of qscm's, which is not collected while this or a clone of it exists. It means
/// nothing to another interpreter.
#[derive(Clone)]
pub struct Value(Arc<Root>);

/// A [`Value`] that can be called.
#[derive(Clone, Debug)]
pub struct Function(pub(crate) Value);

/// Converts to a qscm vector, whereas a plain `Vec` converts to a list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vector<T>(pub Vec<T>);

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Value").finish_non_exhaustive()
    }
}

conversions! {
    from [] Value = |value, scope| Ok(Self(scope.heap.kept.add_root(value.0)));
    from [] Function = |value, scope| match value.0.kind() {
        kind if value.0.is_fun() || kind == PRIMITIVE || kind == HOST => {
            Value::from_qscm(value, scope).map(Self)
        }
        _ => Err(Unfit::expected("a function", value)),
    };
    from [T: FromQscm] Vector<T> = |value, scope| Vec::from_qscm(value, scope).map(Self);
}

conversions! {
    into [] &Value = |self, scope| {
        let value = scope.heap.kept.value_of(&self.0).map(|value| scope.raw(value));
        value.ok_or_else(|| Unfit::new("the value belongs to another interpreter"))
    };
    into [] Value = |self, scope| (&self).into_qscm(scope);
    into [] &Function = |self, scope| (&self.0).into_qscm(scope);
    into [] Function = |self, scope| self.0.into_qscm(scope);
    into [T: IntoQscm] Vector<T> = |self, scope| {
        let items = scope.all(self.0)?;
        let bytes = items.len() * size_of::<value::Value>() + ENTRY_BYTES;
        scope.add(bytes, |heap| heap.add_vector(items.iter().map(|item| item.0).collect()))
    };
}
