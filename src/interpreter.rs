//! The interpreter, as a user of the library sees it.

use std::io::{self, Read, Write};

use crate::interp::instance::{Console, Instance};
use crate::interp::machine::Settings;
use crate::{Error, Program, data};

/// Runs programs with every pointer checked.
///
/// It starts with the process's standard streams, no arguments, no access to files,
/// 2 GiB of memory and no limit on steps. Two interpreters share nothing.
pub struct Interpreter<'a> {
    settings: Settings,
    input: Box<dyn Read + 'a>,
    output: Box<dyn Write + 'a>,
    errors: Box<dyn Write + 'a>,
}

impl Default for Interpreter<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Interpreter<'a> {
    /// An interpreter with the settings above.
    pub fn new() -> Self {
        Self {
            settings: Settings::default(),
            input: Box::new(io::stdin()),
            output: Box::new(io::stdout()),
            errors: Box::new(io::stderr()),
        }
    }

    /// Sets what `getc` reads.
    pub fn input(&mut self, input: impl Read + 'a) -> &mut Self {
        self.input = Box::new(input);
        self
    }

    /// Sets where `putc` writes.
    pub fn output(&mut self, output: impl Write + 'a) -> &mut Self {
        self.output = Box::new(output);
        self
    }

    /// Sets where `eputc` writes.
    pub fn error_output(&mut self, errors: impl Write + 'a) -> &mut Self {
        self.errors = Box::new(errors);
        self
    }

    /// Sets what `(arguments)` gives.
    pub fn arguments(
        &mut self,
        arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    ) -> &mut Self {
        self.settings.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Allows or denies reading and writing files.
    pub fn allow_files(&mut self, is_allowed: bool) -> &mut Self {
        self.settings.allow_files = is_allowed;
        self
    }

    /// Limits the heap, and also the stack, to this many bytes.
    pub fn max_memory(&mut self, bytes: usize) -> &mut Self {
        self.settings.max_memory = bytes;
        self
    }

    /// Limits each run to this many calls of functions and turns of loops.
    pub fn max_steps(&mut self, steps: u64) -> &mut Self {
        self.settings.max_steps = steps;
        self
    }

    /// Runs a whole program, from nothing, and gives its value.
    ///
    /// The value is for showing: the symbol `...` stands for the rest of a huge or deep one.
    pub fn run(&mut self, program: &Program) -> Result<lexpr::Value, Error> {
        let mut instance = Instance::default();
        instance.settings = self.settings.clone();
        let console =
            Console { input: &mut self.input, output: &mut self.output, errors: &mut self.errors };
        let value = instance.run(&program.0, &program.0.modules, console).map_err(Error::ended)?;
        Ok(data::preview(value, &program.0, &instance.state.heap))
    }
}
