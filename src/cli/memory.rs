//! The last resort when the system refuses memory.

use std::sync::Arc;

use rustix::process::{Resource, getrlimit};

/// The interpreter asks before it grows its heap or stack. Other code, such as the reader's,
/// cannot: Rust then says that an allocation has failed, and aborts. Under a limit, that is
/// no bug to dump core for, so the abort becomes `status`.
pub fn exit_when_refused(status: u8) {
    if [Resource::As, Resource::Data].into_iter().any(|limit| getrlimit(limit).current.is_some()) {
        let (abort, always) = (signal_hook::consts::SIGABRT, Arc::new(true.into()));
        _ = signal_hook::flag::register_conditional_shutdown(abort, status.into(), always);
    }
}
