//! Room for the recursion that deeply nested programs need.

const LARGE_STACK_BYTES: usize = 256 << 20;

/// Whether the system would grant a large stack. `stacker` panics when it would not.
pub fn large_stack_available() -> bool {
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(LARGE_STACK_BYTES + (1 << 20)).is_ok();
    std::hint::black_box(probe);
    granted
}

/// Runs `work` on a fresh stack, which costs memory only as it is used. Without
/// the address space for one, the current stack still serves ordinary programs.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    if large_stack_available() { stacker::grow(LARGE_STACK_BYTES, work) } else { work() }
}
