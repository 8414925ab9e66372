//! Runs the bootstraps from hex and from the stream, in a copy of `ladder/` that is built into the
//! binary.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Error, Program};

macro_rules! ladder {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../ladder/", $name)))),*] };
}

const FILES: &[(&str, &str)] = ladder!(
    "climb" "bundle.sh" "rungs.sh" "1-seed.hex" "2-labels.hex" "3-machine.hex" "3-first.hex"
    "3-library.post" "3-text.post" "3-generate.post" "3-parse.post" "4-read.post" "4-evaluate.post"
    "4-primitives.post" "4-translate.post" "4-everyday.post" "4-match.post" "4-main.post"
    "stream" "floor/1-assembler.numbers" "floor/2-floor.words" "floor/3-generate.post"
);

pub const MACHINE: &str = include_str!("../../ladder/machine.c");

pub fn check_platform() -> Result<(), Error> {
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        return Ok(());
    }
    Err(Error::Toolchain(
        "cannot climb from hex here: the ladder is machine code for x86-64 Linux; \
         `--from-stream` climbs it anywhere"
            .into(),
    ))
}

/// The C that the climb from hex makes of `compiler`. It works in `folder`.
pub fn climb(compiler: &Program, folder: &Path) -> Result<Vec<u8>, Error> {
    lay_out(compiler, folder)?;
    run(
        Command::new("sh").arg(folder.join("ladder/climb")).stdin(Stdio::null()),
        "the climb from hex",
    )
}

/// The C that the stream makes of `compiler`, when the executable `machine` runs the stream.
pub fn stream(compiler: &Program, folder: &Path, machine: &Path) -> Result<Vec<u8>, Error> {
    lay_out(compiler, folder)?;
    let (script, path) = (folder.join("ladder/stream"), folder.join("stream.txt"));
    let text = run(Command::new("sh").arg(script).stdin(Stdio::null()), "printing the stream")?;
    let input = fs::write(&path, text).and_then(|()| fs::File::open(&path));
    let input = input.map_err(|error| Error::file("write", &path, &error))?;
    run(Command::new(machine).stdin(input), "the stream")
}

fn lay_out(compiler: &Program, folder: &Path) -> Result<(), Error> {
    let rungs =
        FILES.iter().map(|(name, text)| (folder.join("ladder").join(name), text.as_bytes()));
    let sources = compiler.0.modules.iter().map(|module| {
        (
            folder.join("qscm").join(&module.name).with_extension("qscm"),
            compiler.0.text(module.text),
        )
    });
    for (path, text) in rungs.chain(sources) {
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, text));
        written.map_err(|error| Error::file("write", &path, &error))?;
    }
    Ok(())
}

fn run(command: &mut Command, what: &str) -> Result<Vec<u8>, Error> {
    let finished = command.output();
    let finished =
        finished.map_err(|error| Error::file("run", command.get_program().as_ref(), &error))?;
    if !finished.status.success() {
        return Err(Error::tool_failed(&format!("{what} failed"), &finished.stderr));
    }
    Ok(finished.stdout)
}
