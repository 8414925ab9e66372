//! `qscm repl`.

use std::cell::Cell;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Instant;
use std::{env, fs};

use qscm::{Error, Interpreter, PendingEntry, stdio};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper, completion, highlight, hint};

use crate::arguments::Limits;
use crate::terminal::{self, DONE};

const LAST_VALUE: &str = "it";
const HELP: &str = "\
,doc NAME    How to call a function, or write a form
,time EXPR   Evaluate, and see how long that took
it           The last value
";

pub fn run(limits: &Limits) -> Result<u8, Error> {
    let is_mid_line = Cell::new(false);
    let mut repl = Repl { interpreter: limits.interpreter(), is_mid_line: &is_mid_line };
    repl.interpreter.output(WatchedOutput(&is_mid_line)).allow_imported_exit(false);
    if io::stdin().is_terminal() { repl.converse() } else { repl.read_pipe() }.map(|()| DONE)
}

struct Repl<'a> {
    interpreter: Interpreter<'a>,
    is_mid_line: &'a Cell<bool>,
}

impl Repl<'_> {
    fn converse(&mut self) -> Result<(), Error> {
        let failed = |error: ReadlineError| {
            let error = match error {
                ReadlineError::Io(error) => error,
                other => io::Error::other(other),
            };
            Error::io("use the terminal", &error)
        };
        signal_hook::flag::register(signal_hook::consts::SIGINT, self.interpreter.interrupt_flag())
            .map_err(|error| Error::io("catch Ctrl-C", &error))?;
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(1000)
            .map_err(failed)?;
        let mut editor: Editor<Names, FileHistory> =
            Editor::with_config(config.build()).map_err(failed)?;
        // History is a comfort: the REPL works without anywhere to keep it.
        let history = history_path();
        _ = history.as_ref().map(|path| editor.load_history(path));
        self.interpreter.input(InterruptibleInput);
        terminal::print(format!(
            "qscm {}. Tab completes, `,doc NAME` explains, Ctrl-C stops, Ctrl-D leaves.\n",
            env!("CARGO_PKG_VERSION")
        ))?;
        loop {
            editor.set_helper(Some(Names(self.interpreter.names())));
            match while_blocking(|| editor.readline("> ")) {
                Ok(entry) => {
                    _ = editor.add_history_entry(&entry);
                    _ = history.as_ref().map(|path| editor.append_history(path));
                    self.evaluate(entry.as_bytes())?;
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    terminal::complain("that is not UTF-8")
                }
                Err(ReadlineError::Eof) => return Ok(()),
                Err(error) => return Err(failed(error)),
            }
        }
    }

    /// The entries and what they read with `getc` share standard input, a line at a time.
    fn read_pipe(&mut self) -> Result<(), Error> {
        self.interpreter.input(LineInput);
        let mut entry = PendingEntry::default();
        loop {
            let mut line = Vec::new();
            stdio::read_line(&mut line, u64::MAX)
                .map_err(|error| Error::io("read standard input", &error))?;
            entry.push_line(&line);
            let has_ended = line.is_empty();
            if has_ended || !entry.is_unfinished() {
                self.evaluate(std::mem::take(&mut entry).text())?;
            }
            if has_ended {
                return Ok(());
            }
        }
    }

    /// Fails only with what ends the session.
    fn evaluate(&mut self, entry: &[u8]) -> Result<(), Error> {
        let mut lines = entry.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        if lines.all(|line| matches!(line, [] | [b';', ..])) {
            return Ok(());
        }
        let command = entry.trim_ascii_start();
        let (word, rest) =
            command.split_at(command.iter().take_while(|it| !it.is_ascii_whitespace()).count());
        match word {
            b",help" => terminal::print(HELP),
            b",doc" => self.document(
                String::from_utf8_lossy(rest).split_whitespace().next().unwrap_or_default(),
            ),
            b",time" if rest.trim_ascii().is_empty() => {
                terminal::complain("`,time` takes an expression");
                Ok(())
            }
            b",time" => {
                let start = Instant::now();
                self.show_value(rest)?;
                terminal::print(format!("; {:.3} s\n", start.elapsed().as_secs_f64()))
            }
            _ => self.show_value(entry),
        }
    }

    fn document(&self, name: &str) -> Result<(), Error> {
        match self.interpreter.describe(name) {
            Some(text) => return terminal::print(text + "\n"),
            None if name.is_empty() => terminal::complain("`,doc` takes a name"),
            None => terminal::complain(format!("`{}` is not defined", name.escape_debug())),
        }
        Ok(())
    }

    fn show_value(&mut self, entry: &[u8]) -> Result<(), Error> {
        self.interpreter.interrupt_flag().store(false, Ordering::Relaxed);
        let result = self.interpreter.eval_and_name(entry, LAST_VALUE);
        if self.is_mid_line.take() {
            terminal::print("\n")?;
        }
        match result {
            Ok(value) => terminal::print(value + "\n"),
            Err(error @ (Error::Exit(_) | Error::Io(_))) => Err(error),
            Err(error) => {
                terminal::report(&error);
                Ok(())
            }
        }
    }
}

/// The line editor cannot wait for a terminal that has been left non-blocking.
fn while_blocking<T>(edit: impl FnOnce() -> T) -> T {
    use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
    let (input, output) = (io::stdin(), io::stdout());
    let streams = [input.as_fd(), output.as_fd()];
    let non_blocking = streams.map(|stream| {
        fcntl_getfl(stream).ok().filter(|flags| flags.contains(OFlags::NONBLOCK)).zip(Some(stream))
    });
    for (flags, stream) in non_blocking.into_iter().flatten() {
        _ = fcntl_setfl(stream, flags - OFlags::NONBLOCK);
    }
    let result = edit();
    for (flags, stream) in non_blocking.into_iter().flatten() {
        _ = fcntl_setfl(stream, flags);
    }
    result
}

fn history_path() -> Option<PathBuf> {
    let state =
        env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("qscm");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// Standard output, noting whether it has stopped in the middle of a line.
struct WatchedOutput<'a>(&'a Cell<bool>);

impl Write for WatchedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        stdio::output().write_all(bytes)?;
        self.0.set(bytes.last().map_or(self.0.get(), |last| *last != b'\n'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        stdio::output().flush()
    }
}

/// Standard input, never beyond the end of the current line.
struct LineInput;

impl Read for LineInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut line = Vec::new();
        stdio::read_line(&mut line, buffer.len() as u64)?;
        line.as_slice().read(buffer)
    }
}

/// The terminal. A signal restarts `read` but not `poll`, so Ctrl-C ends this wait.
struct InterruptibleInput;

impl Read for InterruptibleInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use rustix::event::{PollFd, PollFlags, poll};
        loop {
            poll(&mut [PollFd::new(&io::stdin(), PollFlags::IN)], None)?;
            match rustix::io::read(io::stdin(), &mut *buffer) {
                Err(rustix::io::Errno::AGAIN) => {}
                outcome => return Ok(outcome?),
            }
        }
    }
}

/// The names that can be completed.
struct Names(Vec<String>);

impl completion::Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        // A tab that indents, as in a paste, asks for nothing.
        if line[..cursor].trim_end_matches([' ', '\t']).ends_with('\n') {
            return Ok((cursor, vec!["\t".into()]));
        }
        let start = line[..cursor]
            .trim_end_matches(|character: char| {
                !character.is_whitespace() && !"()\"#;".contains(character)
            })
            .len();
        Ok((
            start,
            self.0.iter().filter(|name| name.starts_with(&line[start..cursor])).cloned().collect(),
        ))
    }
}

impl Validator for Names {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if Interpreter::is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl hint::Hinter for Names {
    type Hint = String;
}

impl highlight::Highlighter for Names {}

impl Helper for Names {}
