//! `qscm compile` and `qscm build`.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use qscm::{CCompiler, CompileOptions, CustomCompiler, Error, Program, WasmModule};

use crate::arguments::{Build, Code, Compile, Target};
use crate::files::{is_standard_stream, load, load_unchecked};
use crate::terminal;

fn compile_options(code: &Code) -> CompileOptions {
    let mut options = CompileOptions::default();
    options.exit_value = code.exit_value;
    options.debug_info = code.debug_info;
    options.checked = code.checked;
    options
}

fn load_and_warn(file: &Path) -> Result<Program, Error> {
    let program = load(file)?;
    terminal::show(&program.serious_warnings());
    Ok(program)
}

pub fn compile(options: &Compile) -> Result<(), Error> {
    if let Some(compiler) = &options.compiler {
        return compile_with(&CustomCompiler::new(load(compiler)?), options);
    }
    let program = load_and_warn(&options.file)?;
    let mut settings = compile_options(&options.code);
    settings.interpreted = options.interpreted;
    if let Some(pass) = &options.emit {
        return terminal::print(program.show_after(pass, &settings)?);
    }
    if options.library {
        let named = stem(&options.file).map(|stem| Path::new(stem).with_added_extension("c"));
        let path = options.output.clone().or(named).filter(|path| !is_standard_stream(path));
        let unnamed = || Error::Io(io::Error::other("a library needs a name: give `-o` a file"));
        return program.compile_library(path.ok_or_else(unnamed)?, &settings);
    }
    match options.output.as_deref().filter(|path| !is_standard_stream(path)) {
        Some(path) => program.compile_to(path, &settings),
        None => terminal::print(program.compile(&settings)?),
    }
}

fn compile_with(compiler: &CustomCompiler, options: &Compile) -> Result<(), Error> {
    let (program, settings) = (load_unchecked(&options.file)?, compile_options(&options.code));
    let output = options.output.as_deref().filter(|path| !is_standard_stream(path));
    match (&options.emit, output) {
        (Some(pass), _) => terminal::print(compiler.show_after_with(&program, pass, &settings)?),
        (None, Some(path)) => compiler.compile_to(&program, path, &settings),
        (None, None) => terminal::print(compiler.compile(&program, &settings)?),
    }
}

pub fn build(options: &Build) -> Result<(), Error> {
    let (program, settings) = (load_and_warn(&options.file)?, compile_options(&options.code));
    if options.target == Target::Wasm {
        return write_module(
            &program.build_wasm(&settings)?,
            &options.file,
            options.output.as_deref(),
        );
    }
    let executable = executable_path(&options.file, options.output.as_deref())?;
    if options.target == Target::X86_64 {
        return program.build_x86_64(executable, &settings);
    }
    let c_compiler =
        options.cc.as_ref().map_or_else(CCompiler::from_environment, CCompiler::new)?;
    program.build(executable, &settings, &c_compiler)
}

fn stem(file: &Path) -> Option<&OsStr> {
    file.file_stem().filter(|_| !is_standard_stream(file))
}

pub fn executable_path<'p>(file: &'p Path, output: Option<&'p Path>) -> Result<&'p Path, Error> {
    let path = output.unwrap_or(Path::new(stem(file).unwrap_or("a.out".as_ref())));
    if is_standard_stream(path) {
        return Err(Error::Io(io::Error::other(
            "an executable cannot go to standard output: give `-o` a file",
        )));
    }
    Ok(path)
}

pub fn write_module(module: &WasmModule, file: &Path, output: Option<&Path>) -> Result<(), Error> {
    match output {
        Some(dash) if is_standard_stream(dash) => terminal::print(module.text()),
        Some(path) => module.write_to(path),
        None => module
            .write_to([stem(file).unwrap_or("a".as_ref()), "wasm".as_ref()].join(OsStr::new("."))),
    }
}
