//! `qscm test`.

mod child;

use std::cell::{OnceCell, RefCell};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use qscm::{CCompiler, Error, NativeTests, Program};
use walkdir::WalkDir;

use self::child::Source;
use crate::arguments::Test;
use crate::terminal::{self, DONE, FAILED};

const MOST_LOG_BYTES: usize = 16 << 10;

/// Why a test has failed.
enum Failure {
    Error(Error),
    /// What the test's own process had to say, ready to print.
    Report(String),
    /// The cause has been printed for an earlier test.
    Known,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

/// The end of what a test has printed.
#[derive(Default)]
struct Log(RefCell<Vec<u8>>);

impl Write for &Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.0.borrow_mut();
        kept.extend(bytes);
        let excess = kept.len().saturating_sub(MOST_LOG_BYTES);
        kept.drain(..excess);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(options: &Test) -> Result<u8, Error> {
    if let Some(outcome) = child::run_if_child(&options.child, &options.paths[0], &options.limits) {
        return outcome.map(|()| DONE);
    }
    let (mut tally, mut seen) = (Tally::default(), std::collections::HashSet::new());
    for found in options.paths.iter().flat_map(|path| files_with_tests(path)) {
        if found
            .as_ref()
            .is_ok_and(|file| !seen.insert(file.canonicalize().unwrap_or(file.clone())))
        {
            continue;
        }
        match found.and_then(Source::load) {
            Ok((program, source)) => run_file(&program, &source, options, &mut tally),
            Err(error) => {
                terminal::report(&error);
                tally.failed += 1;
            }
        }
    }
    if tally.passed + tally.failed == 0 {
        terminal::complain(match &options.filter {
            Some(text) => format!("no test has `{text}` in its name"),
            None => "there are no tests: write `(test \"NAME\" BODY)` in a .qscm file".into(),
        });
    }
    // The status is the verdict, whether or not anyone reads this.
    if let Err(error) =
        terminal::print(format!("{} passed, {} failed\n", tally.passed, tally.failed))
        && terminal::report(&error) != DONE
    {
        return Ok(FAILED);
    }
    Ok(if tally.failed == 0 && tally.passed > 0 { DONE } else { FAILED })
}

/// In a folder, a file with no sign of a test is not even checked.
fn files_with_tests(path: &Path) -> Vec<Result<PathBuf, Error>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let mentions_test = |file: &Path| {
        let Ok(mut text) = std::fs::read(file) else { return true };
        text.retain(|byte| *byte != 0 && !byte.is_ascii_whitespace());
        [b"(test\"", b"(test;"].iter().any(|start| text.windows(6).any(|part| part == *start))
    };
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    });
    entries
        .filter_map(|entry| match entry {
            Ok(entry) => {
                let file = entry.path().strip_prefix(".").unwrap_or(entry.path());
                let is_source = file.extension() == Some("qscm".as_ref()) && file.is_file();
                (is_source && mentions_test(file)).then(|| Ok(file.into()))
            }
            Err(error) => {
                let action = format!("read `{}`", error.path().unwrap_or(path).display());
                Some(Err(Error::io(&action, error.io_error()?)))
            }
        })
        .collect()
}

fn run_file(program: &Program, source: &Source, options: &Test, tally: &mut Tally) {
    let native = OnceCell::new();
    let build = if options.checked { NativeTests::build_checked } else { NativeTests::build };
    let build = || build(program, &CCompiler::from_environment()?);
    for (number, test) in program.tests().iter().enumerate() {
        let (name, log) = (test.name(), Log::default());
        if !name.contains(options.filter.as_deref().unwrap_or_default()) {
            continue;
        }
        let outcome = if test.uses_c() {
            child::run(source, test, number, &options.limits, &log)
        } else {
            let mut interpreter = options.limits.interpreter();
            interpreter.input(io::empty()).output(&log).error_output(&log);
            interpreter.run_test(test).map_err(Failure::Error)
        };
        let failure = match outcome {
            Err(failure) => Some(failure),
            Ok(_) if !options.compiled => None,
            Ok(passed) => {
                match native.get_or_init(|| build().inspect_err(|it| _ = terminal::report(it))) {
                    Ok(native) => {
                        log.0.take();
                        native.run(test, passed, &log).err().map(Failure::Error)
                    }
                    Err(_) => Some(Failure::Known),
                }
            }
        };
        let verdict = if failure.is_some() { "FAILED" } else { "ok" };
        _ = terminal::print(format!("{verdict:6} {}: {name}\n", source.path.display()));
        let Some(failure) = failure else {
            tally.passed += 1;
            continue;
        };
        tally.failed += 1;
        let printed = log.0.take();
        if !printed.is_empty() {
            let ending: &[u8] = if printed.ends_with(b"\n") { b"" } else { b"\n" };
            _ = terminal::print([b"it printed:\n", &*printed, ending].concat());
        }
        match failure {
            Failure::Error(error) => _ = terminal::report(&error),
            Failure::Report(text) => terminal::print_error(text),
            Failure::Known => {}
        }
    }
}
