//! What each command does. Each gives its exit status.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use qscm::{CCompiler, CompileOptions, Error, Interpreter, Program, WasmModule, stdio};

use crate::arguments::{Build, Code, Command, CommandLine, Compile, Eval, Limits, Run, Target};
use crate::terminal::{self, DONE, FAILED, FAULT};

pub fn execute(command: Command) -> u8 {
    let is_running = matches!(command, Command::Run(_) | Command::Eval(_) | Command::Repl(_));
    crate::memory::exit_when_refused(if is_running { FAULT } else { FAILED });
    let outcome = match command {
        Command::Run(options) => run(options),
        Command::Eval(options) => eval(&options),
        Command::Check { files } => Ok(check(&files)),
        Command::Compile(options) => compile(&options).map(|()| DONE),
        Command::Build(options) => build(&options).map(|()| DONE),
        Command::Bundle { file } => {
            load(&file).and_then(|program| terminal::print(program.bundle())).map(|()| DONE)
        }
        Command::Cc { file, output } => compile_c(&file, output.as_deref()).map(|()| DONE),
        Command::Repl(limits) => crate::repl::run(&limits),
        Command::Fmt { files, check } => Ok(crate::format::run(&files, check)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "qscm", &mut script);
            terminal::print(script).map(|()| DONE)
        }
        Command::Bootstrap(options) => crate::bootstrap::run(options),
    };
    outcome.unwrap_or_else(|error| terminal::report(&error))
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn load(file: &Path) -> Result<Program, Error> {
    if is_standard_stream(file) {
        Program::from_source("<stdin>", stdio::input())
    } else {
        Program::load(file)
    }
}

pub fn interpreter<'a>(limits: &Limits) -> Interpreter<'a> {
    let mut interpreter = Interpreter::new();
    interpreter
        .allow_files(true)
        .max_memory(limits.max_memory)
        .max_steps(limits.max_steps.unwrap_or(u64::MAX));
    interpreter
}

fn run(options: Run) -> Result<u8, Error> {
    let program = load(&options.file)?;
    let arguments = options.arguments.into_iter().map(OsString::into_encoded_bytes);
    let value = match interpreter(&options.limits).arguments(arguments).run(&program) {
        Ok(value) => value,
        Err(error) => return Ok(terminal::report_run(&error)),
    };
    if options.print {
        terminal::print(format!("{value}\n"))?;
    }
    Ok(match value.as_i64() {
        _ if !options.exit_value => DONE,
        Some(integer) => integer as u8,
        None => {
            let file = options.file.display();
            terminal::complain(format!(
                "`--exit-value` needs an integer, but the last value in {file} is {value}"
            ));
            FAULT
        }
    })
}

fn eval(options: &Eval) -> Result<u8, Error> {
    let program = match Path::new(&options.source) {
        dash if is_standard_stream(dash) => load(dash)?,
        _ => Program::from_source("<eval>", options.source.as_encoded_bytes())?,
    };
    match interpreter(&options.limits).run(&program) {
        Ok(value) => terminal::print(format!("{value}\n")).map(|()| DONE),
        Err(error) => Ok(terminal::report_run(&error)),
    }
}

fn check(files: &[PathBuf]) -> u8 {
    let (mut diagnostics, mut status) = (Vec::new(), DONE);
    for file in files {
        match load(file) {
            Ok(program) => diagnostics.extend(program.warnings()),
            Err(Error::Rejected(found)) => {
                diagnostics.extend(found);
                status = FAILED;
            }
            Err(error) => status = terminal::report(&error),
        }
    }
    // Several of the files may import the same one.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_string()));
    terminal::show(&diagnostics);
    status
}

fn compile_options(code: &Code) -> CompileOptions {
    let mut options = CompileOptions::default();
    options.exit_value = code.exit_value;
    options.debug_info = code.debug_info;
    options
}

fn compile(options: &Compile) -> Result<(), Error> {
    let program = load(&options.file)?;
    let mut settings = compile_options(&options.code);
    settings.interpreted = options.interpreted;
    if let Some(pass) = &options.emit {
        return terminal::print(program.show_after(pass, &settings)?);
    }
    match options.output.as_deref().filter(|path| !is_standard_stream(path)) {
        Some(path) => program.compile_to(path, &settings),
        None => terminal::print(program.compile(&settings)?),
    }
}

fn build(options: &Build) -> Result<(), Error> {
    let (program, settings) = (load(&options.file)?, compile_options(&options.code));
    if options.target == Target::Wasm {
        return write_module(
            &program.build_wasm(&settings)?,
            &options.file,
            options.output.as_deref(),
        );
    }
    let executable = options
        .output
        .as_deref()
        .unwrap_or(Path::new(stem(&options.file).unwrap_or("a.out".as_ref())));
    if is_standard_stream(executable) {
        return Err(Error::Io(io::Error::other(
            "an executable cannot go to standard output: give `-o` a file",
        )));
    }
    let c_compiler =
        options.cc.as_ref().map_or_else(CCompiler::from_environment, CCompiler::new)?;
    program.build(executable, &settings, &c_compiler)
}

fn stem(file: &Path) -> Option<&OsStr> {
    file.file_stem().filter(|_| !is_standard_stream(file))
}

fn compile_c(file: &Path, output: Option<&Path>) -> Result<(), Error> {
    let module = if is_standard_stream(file) {
        WasmModule::from_c("<stdin>", stdio::input())?
    } else {
        WasmModule::load_c(file)?
    };
    write_module(&module, file, output)
}

fn write_module(module: &WasmModule, file: &Path, output: Option<&Path>) -> Result<(), Error> {
    match output {
        Some(dash) if is_standard_stream(dash) => terminal::print(module.text()),
        Some(path) => module.write_to(path),
        None => module
            .write_to([stem(file).unwrap_or("a".as_ref()), "wasm".as_ref()].join(OsStr::new("."))),
    }
}
