//! `qscm run` and `qscm eval`.

use std::ffi::OsString;
use std::path::Path;

use qscm::{Error, Program, show};

use crate::arguments::{Eval, Run};
use crate::files::{is_standard_stream, load};
use crate::terminal::{self, DONE, FAULT};

pub fn run(options: Run) -> Result<u8, Error> {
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
