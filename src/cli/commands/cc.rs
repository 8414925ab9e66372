//! `qscm cc`.

use qscm::{CProgram, CTarget, Error, stdio};

use super::compile::{executable_path, write_module};
use crate::arguments::cc::{Cc, Target};
use crate::files::is_standard_stream;
use crate::terminal;

pub fn run(options: &Cc) -> Result<(), Error> {
    let mut program = CProgram::new();
    for file in &options.files {
        if is_standard_stream(file) {
            program.source("<stdin>", stdio::input())?;
        } else {
            program.file(file)?;
        }
    }
    for folder in &options.include_folders {
        program.include_folder(folder);
    }
    for (defines, text) in &options.macros.0 {
        _ = if *defines { program.define(text) } else { program.undefine(text) };
    }
    let (first, output) = (&options.files[0], options.output.as_deref());
    let target = if options.target == Target::Wasm { CTarget::Wasm } else { CTarget::X86_64 };
    match output.filter(|path| !is_standard_stream(path)) {
        Some(path) if options.preprocess => program.preprocess_to(path, target),
        None if options.preprocess => terminal::print(program.preprocess(target)?),
        _ if target == CTarget::Wasm => write_module(&program.build_wasm()?, first, output),
        _ => program.build_x86_64(executable_path(first, output)?),
    }
}
