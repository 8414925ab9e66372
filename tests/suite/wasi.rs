//! Runs a WASI command under `wasmi`, with files that are kept in memory.

use std::collections::HashMap;

use wasmi::{Config, Engine, Error, ExternType, Linker, Module, Store, Val};

use crate::support::Outcome;

const FOLDER: usize = 3;
const BAD_DESCRIPTOR: usize = 8;
const NO_SUCH_FILE: usize = 44;

#[derive(Default)]
struct System {
    arguments: Vec<String>,
    files: HashMap<String, Vec<u8>>,
    /// For each descriptor, its file and how much of that has been read.
    open: Vec<(String, usize)>,
}

pub fn validate(binary: &[u8]) -> Result<(), Error> {
    Module::validate(&Engine::default(), binary)
}

/// Builds `c` with `qscm cc`, and runs it.
#[track_caller]
pub fn run_c(c: &str, input: &[u8]) -> Outcome {
    let module = qscm::WasmModule::from_c("main.c", c.as_bytes()).unwrap();
    run(&module.binary().unwrap(), &[], input)
}

pub fn run(binary: &[u8], arguments: &[&str], input: &[u8]) -> Outcome {
    let engine = Engine::new(
        Config::default().set_max_recursion_depth(8_000_000).set_max_stack_height(1 << 30),
    );
    let module = Module::new(&engine, binary).unwrap();
    let mut linker = Linker::new(&engine);
    for import in module.imports() {
        let (name, ExternType::Func(signature)) = (import.name().to_owned(), import.ty()) else {
            panic!()
        };
        let call = move |mut caller: wasmi::Caller<System>, values: &[Val], results: &mut [Val]| {
            let values: Vec<_> =
                values.iter().map(|value| value.i32().unwrap_or(0) as u32 as usize).collect();
            if name == "proc_exit" {
                return Err(Error::i32_exit(values[0] as i32));
            }
            let (memory, system) = caller
                .get_export("memory")
                .unwrap()
                .into_memory()
                .unwrap()
                .data_and_store_mut(&mut caller);
            results[0] = Val::I32(system.call(&name, &values, memory) as i32);
            Ok(())
        };
        linker.func_new("wasi_snapshot_preview1", import.name(), signature.clone(), call).unwrap();
    }
    let system = System {
        arguments: ["main"]
            .iter()
            .chain(arguments)
            .map(|argument| format!("{argument}\0"))
            .collect(),
        files: [("<0>".into(), input.into())].into(),
        open: (0..=FOLDER).map(|descriptor| (format!("<{descriptor}>"), 0)).collect(),
    };
    let mut store = Store::new(&engine, system);
    let instance = linker.instantiate_and_start(&mut store, &module).unwrap();
    let ending = instance
        .get_typed_func::<(), ()>(&store, "_start")
        .unwrap()
        .call(&mut store, ())
        .unwrap_err();
    let mut written = |name: &str| store.data_mut().files.remove(name).unwrap_or_default();
    let status = ending.i32_exit_status().unwrap_or_else(|| panic!("{ending}"));
    Outcome { status, bytes: written("<1>"), errors: String::from_utf8(written("<2>")).unwrap() }
}

fn load(memory: &[u8], at: usize) -> usize {
    u32::from_le_bytes(memory[at..at + 4].try_into().unwrap()) as usize
}

fn store(memory: &mut [u8], at: usize, value: usize) {
    memory[at..at + 4].copy_from_slice(&(value as u32).to_le_bytes());
}

impl System {
    /// Gives the error number.
    fn call(&mut self, name: &str, values: &[usize], memory: &mut [u8]) -> usize {
        match (name, values) {
            ("args_sizes_get", &[count, size]) => {
                store(memory, count, self.arguments.len());
                store(memory, size, self.arguments.concat().len());
            }
            ("args_get", &[pointers, mut at]) => {
                for (index, argument) in self.arguments.iter().enumerate() {
                    store(memory, pointers + 4 * index, at);
                    memory[at..at + argument.len()].copy_from_slice(argument.as_bytes());
                    at += argument.len();
                }
            }
            ("fd_read" | "fd_write", &[descriptor, span, 1, done]) => {
                let (start, mut size) = (load(memory, span), load(memory, span + 4));
                let (file, position) = &mut self.open[descriptor];
                let contents = self.files.entry(file.clone()).or_default();
                if name == "fd_write" {
                    contents.extend(&memory[start..start + size]);
                } else {
                    size = size.min(contents.len() - *position);
                    memory[start..start + size].copy_from_slice(&contents[*position..][..size]);
                    *position += size;
                }
                store(memory, done, size);
            }
            ("fd_prestat_get", &[FOLDER, about]) => store(memory, about + 4, 1),
            ("fd_prestat_get", _) => return BAD_DESCRIPTOR,
            ("fd_prestat_dir_name", &[FOLDER, at, 1]) => memory[at] = b'.',
            ("path_open", &[FOLDER, _, at, length, how, _, _, _, opened]) => {
                let path = String::from_utf8(memory[at..at + length].into()).unwrap();
                if how == 0 && !self.files.contains_key(&path) {
                    return NO_SUCH_FILE;
                } else if how & 8 != 0 {
                    self.files.insert(path.clone(), Vec::new());
                }
                store(memory, opened, self.open.len());
                self.open.push((path, 0));
            }
            ("path_filestat_get", _) => return NO_SUCH_FILE,
            ("fd_close" | "proc_raise", _) => {}
            _ => panic!("unexpected call of {name} with {values:?}"),
        }
        0
    }
}
