//! `%run-process`. `qscm/std/process.qscm` describes a request and its answer.

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::bytes::Access;
use super::failure::Failure;
use super::system::os_string_of;
use crate::evaluator::evaluation::machine::Machine;
use crate::evaluator::values::file_error::FileError;
use crate::evaluator::values::value::Value;
use crate::syntax::primitive::Primitive::RunProcess;
use crate::syntax::source::Span;

const SHARES_STREAMS: i64 = 1;
const CLEARS_ENVIRONMENT: i64 = 2;

type Capture = JoinHandle<io::Result<Vec<u8>>>;

impl Machine<'_> {
    pub fn run_process(
        &mut self,
        [flags, start, size]: [Value; 3],
        top: usize,
        span: Span,
    ) -> Result<Value, Failure> {
        let request = self.state.heap.run(RunProcess, Access::Read, start, size.bits)?;
        if !self.settings.allow_processes {
            return Err(FileError::Denied.into());
        }
        let request = request.of(&self.state.heap.blocks.entries);
        let (mut command, input) = read_request(flags.bits, request).ok_or(FileError::Other)?;
        self.streams.flush()?;
        for file in self.state.heap.files.entries.iter_mut().filter_map(|it| it.open.as_mut()) {
            // The file remembers a failure, for `close-file` to report.
            _ = file.flush();
        }
        let mut child = command.spawn()?;
        let answer = self.attend(&mut child, input).inspect_err(|_| {
            _ = child.kill();
            _ = child.wait();
        })?;
        self.sized_block(answer, top, span)
    }

    /// Each stream has a thread, so that none waits for another, and this one can heed a limit.
    fn attend(&self, child: &mut Child, input: Vec<u8>) -> Result<Vec<u8>, Failure> {
        if let Some(mut stream) = child.stdin.take().filter(|_| !input.is_empty()) {
            // A program need not read all of its input.
            thread::Builder::new().spawn(move || _ = stream.write_all(&input))?;
        }
        let most = self.settings.max_memory as u64;
        let captures = [capture(child.stdout.take(), most)?, capture(child.stderr.take(), most)?];
        let mut pause = Duration::from_micros(50);
        let status = loop {
            if let Some(cause) = self.interruption() {
                return Err(cause.into());
            }
            if let Some(status) = child.try_wait()?
                && captures.iter().all(JoinHandle::is_finished)
            {
                break status;
            }
            thread::sleep(pause);
            pause = (pause + pause / 4).min(Duration::from_millis(5));
        };
        let [output, errors] = captures.map(|it| it.join().unwrap_or_else(|_| Ok(Vec::new())));
        let (output, errors) = (output?, errors?);
        let header = [number_of(status), output.len() as i64].map(i64::to_le_bytes);
        Ok([header.as_flattened(), &output, &errors].concat())
    }
}

/// Reading stops after `most` bytes, which is already too many for the heap.
fn capture(stream: Option<impl Read + Send + 'static>, most: u64) -> io::Result<Capture> {
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        stream.map(|stream| stream.take(most).read_to_end(&mut bytes)).transpose()?;
        Ok(bytes)
    })
}

/// The command and its input. A bundle can hold any text as `std/`, so a request may be malformed.
fn read_request(flags: i64, mut request: &[u8]) -> Option<(Command, Vec<u8>)> {
    let mut command: Option<Command> = None;
    loop {
        let (&letter, rest) = request.split_first()?;
        if letter == b'i' {
            return Some((command?, rest.into()));
        }
        let (text, rest) = rest.split_at(memchr::memchr(0, rest)?);
        request = &rest[1..];
        let Some(command) = &mut command else {
            command = Some(new_command(text, flags));
            continue;
        };
        match (letter, memchr::memchr(b'=', text)) {
            (b'w', _) => command.arg(os_string_of(text)),
            (b'f', _) => command.current_dir(os_string_of(text)),
            (_, Some(at)) => command.env(os_string_of(&text[..at]), os_string_of(&text[at + 1..])),
            (_, None) => command.env_remove(os_string_of(text)),
        };
    }
}

fn new_command(program: &[u8], flags: i64) -> Command {
    let mut command = Command::new(os_string_of(program));
    if flags & SHARES_STREAMS == 0 {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    }
    if flags & CLEARS_ENVIRONMENT != 0 {
        command.env_clear();
    }
    command
}

fn number_of(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().map_or(0, |code| code.cast_unsigned().into())
}
