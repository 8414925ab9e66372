//! Has the interpreter run the compiler on its own source and on the C compiler's,
//! and links in the results.

// This script shares modules with the library, and uses only a part of each.
#![allow(dead_code)]

#[path = "src/toolchain/build_environment.rs"]
mod build_environment;
#[path = "src/evaluator/mod.rs"]
mod evaluator;
#[path = "src/toolchain/runtime/parts.rs"]
mod parts;
#[path = "src/syntax/mod.rs"]
mod syntax;

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use evaluator::evaluation::instance::{Console, Ending, Instance};
use syntax::ast::Program;
use syntax::diagnostic::Diagnostic;
use syntax::loader::{Entry, load};

/// Far more than the compiler needs: an endless loop in it must not hang the build.
const MOST_STEPS: u64 = 1_000_000_000;

/// Set for the run of this script that has the filtered environment.
const IS_FILTERED: &str = "QSCM_BUILD_ENVIRONMENT_IS_FILTERED";

fn main() {
    let outcome = if env::var_os(IS_FILTERED).is_some() { build() } else { run_filtered() };
    if let Err(error) = outcome {
        for line in error.to_string().lines() {
            println!("cargo::error={}", line.strip_prefix("error: ").unwrap_or(line));
        }
    }
}

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Runs this script again, in a filtered environment. The `cc` crate reads the environment of its
/// own process, and safe code can set the environment only for a child.
fn run_filtered() -> Outcome<()> {
    let is_cross = env::var_os("HOST") != env::var_os("TARGET");
    let environment = env::vars_os().filter_map(|(name, value)| {
        let value = build_environment::filter(&name.to_string_lossy(), value, is_cross)?;
        Some((name, value))
    });
    let mut script = Command::new(env::current_exe()?);
    let status = script.env_clear().envs(environment).env(IS_FILTERED, "1").status()?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("the build script failed ({status})").into())
    }
}

fn build() -> Outcome<()> {
    println!("cargo::rerun-if-changed=qscm");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    embed(&out, "libc")?;
    let runtime = embed(&out, "runtime")?;
    cc::Build::new()
        .flag_if_supported("-fno-lto")
        .file("runtime/interpreter/guard.c")
        .try_compile("qscm_guard")?;
    let compiler = read("qscm/17.qscm")?;
    let bundle = syntax::bundle::write(&compiler);
    fs::write(out.join("compiler.bundle"), &bundle)?;
    link(&out, "compiler", &runtime, &interpret(&compiler, &bundle)?)?;
    let c_compiler = syntax::bundle::write(&read("qscm/cc/linked.qscm")?);
    link(&out, "cc", &runtime, &interpret(&compiler, &c_compiler)?)
}

/// The text of each file in a folder, by its path there.
type Files = BTreeMap<String, String>;

/// Reads the files in `folder`, and writes them to `FOLDER.rs` as a table for the library.
fn embed(out: &Path, folder: &str) -> Outcome<Files> {
    println!("cargo::rerun-if-changed={folder}");
    let (mut waiting, mut files) = (vec![PathBuf::from(folder)], Files::new());
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(fs::read_dir(path)?.flatten().map(|entry| entry.path()));
        } else if let Ok(text) = fs::read_to_string(&path) {
            files.insert(path.strip_prefix(folder)?.to_string_lossy().replace('\\', "/"), text);
        }
    }
    let rows: Vec<_> = files.iter().collect();
    fs::write(out.join(format!("{folder}.rs")), format!("&{rows:?}"))?;
    Ok(files)
}

fn read(path: &str) -> Outcome<Program> {
    let join = |diagnostics: Vec<Diagnostic>| {
        diagnostics.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n")
    };
    Ok(load(Entry::File(Path::new(path)), true).map_err(join)?)
}

/// Makes `code` the function `qscm_linked_NAME`.
fn link(out: &Path, name: &str, runtime: &Files, code: &[u8]) -> Outcome<()> {
    let (file, entry) = (out.join(format!("{name}.c")), format!("qscm_linked_{name}"));
    let runtime = parts::assemble("hosted", parts::needs_of(code), |path| &runtime[path]);
    fs::write(&file, [runtime.as_bytes(), code].concat())?;
    Ok(cc::Build::new()
        // Rust's linker cannot read LTO objects, and `CC` may be a script that turns LTO on.
        .flag_if_supported("-fno-lto")
        .file(file)
        .define("QS_HOSTED_ENTRY", entry.as_str())
        .opt_level(2)
        .debug(false)
        .try_compile(&entry)?)
}

fn interpret(compiler: &Program, mut input: &[u8]) -> Outcome<Vec<u8>> {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let console =
        Console { input: &mut input, output: &mut output, errors: &mut errors, host: &(), c: None };
    let mut instance = Instance::default();
    instance.settings.max_steps = MOST_STEPS;
    match instance.run(compiler, &compiler.modules, console) {
        Ok(_) | Err(Ending::Exit(0, _)) => Ok(output),
        Err(Ending::Exit(..)) => Err(String::from_utf8_lossy(&errors).into()),
        Err(Ending::Fault(_, diagnostic)) => Err(diagnostic.to_string().into()),
        Err(Ending::Stream(error)) => Err(error.into()),
        Err(Ending::Panic(panic)) => std::panic::resume_unwind(panic),
    }
}
