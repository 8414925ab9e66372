//! Runs a WebAssembly module under `wasmi`.
//!
//! A module's calls of the host suspend it, and are served from outside the engine. So closures
//! and streams may borrow, and can call back in.

mod crossing;
mod machine;
mod meter;
mod running;
mod system;
mod waiting;

use std::fmt;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use machine::Machine;
use running::Running;

use super::caller::Caller;
use super::convert::{Arguments, FromQscm};
use super::function::HostFunction;
use super::threading::{Fits, Local, Outside, Sendable};
use super::watch::Watch;
use crate::Error;

/// Runs what `qscm build --target wasm` or `qscm cc` has made, with no source and no trust.
///
/// It starts with the process's standard streams, no arguments, files or environment, 2 GiB of
/// memory and no limit on steps or time. Settings take effect at the next [`Self::load`], except
/// that streams, [`Self::max_steps`] and [`Self::max_time`] can also change between calls.
///
/// ```
/// let source = r#"(extern "" (price (string) int))
///                 (def (total item count) (* (price item) count))
///                 (export (total (string int) int))"#;
/// let program = qscm::Program::from_source("shop", source.as_bytes())?;
/// let module = program.build_wasm(&Default::default())?.binary()?;
///
/// let mut sandbox = qscm::Sandbox::new();
/// sandbox.max_steps(100_000).function("price", |item: &str| item.len()).load(&module)?;
/// assert_eq!(sandbox.invoke::<i64>("total", ("tea", 2))?, 6);
/// # Ok::<(), qscm::Error>(())
/// ```
pub struct Sandbox<'a, M = Local> {
    settings: Settings,
    outside: Outside<'a, M>,
    machine: Option<Machine>,
    watch: Watch,
}

struct Settings {
    arguments: Vec<Vec<u8>>,
    /// Each folder, and what the module calls it.
    grants: Vec<(PathBuf, PathBuf)>,
    allows_environment: bool,
    has_standard_output: bool,
    max_memory: usize,
    max_steps: u64,
}

impl<M> fmt::Debug for Sandbox<'_, M> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Settings { max_memory, max_steps, .. } = &self.settings;
        let mut fields = formatter.debug_struct("Sandbox");
        fields.field("is_loaded", &self.machine.is_some()).field("max_memory", max_memory);
        fields.field("max_steps", max_steps).field("max_time", &self.watch.max_time);
        fields.finish_non_exhaustive()
    }
}

impl Default for Sandbox<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Sandbox<'_> {
    /// A sandbox with the settings above, and no module.
    pub fn new() -> Self {
        Self::fresh()
    }
}

impl Sandbox<'_, Sendable> {
    /// Like [`Sandbox::new`], but it can move to another thread with all that it holds.
    pub fn sendable() -> Self {
        Self::fresh()
    }
}

impl<'a, M> Sandbox<'a, M> {
    fn fresh() -> Self {
        let settings = Settings {
            arguments: Vec::new(),
            grants: Vec::new(),
            allows_environment: false,
            has_standard_output: true,
            max_memory: 2 << 30,
            max_steps: u64::MAX,
        };
        Self { settings, outside: Outside::default(), machine: None, watch: Watch::default() }
    }

    /// Sets the module's standard input.
    pub fn input(&mut self, input: impl Read + Fits<M> + 'a) -> &mut Self {
        self.outside.input = Box::new(input);
        self
    }

    /// Sets its standard output.
    pub fn output(&mut self, output: impl Write + Fits<M> + 'a) -> &mut Self {
        (self.outside.output, self.settings.has_standard_output) = (Box::new(output), false);
        self
    }

    /// Sets its standard error.
    pub fn error_output(&mut self, errors: impl Write + Fits<M> + 'a) -> &mut Self {
        self.outside.errors = Box::new(errors);
        self
    }

    /// Sets the arguments that follow the program's name.
    pub fn arguments(
        &mut self,
        arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>,
    ) -> &mut Self {
        self.settings.arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Lets the module read and change all that is under `folder`, which it knows as `name`.
    /// Neither `..` nor a link leads out.
    pub fn grant(&mut self, folder: impl AsRef<Path>, name: impl AsRef<Path>) -> &mut Self {
        self.settings.grants.push((folder.as_ref().into(), name.as_ref().into()));
        self
    }

    /// Shows or hides the process's environment variables.
    pub fn allow_environment(&mut self, is_allowed: bool) -> &mut Self {
        self.settings.allows_environment = is_allowed;
        self
    }

    /// Limits each of these to this many bytes: how far memory can grow, the stack of calls, the
    /// stacks that wait for callbacks, and the handles that the module has been given. Up to
    /// 80 MiB that a module starts with, for its C stack and tables, does not count.
    pub fn max_memory(&mut self, bytes: usize) -> &mut Self {
        self.settings.max_memory = bytes;
        self
    }

    /// Limits the top level, and each call, to this many steps of about 16 instructions. A module
    /// with exports is not charged for its collections, within an allowance that its heap sets.
    pub fn max_steps(&mut self, steps: u64) -> &mut Self {
        self.settings.max_steps = steps;
        self
    }

    /// Limits the top level, and each call, to this much real time, after which it stops with
    /// [`FaultKind::OutOfTime`](crate::FaultKind::OutOfTime). [`Duration::MAX`] is no limit.
    ///
    /// The time of the host's own functions and streams counts, but nothing cuts them short.
    pub fn max_time(&mut self, time: Duration) -> &mut Self {
        self.watch.max_time = Some(time).filter(|time| *time != Duration::MAX);
        self
    }

    /// A flag that stops the call in progress, as
    /// [`Interpreter::interrupt_flag`](crate::Interpreter::interrupt_flag) does.
    pub fn interrupt_flag(&self) -> Arc<AtomicBool> {
        self.watch.share_flag()
    }

    /// Supplies the function `name` of `(extern "" ...)`, as [`Interpreter::function`](crate::Interpreter::function) does.
    pub fn function<Signature>(
        &mut self,
        name: &str,
        closure: impl HostFunction<'a, Signature> + Fits<M>,
    ) -> &mut Self {
        self.outside.functions.0.push((name.into(), closure.into_body()));
        self
    }

    /// Checks `module`, and runs its top level. It replaces any earlier one.
    pub fn load(&mut self, module: &[u8]) -> Result<(), Error> {
        self.start(module, true).map(drop)
    }

    /// Like [`Self::load`], for a module that must have a top level. A status other than 0, as a
    /// program without exports gives after a fault, is [`Error::Exit`].
    ///
    /// If there is no limit on steps or time, no interrupt flag and no host's function, it runs
    /// the module faster by not counting its steps. No later call of it can then be limited.
    pub fn run(&mut self, module: &[u8]) -> Result<(), Error> {
        let nothing =
            || Error::Module("the module is not a WASI program: it has no `_start`".into());
        let is_metered = self.is_limited() || !self.outside.functions.0.is_empty();
        self.start(module, is_metered)?.then_some(()).ok_or_else(nothing)
    }

    /// Calls an export, with a tuple of arguments. After an error, it can be called again.
    pub fn invoke<R: FromQscm>(
        &mut self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<R, Error> {
        self.watched(|running| {
            let callee = running.export(name)?;
            Caller(running).apply(callee, arguments)
        })
    }

    fn start(&mut self, module: &[u8], is_metered: bool) -> Result<bool, Error> {
        self.machine = None;
        let functions = &self.outside.functions;
        self.machine = Some(Machine::new(module, &self.settings, functions, is_metered)?);
        self.watched(|running| running.run_top_level()).inspect_err(|_| self.machine = None)
    }

    /// Whether anything may have to stop a call.
    fn is_limited(&self) -> bool {
        let is_flag_shared = Arc::strong_count(&self.watch.flag) > 1;
        self.settings.max_steps != u64::MAX || self.watch.max_time.is_some() || is_flag_shared
    }

    /// Does `work` as one call from the host, which has all of each limit to itself.
    fn watched<T>(
        &mut self,
        work: impl FnOnce(&mut Running) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_limited = self.is_limited();
        let machine = self.machine.as_mut();
        let machine = machine.ok_or_else(|| Error::Module("no module is loaded".into()))?;
        if is_limited && !machine.is_metered {
            return Err(Error::Module("set a limit before `run`, or use `load`".into()));
        }
        machine.store.data_mut().may_wait = !is_limited;
        let Outside { input, output, errors, functions, .. } = &mut self.outside;
        let streams = system::Streams { input, output, errors };
        self.watch.forget_late_interrupt();
        let mut running = Running::new(machine, &self.settings, streams, functions);
        running.recover()?;
        let alarm = self.watch.set_alarm();
        running.begin(&self.watch.flag, alarm.as_ref().map(|alarm| alarm.deadline));
        let outcome = work(&mut running);
        self.watch.finish(alarm);
        outcome
    }
}
