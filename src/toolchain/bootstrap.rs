//! Checks that a compiler reproduces itself, byte for byte.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use similar::TextDiff;

use super::c_compiler::CCompiler;
use super::debug_source::sha256;
use super::output::{self, Mode};
use super::{compiler, ladder, runtime};
use crate::syntax::source::read_source;
use crate::syntax::text::readable;
use crate::{Error, Program};

const SOURCE_NAME: &str = "compiler.bundle";
const DIFF_LINES: usize = 20;
const DIFF_COLUMNS: usize = 160;

/// The fixpoint check. Start from `Bootstrap::default()`, which checks qscm's own compiler.
#[derive(Default)]
#[non_exhaustive]
pub struct Bootstrap {
    /// Another compiler to check: a filter from source to C.
    pub compiler: Option<Program>,
    /// A file of C to put before the compiler's output. Without one, output that defines
    /// `qs_program` gets qscm's runtime, and any other must be a whole program.
    pub runtime: Option<PathBuf>,
    /// Stages 2 and 3 are built with each of these. If there are none, `CC` or `cc` is used.
    pub c_compilers: Vec<CCompiler>,
    /// Compiler executables from elsewhere, whose output must be stage 1's too.
    pub verify: Vec<PathBuf>,
    /// Whether to climb from the seed in hex too. That needs x86-64 Linux, and qscm's own compiler.
    pub from_hex: bool,
    /// Whether to run the stream too, on a machine that each C compiler builds. That needs `sh`,
    /// and qscm's own compiler.
    pub from_stream: bool,
    /// Whether every stage is a checked build. The other two roots lead only to the unchecked C.
    pub checked: bool,
    /// A folder in which to keep the stages.
    pub keep: Option<PathBuf>,
}

/// One compilation of the compiler.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// A name such as `stage 2`.
    pub name: String,
    /// What ran the compiler, such as `built by gcc`.
    pub route: String,
    /// The size of the C in bytes, with its runtime.
    pub size: usize,
    /// The SHA-256 of the same bytes, in hexadecimal.
    pub sha256: String,
    /// How long it took, building included.
    pub time: Duration,
    /// Whether the C is the same as stage 1's.
    pub matches: bool,
}

impl Bootstrap {
    /// Tells `report` of each stage as it ends. The first to differ gives [`Error::Mismatch`].
    pub fn run(&self, mut report: impl FnMut(&Stage)) -> Result<(), Error> {
        if self.from_hex && self.compiler.is_some() {
            return Err(Error::Toolchain(
                "the climb from hex leads only to qscm's own compiler".into(),
            ));
        } else if self.from_stream && self.compiler.is_some() {
            return Err(Error::Toolchain("the stream leads only to qscm's own compiler".into()));
        } else if self.checked && (self.from_hex || self.from_stream) {
            return Err(Error::Toolchain("hex and the stream lead only to unchecked C".into()));
        } else if self.from_hex {
            ladder::check_platform()?;
        }
        let own;
        let program = match &self.compiler {
            Some(program) => program,
            None => {
                own = compiler::source()?;
                &own
            }
        };
        let c_compilers = match self.c_compilers.as_slice() {
            [] => vec![CCompiler::from_environment()?],
            given => given.to_vec(),
        };
        let scratch = output::scratch_folder()?;
        let mut check = Check {
            options: self,
            program,
            scratch: scratch.path(),
            prelude: Vec::new(),
            expected: Vec::new(),
            report: &mut report,
        };
        let source = program.filter_input();
        output::write(&scratch.path().join(SOURCE_NAME), &source, Mode::Text)?;
        check.keep(SOURCE_NAME, &source, Mode::Text)?;
        check.first_stage(&source)?;
        for (index, c_compiler) in c_compilers.iter().enumerate() {
            let suffix = suffix_for(index);
            let second = check.built_stage(2, &suffix, c_compiler, &check.expected.clone())?;
            check.built_stage(3, &suffix, c_compiler, &second)?;
        }
        if self.compiler.is_none() {
            check.stage("linked", "built into qscm", "linked", |_| {
                compiler::translate(&source, self.arguments(), false)
            })?;
        }
        if self.from_hex {
            check.stage("ladder", "from hex", "ladder", |check| {
                ladder::climb(program, check.scratch)
            })?;
        }
        for (index, c_compiler) in c_compilers.iter().enumerate().filter(|_| self.from_stream) {
            let (route, suffix) = (format!("machine by {c_compiler}"), suffix_for(index));
            check.stage("stream", &route, &format!("stream{suffix}"), |check| {
                let machine = check.scratch.join(format!("machine{suffix}"));
                c_compiler.build(ladder::MACHINE.as_bytes(), &machine, &[])?;
                ladder::stream(program, check.scratch, &machine)
            })?;
        }
        for (index, executable) in self.verify.iter().enumerate() {
            let route = executable.display().to_string();
            check.stage("verify", &route, &format!("verify-{}", index + 1), |check| {
                check.execute(executable)
            })?;
        }
        Ok(())
    }

    /// What each stage's compiler is given on its command line.
    fn arguments(&self) -> &'static [&'static str] {
        if self.checked { &["--checked"] } else { &[] }
    }
}

/// What tells apart the files of each C compiler.
fn suffix_for(index: usize) -> String {
    if index == 0 { String::new() } else { format!("-{}", index + 1) }
}

struct Check<'a> {
    options: &'a Bootstrap,
    program: &'a Program,
    scratch: &'a Path,
    prelude: Vec<u8>,
    /// Stage 1's C.
    expected: Vec<u8>,
    report: &'a mut dyn FnMut(&Stage),
}

impl Check<'_> {
    fn first_stage(&mut self, source: &[u8]) -> Result<Vec<u8>, Error> {
        self.stage("stage 1", "interpreted", "stage1", |check| {
            let given = check.options.runtime.as_ref().map(|path| {
                File::open(path)
                    .and_then(read_source)
                    .map_err(|error| Error::file("read", path, &error))
            });
            let given = given.transpose()?;
            let arguments = check.options.arguments();
            let code = compiler::output_of(compiler::interpret(check.program, source, arguments)?)?;
            let needs_runtime = readable(&code).contains("word qs_program(void) {\n");
            check.prelude = given.unwrap_or_else(|| {
                if needs_runtime { runtime::executable(&code).into() } else { Vec::new() }
            });
            if check.prelude.last().is_some_and(|last| *last != b'\n') {
                check.prelude.push(b'\n');
            }
            check.expected = [check.prelude.as_slice(), &code].concat();
            Ok(code)
        })
    }

    /// Builds the `previous` stage's C, and has that compile the compiler.
    fn built_stage(
        &mut self,
        number: usize,
        suffix: &str,
        c_compiler: &CCompiler,
        previous: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let stem = format!("stage{number}{suffix}");
        self.stage(&format!("stage {number}"), &format!("built by {c_compiler}"), &stem, |check| {
            let executable = check.scratch.join(&stem);
            c_compiler.build(previous, &executable, &[])?;
            check.keep(&stem, &output::read(&executable)?, Mode::Executable)?;
            check.execute(&executable)
        })
    }

    /// Reports and compares what `compile` gives, and gives it with its runtime.
    fn stage(
        &mut self,
        name: &str,
        route: &str,
        stem: &str,
        compile: impl FnOnce(&mut Self) -> Result<Vec<u8>, Error>,
    ) -> Result<Vec<u8>, Error> {
        let start = Instant::now();
        let code = compile(self)?;
        let c = [self.prelude.as_slice(), &code].concat();
        self.keep(&format!("{stem}.c"), &c, Mode::Text)?;
        let sha256 = sha256(&c);
        let matches = c == self.expected;
        (self.report)(&Stage {
            name: name.into(),
            route: route.into(),
            size: c.len(),
            sha256,
            time: start.elapsed(),
            matches,
        });
        if !matches {
            let stage = format!("{name} ({route})");
            return Err(Error::Mismatch { diff: short_diff(&self.expected, &c, &stage), stage });
        }
        Ok(c)
    }

    fn execute(&self, executable: &Path) -> Result<Vec<u8>, Error> {
        let source = self.scratch.join(SOURCE_NAME);
        let input = File::open(&source).map_err(|error| Error::file("read", &source, &error))?;
        // A bare name means a file here, not one on the `PATH`.
        let finished = Command::new(Path::new(".").join(executable))
            .args(self.options.arguments())
            .stdin(input)
            .output()
            .map_err(|error| Error::file("run", executable, &error))?;
        // Some compilers exit with their program's value, so the bytes have the last word.
        let has_exited = finished.status.code().is_some();
        if finished.status.success()
            || (has_exited && finished.stdout == self.expected[self.prelude.len()..])
        {
            return Ok(finished.stdout);
        }
        let name = executable.file_name().unwrap_or_default().display();
        Err(Error::tool_failed(
            &format!("the compiler `{name}` failed ({})", finished.status),
            &finished.stderr,
        ))
    }

    fn keep(&self, name: &str, contents: &[u8], mode: Mode) -> Result<(), Error> {
        let Some(folder) = &self.options.keep else { return Ok(()) };
        fs::create_dir_all(folder)
            .map_err(|error| Error::file("make the folder", folder, &error))?;
        let others = self.options.runtime.iter().chain(&self.options.verify).map(PathBuf::as_path);
        output::check_is_not_source(&folder.join(name), self.program.paths().chain(others))?;
        output::write(&folder.join(name), contents, mode)
    }
}

fn short_diff(expected: &[u8], actual: &[u8], name: &str) -> String {
    let (expected, actual) = (readable(expected), readable(actual));
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&expected, &actual);
    let diff = diff.unified_diff().context_radius(2).header("stage 1", name).to_string();
    let mut lines: Vec<String> = diff
        .lines()
        .take(DIFF_LINES)
        .map(|line| line.chars().take(DIFF_COLUMNS).collect())
        .collect();
    if diff.lines().count() > DIFF_LINES {
        lines.push("...".into());
    }
    lines.join("\n")
}
