//! The interpreter, as a user of the library sees it.

use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::caller::{Caller, Engine};
use super::convert::{Arguments, FromQscm, IntoQscm, Scope, Unfit};
use super::data;
use super::function::{Body, HostFunction};
use super::threading::{Fits, Local, Outside, Sendable};
use super::values::Function;
use super::watch::Watch;
use crate::evaluator::evaluation::host::Host;
use crate::evaluator::evaluation::instance::{Console, Ending, Instance};
use crate::evaluator::values::value::{HOST, Value};
use crate::syntax::ast::Meaning;
use crate::syntax::session::Session;
use crate::syntax::source::Span;
use crate::syntax::text::quoted;
use crate::toolchain::foreign::Externs;
use crate::{Diagnostic, Error, Fault, FaultKind, Kind, Passed, PendingEntry, Program, Test};

/// Runs qscm with every pointer checked.
///
/// It starts with the process's standard streams, no arguments, no access to files, C or
/// the environment, 2 GiB of memory and no limit on steps or time. Two interpreters share nothing.
///
/// [`Self::invoke`] and [`Self::function`] use Rust's own types: see [`FromQscm`]. [`Self::eval`],
/// [`Self::call`] and [`Self::register`] use `lexpr`'s:
///
/// | qscm | [`lexpr::Value`] |
/// |---|---|
/// | integer | a number; from Rust also a character, a boolean (1 or 0) and the empty list (0) |
/// | float | a number for which `is_f64` holds |
/// | pair | a cons, with a final 0 as the end of a list |
/// | pointer | a string if it has UTF-8 and then only zeros, else bytes; from Rust also a symbol |
/// | vector | a vector |
/// | record | a vector of its kind's name, as a symbol, and then its fields; to Rust only |
/// | function | a symbol such as `#<function name>`, to Rust only |
/// | file | a symbol such as `#<file name>`, to Rust only |
///
/// Values are copied, up to 4,194,304 items and 500 levels. `lexpr` drops lists by recursion,
/// so one of more than about 10,000 items is an error on its way to Rust, or fewer on a small stack.
pub struct Interpreter<'a, M = Local> {
    session: Session,
    instance: Instance,
    outside: Outside<'a, M>,
    externs: Externs,
    watch: Watch,
    allows_c: bool,
    allows_imported_exit: bool,
}

impl<M> Outside<'_, M> {
    fn console<'c>(&'c mut self, externs: &'c Externs) -> Console<'c> {
        Console {
            input: &mut self.input,
            output: &mut self.output,
            errors: &mut self.errors,
            host: &self.functions,
            c: externs.as_c(),
        }
    }
}

impl<M> fmt::Debug for Interpreter<'_, M> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let settings = &self.instance.settings;
        let mut fields = formatter.debug_struct("Interpreter");
        fields.field("max_memory", &settings.max_memory).field("max_steps", &settings.max_steps);
        fields.field("max_time", &self.watch.max_time).finish_non_exhaustive()
    }
}

impl Default for Interpreter<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Interpreter<'_> {
    /// An interpreter with the settings above.
    pub fn new() -> Self {
        Self::fresh()
    }

    /// Whether a list or a string is still open at the end of `source`.
    pub fn is_unfinished(source: impl AsRef<[u8]>) -> bool {
        let mut entry = PendingEntry::default();
        entry.push_line(source.as_ref());
        entry.is_unfinished()
    }
}

impl Interpreter<'_, Sendable> {
    /// Like [`Interpreter::new`], but it can move to another thread with all that it holds.
    pub fn sendable() -> Self {
        Self::fresh()
    }
}

impl<'a, M> Interpreter<'a, M> {
    fn fresh() -> Self {
        let (mut instance, watch) = (Instance::default(), Watch::default());
        instance.settings.interrupt = watch.flag.clone();
        Self {
            session: Session::default(),
            instance,
            watch,
            outside: Outside::default(),
            externs: Externs::new(true, false),
            allows_c: false,
            allows_imported_exit: true,
        }
    }

    /// Sets what `getc` reads.
    pub fn input(&mut self, input: impl Read + Fits<M> + 'a) -> &mut Self {
        self.outside.input = Box::new(input);
        self.instance.forget_input();
        self
    }

    /// Sets where `putc` writes.
    pub fn output(&mut self, output: impl Write + Fits<M> + 'a) -> &mut Self {
        self.outside.output = Box::new(output);
        self.externs.shares_output = false;
        self
    }

    /// Sets where `eputc` writes.
    pub fn error_output(&mut self, errors: impl Write + Fits<M> + 'a) -> &mut Self {
        self.outside.errors = Box::new(errors);
        self
    }

    /// Sets what `(arguments)` gives.
    pub fn arguments(
        &mut self,
        arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    ) -> &mut Self {
        self.instance.settings.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Shows or hides the process's environment variables. Hidden ones seem not to be set.
    pub fn allow_environment(&mut self, is_allowed: bool) -> &mut Self {
        self.instance.settings.allow_environment = is_allowed;
        self
    }

    /// Allows or denies running other programs with `std/process`. Such a program can do all that
    /// this process can, whatever else is denied.
    pub fn allow_processes(&mut self, is_allowed: bool) -> &mut Self {
        self.instance.settings.allow_processes = is_allowed;
        self
    }

    /// Allows or denies using files and folders, and importing any but `std/`. The three
    /// standard files are always allowed, and so is closing a file.
    pub fn allow_files(&mut self, is_allowed: bool) -> &mut Self {
        self.instance.settings.allow_files = is_allowed;
        self
    }

    /// Allows or denies `extern` with a header. That runs a C compiler, and then any C at all in
    /// this process, so no limit holds against such a program. The first use installs handlers
    /// for the signals of a crash, which pass on those that are not from a call of C.
    pub fn allow_c(&mut self, is_allowed: bool) -> &mut Self {
        self.allows_c = is_allowed;
        self
    }

    /// Says that the process exists only to run this interpreter. Once the interpreter has called
    /// C, a crash anywhere in the process is then reported as damage that C has done, with status
    /// 70.
    pub fn own_process(&mut self) -> &mut Self {
        self.externs.owns_process = true;
        self
    }

    /// If denied, [`Self::eval`] gives [`FaultKind::Exit`] in place of [`Error::Exit`] for an
    /// `exit` that is written in an imported file. It is allowed at first.
    pub fn allow_imported_exit(&mut self, is_allowed: bool) -> &mut Self {
        self.allows_imported_exit = is_allowed;
        self
    }

    /// Limits the heap, and also the stack, to this many bytes. The heap's limit is on all that
    /// has been kept so far, however many calls have made it.
    pub fn max_memory(&mut self, bytes: usize) -> &mut Self {
        // The next collection was planned for the old limit.
        if bytes < self.instance.settings.max_memory {
            self.instance.state.heap.make_collection_due();
        }
        self.instance.settings.max_memory = bytes;
        self
    }

    /// Limits each run to this many calls of functions and turns of loops.
    pub fn max_steps(&mut self, steps: u64) -> &mut Self {
        self.instance.settings.max_steps = steps;
        self
    }

    /// Limits each call from the host to this much real time, after which it stops with
    /// [`FaultKind::OutOfTime`]. [`Duration::MAX`] is no limit.
    ///
    /// The time of the host's own functions and streams counts, but nothing cuts them short.
    pub fn max_time(&mut self, time: Duration) -> &mut Self {
        self.watch.max_time = Some(time);
        self
    }

    /// A flag that another thread or a signal handler can set, to stop the call in progress with
    /// [`FaultKind::Interrupted`]. A host's function cannot hide that fault by ignoring the error
    /// of a callback.
    ///
    /// Every call shares one flag. If it is set before the first call after this method, it stops
    /// that call. Between later calls it has come too late, and is forgotten.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.watch.share_flag()
    }

    /// Does `work` as one call from the host, which an interrupt or the time limit can stop.
    #[inline(always)]
    fn watched<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.watch.forget_late_interrupt();
        let alarm = self.watch.set_alarm();
        self.instance.settings.deadline = alarm.as_ref().map(|alarm| alarm.deadline);
        let result = work(self);
        self.watch.finish(alarm);
        result
    }

    /// Defines `name` as a function that calls `closure`, once the number and kinds of
    /// its arguments have been checked. An error from it is a fault at the call.
    pub fn register(
        &mut self,
        name: &str,
        kinds: &[Kind],
        closure: impl FnMut(&[lexpr::Value]) -> Result<lexpr::Value, String> + Fits<M> + 'a,
    ) -> &mut Self {
        self.add_function(name, Body::with_kinds(kinds, closure))
    }

    /// Defines `name` as a function that calls `closure`, whose own types say what it takes.
    /// An error from it is a fault at the call.
    pub fn function<Signature>(
        &mut self,
        name: &str,
        closure: impl HostFunction<'a, Signature> + Fits<M>,
    ) -> &mut Self {
        self.add_function(name, closure.into_body())
    }

    fn add_function(&mut self, name: &str, body: Body<'a>) -> &mut Self {
        self.define(name, Value::new(HOST, 0, self.outside.functions.0.len() as i64));
        self.outside.functions.0.push((name.into(), body));
        self
    }

    fn define(&mut self, name: &str, value: Value) {
        let (global, globals) = (self.session.declare(name), &mut self.instance.state.globals);
        globals.resize(self.session.program.globals.len(), Value::UNSET);
        globals[global] = value;
    }

    /// Runs `program`, as an import would, so that its first file's definitions can be called.
    /// They replace any of the same names. It reads no file, and can be loaded any number of times.
    ///
    /// Once it has run, the values that it has replaced are freed, except for those that an older
    /// function which can still be called uses.
    pub fn load(&mut self, program: &Program) -> Result<(), Error> {
        program.check_host(|name| self.outside.functions.find(name).is_some())?;
        let outcome = self.evaluate(Some(program), b"");
        self.release_globals();
        outcome.map(drop)
    }

    fn release_globals(&mut self) {
        self.instance.state.release_globals(&self.session.program, &self.session.named_globals());
    }

    /// Evaluates `source`, and gives its last value.
    ///
    /// Definitions and imports last, and can be replaced. A function may use a name that
    /// is not defined yet. After an error, all that had been defined is still there.
    /// A file is read once, until `(import "PATH" again)`.
    pub fn eval(&mut self, source: impl AsRef<[u8]>) -> Result<lexpr::Value, Error> {
        let value = self.evaluate(None, source.as_ref())?;
        self.export(value)
    }

    /// Like [`Self::eval`], but gives the value as text, cut short if it is huge or deep.
    pub fn eval_to_string(&mut self, source: impl AsRef<[u8]>) -> Result<String, Error> {
        let value = self.evaluate(None, source.as_ref())?;
        Ok(data::show(&data::preview(value, &self.session.program, &self.instance.state.heap)))
    }

    /// Like [`Self::eval_to_string`], and gives the value the name `name` for later source to use,
    /// unless the source so far has defined or imported that name.
    pub fn eval_and_name(&mut self, source: impl AsRef<[u8]>, name: &str) -> Result<String, Error> {
        let value = self.evaluate(None, source.as_ref())?;
        if !self.session.is_written(name) {
            self.define(name, value);
        }
        Ok(data::show(&data::preview(value, &self.session.program, &self.instance.state.heap)))
    }

    /// How to call what `name` means, and the comment above its definition. This also knows the
    /// forms, and the names in the modules of `std/` that have not been imported.
    #[cfg(feature = "lsp")]
    pub fn describe(&self, name: &str) -> Option<String> {
        crate::editor::describe(&self.session, name.as_bytes())
    }

    /// Like [`Self::eval`], for any type.
    pub fn eval_as<R: FromQscm>(&mut self, source: impl AsRef<[u8]>) -> Result<R, Error> {
        let value = self.evaluate(None, source.as_ref())?;
        Caller(&mut self.at_rest(None)).take(value)
    }

    /// Calls the function that `name` means to [`Self::eval`].
    pub fn call(&mut self, name: &str, arguments: &[lexpr::Value]) -> Result<lexpr::Value, Error> {
        self.invoke(name, arguments.iter().collect::<Vec<_>>())
    }

    /// Calls a function, by its name or as a [`Function`], with a tuple of arguments.
    pub fn invoke<'c, R: FromQscm>(
        &mut self,
        callee: impl Into<Callee<'c>>,
        arguments: impl Arguments,
    ) -> Result<R, Error> {
        match callee.into() {
            Callee::Named(name) => {
                let (callee, site) = self.look_up(name)?;
                Caller(&mut self.at_rest(Some(site))).apply(callee, arguments)
            }
            Callee::Kept(function) => Caller(&mut self.at_rest(None)).invoke(function, arguments),
        }
    }

    /// The value that `name` has.
    pub fn get<R: FromQscm>(&mut self, name: &str) -> Result<R, Error> {
        let (value, _) = self.look_up(name)?;
        Caller(&mut self.at_rest(None)).take(value)
    }

    /// Gives `name` a value. If a loaded program, or a file that [`Self::eval`] has imported,
    /// defines `name`, its functions use the new value from now on. Otherwise this does what a `def`
    /// in `eval` would. So it does not reach a file that only the loaded program imports.
    pub fn set(&mut self, name: &str, value: impl IntoQscm) -> Result<(), Error> {
        let value = value.into_qscm(&mut self.at_rest(None).scope())?.0;
        let (variables, state) = (self.session.variables(name), &mut self.instance.state);
        state.globals.resize(self.session.program.globals.len(), Value::UNSET);
        if !self.instance.has_room_to_replace(&variables, value) {
            return Err(Unfit::too_large().into());
        }
        let state = &mut self.instance.state;
        variables.iter().for_each(|id| state.globals[*id] = value);
        if variables.iter().any(|id| state.is_settled.get(*id) == Some(&true)) {
            self.instance.forget_constants(&self.session.program);
        }
        Ok(())
    }

    /// Converts by way of qscm: a [`Value`](crate::Value) to any type that it fits, or the reverse.
    pub fn convert<R: FromQscm>(&mut self, value: impl IntoQscm) -> Result<R, Error> {
        Caller(&mut self.at_rest(None)).convert(value)
    }

    /// Frees all that can no longer be reached, and so drops the [`Handle`](crate::Handle)s among it.
    pub fn collect(&mut self) {
        self.release_globals();
        self.instance.collect();
    }

    fn look_up(&mut self, name: &str) -> Result<(Value, Span), Error> {
        let globals = &self.instance.state.globals;
        let found = self.session.callee(name).map(|(meaning, site)| match meaning {
            Meaning::Global(global) => (globals.get(global).copied().unwrap_or(Value::UNSET), site),
            Meaning::Primitive(primitive) => (Value::primitive(primitive), site),
        });
        found.filter(|(value, _)| *value != Value::UNSET).ok_or_else(|| {
            let message = format!("{} is not defined", quoted(name.as_bytes()));
            Error::Rejected(vec![Diagnostic::new(message)])
        })
    }

    fn at_rest(&mut self, site: Option<Span>) -> AtRest<'_, 'a, M> {
        AtRest(self, site)
    }

    /// Every name and word that means something to [`Self::eval`], in order.
    pub fn names(&self) -> Vec<String> {
        self.session.names()
    }

    /// Runs a whole program, apart from what has been evaluated. It can use a registered function
    /// only by declaring it in `(extern "" ...)`.
    ///
    /// Its value is for [`show`](crate::show): the symbol `...` stands for the rest of a huge
    /// or deep one, and a record is a symbol such as `#<point 1 2>`.
    pub fn run(&mut self, program: &Program) -> Result<lexpr::Value, Error> {
        let (mut instance, externs) = self.apart(program)?;
        let outcome = self.watched(|this| {
            instance.settings.deadline = this.instance.settings.deadline;
            instance.run(&program.0, &program.0.modules, this.outside.console(&externs))
        });
        let value =
            outcome.map_err(|ending| Error::ended(ending, &program.0, &instance.state.heap))?;
        Ok(data::preview(value, &program.0, &instance.state.heap))
    }

    /// Makes a fresh instance and fresh externs, so that `program` runs apart from the session.
    fn apart(&self, program: &Program) -> Result<(Instance, Externs), Error> {
        program.check_host(|name| self.outside.functions.find(name).is_some())?;
        let mut externs = Externs::new(self.externs.shares_output, self.externs.owns_process);
        externs.add(&program.0, &program.0.modules, self.allows_c)?;
        let mut instance = Instance::default();
        instance.settings = self.instance.settings.clone();
        Ok((instance, externs))
    }

    /// Runs one of a [program's tests](Program::tests), from a fresh start, as [`Self::run`] would.
    pub fn run_test(&mut self, test: &Test) -> Result<Passed, Error> {
        let (mut instance, externs) = self.apart(test.program)?;
        let ending = self.watched(|this| {
            instance.settings.deadline = this.instance.settings.deadline;
            instance.run_forms(&test.program.0, test.forms(), this.outside.console(&externs))
        });
        test.judge(ending.err(), &instance.state)
    }

    fn evaluate(&mut self, loaded: Option<&Program>, source: &[u8]) -> Result<Value, Error> {
        self.watched(|this| this.add_entry(loaded, source))
    }

    fn add_entry(&mut self, loaded: Option<&Program>, source: &[u8]) -> Result<Value, Error> {
        let may_read = self.instance.settings.allow_files;
        let entry =
            self.session.add(loaded.map(|it| &it.0), source, may_read).map_err(Error::Rejected)?;
        let program = &self.session.program;
        if let Err(error) =
            self.externs.add(program, &program.modules[entry.first_module..], self.allows_c)
        {
            self.session.undo(entry);
            return Err(error);
        }
        self.instance.state.release_literals(program, self.instance.settings.max_memory);
        if entry.has_read_again {
            self.instance.forget_constants(program);
        }
        let (imports, own) = program.modules[entry.first_module..]
            .split_at(program.modules.len() - entry.first_module - 1);
        if !imports.is_empty()
            && let Err(ending) =
                self.instance.run(program, imports, self.outside.console(&self.externs))
        {
            self.session.undo(entry);
            self.release_globals();
            return Err(self.entry_error(ending));
        }
        let result = self.instance.run(program, own, self.outside.console(&self.externs));
        let stopped_at = self.instance.state.last_form.filter(|_| result.is_err());
        self.session.finish(entry, stopped_at, |global| {
            result.is_err() && self.instance.state.globals[global] == Value::UNSET
        });
        result.map_err(|ending| self.entry_error(ending))
    }

    fn entry_error(&self, ending: Ending) -> Error {
        let program = &self.session.program;
        let is_imported = |span: Span| {
            program.files[span.file as usize].path.is_some() || program.is_in_std(span)
        };
        match ending {
            Ending::Exit(status, span) if !self.allows_imported_exit && is_imported(span) => {
                let diagnostic = Diagnostic::new(format!(
                    "imported code exited with status {status}"
                ))
                .label(&program.files, span, "");
                Error::Fault(Fault::new(FaultKind::Exit, diagnostic))
            }
            _ => Error::ended(ending, program, &self.instance.state.heap),
        }
    }

    fn export(&self, value: Value) -> Result<lexpr::Value, Error> {
        data::export(value, &self.session.program, &self.instance.state.heap).map_err(Error::Data)
    }
}

/// What [`Interpreter::invoke`] can call: a `&str` or a `&Function`.
#[derive(Debug)]
pub enum Callee<'c> {
    /// What the name means to [`Interpreter::eval`].
    Named(&'c str),
    /// A function that the host has kept.
    Kept(&'c Function),
}

impl<'c, Name: AsRef<str> + ?Sized> From<&'c Name> for Callee<'c> {
    fn from(name: &'c Name) -> Self {
        Self::Named(name.as_ref())
    }
}

impl<'c> From<&'c Function> for Callee<'c> {
    fn from(function: &'c Function) -> Self {
        Self::Kept(function)
    }
}

/// An interpreter between runs, and the place that messages give for a call.
struct AtRest<'i, 'a, M>(&'i mut Interpreter<'a, M>, Option<Span>);

impl<M> Engine for AtRest<'_, '_, M> {
    fn scope(&mut self) -> Scope<'_> {
        let Interpreter { instance, session, .. } = &mut *self.0;
        Scope::new(&mut instance.state.heap, &session.program, instance.settings.max_memory)
    }

    fn has_room(&mut self) -> bool {
        self.0.instance.has_room_for_host()
    }

    fn call(&mut self, callee: Value, arguments: &[Value]) -> Result<Value, Error> {
        let site = self.1.unwrap_or_else(|| self.0.session.call_site("a kept function"));
        self.0.watched(|Interpreter { instance, session, outside, externs, .. }| {
            instance
                .call(&session.program, callee, arguments, site, outside.console(externs))
                .map_err(|ending| Error::ended(ending, &session.program, &instance.state.heap))
        })
    }
}
