//! Rust values that a script can hold, and the lock that guards each.

use std::any::{Any, type_name};
use std::cell::Cell;
use std::fmt;
use std::mem::needs_drop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};

use super::convert::{FromQscm, IntoQscm, Raw, Scope, Unfit, conversions};
use crate::evaluator::values::heap::ENTRY_BYTES;
use crate::evaluator::values::value::OBJECT;

pub(crate) const LOCKED_TWICE: &str = "it locks a handle that is already locked";
/// This is far longer than a thread takes between getting a lock and setting `last_locker`.
const LONGEST_DOUBT: Duration = Duration::from_secs(1);

thread_local! {
    /// Whether a host's function is running. Its address also tells one thread from another.
    static IS_IN_FUNCTION: Cell<bool> = const { Cell::new(false) };
}

/// A Rust value that qscm can store, compare and hand back. It is dropped once qscm has
/// collected it, and Rust has no clone of the handle.
///
/// A handle that holds a [`Value`](crate::Value) which leads back to it lasts as long as its
/// interpreter.
pub struct Handle<T>(Arc<Shared<T>>);

struct Shared<T> {
    value: Mutex<T>,
    weight: Option<usize>,
    /// The thread that locked `value` last. A `MutexGuard` cannot say when it is dropped.
    last_locker: AtomicUsize,
    /// How many threads are trying to lock `value`, and have yet to set `last_locker`.
    arriving: AtomicUsize,
}

/// The payload that unwinds a host's function when it would deadlock on a handle.
struct LockedTwice;

impl<T> Handle<T> {
    /// The first handle to `value`. Only `size_of::<T>()` counts against the memory limit, so use
    /// [`Self::with_weight`] for a value that owns much more.
    pub fn new(value: T) -> Self {
        Self::with(value, None)
    }

    /// Like [`Self::new`], for a value that owns about `bytes` more. They count against the memory
    /// limit for as long as a program can reach the handle.
    pub fn with_weight(value: T, bytes: usize) -> Self {
        Self::with(value, Some(bytes))
    }

    fn with(value: T, weight: Option<usize>) -> Self {
        let (last_locker, arriving) = Default::default();
        Self(Arc::new(Shared { value: Mutex::new(value), weight, last_locker, arriving }))
    }

    /// Borrows the value, and waits while another thread has it, as [`Mutex::lock`] does.
    ///
    /// A script may give one handle as two arguments, or use it in a callback, and so make a thread
    /// lock what it has already locked. That unwinds the host's function, whose call then faults
    /// with [`FaultKind::Host`](crate::FaultKind::Host). To allow such a call, check with
    /// [`Self::is`] or use [`Self::try_lock`].
    ///
    /// # Panics
    ///
    /// If this thread has already locked the handle, and is not in a function that qscm has called.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        if let Some(guard) = self.try_lock() {
            return guard;
        } else if self.0.is_locked_by_this_thread() {
            assert!(IS_IN_FUNCTION.get(), "this thread has already locked the handle");
            resume_unwind(Box::new(LockedTwice));
        }
        self.0.arriving.fetch_add(1, SeqCst);
        let guard = self.0.value.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.last_locker.store(this_thread(), SeqCst);
        self.0.arriving.fetch_sub(1, SeqCst);
        guard
    }

    /// Borrows the value, unless this thread or another has it locked.
    pub fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        self.0.arriving.fetch_add(1, SeqCst);
        let guard = match self.0.value.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        };
        if guard.is_some() {
            self.0.last_locker.store(this_thread(), SeqCst);
        }
        self.0.arriving.fetch_sub(1, SeqCst);
        guard
    }

    /// Whether the two are handles to one value.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Shared<T> {
    /// Whether this thread holds the lock, given that the value has just been found locked. An
    /// arriving thread has either just got the lock and is about to set `last_locker`, or is
    /// waiting for this thread. Only waiting can tell the two cases apart.
    fn is_locked_by_this_thread(&self) -> bool {
        let start = Instant::now();
        loop {
            let is_certain = self.arriving.load(SeqCst) == 0 || start.elapsed() > LONGEST_DOUBT;
            let was_last = self.last_locker.load(SeqCst) == this_thread();
            if is_certain || !was_last {
                return was_last;
            }
            std::thread::yield_now();
        }
    }
}

fn this_thread() -> usize {
    IS_IN_FUNCTION.with(|cell| std::ptr::from_ref(cell).addr())
}

/// Runs a host's function. Gives `None` if the function locks a handle twice.
#[inline]
pub(crate) fn unless_locked_twice<R>(function: impl FnOnce() -> R) -> Option<R> {
    let was_in_function = IS_IN_FUNCTION.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(function));
    IS_IN_FUNCTION.set(was_in_function);
    let pass_on = |panic: Box<dyn Any + Send>| {
        if !panic.is::<LockedTwice>() {
            resume_unwind(panic)
        }
    };
    outcome.map_err(pass_on).ok()
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Default> Default for Handle<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: fmt::Debug> fmt::Debug for Handle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // The mutex's own `fmt` would lock it without saying which thread has.
        match self.try_lock() {
            Some(value) => formatter.debug_tuple("Handle").field(&*value).finish(),
            None => formatter.write_str("Handle(<locked>)"),
        }
    }
}

conversions! {
    from [T: Send + 'static] Handle<T> = |value, scope| {
        let object = scope.heap.kept.object(value.0);
        object.and_then(|object| object.clone().downcast().ok()).map(Self).ok_or_else(|| {
            let wanted = format!("a handle to `{}`", type_name::<T>());
            match value.0.kind() {
                OBJECT => Unfit::new(format!("expected {wanted}, not to another type")),
                _ => Unfit::expected(&wanted, value),
            }
        })
    };
}

conversions! {
    into [T: Send + 'static] Handle<T> = |self, scope| {
        let bytes = self.0.weight.unwrap_or(0).saturating_add(size_of::<T>() + ENTRY_BYTES);
        // A type with nothing to drop owns nothing, so its size is its whole weight.
        let is_weighed = self.0.weight.is_some() || !needs_drop::<T>();
        let object: Arc<dyn Any + Send + Sync> = self.0;
        match scope.heap.kept.find_object(&object) {
            Some(known) => Ok(scope.raw(known)),
            None => scope.add(bytes, |heap| heap.add_object(object, bytes, is_weighed)),
        }
    };
    into [T: Send + 'static] &Handle<T> = |self, scope| self.clone().into_qscm(scope);
}
