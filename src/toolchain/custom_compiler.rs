//! Compiles with a changed copy of the compiler, for `qscm compile --compiler`.
//!
//! Such a compiler may know forms that the resolver in `syntax` would reject. So its input is an
//! [`UncheckedProgram`], which is a type of its own because the interpreter cannot run it.

use std::io::Read;
use std::path::Path;

use super::compiler;
use super::output::{self, Mode};
use crate::syntax::loader::{Entry, load_unchecked};
use crate::{CompileOptions, Error, Program};

/// A program and all that it imports, read for a [`CustomCompiler`] to check.
///
/// Only its tokens, its parentheses and its `import`, `record`, `extern` and `link` forms are known
/// to be right.
pub struct UncheckedProgram(Program);

impl UncheckedProgram {
    /// Reads a source file or a bundle.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(Entry::File(path.as_ref()))
    }

    /// Reads source that messages will call `name`. It imports from the current folder.
    pub fn from_source(name: &str, mut source: impl Read) -> Result<Self, Error> {
        Self::read(Entry::Text { name, source: &mut source })
    }

    fn read(entry: Entry) -> Result<Self, Error> {
        load_unchecked(entry).map(|tree| Self(Program(tree))).map_err(Error::Rejected)
    }
}

/// A compiler that takes the same input and options as `qscm/17.qscm`. The interpreter runs it.
pub struct CustomCompiler(Program);

impl CustomCompiler {
    /// `source` is the compiler itself.
    pub fn new(source: Program) -> Self {
        Self(source)
    }

    /// Like [`Program::show_after`], for any pass that this compiler has.
    pub fn show_after(&self, program: &UncheckedProgram, pass: &str) -> Result<Vec<u8>, Error> {
        self.show_after_with(program, pass, &CompileOptions::default())
    }

    /// The same, for the kind of build that `options` ask for.
    pub fn show_after_with(
        &self,
        program: &UncheckedProgram,
        pass: &str,
        options: &CompileOptions,
    ) -> Result<Vec<u8>, Error> {
        let shown = self.translate(&program.0.bundle(), &options.arguments_to_show(pass))?;
        // A compiler that never meets the pass runs to its end, and prints C.
        if shown.starts_with(b"/* Needs: ") {
            return Err(compiler::no_such_pass(pass));
        }
        Ok(shown)
    }

    /// Like [`Program::compile`].
    pub fn compile(
        &self,
        program: &UncheckedProgram,
        options: &CompileOptions,
    ) -> Result<String, Error> {
        let c = compiler::compile_with(&program.0, options, None, |bundle, arguments| {
            self.translate(bundle, arguments)
        })?;
        Ok(String::from_utf8_lossy(&c).into_owned())
    }

    /// Like [`Program::compile_to`]. It also refuses to replace one of the compiler's files.
    pub fn compile_to(
        &self,
        program: &UncheckedProgram,
        path: impl AsRef<Path>,
        options: &CompileOptions,
    ) -> Result<(), Error> {
        output::check_is_not_source(path.as_ref(), program.0.paths().chain(self.0.paths()))?;
        output::write(path.as_ref(), self.compile(program, options)?.as_bytes(), Mode::Text)
    }

    fn translate(&self, bundle: &[u8], arguments: &[&str]) -> Result<Vec<u8>, Error> {
        compiler::output_of(compiler::interpret(&self.0, bundle, arguments)?)
    }
}
