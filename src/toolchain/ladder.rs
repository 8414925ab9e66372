//! Climbs `ladder/` from a copy that is built into the binary.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Error, Program};

macro_rules! ladder {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../ladder/", $name)))),*] };
}

const FILES: &[(&str, &str)] = ladder!(
    "climb" "bundle.sh" "rungs.sh" "1-seed.hex" "2-labels.hex" "3-machine.hex" "3-first.hex" "3-library.post"
    "3-generate.post" "3-parse.post" "4-read.post" "4-translate.post"
    "4-everyday.post" "4-match.post" "4-evaluate.post" "4-primitives.post" "4-main.post"
);

pub fn check_platform() -> Result<(), Error> {
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        return Ok(());
    }
    Err(Error::Toolchain(
        "cannot climb from hex here: the ladder is machine code for x86-64 Linux".into(),
    ))
}

/// Lays out the ladder and the files of `compiler` in `folder`, and gives the C that the climb makes.
pub fn climb(compiler: &Program, folder: &Path) -> Result<Vec<u8>, Error> {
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
    let finished =
        Command::new("sh").arg(folder.join("ladder/climb")).stdin(Stdio::null()).output();
    let finished = finished.map_err(|error| Error::file("run", Path::new("sh"), &error))?;
    if !finished.status.success() {
        return Err(Error::tool_failed("the climb from hex failed", &finished.stderr));
    }
    Ok(finished.stdout)
}
