//! WASI. `wasmi_wasi` does it all, except what is here: the standard streams, which may be the
//! host's, and the calls that it would refuse or that could wait for ever.

use std::io::{self, ErrorKind, Read, Write};
use std::{env, fmt};

use wasmi::{Caller, Linker, StoreLimits, Val};
use wasmi_wasi::snapshots::preview_1::wrapped;
use wasmi_wasi::{Dir, WasiCtx, WasiCtxBuilder, ambient_authority};

use super::Settings;
use crate::Error;
use crate::syntax::text::readable;

pub const MODULE: &str = "wasi_snapshot_preview1";

// WASI's error numbers.
const BAD_DESCRIPTOR: i32 = 8;
const BAD_ADDRESS: i32 = 21;
const FAILED: i32 = 29;
const IS_FOLDER: i32 = 31;
const NO_SPACE: i32 = 51;
const NO_SUCH_CALL: i32 = 52;
const CLOSED_PIPE: i32 = 64;

pub struct Data {
    pub wasi: WasiCtx,
    pub limits: StoreLimits,
    /// Whether the module may sleep. It may not under a limit, since nothing could stop it then.
    pub may_wait: bool,
    pub request: Option<Request>,
}

/// What a suspended module wants of the host.
pub enum Request {
    Import(usize, Vec<Val>),
    Stream(Transfer),
}

pub struct Transfer {
    is_write: bool,
    /// The descriptor, the address and number of its spans, and where to put the count of bytes.
    arguments: [i32; 4],
}

/// The error by which a call of the host suspends a module.
#[derive(Debug)]
struct Suspension;

impl Request {
    pub fn suspend(self, caller: &mut Caller<Data>) -> wasmi::Error {
        caller.data_mut().request = Some(self);
        wasmi::Error::host(Suspension)
    }
}

impl fmt::Display for Suspension {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a call of the host where none can be made")
    }
}

impl wasmi::errors::HostError for Suspension {}

pub fn context(settings: &Settings) -> Result<WasiCtx, Error> {
    let mut builder = WasiCtxBuilder::new();
    let too_long = |_| Error::Data("the module's arguments or environment are too long".into());
    builder.arg("main").map_err(too_long)?;
    for argument in &settings.arguments {
        let text = str::from_utf8(argument).map_err(|_| {
            Error::Data(format!("a module's arguments must be UTF-8: {}", readable(argument)))
        })?;
        builder.arg(text).map_err(too_long)?;
    }
    for (name, value) in env::vars_os().filter(|_| settings.allows_environment) {
        builder.env(&name.to_string_lossy(), &value.to_string_lossy()).map_err(too_long)?;
    }
    for (folder, name) in &settings.grants {
        let refused = |error: &io::Error| Error::file("grant", folder, error);
        let opened =
            Dir::open_ambient_dir(folder, ambient_authority()).map_err(|error| refused(&error))?;
        builder.preopened_dir(opened, name).map_err(|error| refused(&io::Error::other(error)))?;
    }
    // This lets the module tell whether standard output is a terminal.
    if settings.has_standard_output {
        builder.inherit_stdout();
    }
    Ok(builder.build())
}

pub fn link(linker: &mut Linker<Data>) -> Result<(), wasmi::Error> {
    fn wasi(data: &mut Data) -> &mut WasiCtx {
        &mut data.wasi
    }
    wasmi_wasi::add_to_linker(linker, wasi)
        .map_err(|error| wasmi::Error::new(error.to_string()))?;
    linker.allow_shadowing(true);
    for (name, is_write) in [("fd_read", false), ("fd_write", true)] {
        let transfer =
            move |mut caller: Caller<Data>, descriptor: i32, spans: i32, count: i32, done: i32| {
                let arguments = [descriptor, spans, count, done];
                match (descriptor, is_write) {
                    (0..=2, _) => {
                        Err(Request::Stream(Transfer { is_write, arguments }).suspend(&mut caller))
                    }
                    (_, true) => wrapped::fd_write(wasi)(caller, descriptor, spans, count, done),
                    (_, false) => wrapped::fd_read(wasi)(caller, descriptor, spans, count, done),
                }
            };
        linker.func_wrap(MODULE, name, transfer)?;
    }
    linker.func_wrap(MODULE, "proc_exit", |status: i32| {
        Err::<(), _>(wasmi::Error::i32_exit(status))
    })?;
    linker.func_wrap(MODULE, "proc_raise", |_: i32| NO_SUCH_CALL)?;
    let poll = |caller: Caller<Data>, wanted: i32, events: i32, count: i32, done: i32| {
        if !caller.data().may_wait {
            return Ok(NO_SUCH_CALL);
        }
        wrapped::poll_oneoff(wasi)(caller, wanted, events, count, done)
    };
    linker.func_wrap(MODULE, "poll_oneoff", poll)?;
    Ok(())
}

pub struct Streams<'s> {
    pub input: &'s mut dyn Read,
    pub output: &'s mut dyn Write,
    pub errors: &'s mut dyn Write,
}

impl Streams<'_> {
    /// Reads or writes only the first span that has any bytes, since a system call may transfer
    /// less than it is asked to. Gives WASI's error number, or 0.
    pub fn serve(&mut self, transfer: &Transfer, memory: &mut [u8]) -> i32 {
        self.try_to_serve(transfer, memory).err().unwrap_or(0)
    }

    fn try_to_serve(&mut self, transfer: &Transfer, memory: &mut [u8]) -> Result<(), i32> {
        const MOST_SPANS: usize = 1024;
        let [descriptor, spans, count, done] = transfer.arguments.map(|word| word as u32 as usize);
        let spans = memory.get(spans..).ok_or(BAD_ADDRESS)?.as_chunks::<4>().0.as_chunks::<2>().0;
        let spans = spans.get(..count.min(MOST_SPANS)).ok_or(BAD_ADDRESS)?.iter();
        let mut spans = spans.map(|span| span.map(|word| u32::from_le_bytes(word) as usize));
        let [start, size] = spans.find(|[_, size]| *size > 0).unwrap_or_default();
        let bytes =
            memory.get_mut(start..).and_then(|rest| rest.get_mut(..size)).ok_or(BAD_ADDRESS)?;
        let write = |stream: &mut dyn Write| stream.write_all(bytes).and_then(|()| stream.flush());
        let moved = match (descriptor, transfer.is_write) {
            (1, true) => write(self.output).map(|()| size),
            (2, true) => write(self.errors).map(|()| size),
            (0, false) => loop {
                match self.input.read(bytes) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    outcome => break outcome,
                }
            },
            _ => return Err(BAD_DESCRIPTOR),
        };
        let moved = moved.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => CLOSED_PIPE,
            ErrorKind::StorageFull => NO_SPACE,
            ErrorKind::IsADirectory => IS_FOLDER,
            _ => FAILED,
        })?;
        let slot = memory.get_mut(done..).and_then(<[u8]>::first_chunk_mut).ok_or(BAD_ADDRESS)?;
        *slot = (moved as u32).to_le_bytes();
        Ok(())
    }
}
