//! Room for the recursion that deep programs need, in segments of native stack.
//!
//! A segment costs memory only as it is used, but address space at once. Where that is
//! limited, a segment is a small, fixed share of the limit. Taking the largest that fits
//! would starve the heap, and let a program fail under a limit above one where it works.

use std::cell::Cell;
use std::sync::OnceLock;

use super::diagnostic::Diagnostic;

const MIB: usize = 1 << 20;
/// Crossing between segments is slow, so they are large where that is free.
const LARGE: Segment = Segment { usable: 192 * MIB, reserve: 64 * MIB };
/// What one level of parentheses may take in any walk of a tree, even without optimisation.
const BYTES_PER_LEVEL: usize = 6 << 10;

thread_local! {
    /// A thread's own stack may fail to grow, with a signal, so only segments are trusted.
    static IS_ON_SEGMENT: Cell<bool> = const { Cell::new(false) };
}

#[derive(Clone, Copy)]
pub struct Segment {
    /// For calls in progress.
    pub usable: usize,
    /// For what the innermost of them does without another call.
    pub reserve: usize,
}

impl Segment {
    /// A segment for source that is `nesting` lists deep, if the system would grant one.
    pub fn available(nesting: usize) -> Option<Self> {
        let reserve = reserve_for(nesting);
        let share = |limit: usize| {
            let usable = (limit / 32).min(LARGE.usable).max(reserve);
            Self { usable, reserve }
        };
        match memory_limit() {
            Some(limit) => Some(share(limit)).filter(Self::fits),
            None => [LARGE, share(0)].into_iter().find(Self::fits),
        }
    }

    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        let was_on_segment = IS_ON_SEGMENT.replace(true);
        let result = stacker::grow(self.usable + self.reserve, work);
        IS_ON_SEGMENT.set(was_on_segment);
        result
    }

    /// `stacker` panics if it is refused. The extra is for guard pages, and for messages.
    fn fits(&self) -> bool {
        memmap2::MmapMut::map_anon(self.usable + self.reserve + MIB).is_ok()
    }
}

fn reserve_for(nesting: usize) -> usize {
    MIB + nesting * BYTES_PER_LEVEL
}

/// Runs `work`, which walks trees that are `nesting` deep, unless there is no memory for that.
pub fn with_room<T>(nesting: usize, work: impl FnOnce() -> T) -> Option<T> {
    let reserve = reserve_for(nesting);
    if IS_ON_SEGMENT.get() && stacker::remaining_stack().is_some_and(|left| left > reserve) {
        return Some(work());
    }
    Some(Segment { usable: MIB, reserve }).filter(Segment::fits).map(|segment| segment.run(work))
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
