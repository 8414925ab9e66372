//! A program's buffered standard input, output and error.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::evaluator::evaluation::foreign::C;

pub const BUFFER_BYTES: usize = 64 << 10;
const ERROR_BUFFER_BYTES: usize = 1024;

/// Input that has been read ahead. It outlives a run, so that the next one sees it.
#[derive(Default)]
pub struct ReadAhead {
    bytes: Vec<u8>,
    next: usize,
}

pub struct Streams<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    errors: &'a mut dyn Write,
    c: Option<&'a dyn C>,
    pub ahead: ReadAhead,
    has_input_ended: bool,
    pending: Vec<u8>,
    pending_error: Vec<u8>,
}

pub enum StreamError {
    Read(io::Error),
    Write(io::Error),
}

impl<'a> Streams<'a> {
    pub fn new(
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
        c: Option<&'a dyn C>,
        ahead: ReadAhead,
    ) -> Self {
        Self {
            input,
            output,
            errors,
            c,
            ahead,
            has_input_ended: false,
            pending: Vec::new(),
            pending_error: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn get_if_ready(&mut self) -> Option<u8> {
        let byte = *self.ahead.bytes.get(self.ahead.next)?;
        self.ahead.next += 1;
        Some(byte)
    }

    /// Gives `None` at the end of the input, and from then on.
    pub fn get(&mut self, interrupt: &AtomicBool) -> Result<Option<u8>, StreamError> {
        self.fill(interrupt)?;
        Ok(self.get_if_ready())
    }

    /// The input that is ready, which is empty only at the end.
    pub fn fill(&mut self, interrupt: &AtomicBool) -> Result<&[u8], StreamError> {
        if self.ahead.next == self.ahead.bytes.len() && !self.has_input_ended {
            self.flush()?;
            self.ahead.bytes.resize(BUFFER_BYTES, 0);
            let read = self.input.read(&mut self.ahead.bytes);
            self.ahead.bytes.truncate(*read.as_ref().unwrap_or(&0));
            self.ahead.next = 0;
            match read {
                Err(error)
                    if error.kind() == io::ErrorKind::Interrupted
                        && !interrupt.load(Ordering::Relaxed) =>
                {
                    return self.fill(interrupt);
                }
                read => self.has_input_ended = read.map_err(StreamError::Read)? == 0,
            }
        }
        Ok(self.ready())
    }

    /// The input that has been read ahead.
    pub fn ready(&self) -> &[u8] {
        &self.ahead.bytes[self.ahead.next..]
    }

    pub fn consume(&mut self, count: usize) {
        self.ahead.next += count;
    }

    #[inline(always)]
    pub fn put_if_ready(&mut self, byte: u8) -> Option<()> {
        (self.pending.len() < self.pending.capacity()).then(|| self.pending.push(byte))
    }

    pub fn put(&mut self, byte: u8) -> Result<(), StreamError> {
        self.put_all(&[byte])
    }

    pub fn put_all(&mut self, mut bytes: &[u8]) -> Result<(), StreamError> {
        while !bytes.is_empty() {
            if self.pending.len() >= BUFFER_BYTES {
                self.flush()?;
            }
            let room = BUFFER_BYTES - self.pending.len();
            let (part, rest) = bytes.split_at(room.min(bytes.len()));
            // `put_if_ready` goes by the capacity, which must stop at the buffer's size.
            let capacity = (self.pending.len() + part.len()).next_power_of_two();
            self.pending.reserve_exact(capacity - self.pending.len());
            self.pending.extend_from_slice(part);
            bytes = rest;
        }
        Ok(())
    }

    /// Standard error goes out a line at a time, after the output that came before.
    pub fn put_error(&mut self, byte: u8) -> Result<(), StreamError> {
        self.pending_error.push(byte);
        if byte == b'\n' || self.pending_error.len() >= ERROR_BUFFER_BYTES {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Passes on the pending output before C runs. Adding the output to C's own buffer keeps the
    /// two in order with no system call.
    pub fn hand_over(&mut self) -> Result<(), StreamError> {
        let c = self.c.filter(|_| !self.pending.is_empty());
        if let Some(written) = c.and_then(|c| c.share_output(&self.pending)) {
            self.pending.clear();
            written.map_err(StreamError::Write)?;
        }
        if self.pending.is_empty() && self.pending_error.is_empty() { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<(), StreamError> {
        let written =
            self.c.map_or(Ok(()), C::flush_output).and(drain(&mut self.pending, self.output));
        // There is nowhere to report that standard error has failed.
        _ = drain(&mut self.pending_error, self.errors);
        written.map_err(StreamError::Write)
    }
}

fn drain(pending: &mut Vec<u8>, writer: &mut dyn Write) -> io::Result<()> {
    if pending.is_empty() {
        return Ok(());
    }
    let written = writer.write_all(pending).and_then(|()| writer.flush());
    pending.clear();
    written
}
