//! A program's `test` forms, and what it takes to pass one.

mod native;

pub use native::NativeTests;

use crate::evaluator::evaluation::instance::Ending;
use crate::evaluator::evaluation::machine::State;
use crate::syntax::ast::{self, Expr, ExprKind, Module};
use crate::syntax::text::{quoted, readable};
use crate::{Diagnostic, Error, Fault, FaultKind, Program};

/// A `test` form, which [`Interpreter::run_test`](crate::Interpreter::run_test) runs.
pub struct Test<'p> {
    pub(crate) program: &'p Program,
    module: &'p Module,
    number: usize,
}

/// How a test passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passed {
    /// It ran to its end.
    Finished,
    /// It met the fault that it expects.
    Faulted(FaultKind),
}

impl Passed {
    /// Whether compiled code must pass in the same way. It need not notice every kind of fault.
    pub fn holds_when_compiled(self) -> bool {
        use FaultKind::{Arithmetic, Assertion, Escape, NoMatch, Raised};
        matches!(
            self,
            Self::Finished | Self::Faulted(Arithmetic | Assertion | Escape | NoMatch | Raised)
        )
    }

    /// Whether a checked build must pass in the same way. Only its limits differ.
    pub fn holds_when_checked(self) -> bool {
        use FaultKind::{OutOfMemory, OutOfStack, OutOfSteps, OutOfTime};
        !matches!(self, Self::Faulted(OutOfMemory | OutOfStack | OutOfSteps | OutOfTime))
    }
}

impl Program {
    /// The tests in its first file. Those of its imports are left out.
    pub fn tests(&self) -> Vec<Test<'_>> {
        let Some(module) = self.0.modules.last() else { return Vec::new() };
        (0..module.tests.len()).map(|number| Test { program: self, module, number }).collect()
    }
}

impl<'p> Test<'p> {
    fn form(&self) -> &'p ast::Test {
        &self.module.tests[self.number]
    }

    /// The name in its form.
    pub fn name(&self) -> String {
        readable(&self.form().name)
    }

    /// What the message of the fault that it expects must contain.
    fn expected_words(&self) -> String {
        readable(self.form().expected_fault.as_deref().unwrap_or_default())
    }

    /// Whether its program has C of its own. C can end the process, use its standard streams and
    /// change its state, so a runner should give such a test a process of its own.
    pub fn uses_c(&self) -> bool {
        self.program.0.modules.iter().any(|module| !module.interface.headers.is_empty())
    }

    /// The imports, the forms above it, the functions below it that are defined once, and itself.
    pub(crate) fn forms(&self) -> impl Iterator<Item = (&'p Module, Vec<&'p Expr>)> {
        let (program, test) = (&self.program.0, self.form());
        let defines_function = |form: &&Expr| match &form.kind {
            ExprKind::Def(global, value) => {
                matches!(value.kind, ExprKind::Fun(_))
                    && program.globals[*global].is_set_once
                    && self.module.inherited.iter().all(|(heir, _)| heir != global)
            }
            _ => false,
        };
        let all = &self.module.forms;
        let (above, below) = all.split_at(all.partition_point(|form| form.span < test.span));
        let functions = below.iter().flat_map(Expr::definitions).filter(defines_function);
        let own = above.iter().chain(functions).chain([&test.body]).collect();
        let imports = program.modules[..program.modules.len() - 1].iter();
        imports.map(|module| (module, module.forms.iter().collect())).chain([(self.module, own)])
    }

    pub(crate) fn judge(&self, ending: Option<Ending>, state: &State) -> Result<Passed, Error> {
        let (program, test) = (&self.program.0, self.form());
        let has_started = state.last_form.is_none_or(|form| form == test.body.span);
        let mut fault = match ending {
            None if test.expected_fault.is_none() => return Ok(Passed::Finished),
            None => return Err(self.failure("this test expects a fault, and ends without one")),
            Some(Ending::Exit(status, span)) => {
                let message = format!("`exit` is called, with status {status}");
                let diagnostic = Diagnostic::new(message).label(&program.files, span, "");
                Fault::new(FaultKind::Exit, diagnostic)
            }
            Some(other) => match Error::ended(other, program, &state.heap) {
                Error::Fault(fault) => fault,
                error => return Err(error),
            },
        };
        if !has_started {
            fault.diagnostic = fault.diagnostic.note("the test itself had not yet started");
        } else if let Some(text) = &test.expected_fault {
            if fault.kind != FaultKind::Exit && fault.diagnostic.message().contains(&readable(text))
            {
                return Ok(Passed::Faulted(fault.kind));
            }
            let which = if text.is_empty() {
                String::new()
            } else {
                format!(" that says {}", quoted(text))
            };
            fault.diagnostic = fault.diagnostic.note(format!("the test expects a fault{which}"));
        }
        Err(Error::Fault(fault))
    }

    /// An error that says `message`, and points at this test.
    pub fn failure(&self, message: &str) -> Error {
        let diagnostic =
            Diagnostic::new(message).label(&self.program.0.files, self.form().span, "");
        Error::Fault(Fault::new(FaultKind::Assertion, diagnostic))
    }
}
