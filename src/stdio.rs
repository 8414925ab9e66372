//! The process's standard streams, which wait even if they have been made non-blocking.
//!
//! That mode is shared with other processes, so it is neither ours to choose nor to change.

use std::io::{self, BufRead, ErrorKind, Read, Write};

/// Standard input. It shares the buffer of [`io::stdin`].
pub fn input() -> impl Read {
    Waiting(io::stdin())
}

/// Standard output. It shares the buffer of [`io::stdout`].
pub fn output() -> impl Write {
    Waiting(io::stdout())
}

/// Standard error.
pub fn errors() -> impl Write {
    Waiting(io::stderr())
}

/// Adds standard input to `line`, up to and with a newline, but no more than `most` bytes.
pub fn read_line(line: &mut Vec<u8>, most: u64) -> io::Result<()> {
    let mut limited = io::stdin().lock().take(most);
    Waiting(io::stdin()).retry(Wanted::Bytes, |_| limited.read_until(b'\n', line).map(drop))
}

pub(crate) struct Waiting<S>(pub S);

#[derive(Clone, Copy)]
enum Wanted {
    Bytes,
    Room,
}

impl<S: Stream> Waiting<S> {
    fn retry<T>(
        &mut self,
        wanted: Wanted,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(&self.0, wanted)?,
                outcome => return outcome,
            }
        }
    }
}

impl<S: Stream + Read> Read for Waiting<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Wanted::Bytes, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Waiting<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Wanted::Room, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Wanted::Room, S::flush)
    }
}

#[cfg(not(unix))]
use std::any::Any as Stream;
#[cfg(unix)]
use std::os::fd::AsFd as Stream;

#[cfg(unix)]
fn wait(stream: &impl Stream, wanted: Wanted) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    let event = match wanted {
        Wanted::Bytes => PollFlags::IN,
        Wanted::Room => PollFlags::OUT,
    };
    rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(stream, event)], None))?;
    Ok(())
}

#[cfg(not(unix))]
fn wait(_: &impl Stream, _: Wanted) -> io::Result<()> {
    std::thread::sleep(std::time::Duration::from_millis(1));
    Ok(())
}
