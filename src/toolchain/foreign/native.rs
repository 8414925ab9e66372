//! Loads a shim and calls it, by way of `runtime/interpreter/guard.c`.
//!
//! None of this is safe if the C is wrong, which is why a host must allow it.

#![allow(unsafe_code)]

use std::any::Any;
use std::ffi::{CStr, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::{io, ptr};

use libloading::os::unix::{Library, RTLD_LAZY, RTLD_LOCAL, RTLD_NOW};

use super::Goal;
use crate::Error;
use crate::evaluator::evaluation::foreign::Failure;

/// The address of an item in a shim's `qs_entries`.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Entry(usize);

/// The arguments of a callback. Only the callback's declaration tells how many there are.
pub struct Arguments(*const u64);

/// What C asks of the interpreter during a call.
pub enum Request {
    /// Call the closure that this entry has lent as this parameter. `None` abandons the call.
    CallBack(Entry, usize, Arguments),
    /// Write out the program's buffers, since the process is ending. `None` means a failure.
    SaveOutput,
}

type Answer<'a> = dyn FnMut(Request) -> Option<u64> + 'a;

/// As in `runtime/interpreter/guard.c`. Any other outcome is the number of a signal.
const RETURNED: c_int = 0;
const ABANDONED: c_int = -1;
const EXITED: c_int = -2;

#[repr(C)]
struct Call {
    entry: Entry,
    values: *const u64,
    result: u64,
    context: *mut c_void,
    call_back: unsafe extern "C" fn(*mut Call, Entry, c_int, *const u64) -> c_int,
    save_output: unsafe extern "C" fn(*mut Call) -> c_int,
}

struct Context<'a> {
    answer: &'a mut Answer<'a>,
    panic: Option<Box<dyn Any + Send>>,
}

unsafe extern "C" {
    safe fn qscm_prepare(owns_process: c_int);
    fn qscm_end(way: c_int, status: c_int);
    fn qscm_call(call: *mut Call) -> c_int;
    fn qscm_call_back(lender: Entry, parameter: c_int, values: *const u64) -> u64;
    fn qscm_state() -> *mut c_void;
    fn qscm_write_output(bytes: *const u8, size: usize) -> c_int;
}

/// Readies the process for the crashes and exits of C that is about to be loaded.
pub fn prepare(owns_process: bool) {
    qscm_prepare(owns_process.into());
}

/// A shim that is loaded. Dropping it unloads it, after which its entries must not be called.
pub struct Shim {
    _library: Library,
    first_entry: usize,
}

impl Shim {
    pub fn open(path: &Path, goal: Goal) -> Result<Self, Error> {
        let failed = |error: libloading::Error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            Error::Toolchain(format!("cannot load the program's C: {cause}"))
        };
        let binding = if goal == Goal::Link { RTLD_NOW } else { RTLD_LAZY };
        // SAFETY: `shim.c` and `shim-exits.c` give these symbols these types.
        unsafe {
            let library = Library::open(Some(path), binding | RTLD_LOCAL).map_err(failed)?;
            let hooks = library.get::<*mut [*const (); 2]>("qs_interpreter").map_err(failed)?;
            hooks.write([qscm_call_back as *const (), qscm_state as *const ()]);
            let end_hook = library.get::<*mut *const ()>("qs_end_hook").map_err(failed)?;
            end_hook.write(qscm_end as *const ());
            let entries = library.get::<*const usize>("qs_entries").map_err(failed)?;
            let first_entry = entries.expose_provenance();
            Ok(Self { _library: library, first_entry })
        }
    }

    /// The entry of each declaration in turn. Only the caller knows how many there are.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + use<> {
        (self.first_entry..).step_by(size_of::<usize>()).map(Entry)
    }
}

pub fn call<'a>(
    entry: Entry,
    arguments: &[u64],
    answer: &'a mut Answer<'a>,
) -> Result<u64, Failure> {
    let mut context = Context { answer, panic: None };
    let (values, address) = (arguments.as_ptr(), (&raw mut context).cast());
    let mut call = Call { entry, values, result: 0, context: address, call_back, save_output };
    // SAFETY: `entry` is from a shim that is still loaded, and takes as many words as its
    // declaration has parameters. The guard jumps over no frame of Rust's.
    let outcome = unsafe { qscm_call(&raw mut call) };
    match (context.panic, outcome) {
        (Some(panic), _) => resume_unwind(panic),
        (_, RETURNED) => Ok(call.result),
        (_, ABANDONED) => Err(Failure::Abandoned),
        (_, EXITED) => Err(Failure::Exited(call.result as u8)),
        (_, signal) => Err(Failure::Crashed(signal)),
    }
}

unsafe extern "C" fn call_back(
    call: *mut Call,
    lender: Entry,
    parameter: c_int,
    values: *const u64,
) -> c_int {
    // SAFETY: the guard passes the innermost `Call`.
    unsafe { ask(call, Request::CallBack(lender, parameter as usize, Arguments(values))) }
}

unsafe extern "C" fn save_output(call: *mut Call) -> c_int {
    // SAFETY: likewise.
    unsafe { ask(call, Request::SaveOutput) }
}

/// A panic must not unwind through C, so it waits until the call has been abandoned.
///
/// # Safety
///
/// `call` must be the innermost `Call`, whose frame is waiting for C.
unsafe fn ask(call: *mut Call, request: Request) -> c_int {
    // SAFETY: nothing else uses a `Call` or its context while its frame waits.
    let (context, result) =
        unsafe { (&mut *(*call).context.cast::<Context>(), &raw mut (*call).result) };
    let work = AssertUnwindSafe(|| (context.answer)(request));
    let word = catch_unwind(work).map_err(|panic| context.panic = Some(panic)).ok().flatten();
    // SAFETY: likewise.
    word.map(|word| unsafe { result.write(word) }).is_some().into()
}

impl Arguments {
    pub fn first(&self, count: usize) -> &[u64] {
        // SAFETY: the shim passes as many as the declaration says.
        unsafe { std::slice::from_raw_parts(self.0, count) }
    }
}

pub fn string_at(address: u64) -> Vec<u8> {
    // SAFETY: the shim has just read this string to its end, under the guard.
    unsafe { CStr::from_ptr(ptr::with_exposed_provenance(address as usize)) }.to_bytes().into()
}

/// With no bytes, it flushes. A stream that was never open discards, as Rust's does.
pub fn write_output(bytes: Option<&[u8]>) -> io::Result<()> {
    let (start, size) = bytes.map_or((ptr::null(), 0), |bytes| (bytes.as_ptr(), bytes.len()));
    // SAFETY: there are `size` bytes at `start`.
    if unsafe { qscm_write_output(start, size) } == 0 {
        let error = io::Error::last_os_error();
        if error.raw_os_error() != Some(rustix::io::Errno::BADF.raw_os_error()) {
            return Err(error);
        }
    }
    Ok(())
}
