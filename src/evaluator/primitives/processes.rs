//! `%run-process`. `qscm/std/process.qscm` describes a request and its answer.

use std::env;
use std::ffi::{OsStr, OsString};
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
    let (mut words, mut changes, mut folder) = (Vec::new(), Vec::new(), None);
    while let (&letter, rest) = request.split_first()?
        && letter != b'i'
    {
        let (text, rest) = rest.split_at(memchr::memchr(0, rest)?);
        request = &rest[1..];
        match (letter, memchr::memchr(b'=', text)) {
            (b'w', _) => words.push(os_string_of(text)),
            (b'f', _) => folder = Some(os_string_of(text)),
            (_, Some(at)) => {
                changes.push((os_string_of(&text[..at]), Some(os_string_of(&text[at + 1..]))));
            }
            (_, None) => changes.push((os_string_of(text), None)),
        }
    }
    let inherits = flags & CLEARS_ENVIRONMENT == 0;
    let search = match changes.iter().rfind(|(name, _)| name == "PATH") {
        Some((_, value)) => value.clone(),
        None => env::var_os("PATH").filter(|_| inherits),
    };
    let mut command = command_for(words.first()?, search, folder.as_deref());
    command.args(&words[1..]);
    if let Some(folder) = folder {
        command.current_dir(folder);
    }
    if !inherits {
        command.env_clear();
    }
    for (name, value) in changes {
        match value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    if flags & SHARES_STREAMS == 0 {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    }
    Some((command, request[1..].into()))
}

/// Looks for the program in the folders of `search`, because the system's own search may hand a
/// file with no `#!` to a shell. A relative one starts from `folder`.
#[cfg(unix)]
fn command_for(name: &OsStr, search: Option<OsString>, folder: Option<&OsStr>) -> Command {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;
    use std::path::Path;

    let can_run = |path: &Path| {
        let about = Path::new(folder.unwrap_or_default()).join(path).metadata();
        about.is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
    };
    let search = search.unwrap_or("/bin:/usr/bin".into());
    let mut places = env::split_paths(&search).map(|place| Path::new(".").join(place).join(name));
    let found = places.find(|path| !name.as_encoded_bytes().contains(&b'/') && can_run(path));
    let mut command = Command::new(found.unwrap_or(name.into()));
    command.arg0(name);
    command
}

#[cfg(not(unix))]
fn command_for(name: &OsStr, _: Option<OsString>, _: Option<&OsStr>) -> Command {
    Command::new(name)
}

fn number_of(status: ExitStatus) -> i64 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + i64::from(signal);
    }
    status.code().map_or(0, |code| code.cast_unsigned().into())
}
