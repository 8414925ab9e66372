//! Runs a test that uses C in a process of its own. C can then exit, crash, print, read and keep
//! variables without harm to the runner or to the next test.
//!
//! The child is `qscm test` with two hidden options. All that it prints is the test's output, so
//! it writes its verdict to a file. A child that ends without a verdict has failed.

use std::io::{self, PipeReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitStatus, Stdio};
use std::{env, fs};

use qscm::{Error, FaultKind, Passed, Program, Test, stdio};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{Failure, Log};
use crate::arguments::{Child, Limits};
use crate::files::{is_standard_stream, load};
use crate::terminal;

/// The verdicts for a pass. Any other text is the report of a failure. The runner needs to know
/// only whether compiled code must meet the fault too, so one kind stands for each case.
const PASSES: [(&str, Passed); 3] = [
    ("finished", Passed::Finished),
    ("faulted", Passed::Faulted(FaultKind::Raised)),
    ("faulted if interpreted", Passed::Faulted(FaultKind::C)),
];

/// A file of tests, which each child reads again.
pub struct Source {
    pub path: PathBuf,
    /// The text of a pipe or of standard input, which can be read only once.
    text: Option<Vec<u8>>,
}

impl Source {
    pub fn load(path: PathBuf) -> Result<(Program, Self), Error> {
        if !is_standard_stream(&path) {
            let program = load(&path)?;
            let text = (!path.is_file()).then(|| program.bundle());
            return Ok((program, Self { path, text }));
        }
        let mut input = Copying(stdio::input(), Vec::new());
        let program = Program::from_source("<stdin>", &mut input)?;
        Ok((program, Self { path, text: Some(input.1) }))
    }
}

/// A reader that keeps what it has read.
struct Copying<R>(R, Vec<u8>);

impl<R: Read> Read for Copying<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.extend(&buffer[..*count]))
    }
}

/// Runs the one test, if this process is a child.
pub fn run_if_child(options: &Child, file: &Path, limits: &Limits) -> Option<Result<(), Error>> {
    let (number, path) = options.child_test.zip(options.child_verdict.as_ref())?;
    let own_process = process::id();
    let outcome = load(file).and_then(|program| match program.tests().get(number) {
        Some(test) => limits.interpreter().run_test(test),
        None => Err(Error::io("find the test again", &io::Error::other("its file has changed"))),
    });
    // A process that the test has forked comes back here too, and must not speak for the test.
    if process::id() != own_process {
        return Some(Ok(()));
    }
    let verdict = match outcome {
        Ok(Passed::Finished) => PASSES[0].0.into(),
        Ok(passed) if passed.holds_when_compiled() => PASSES[1].0.into(),
        Ok(_) => PASSES[2].0.into(),
        Err(error) => terminal::describe(&error),
    };
    Some(fs::write(path, verdict).map_err(|error| Error::io("give the verdict", &error)))
}

/// Runs `test`, which has this `number` in its file, and writes what it prints to `log`.
pub(super) fn run(
    source: &Source,
    test: &Test,
    number: usize,
    limits: &Limits,
    log: &Log,
) -> Result<Passed, Failure> {
    let (status, verdict) = run_child(source, number, limits, log)
        .map_err(|error| Failure::Error(Error::io("run the test's process", &error)))?;
    match PASSES.iter().find(|(text, _)| *text == verdict) {
        Some((_, passed)) if status.success() => Ok(*passed),
        None if !verdict.is_empty() => Err(Failure::Report(verdict)),
        _ => Err(Failure::Error(test.failure(&match status.code() {
            Some(code) => format!("C has ended this test's process, with exit status {code}"),
            None => format!("this test's process has been killed ({status})"),
        }))),
    }
}

fn run_child(
    source: &Source,
    number: usize,
    limits: &Limits,
    log: &Log,
) -> io::Result<(ExitStatus, String)> {
    let verdict = tempfile::NamedTempFile::with_prefix("qscm-")?;
    let (output, writer) = io::pipe()?;
    let mut command = Command::new(env::current_exe()?);
    command.args(["test", "--child-test", &number.to_string(), "--child-verdict"]);
    command.arg(std::path::absolute(verdict.path())?);
    command.arg(format!("--max-memory={}", limits.max_memory));
    command.args(limits.max_steps.map(|steps| format!("--max-steps={steps}"))).arg("--");
    // The child reads such a source to its end, which leaves the test an empty input.
    if let Some(text) = &source.text {
        let mut copy = tempfile::tempfile()?;
        copy.write_all(text).and_then(|()| copy.rewind())?;
        command.arg("-").stdin(copy);
    } else {
        command.arg(&source.path).stdin(Stdio::null());
    }
    let child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // The pipe has no end while the command holds a copy of the writer.
    drop(command);
    let status = copy_output(child, output, log)?;
    Ok((status, String::from_utf8_lossy(&fs::read(verdict.path())?).into()))
}

/// Copies until the child has ended. A process that it has left behind may hold the pipe open, so
/// this does not wait for the pipe's end.
fn copy_output(
    mut child: process::Child,
    mut output: PipeReader,
    mut log: &Log,
) -> io::Result<ExitStatus> {
    const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
    // One read of this size empties a pipe.
    let mut buffer = vec![0; 1 << 20];
    loop {
        let status = child.try_wait()?;
        let ready = || poll(&mut [PollFd::new(&output, PollFlags::IN)], Some(&PATIENCE));
        if rustix::io::retry_on_intr(ready)? > 0 {
            match output.read(&mut buffer)? {
                0 => return child.wait(),
                count => log.write_all(&buffer[..count])?,
            }
        }
        if let Some(status) = status {
            return Ok(status);
        }
    }
}
