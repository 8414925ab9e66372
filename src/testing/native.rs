//! Runs tests as native code. `qscm/compiler/front/tests.qscm` is the other side of this.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use tempfile::TempDir;

use super::{Passed, Test};
use crate::syntax::text::readable;
use crate::toolchain::output;
use crate::{CCompiler, CompileOptions, Error, FaultKind, Program};

/// What a test that has run to its end writes last on standard error.
const END_MARK: u8 = 4;
const FAULT_STATUS: i32 = 70;

/// One executable for all of a program's tests.
pub struct NativeTests {
    folder: TempDir,
    is_checked: bool,
}

impl NativeTests {
    /// Builds it, in a temporary folder.
    pub fn build(program: &Program, c_compiler: &CCompiler) -> Result<Self, Error> {
        Self::build_as(false, program, c_compiler)
    }

    /// Like [`Self::build`], but with every check kept.
    pub fn build_checked(program: &Program, c_compiler: &CCompiler) -> Result<Self, Error> {
        Self::build_as(true, program, c_compiler)
    }

    fn build_as(checked: bool, program: &Program, c_compiler: &CCompiler) -> Result<Self, Error> {
        let folder = output::scratch_folder()?;
        let options = CompileOptions { with_tests: true, checked, ..CompileOptions::default() };
        program.build(folder.path().join("tests"), &options, c_compiler)?;
        Ok(Self { folder, is_checked: checked })
    }

    /// Checks that `test` passes as it has in the interpreter, and writes what it prints to `log`.
    /// It is not run if it expects a fault that this kind of build need not notice.
    pub fn run(&self, test: &Test, interpreted: Passed, mut log: impl Write) -> Result<(), Error> {
        let holds =
            if self.is_checked { Passed::holds_when_checked } else { Passed::holds_when_compiled };
        if !holds(interpreted) {
            return Ok(());
        }
        let faults = interpreted != Passed::Finished;
        let choice = self.folder.path().join("choice");
        let ran = fs::write(&choice, (test.number as u32).to_le_bytes())
            .and_then(|()| {
                Command::new(self.folder.path().join("tests")).stdin(File::open(&choice)?).output()
            })
            .map_err(|error| Error::io("run the compiled tests", &error))?;
        let errors = ran.stderr.strip_suffix(&[END_MARK]);
        log.write_all(&[&ran.stdout, errors.unwrap_or(&ran.stderr)].concat()).map_err(Error::Io)?;
        // Only a checked build promises the interpreter's words, and not for a crash in C.
        let is_expected = || {
            !self.is_checked
                || interpreted == Passed::Faulted(FaultKind::C)
                || readable(&ran.stderr).contains(&test.expected_words())
        };
        let how = match (ran.status.code(), errors) {
            (Some(0), Some(_)) if !faults => return Ok(()),
            (Some(FAULT_STATUS), None) if faults && is_expected() => return Ok(()),
            (Some(0), Some(_)) => "ends without a fault".into(),
            (Some(FAULT_STATUS), None) => {
                let errors = readable(&ran.stderr);
                format!(
                    "faults: {}",
                    errors.trim_end().rsplit("error: ").next().unwrap_or_default()
                )
            }
            _ => format!("stops early ({})", ran.status),
        };
        Err(test.failure(&format!("compiled, this test {how}")))
    }
}
