//! A loaded module.

use std::collections::HashMap;
use std::ffi::CStr;

use wasmi::errors::{ErrorKind, InstantiationError, LinkerError};
use wasmi::{
    CompilationMode, Config, ExternType, Func, Instance, Linker, Memory, Module, Store,
    StoreLimitsBuilder, Val, ValType,
};

use super::Settings;
use super::crossing::{Shared, Signature};
use super::system::{self, Data, Request};
use super::waiting::Waiting;
use crate::embedding::function::Functions;
use crate::evaluator::evaluation::host::Host;
use crate::syntax::text::{counted, quoted, readable};
use crate::{Error, FaultKind};

const MOST_CALLS: usize = 2_000_100;
const MOST_TABLE_ITEMS: usize = 1 << 20;
/// This much of a module's initial memory does not count against the limit. It is for `qscm cc`'s
/// stack and the runtime's tables, which take no real memory until they are used.
const FREE_START_BYTES: usize = 80 << 20;
const PAGE_BYTES: usize = 64 << 10;
/// The fuel for a call of one of the runtime's exports that only gives an address.
const FUEL_TO_ASK: u64 = 1000;

pub struct Machine {
    pub store: Store<Data>,
    pub instance: Instance,
    pub shared: Shared,
    /// The host's function for each import from `env`, and the type of its result.
    pub imports: Vec<(usize, Signature, Option<ValType>)>,
    /// The text of each custom section, by its name.
    pub notes: HashMap<String, String>,
    memory: Option<Memory>,
    start_bytes: usize,
    /// The address of the flag that the module sets during upkeep, such as a collection. Modules
    /// from older releases have no flag.
    upkeep_flag: Option<u32>,
    /// Whether the engine counts fuel, without which nothing can stop the module.
    pub is_metered: bool,
    /// Whether the host has stopped a call halfway, so that the module has yet to recover from
    /// that.
    pub was_abandoned: bool,
    pub waiting: Waiting,
}

fn engine(settings: &Settings, is_metered: bool) -> wasmi::Engine {
    let mut config = Config::default();
    config
        .compilation_mode(CompilationMode::Eager)
        .allow_start_fn(false)
        .consume_fuel(is_metered)
        .set_max_recursion_depth(MOST_CALLS.min(settings.max_memory / 64))
        .set_max_stack_height(settings.max_memory.clamp(PAGE_BYTES, 1 << 30));
    wasmi::Engine::new(&config)
}

impl Machine {
    pub fn new(
        bytes: &[u8],
        settings: &Settings,
        functions: &Functions,
        is_metered: bool,
    ) -> Result<Self, Error> {
        if !bytes.starts_with(b"\0asm") {
            return Err(Error::Module("this is not a WebAssembly module".into()));
        }
        let engine = engine(settings, is_metered);
        let module = Module::new(&engine, bytes).map_err(|error| {
            let cause = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
            Error::Module(format!("the module is damaged, or of another kind: {cause}"))
        })?;
        let sections = module.custom_sections();
        let notes =
            sections.map(|section| (section.name().into(), readable(section.data()))).collect();
        let (mut linker, mut imports) = (Linker::new(&engine), Vec::new());
        let unfit = |error: wasmi::Error| unfit(&error, settings);
        system::link(&mut linker).map_err(unfit)?;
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
            let suspend = move |mut caller: wasmi::Caller<_>, values: &[Val], _: &mut [Val]| {
                Err(Request::Import(index, values.into()).suspend(&mut caller))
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
        let data = Data {
            wasi: system::context(settings)?,
            limits: limits.build(),
            may_wait: false,
            request: None,
        };
        let mut store = Store::new(&engine, data);
        store.limiter(|data| &mut data.limits);
        let instance = linker.instantiate_and_start(&mut store, &module).map_err(unfit)?;
        let memory = instance.get_memory(&store, "memory");
        let mut machine = Self {
            start_bytes: memory.map_or(0, |memory| memory.data_size(&store)),
            store,
            instance,
            shared: Shared::default(),
            imports,
            notes,
            memory,
            upkeep_flag: None,
            is_metered,
            was_abandoned: false,
            waiting: Waiting::default(),
        };
        if is_metered {
            machine.upkeep_flag = machine.ask_for_address("qscm_upkeep");
        }
        Ok(machine)
    }

    /// Calls one of the runtime's exports, at no cost to the call in progress.
    pub fn ask_for_address(&mut self, export: &str) -> Option<u32> {
        let function = self.instance.get_typed_func::<(), u32>(&self.store, export).ok()?;
        let fuel = self.store.get_fuel().unwrap_or(0);
        _ = self.store.set_fuel(FUEL_TO_ASK);
        let address = function.call(&mut self.store, ());
        _ = self.store.set_fuel(fuel);
        self.store.data_mut().request = None;
        address.ok().filter(|address| *address != 0)
    }

    pub fn is_in_upkeep(&mut self) -> bool {
        let flag = self.upkeep_flag.and_then(|address| self.memory().get(address as usize));
        flag.is_some_and(|byte| *byte != 0)
    }

    /// How far memory has grown.
    pub fn heap_bytes(&mut self) -> usize {
        self.memory().len() - self.start_bytes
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
