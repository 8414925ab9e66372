//! A loaded module, and its calls.

use std::collections::HashMap;
use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use wasmi::errors::{ErrorKind, InstantiationError, LinkerError};
use wasmi::{
    CompilationMode, Config, ExternType, Func, Instance, Linker, Memory, Module, ResumableCall,
    Store, StoreLimitsBuilder, TrapCode, Val, ValType,
};

use super::Settings;
use super::crossing::{Shared, Signature};
use super::system::{self, Data, Request, Streams};
use crate::embedding::function::Functions;
use crate::evaluator::host::{DEEPEST_HOST_CALLS, Host};
use crate::syntax::text::{counted, quoted, readable};
use crate::{Diagnostic, Error, Fault, FaultKind};

const FUEL_PER_STEP: u64 = 16;
const MOST_CALLS: usize = 2_000_100;
const MOST_TABLE_ITEMS: usize = 1 << 20;
/// `qscm cc`'s stack and the runtime's tables, which take no memory until they are used.
const FREE_START_BYTES: usize = 80 << 20;
const PAGE_BYTES: usize = 64 << 10;
/// For the module to write out its buffers, once it has been stopped.
const FUEL_TO_FLUSH: u64 = 10_000_000;

pub struct Machine {
    pub store: Store<Data>,
    pub instance: Instance,
    pub shared: Shared,
    /// The host's function for each import from `env`, and the type of its result.
    pub imports: Vec<(usize, Signature, Option<ValType>)>,
    /// The text of each custom section, by its name.
    pub notes: HashMap<String, String>,
    memory: Option<Memory>,
    /// Whether a call has been left without the module's knowing.
    was_abandoned: bool,
}

/// A machine during one call from the host.
pub struct Running<'r, 'a> {
    pub machine: &'r mut Machine,
    pub settings: &'r Settings,
    pub functions: &'r Functions<'a>,
    streams: Streams<'r>,
    depth: usize,
}

fn engine(settings: &Settings) -> wasmi::Engine {
    let mut config = Config::default();
    config
        .compilation_mode(CompilationMode::Eager)
        .allow_start_fn(false)
        .consume_fuel(settings.max_steps != u64::MAX)
        .set_max_recursion_depth(MOST_CALLS.min(settings.max_memory / 64))
        .set_max_stack_height(settings.max_memory.clamp(PAGE_BYTES, 1 << 30));
    wasmi::Engine::new(&config)
}

impl Machine {
    pub fn new(bytes: &[u8], settings: &Settings, functions: &Functions) -> Result<Self, Error> {
        if !bytes.starts_with(b"\0asm") {
            return Err(Error::Module("this is not a WebAssembly module".into()));
        }
        let engine = engine(settings);
        let module = Module::new(&engine, bytes).map_err(|error| {
            let cause = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
            Error::Module(format!("the module is damaged, or of another kind: {cause}"))
        })?;
        let sections = module.custom_sections();
        let notes =
            sections.map(|section| (section.name().into(), readable(section.data()))).collect();
        let (mut linker, mut imports) = (Linker::new(&engine), Vec::new());
        let unfit = |error: wasmi::Error| unfit(&error, settings);
        system::link(&mut linker, settings.max_steps == u64::MAX).map_err(unfit)?;
        for import in module.imports().filter(|import| import.module() != system::MODULE) {
            let (name, shown) = (import.name(), quoted(import.name().as_bytes()));
            let supplied = functions.find(name).filter(|_| import.module() == "env");
            let (ExternType::Func(types), Some(function)) = (import.ty(), supplied) else {
                return Err(missing(import.module(), name));
            };
            let signature = Signature::of(&notes, "import", name, types)?;
            let (takes, given) = (functions.parameter_count(function), types.params().len());
            if takes != given {
                let takes = counted(takes, "argument");
                return Err(Error::Module(format!(
                    "{shown} takes {takes}, but the module gives it {given}"
                )));
            }
            let index = imports.len();
            imports.push((function, signature, types.results().first().copied()));
            let suspend = move |_: wasmi::Caller<_>, values: &[Val], _: &mut [Val]| {
                Err(wasmi::Error::host(Request::Import(index, values.into())))
            };
            linker
                .func_new("env", name, types.clone(), suspend)
                .map_err(|error| unfit(error.into()))?;
        }
        let start = module.get_export("memory").and_then(|memory| Some(memory.memory()?.minimum()));
        let free = (start.unwrap_or(0) as usize).saturating_mul(PAGE_BYTES).min(FREE_START_BYTES);
        let limits = StoreLimitsBuilder::new()
            .memory_size(settings.max_memory.saturating_add(free))
            .memories(1)
            .tables(4)
            .table_elements(MOST_TABLE_ITEMS);
        let data = Data { wasi: system::context(settings)?, limits: limits.build() };
        let mut store = Store::new(&engine, data);
        store.limiter(|data| &mut data.limits);
        let instance = linker.instantiate_and_start(&mut store, &module).map_err(unfit)?;
        let (memory, shared) = (instance.get_memory(&store, "memory"), Shared::default());
        Ok(Self { store, instance, shared, imports, notes, memory, was_abandoned: false })
    }

    pub fn function(&self, name: &str) -> Option<Func> {
        self.instance.get_func(&self.store, name)
    }

    pub fn memory(&mut self) -> &mut [u8] {
        self.memory.map(|memory| memory.data_mut(&mut self.store)).unwrap_or_default()
    }

    pub fn string_at(&mut self, address: u32) -> Option<Vec<u8>> {
        Some(
            CStr::from_bytes_until_nul(self.memory().get(address as usize..)?)
                .ok()?
                .to_bytes()
                .into(),
        )
    }
}

fn missing(module: &str, name: &str) -> Error {
    let (module, name) = (quoted(module.as_bytes()), quoted(name.as_bytes()));
    Error::Module(format!(
        "the module imports {name} from {module}, which the host does not supply"
    ))
}

fn unfit(error: &wasmi::Error, settings: &Settings) -> Error {
    match error.kind() {
        ErrorKind::Linker(LinkerError::MissingDefinition { name, .. }) => {
            missing(name.module(), name.name())
        }
        ErrorKind::Instantiation(InstantiationError::FailedToInstantiateMemory(_)) => {
            let message = format!("out of memory: the limit is {} bytes", settings.max_memory);
            Error::fault(FaultKind::OutOfMemory, message)
        }
        _ => Error::Module(format!("cannot load the module: {error}")),
    }
}

impl<'r, 'a> Running<'r, 'a> {
    pub fn new(
        machine: &'r mut Machine,
        settings: &'r Settings,
        streams: Streams<'r>,
        functions: &'r Functions<'a>,
    ) -> Result<Self, Error> {
        let fuel = settings.max_steps.saturating_mul(FUEL_PER_STEP);
        if machine.store.set_fuel(fuel).is_err() && fuel != u64::MAX {
            return Err(Error::Module("set `max_steps` before the module is loaded".into()));
        }
        let mut running = Self { machine, settings, functions, streams, depth: 0 };
        if std::mem::take(&mut running.machine.was_abandoned) {
            running.call_if_any("qscm_recover")?;
        }
        Ok(running)
    }

    /// Gives whether there is one.
    pub fn run_top_level(&mut self) -> Result<bool, Error> {
        match self.call_if_any("_start") {
            Ok(false) => self.call_if_any("_initialize"),
            Ok(true) | Err(Error::Exit(0)) => Ok(true),
            Err(error @ Error::Exit(_)) => Err(error),
            Err(error) => {
                _ = self.machine.store.set_fuel(FUEL_TO_FLUSH);
                self.machine.was_abandoned = false;
                _ = self.call_if_any("__flush");
                Err(error)
            }
        }
    }

    fn call_if_any(&mut self, name: &str) -> Result<bool, Error> {
        let function = self.machine.function(name);
        function.map_or(Ok(false), |function| self.execute(function, &[]).map(|_| true))
    }

    /// Gives the result, if the function has one.
    pub fn execute(&mut self, function: Func, arguments: &[Val]) -> Result<Option<Val>, Error> {
        if self.depth > DEEPEST_HOST_CALLS {
            return Err(Error::fault(FaultKind::OutOfStack, "out of stack"));
        } else if self.machine.was_abandoned {
            return Err(abandoned());
        }
        let types = function.ty(&self.machine.store);
        let mut results: Vec<_> =
            types.results().iter().copied().map(Val::default_for_ty).collect();
        let mut state = function.call_resumable(&mut self.machine.store, arguments, &mut results);
        loop {
            let suspended = match state {
                Ok(ResumableCall::Finished) => return Ok(results.pop()),
                Ok(ResumableCall::HostTrap(suspended)) => suspended,
                Ok(ResumableCall::OutOfFuel(_)) => {
                    return Err(self.explain(&TrapCode::OutOfFuel.into()));
                }
                Err(error) => return Err(self.explain(&error)),
            };
            let answer = match suspended.host_error().downcast_ref() {
                Some(request) => self.serve(request)?,
                None => return Err(self.explain(suspended.host_error())),
            };
            state = suspended.resume(&mut self.machine.store, answer.as_slice(), &mut results);
        }
    }

    fn serve(&mut self, request: &Request) -> Result<Option<Val>, Error> {
        let depth = self.depth;
        self.depth += 1;
        let answer = catch_unwind(AssertUnwindSafe(|| match request {
            Request::Import(index, arguments) => self.call_import(*index, arguments),
            Request::Stream(transfer) => {
                Ok(Some(self.streams.serve(transfer, self.machine.memory()).into()))
            }
        }));
        self.depth = depth;
        let was_abandoned = self.machine.was_abandoned;
        self.machine.was_abandoned |= !matches!(answer, Ok(Ok(_)));
        let answer = answer.unwrap_or_else(|panic| resume_unwind(panic))?;
        if was_abandoned { Err(abandoned()) } else { Ok(answer) }
    }

    fn explain(&mut self, error: &wasmi::Error) -> Error {
        if error.as_trap_code() == Some(TrapCode::UnreachableCodeReached)
            && let Some(message) = self.own_message()
        {
            let kind = match message.lines().next().unwrap_or_default() {
                "out of memory" => FaultKind::OutOfMemory,
                "out of stack" => FaultKind::OutOfStack,
                "division by zero" => FaultKind::Arithmetic,
                "assertion failed" => FaultKind::Assertion,
                "no clause matches" => FaultKind::NoMatch,
                _ => FaultKind::Raised,
            };
            let (message, place) = message.rsplit_once("\n --> ").unwrap_or((&message, ""));
            let place = (!place.is_empty()).then(|| format!("at {place}"));
            let diagnostic = place.into_iter().fold(Diagnostic::new(message), Diagnostic::note);
            return Error::Fault(Fault { kind, diagnostic });
        }
        self.machine.was_abandoned = true;
        match (error.i32_exit_status(), error.as_trap_code()) {
            (Some(status), _) => Error::Exit(status as u8),
            (_, Some(TrapCode::StackOverflow)) => {
                Error::fault(FaultKind::OutOfStack, "out of stack")
            }
            (_, Some(TrapCode::OutOfFuel)) => {
                let message = format!("out of steps: the limit is {}", self.settings.max_steps);
                Error::fault(FaultKind::OutOfSteps, message)
            }
            (_, Some(TrapCode::IntegerDivisionByZero)) => {
                Error::fault(FaultKind::Arithmetic, "division by zero")
            }
            _ => Error::fault(FaultKind::Trap, format!("the module has trapped: {error}")),
        }
    }

    /// That of a fault in a module with exports.
    fn own_message(&mut self) -> Option<String> {
        let store = &mut self.machine.store;
        let function =
            self.machine.instance.get_typed_func::<(), u32>(&*store, "qscm_error").ok()?;
        let address = function.call(store, ()).ok().filter(|address| *address != 0)?;
        self.machine.string_at(address).map(|text| readable(&text))
    }
}

fn abandoned() -> Error {
    Error::fault(
        FaultKind::Host,
        "a call back into the module was stopped, so this one cannot go on",
    )
}
