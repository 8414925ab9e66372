//! Runs `qscm/17.qscm`, linked or interpreted, on a program.

use std::path::Path;

use super::foreign::{Goal, Needs};
use super::linked::{self, Filter, Filtered};
use super::{name_clashes, runtime};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::source::Span;
use crate::{Error, Interpreter, Program};

/// The compiler's source, as the build script bundled it.
const BUNDLE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/compiler.bundle"));

/// How to compile a program. Start from `CompileOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Make the low 8 bits of the program's value its exit status.
    pub exit_value: bool,
    /// Run the compiler in the interpreter. The result is the same.
    pub interpreted: bool,
    /// Map the C back to the lines of the source, for debuggers and profilers.
    pub debug_info: bool,
    /// Keep every check that the interpreter makes, so that a fault stops the program with the
    /// interpreter's message.
    pub checked: bool,
    pub(crate) with_tests: bool,
}

impl CompileOptions {
    /// The compiler's arguments for showing the program after `pass`.
    pub(crate) fn arguments_to_show<'a>(&self, pass: &'a str) -> Vec<&'a str> {
        ["--emit", pass].into_iter().chain(self.checked.then_some("--checked")).collect()
    }
}

pub fn source() -> Result<Program, Error> {
    Program::from_source("compiler.bundle", BUNDLE)
}

/// Gives the C for an executable or a WebAssembly module, runtime included. If `library` has a
/// prefix for the exported names, it gives the C for a library instead.
pub fn compile(
    program: &Program,
    options: &CompileOptions,
    library: Option<&str>,
) -> Result<Vec<u8>, Error> {
    compile_with(program, options, library, |bundle, arguments| {
        translate(bundle, arguments, options.interpreted)
            .map_err(|error| as_rejection(error, program))
    })
}

/// Only the compiler knows whether a `debug` can be reached, so that is the one rejection which it
/// makes of a program that has been loaded. This gives it the source line that others have.
fn as_rejection(error: Error, program: &Program) -> Error {
    let rejection = || {
        let text = error.to_string();
        let (place, message) = text.lines().nth(1)?.split_once(": error: ")?;
        let mut parts = place.rsplitn(3, ':');
        let (column, line) = (parts.next()?, parts.next()?);
        let (name, files) = (parts.next()?, &program.0.files);
        let module = program.0.modules.iter().find(|module| module.name == name)?;
        let is_there = |span: &&Span| {
            module.text.contains(**span)
                && files[span.file as usize]
                    .describe(span.start as usize)
                    .ends_with(&format!(":{line}:{column}"))
        };
        let span = *program.0.debug_forms.iter().find(is_there)?;
        Some(Error::Rejected(vec![Diagnostic::new(message).label(files, span, "")]))
    };
    rejection().unwrap_or(error)
}

/// Like [`compile`], but `translate` runs the compiler, given a bundle and its arguments.
pub fn compile_with(
    program: &Program,
    options: &CompileOptions,
    library: Option<&str>,
    translate: impl FnOnce(&[u8], &[&str]) -> Result<Vec<u8>, Error>,
) -> Result<Vec<u8>, Error> {
    // The file names in a bundle are relative to the first file's folder, but a debugger needs them
    // relative to the current folder.
    let folder = program.0.files[0].path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let folder = folder.join("").to_string_lossy().into_owned();
    let mut arguments = Vec::new();
    arguments.extend(library.into_iter().flat_map(|name| ["--library", name]));
    arguments.extend(options.debug_info.then_some(["--lines", &*folder]).into_iter().flatten());
    arguments.extend(options.with_tests.then_some("--tests"));
    arguments.extend(options.checked.then_some("--checked"));
    let code = translate(&program.bundle(), &arguments)?;
    let flags = program.needs().flags().join(" ");
    let comment = if flags.is_empty() { flags } else { format!("/* Link with: {flags} */\n") };
    let settings = if options.exit_value { "#define QS_EXIT_VALUE 1\n" } else { "" };
    let runtime =
        if library.is_some() { runtime::library(&code) } else { runtime::executable(&code) };
    let code = name_clashes::avoid(&runtime, code);
    Ok([comment.as_bytes(), settings.as_bytes(), runtime.as_bytes(), &code].concat())
}

/// The C for a program that has only `needs`.
pub fn compile_trial(program: &Program, needs: &Needs, goal: Goal) -> Result<Vec<u8>, Error> {
    let code = translate(&needs.bundle(&program.0, goal == Goal::Link), &[], false)?;
    let runtime = runtime::executable(&code);
    Ok([runtime.as_bytes(), &name_clashes::avoid(&runtime, code)].concat())
}

pub fn translate(bundle: &[u8], arguments: &[&str], interpreted: bool) -> Result<Vec<u8>, Error> {
    let filtered = if interpreted {
        interpret(&source()?, bundle, arguments)?
    } else {
        linked::run(Filter::QscmToC, bundle, arguments)
    };
    output_of(filtered)
}

pub fn interpret(filter: &Program, input: &[u8], arguments: &[&str]) -> Result<Filtered, Error> {
    let mut filtered = Filtered::default();
    let ending = Interpreter::new()
        .input(input)
        .output(&mut filtered.output)
        .error_output(&mut filtered.errors)
        .arguments(arguments.iter().copied())
        .run(filter);
    match ending {
        Ok(_) => {}
        Err(Error::Exit(status)) => filtered.status = status.into(),
        Err(error) => return Err(error),
    }
    Ok(filtered)
}

pub fn no_such_pass(pass: &str) -> Error {
    Error::Toolchain(format!("the compiler has no pass `{pass}`"))
}

pub fn output_of(filtered: Filtered) -> Result<Vec<u8>, Error> {
    match filtered.status {
        0 => Ok(filtered.output),
        status => Err(Error::tool_failed(
            &format!("the compiler failed with status {status}"),
            &filtered.errors,
        )),
    }
}
