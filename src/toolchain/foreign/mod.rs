//! The interpreter's way to C. The compiler writes a shim for a program's externs, the C compiler
//! makes that a shared library, and so headers, macros and widths mean what they do when compiled.

mod blame;
mod cache;
mod inputs;
mod loaded;
mod native;
mod needs;

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;

pub use blame::{Goal, blame};
use loaded::Loaded;
use native::{Entry, Request};
pub use needs::Needs;

use crate::evaluator::evaluation::foreign::{C, Failure, Waiting};
use crate::syntax::ast::{DeclarationId, Module, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::foreign::TypeKind;
use crate::{CCompiler, Error};

/// The externs of one program or session.
#[derive(Default)]
pub struct Externs {
    /// Whether the program's output is the process's, as C's is.
    pub shares_output: bool,
    pub owns_process: bool,
    /// All the headers and libraries so far, and the functions that have no entry yet.
    waiting: RefCell<Needs>,
    entries: RefCell<HashMap<DeclarationId, Entry>>,
    loaded: RefCell<Loaded>,
    /// Each call in progress.
    calls: RefCell<Vec<(Entry, DeclarationId)>>,
}

impl Externs {
    pub fn new(shares_output: bool, owns_process: bool) -> Self {
        Self { shares_output, owns_process, ..Self::default() }
    }

    /// `None` until there is some C, so that other programs pay nothing.
    pub fn as_c(&self) -> Option<&dyn C> {
        (!self.waiting.borrow().headers.is_empty()).then_some(self)
    }

    /// Builds what `modules` declare. If that fails, nothing has changed.
    ///
    /// In a session `link` may be yet to come, so functions need only compile. They are bound
    /// together at the first call, and so share the variables of a `.c` file.
    pub fn add(
        &mut self,
        program: &Program,
        modules: &[Module],
        is_allowed: bool,
    ) -> Result<(), Error> {
        let added = Needs::of(program, modules);
        // The message points at a header of the user's if possible, and not at one in `std/`.
        let header = added.headers.iter().min_by_key(|header| program.is_in_std(header.span));
        if let Some(header) = header.filter(|_| !is_allowed) {
            return Err(Error::Rejected(vec![
                Diagnostic::new("calling C is not allowed here")
                    .label(&program.files, header.span, "")
                    .note("a host can allow it with `Interpreter::allow_c`"),
            ]));
        } else if added.is_empty() || !is_allowed {
            return Ok(());
        }
        let mut all = self.waiting.get_mut().clone();
        all.extend(program, added.clone());
        let own = Needs { declarations: added.declarations, ..all.clone() };
        let is_constant = |id: &DeclarationId| program.declarations[*id].is_constant;
        if program.is_session {
            let bound = self
                .bind(program, &own, Goal::Link, is_constant)
                .or_else(|_| self.bind(program, &own, Goal::Compile, is_constant));
            bound.map_err(|error| self.explain(program, &own, error))?;
            all.declarations.retain(|id| !is_constant(id));
        } else if !own.headers.is_empty() {
            let bound = self.bind(program, &own, Goal::Link, |_| true);
            bound.map_err(|error| self.explain(program, &own, error))?;
        }
        self.waiting.replace(all);
        Ok(())
    }

    fn bind(
        &self,
        program: &Program,
        needs: &Needs,
        goal: Goal,
        is_wanted: impl Fn(&DeclarationId) -> bool,
    ) -> Result<(), Error> {
        native::prepare(self.owns_process);
        let (c_compiler, mut loaded) = (CCompiler::from_environment()?, self.loaded.borrow_mut());
        let entries = cache::with_shim(&c_compiler, program, needs, goal, |built| {
            Ok(loaded.open(built, goal)?.entries())
        })?;
        let entries = needs.declarations.iter().copied().zip(entries);
        self.entries.borrow_mut().extend(entries.filter(|(id, _)| is_wanted(id)));
        Ok(())
    }

    fn explain(&self, program: &Program, needs: &Needs, error: Error) -> Error {
        let Ok(compiler) = CCompiler::from_environment() else { return error };
        blame(program, needs, error, |needs, goal| {
            cache::try_to_build(&compiler, program, needs, goal)
        })
    }

    fn entry(&self, program: &Program, id: DeclarationId) -> Result<Entry, Error> {
        if let Some(entry) = self.entries.borrow().get(&id) {
            return Ok(*entry);
        }
        let mut needs = self.waiting.borrow().clone();
        if !needs.declarations.contains(&id)
            || self.bind(program, &needs, Goal::Link, |_| true).is_err()
        {
            // One function that cannot be linked must not keep the others out.
            needs.declarations = vec![id];
            let bound = self.bind(program, &needs, Goal::Link, |_| true);
            bound.map_err(|error| self.explain(program, &needs, error))?;
        }
        let entries = self.entries.borrow();
        self.waiting.borrow_mut().declarations.retain(|id| !entries.contains_key(id));
        Ok(entries[&id])
    }
}

impl C for Externs {
    fn call(
        &self,
        program: &Program,
        declaration: DeclarationId,
        arguments: &[u64],
        waiting: &mut dyn Waiting,
    ) -> Result<u64, Failure> {
        let entry = self.entry(program, declaration).map_err(|error| {
            Failure::Unavailable(Box::new(match error {
                Error::Rejected(mut diagnostics) => diagnostics.swap_remove(0),
                other => Diagnostic::new(other.to_string()),
            }))
        })?;
        self.calls.borrow_mut().push((entry, declaration));
        let outcome = native::call(entry, arguments, &mut |request| {
            let Request::CallBack(lender, parameter, arguments) = request else {
                return waiting.save_output().then_some(0);
            };
            let active = self.calls.borrow().iter().rfind(|(entry, _)| *entry == lender).copied();
            let id = active.map(|(_, id)| id).or_else(|| {
                self.entries.borrow().iter().find(|(_, entry)| **entry == lender).map(|(id, _)| *id)
            });
            let lent = id.map(|id| &program.declarations[id].signature.parameters[parameter].kind);
            let count = match lent {
                Some(TypeKind::Fun(signature)) => signature.parameters.len(),
                _ => 0,
            };
            waiting.call_back(id.map(|id| (id, parameter)), arguments.first(count))
        });
        self.calls.borrow_mut().pop();
        outcome
    }

    fn string_at(&self, address: u64) -> Vec<u8> {
        native::string_at(address)
    }

    fn share_output(&self, bytes: &[u8]) -> Option<io::Result<()>> {
        self.shares_output.then(|| native::write_output(Some(bytes)))
    }

    fn flush_output(&self) -> io::Result<()> {
        native::write_output(None)
    }
}
