//! `qscm run` and `qscm eval`.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use qscm::{Error, Program, Sandbox, show};

use crate::arguments::{Eval, Run};
use crate::files::{is_module, is_standard_stream, load};
use crate::terminal::{self, DONE, FAULT, MISUSED};

pub fn run(options: Run) -> Result<u8, Error> {
    if is_module(&options.file) {
        return run_module(options);
    } else if !options.folders.is_empty() {
        terminal::complain("`--dir` is for a WebAssembly module; source can use any folder");
        return Ok(MISUSED);
    }
    let program = load(&options.file)?;
    let arguments = options.arguments.into_iter().map(OsString::into_encoded_bytes);
    let value = match options.limits.interpreter().arguments(arguments).run(&program) {
        Ok(value) => value,
        Err(error) => return Ok(terminal::report_run(&error)),
    };
    if options.print {
        terminal::print(show(&value) + "\n")?;
    }
    Ok(match value.as_i64() {
        _ if !options.exit_value => DONE,
        Some(integer) => integer as u8,
        None => {
            let (file, value) = (options.file.display(), show(&value));
            terminal::complain(format!(
                "`--exit-value` needs an integer, but the last value in {file} is {value}"
            ));
            FAULT
        }
    })
}

fn run_module(options: Run) -> Result<u8, Error> {
    let name = options.file.display();
    if options.print || options.exit_value {
        terminal::complain(format!("{name} is a module, which has no value to use"));
        return Ok(MISUSED);
    }
    let bytes =
        fs::read(&options.file).map_err(|error| Error::io(&format!("read `{name}`"), &error))?;
    let named = |cause: &dyn Display| Error::Module(format!("cannot run `{name}`: {cause}"));
    let is_text = options.file.extension() == Some("wat".as_ref());
    let module = if is_text {
        wat::parse_bytes(&bytes).map_err(|error| named(&error))?
    } else {
        (&bytes).into()
    };
    let mut sandbox = Sandbox::new();
    for folder in [Path::new(".")].into_iter().chain(options.folders.iter().map(PathBuf::as_path)) {
        let unreadable = |error| Error::io(&format!("grant `{}`", folder.display()), &error);
        match fs::read_dir(folder).and_then(|_| folder.canonicalize()) {
            Ok(whole) => _ = sandbox.grant(folder, folder).grant(folder, whole),
            Err(_) if folder == Path::new(".") => {}
            Err(error) => return Err(unreadable(error)),
        }
    }
    sandbox
        .arguments(options.arguments.into_iter().map(OsString::into_encoded_bytes))
        .allow_environment(true)
        .max_memory(options.limits.max_memory)
        .max_steps(options.limits.max_steps.unwrap_or(u64::MAX));
    match sandbox.run(&module) {
        Ok(()) => Ok(DONE),
        Err(Error::Module(cause)) => Err(named(&cause)),
        Err(error) => Ok(terminal::report_run(&error)),
    }
}

pub fn eval(options: &Eval) -> Result<u8, Error> {
    let program = match Path::new(&options.source) {
        dash if is_standard_stream(dash) => load(dash)?,
        _ => Program::from_source("<eval>", options.source.as_encoded_bytes())?,
    };
    match options.limits.interpreter().run(&program) {
        Ok(value) => terminal::print(show(&value) + "\n").map(|()| DONE),
        Err(error) => Ok(terminal::report_run(&error)),
    }
}
