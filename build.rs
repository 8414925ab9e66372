//! Has the interpreter run the compiler on its own source, and links in the result.

// The library uses the rest of these modules.
#![allow(dead_code)]

#[path = "src/interp/mod.rs"]
mod interp;
#[path = "src/toolchain/runtime.rs"]
mod runtime;
#[path = "src/syntax/mod.rs"]
mod syntax;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use interp::instance::{Console, Ending, Instance};
use syntax::ast::Program;
use syntax::loader::{Entry, load};

/// Far more than the compiler needs: an endless loop in it must not hang the build.
const MOST_STEPS: u64 = 1_000_000_000;

fn main() {
    println!("cargo::rerun-if-changed=qscm");
    println!("cargo::rerun-if-changed=runtime");
    if let Err(error) = build() {
        for line in error.to_string().lines() {
            println!("cargo::error={}", line.strip_prefix("error: ").unwrap_or(line));
        }
    }
}

fn build() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let compiler = load(Entry::File(Path::new("qscm/17.qscm"))).map_err(|diagnostics| {
        diagnostics.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n")
    })?;
    let bundle = syntax::bundle::write(&compiler);
    let code = interpret(&compiler, &bundle)?;
    fs::write(out.join("compiler.bundle"), bundle)?;
    fs::write(out.join("compiler.c"), [runtime::hosted().into_bytes(), code].concat())?;
    cc::Build::new()
        .file(out.join("compiler.c"))
        .define("QS_HOSTED_ENTRY", "qscm_linked_compiler")
        .opt_level(2)
        .debug(false)
        .try_compile("qscm_compiler")?;
    Ok(())
}

fn interpret(compiler: &Program, mut input: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let console =
        Console { input: &mut input, output: &mut output, errors: &mut errors, host: &mut () };
    let mut instance = Instance::default();
    instance.settings.max_steps = MOST_STEPS;
    match instance.run(compiler, &compiler.modules, console) {
        Ok(_) | Err(Ending::Exit(0)) => Ok(output),
        Err(Ending::Exit(_)) => Err(String::from_utf8_lossy(&errors).into()),
        Err(Ending::Fault(_, diagnostic)) => Err(diagnostic.to_string().into()),
        Err(Ending::Stream(error)) => Err(error.into()),
    }
}
