//! Room for the recursion that deep programs need, in segments of native stack.
//!
//! A segment costs memory only as it is used, but address space at once. Where that is
//! limited, a segment is a small, fixed share of the limit. Taking the largest that fits
//! would starve the heap, and let a program fail under a limit above one where it works.

use std::cell::Cell;
use std::sync::OnceLock;

use corosensei::stack::{DefaultStack, Stack};

use super::diagnostic::Diagnostic;

const MIB: usize = 1 << 20;
/// Crossing between segments is slow, so they are large where that is free.
const LARGE: Segment = Segment { usable: 192 * MIB, reserve: 64 * MIB };
/// What one level of parentheses may take in any walk of a tree, even without optimisation.
const BYTES_PER_LEVEL: usize = 6 << 10;

thread_local! {
    /// The lowest address of the segment in use. A thread's own stack may fail to grow, with a
    /// signal, so only segments are trusted.
    static BOTTOM: Cell<Option<usize>> = const { Cell::new(None) };
    /// A segment that is kept for the next run, because mapping a segment takes far longer than a
    /// short run does.
    static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

#[derive(Clone, Copy)]
pub struct Segment {
    /// The bytes for the calls in progress.
    pub usable: usize,
    /// The bytes that are held back for what the innermost call does without calling again.
    pub reserve: usize,
}

impl Segment {
    /// Runs `work` on a segment for source that is `nesting` lists deep, if the system grants one.
    #[inline]
    pub fn run_for<T>(nesting: usize, work: impl FnOnce(Self) -> T) -> Option<T> {
        let reserve = reserve_for(nesting);
        let share = |limit: usize| {
            let usable = (limit / 32).min(LARGE.usable).max(reserve);
            Self { usable, reserve }
        };
        let choices = memory_limit().map_or([LARGE, share(0)], |limit| [share(limit); 2]);
        let (segment, stack) = choices.into_iter().find_map(|it| Some((it, it.stack()?)))?;
        Some(run_on(stack, || work(segment)))
    }

    #[inline]
    fn stack(self) -> Option<DefaultStack> {
        let size = self.usable + self.reserve;
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        let spare = spare.filter(|stack| stack.base().get() - stack.limit().get() > size);
        spare.or_else(|| {
            // A larger segment is tried first, to be sure that memory will be left for messages.
            drop(DefaultStack::new(size + MIB).ok()?);
            DefaultStack::new(size).ok()
        })
    }
}

#[inline]
fn run_on<T>(mut stack: DefaultStack, work: impl FnOnce() -> T) -> T {
    struct Leave(Option<usize>);

    impl Drop for Leave {
        fn drop(&mut self) {
            BOTTOM.set(self.0);
        }
    }

    let leave = Leave(BOTTOM.replace(Some(stack.limit().get())));
    let result = corosensei::on_stack(&mut stack, work);
    if leave.0.is_none() {
        _ = SPARE.try_with(|spare| spare.set(Some(stack)));
    }
    result
}

/// Gives back the memory that a deep run has left in use.
pub fn forget_spare() {
    _ = SPARE.try_with(Cell::take);
}

#[inline(always)]
pub fn stack_address() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

/// How much is left of the segment in use, if there is one.
pub fn room_on_segment() -> Option<usize> {
    BOTTOM.get().map(|bottom| stack_address() - bottom)
}

/// Runs `work` on a new segment if this one has nearly run out.
pub fn with_some_room<T>(work: impl FnOnce() -> T) -> T {
    let is_short = room_on_segment().is_some_and(|left| left < MIB / 4);
    match is_short.then(|| DefaultStack::new(8 * MIB).ok()).flatten() {
        Some(stack) => run_on(stack, work),
        None => work(),
    }
}

fn reserve_for(nesting: usize) -> usize {
    MIB + nesting * BYTES_PER_LEVEL
}

/// Runs `work`, which walks trees that are `nesting` deep, unless there is no memory for that.
pub fn with_room<T>(nesting: usize, work: impl FnOnce() -> T) -> Option<T> {
    let reserve = reserve_for(nesting);
    if room_on_segment().is_some_and(|left| left > reserve) {
        return Some(work());
    }
    let result = run_on(Segment { usable: MIB, reserve }.stack()?, work);
    if reserve > 2 * MIB {
        forget_spare();
    }
    Some(result)
}

/// Dropping a tree recurses as deeply as its source nests. With no room for that, it leaks.
pub fn drop_trees<T>(nesting: usize, trees: T) {
    let mut trees = Some(trees);
    with_room(nesting, || trees = None);
    std::mem::forget(trees);
}

/// What `ulimit -v` or `ulimit -d` allows the process, in bytes.
pub fn memory_limit() -> Option<usize> {
    static LIMIT: OnceLock<Option<usize>> = OnceLock::new();
    *LIMIT.get_or_init(ask_for_limit)
}

#[cfg(all(unix, not(target_os = "openbsd")))]
fn ask_for_limit() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    limits.into_iter().flatten().min()?.try_into().ok()
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
fn ask_for_limit() -> Option<usize> {
    None
}

pub fn note_memory_limit(diagnostic: Diagnostic) -> Diagnostic {
    match memory_limit() {
        Some(limit) => {
            diagnostic.note(format!("`ulimit` allows the whole process {} MiB", limit / MIB))
        }
        None => diagnostic,
    }
}

pub fn no_room(nesting: usize) -> Diagnostic {
    note_memory_limit(Diagnostic::new(format!(
        "out of memory: there is no room for the stack, with lists nested {nesting} deep"
    )))
}
