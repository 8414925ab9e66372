//! The values that Rust and qscm share, rather than copy.

use std::any::type_name;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::convert::{FromQscm, IntoQscm, Raw, Scope, Unfit, conversions};
use crate::evaluator::heap::ENTRY_BYTES;
use crate::evaluator::kept::Root;
use crate::evaluator::value::{self, HOST, OBJECT, PRIMITIVE};

/// Any value of qscm's, which is not collected while this or a clone of it exists. It means
/// nothing to another interpreter.
#[derive(Clone)]
pub struct Value(Arc<Root>);

/// A [`Value`] that can be called.
#[derive(Clone, Debug)]
pub struct Function(pub(crate) Value);

/// A Rust value that qscm can store, compare and hand back. It is dropped once qscm has
/// collected it, and Rust has no clone of the handle.
///
/// One that holds a [`Value`] which leads back to it lasts as long as its interpreter.
#[derive(Debug, Default)]
pub struct Handle<T>(Arc<Mutex<T>>);

/// What a `Vec` is for a list, for a vector.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vector<T>(pub Vec<T>);

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Value").finish_non_exhaustive()
    }
}

impl<T> Handle<T> {
    /// The first handle to `value`.
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    /// Borrows the value, as [`Mutex::lock`] does. A script may give one handle as two arguments,
    /// or use it in a callback, so let go of one guard before that.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the two are handles to one value.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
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
    from [T: Send + 'static] Handle<T> = |value, scope| {
        let object = scope.heap.kept.object(value.0).and_then(|object| object.clone().downcast().ok());
        object.map(Self).ok_or_else(|| match (format!("a handle to `{}`", type_name::<T>()), value.0.kind()) {
            (wanted, OBJECT) => Unfit::new(format!("expected {wanted}, not to another type")),
            (wanted, _) => Unfit::expected(&wanted, value),
        })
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
    into [T: Send + 'static] Handle<T> = |self, scope| {
        scope.add(size_of::<T>() + ENTRY_BYTES, |heap| heap.add_object(self.0, size_of::<T>()))
    };
    into [T: Send + 'static] &Handle<T> = |self, scope| self.clone().into_qscm(scope);
    into [T: IntoQscm] Vector<T> = |self, scope| {
        let items = scope.all(self.0)?;
        let bytes = items.len() * size_of::<value::Value>() + ENTRY_BYTES;
        scope.add(bytes, |heap| heap.add_vector(items.iter().map(|item| item.0).collect()))
    };
}
