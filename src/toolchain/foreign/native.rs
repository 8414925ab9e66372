//! Loads a shim and calls it, by way of `runtime/guard.c`.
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
use crate::evaluator::foreign::Failure;

/// The address of an item in a shim's `qs_entries`.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Entry(usize);

/// A callback's, whose number only its declaration can tell.
pub struct Arguments(*const u64);

type CallBack<'a> = dyn FnMut(Entry, usize, Arguments) -> Option<u64> + 'a;

#[repr(C)]
struct Call {
    entry: Entry,
    values: *const u64,
    result: u64,
    context: *mut c_void,
    call_back: unsafe extern "C" fn(*mut Call, Entry, c_int, *const u64) -> c_int,
}

struct Context<'a> {
    call_back: &'a mut CallBack<'a>,
    panic: Option<Box<dyn Any + Send>>,
}

unsafe extern "C" {
    safe fn qscm_catch_crashes(owns_process: c_int);
    fn qscm_call(call: *mut Call) -> c_int;
    fn qscm_call_back(lender: Entry, parameter: c_int, values: *const u64) -> u64;
    fn qscm_state() -> *mut c_void;
    fn qscm_write_output(bytes: *const u8, size: usize) -> c_int;
}

pub fn catch_crashes(owns_process: bool) {
    qscm_catch_crashes(owns_process.into());
}

/// The shim stays loaded, since C may have left pointers into it.
pub fn open(path: &Path, entry_count: usize, goal: Goal) -> Result<Vec<Entry>, Error> {
    let failed = |error: libloading::Error| {
        let cause = std::error::Error::source(&error).unwrap_or(&error);
        Error::Toolchain(format!("cannot load the program's C: {cause}"))
    };
    let binding = if goal == Goal::Link { RTLD_NOW } else { RTLD_LAZY };
    // SAFETY: `runtime/shim.c` gives these two symbols these types.
    unsafe {
        let library =
            Box::leak(Box::new(Library::open(Some(path), binding | RTLD_LOCAL).map_err(failed)?));
        let hooks = library.get::<*mut [*const (); 2]>("qs_interpreter").map_err(failed)?;
        hooks.write([qscm_call_back as *const (), qscm_state as *const ()]);
        let entries = library.get::<*const usize>("qs_entries").map_err(failed)?;
        Ok((0..entry_count).map(|index| Entry(entries.add(index).expose_provenance())).collect())
    }
}

pub fn call<'a>(
    entry: Entry,
    arguments: &[u64],
    call_back: &'a mut CallBack<'a>,
) -> Result<u64, Failure> {
    let mut context = Context { call_back, panic: None };
    let (values, address) = (arguments.as_ptr(), (&raw mut context).cast());
    let mut call = Call { entry, values, result: 0, context: address, call_back: enter };
    // SAFETY: `entry` is from `open`, and takes as many words as its declaration has parameters.
    // The guard jumps over no frame of Rust's.
    let outcome = unsafe { qscm_call(&raw mut call) };
    match (context.panic, outcome) {
        (Some(panic), _) => resume_unwind(panic),
        (_, 0) => Ok(call.result),
        (_, ..0) => Err(Failure::Abandoned),
        (_, signal) => Err(Failure::Crashed(signal)),
    }
}

/// A panic must not unwind through C, so it waits until the call has been abandoned.
unsafe extern "C" fn enter(
    call: *mut Call,
    lender: Entry,
    parameter: c_int,
    values: *const u64,
) -> c_int {
    // SAFETY: this is the innermost `Call`, whose frame is waiting for C.
    let (context, result) =
        unsafe { (&mut *(*call).context.cast::<Context>(), &raw mut (*call).result) };
    let work =
        AssertUnwindSafe(|| (context.call_back)(lender, parameter as usize, Arguments(values)));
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
