//! Runs a WASI command in the sandbox, with a scratch folder.

use qscm::{Error, Sandbox};

use crate::support::{Folder, Outcome};

/// Builds `c` with `qscm cc`, and runs it.
#[track_caller]
pub fn run_c(c: &str, input: &[u8]) -> Outcome {
    try_c(c, input).unwrap()
}

/// Like [`run_c`], but gives what `qscm cc` said if it rejects the C.
pub fn try_c(c: &str, input: &[u8]) -> Result<Outcome, String> {
    let module = qscm::WasmModule::from_c("main.c", c.as_bytes());
    let binary = module.and_then(|module| module.binary()).map_err(|error| error.to_string())?;
    Ok(run(&binary, &[], input))
}

#[track_caller]
pub fn run(binary: &[u8], arguments: &[&str], input: &[u8]) -> Outcome {
    let (folder, mut bytes, mut errors) = (Folder::new(), Vec::new(), Vec::new());
    let ending = Sandbox::new()
        .arguments(arguments.iter().copied())
        .grant(folder.path(""), ".")
        .input(input)
        .output(&mut bytes)
        .error_output(&mut errors)
        .run(binary);
    let (status, message) = match ending {
        Ok(()) => (0, String::new()),
        Err(Error::Exit(status)) => (status.into(), String::new()),
        Err(Error::Fault(fault)) => (70, format!("{}\n", fault.diagnostic)),
        Err(error) => panic!("{error}"),
    };
    Outcome { status, bytes, errors: String::from_utf8(errors).unwrap() + &message }
}
