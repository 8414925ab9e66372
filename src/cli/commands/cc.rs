//! `qscm cc`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, ValueEnum};
use qscm::{CProgram, CTarget, Error, stdio};

use super::compile::{executable_path, write_module};
use crate::files::is_standard_stream;
use crate::terminal;

#[derive(Args)]
pub struct Cc {
    /// The C files of one program, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The result; a module is text if this ends in .wat [default: the first FILE's name, with .wasm for a module]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What the program is to run on
    #[arg(long, value_enum, default_value_t = Target::Wasm)]
    target: Target,
    /// Look for included files in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include_folders: Vec<PathBuf>,
    #[command(flatten)]
    macros: Macros,
    /// Only preprocess, to standard output unless there is an OUT
    #[arg(short = 'E')]
    preprocess: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// A WASI module
    Wasm,
    /// A static executable for Linux
    #[value(name = "x86-64")]
    X86_64,
}

/// Each `-D` and `-U`, in the order given, with whether it defines.
struct Macros(Vec<(bool, String)>);

impl Args for Macros {
    fn augment_args(command: clap::Command) -> clap::Command {
        let option = |name, letter| Arg::new(name).short(letter).action(ArgAction::Append);
        command
            .arg(option("define", 'D').value_name("NAME[=VALUE]").help("Define a macro"))
            .arg(option("undefine", 'U').value_name("NAME").help("Take back a definition"))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Macros {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name: &'static str| {
            let values = matches.get_many::<String>(name).into_iter().flatten();
            let changes = values.map(move |value| (name == "define", value.clone()));
            matches.indices_of(name).into_iter().flatten().zip(changes)
        };
        let mut all: Vec<_> = given("define").chain(given("undefine")).collect();
        all.sort();
        Ok(Self(all.into_iter().map(|(_, change)| change).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|macros| *self = macros)
    }
}

/// Leaves out the options of gcc's that would change nothing, as `qscm/cc/options.qscm` does.
pub fn drop_idle_options(words: &mut Vec<OsString>) {
    const STARTS: [&str; 10] =
        ["-O", "-g", "-w", "-W", "-std=", "-pedantic", "-static", "-lm", "-fwrapv", "-fno-"];
    let mut are_files = false;
    words.retain(|word| {
        are_files |= word == "--";
        are_files
            || !STARTS.iter().any(|start| word.as_encoded_bytes().starts_with(start.as_bytes()))
    });
}

pub fn run(options: &Cc) -> Result<(), Error> {
    let mut program = CProgram::new();
    for file in &options.files {
        if is_standard_stream(file) {
            program.source("<stdin>", stdio::input())?;
        } else {
            program.file(file)?;
        }
    }
    for folder in &options.include_folders {
        program.include_folder(folder);
    }
    for (defines, text) in &options.macros.0 {
        _ = if *defines { program.define(text) } else { program.undefine(text) };
    }
    let (first, output) = (&options.files[0], options.output.as_deref());
    let target = if options.target == Target::Wasm { CTarget::Wasm } else { CTarget::X86_64 };
    match output.filter(|path| !is_standard_stream(path)) {
        Some(path) if options.preprocess => program.preprocess_to(path, target),
        None if options.preprocess => terminal::print(program.preprocess(target)?),
        _ if target == CTarget::Wasm => write_module(&program.build_wasm()?, first, output),
        _ => program.build_x86_64(executable_path(first, output)?),
    }
}
