//! The options of `qscm cc`, which follow gcc's so that a makefile can use either compiler.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, ValueEnum};

#[derive(Args)]
pub struct Cc {
    /// The C files of one program, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// The result; a module is text if this ends in .wat [default: the first FILE's name, with .wasm for a module]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// What the program is to run on
    #[arg(long, value_enum, default_value_t = Target::Wasm)]
    pub target: Target,
    /// Look for included files in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    pub include_folders: Vec<PathBuf>,
    #[command(flatten)]
    pub macros: Macros,
    /// Only preprocess, to standard output unless there is an OUT
    #[arg(short = 'E')]
    pub preprocess: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    /// A WASI module
    Wasm,
    /// A static executable for Linux
    #[value(name = "x86-64")]
    X86_64,
}

/// Each `-D` and `-U`, in the order given, with whether it defines.
pub struct Macros(pub Vec<(bool, String)>);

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
