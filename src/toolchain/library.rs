//! A program as a library for C: its source, and its header.

use std::fs;
use std::io;
use std::path::Path;

use super::compiler;
use super::output::{self, Mode};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::text::readable;
use crate::{CompileOptions, Error, Program};

/// NAME stands for the prefix, and the compiler's declarations go in place of the `@`.
const HEADER: &str = include_str!("../../runtime/platforms/library.h");

pub fn write(program: &Program, path: &Path, options: &CompileOptions) -> Result<(), Error> {
    if program.0.modules.iter().all(|module| module.interface.exports.is_empty()) {
        let message = format!("{} exports nothing", program.0.files[0].name);
        let help = "name what C may call, as in `(export (checksum (string) int))`";
        return Err(Error::Rejected(vec![Diagnostic::new(message).help(help)]));
    }
    let refuse = |path, why| Err(Error::file("write", path, &io::Error::other(why)));
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    let header_path = path.with_extension("h");
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return refuse(
            path,
            "a library's name is the prefix of its names in C, so start it with a letter",
        );
    } else if header_path == path || !output::makes_file(path) {
        return refuse(
            path,
            "a library needs a file for its C, and another beside it for its header",
        );
    }
    for path in [path, &header_path] {
        output::check_is_not_source(path, program.paths())?;
    }
    // The user has not named the header, and may not expect it to be overwritten. So only a header
    // that qscm made is replaced.
    let earlier = header_path.is_file().then(|| output::read(&header_path)).transpose()?;
    let sign = HEADER.lines().next().unwrap_or_default().as_bytes();
    if earlier.as_ref().is_some_and(|text| !text.is_empty() && !text.starts_with(sign)) {
        return refuse(&header_path, "qscm did not make it; remove it, or choose another output");
    }
    let arguments = ["--library", &name, "--emit", "header"];
    let declarations = compiler::translate(&program.bundle(), &arguments, options.interpreted)?;
    let header = HEADER.replace("NAME", &name).replace("@\n", &readable(&declarations));
    let c = compiler::compile(program, options, Some(&name))?;
    output::write(&header_path, header.as_bytes(), Mode::Text)?;
    output::write(path, &c, Mode::Text).inspect_err(|_| match earlier {
        Some(text) => _ = output::write(&header_path, &text, Mode::Text),
        None => _ = fs::remove_file(&header_path),
    })
}
