//! Calls the compilers that the build script has linked in. See `runtime/platforms/hosted.c`.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::sync::{Mutex, PoisonError};

/// What a filter did with its input.
#[derive(Default)]
pub struct Filtered {
    pub status: i32,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

#[repr(C)]
struct Host {
    input: *const u8,
    input_size: usize,
    arguments: *const *const c_char,
    argument_count: usize,
    context: *mut c_void,
    write: unsafe extern "C" fn(*mut c_void, c_int, *const u8, usize) -> c_int,
}

unsafe extern "C" {
    fn qscm_linked_compiler(host: *const Host) -> c_int;
    fn qscm_linked_cc(host: *const Host) -> c_int;
}

pub enum Filter {
    QscmToC,
    C,
}

/// The runtime's state is static, so threads take turns.
static TURN: Mutex<()> = Mutex::new(());

pub fn run(filter: Filter, input: &[u8], arguments: &[&str]) -> Filtered {
    let arguments: Vec<CString> =
        arguments.iter().filter_map(|text| CString::new(*text).ok()).collect();
    let pointers: Vec<*const c_char> = arguments.iter().map(|text| text.as_ptr()).collect();
    let mut filtered = Filtered::default();
    let host = Host {
        input: input.as_ptr(),
        input_size: input.len(),
        arguments: pointers.as_ptr(),
        argument_count: pointers.len(),
        context: (&raw mut filtered).cast(),
        write,
    };
    let entry = match filter {
        Filter::QscmToC => qscm_linked_compiler,
        Filter::C => qscm_linked_cc,
    };
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: `Host` matches `struct qs_host`, all that it points to outlives the call,
    // and the lock keeps calls from overlapping.
    let status = unsafe { entry(&host) };
    Filtered { status, ..filtered }
}

unsafe extern "C" fn write(
    context: *mut c_void,
    stream: c_int,
    bytes: *const u8,
    size: usize,
) -> c_int {
    // SAFETY: `context` is the `Filtered` in `run`, whose thread is waiting for this one,
    // and the runtime passes `size` bytes of its own buffer.
    let (filtered, bytes) =
        unsafe { (&mut *context.cast::<Filtered>(), std::slice::from_raw_parts(bytes, size)) };
    let sink = if stream == 1 { &mut filtered.output } else { &mut filtered.errors };
    sink.try_reserve(size).map(|()| sink.extend_from_slice(bytes)).is_ok().into()
}
