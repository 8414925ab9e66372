//! The command line.

use std::ffi::{OsStr, OsString};
use std::io::IsTerminal;
use std::iter::once;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, CommandFactory, Parser, Subcommand, ValueEnum};
use qscm::Interpreter;

use crate::commands::cc::{self, Cc};
use crate::commands::check::Check;
use crate::commands::test::Test;
use crate::files::{is_module, is_script};

const EXAMPLES: &str = "\
Examples:
  qscm hello.qscm                  Interpret a program, with every pointer checked
  qscm                             Try things out, one expression at a time
  qscm eval '(* 6 7)'              Print the value of an expression
  qscm build hello.qscm            Make the executable ./hello
  qscm compile hello.qscm -o h.c   Make one C file, which builds with `cc h.c`
  qscm bootstrap                   Prove that the compiler reproduces itself

A FILE of `-` is standard input.
Exit status: 0 done, 1 rejected or failed, 2 wrong command line, 70 a fault while running.";

/// A tiny Scheme with C pointers: a checking interpreter and a self-hosting compiler to C
#[derive(Parser)]
#[command(name = "qscm", version, after_help = EXAMPLES, override_usage = "qscm <COMMAND>\n       qscm <FILE> [ARG]...")]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Interpret a program, with every pointer checked
    Run(Run),
    /// Interpret an expression and print its value
    Eval(Eval),
    /// Report all that would be rejected, and likely mistakes, without running anything
    Check(Check),
    /// Run the `test` forms in files and folders
    Test(Test),
    /// Serve an editor, on standard input and output
    Lsp {
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Evaluate expressions as they are typed; also plain `qscm` at a terminal
    Repl(Limits),
    /// Indent source files in place
    Fmt {
        /// The files, or `-` to copy standard input to standard output
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Change nothing, but show what would change and fail if anything would
        #[arg(long)]
        check: bool,
    },
    /// Translate a program to one C file, runtime included
    Compile(Compile),
    /// Make an optimised executable
    Build(Build),
    /// Compile C to WebAssembly or to x86-64, with qscm's own C compiler
    Cc(Cc),
    /// Print a program and its imports as the one stream that the compiler reads
    Bundle {
        /// The program, or `-` for standard input
        file: PathBuf,
    },
    /// Check that the compiler reproduces itself byte for byte
    Bootstrap(Bootstrap),
    /// Print the script that completes qscm's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Run {
    /// The program, or `-` for standard input; or a WebAssembly module, to run in a sandbox
    pub file: PathBuf,
    /// Arguments for the program: all but the options below, and everything after `--`
    #[arg(value_name = "ARG")]
    pub arguments: Vec<OsString>,
    /// Print the program's value
    #[arg(long)]
    pub print: bool,
    /// Exit with the low 8 bits of the program's value
    #[arg(long)]
    pub exit_value: bool,
    /// Let a module use this folder as well as the current one; it may be repeated
    #[arg(long = "dir", value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Eval {
    /// One or more expressions, or `-` to read them from standard input
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    pub source: OsString,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Limits {
    /// Limit the heap, and the stack, to a size such as 64M or 4G
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "2G")]
    pub max_memory: usize,
    /// Limit the number of function calls and loop turns
    #[arg(long, value_name = "COUNT")]
    pub max_steps: Option<u64>,
}

#[derive(Args)]
pub struct Compile {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// Write the C here, not to standard output
    #[arg(short, long, value_name = "OUT.c")]
    pub output: Option<PathBuf>,
    /// Make a library of the exports, and OUT.h beside it [default OUT.c: FILE's name with .c]
    #[arg(long, conflicts_with_all = ["emit", "exit_value"])]
    pub library: bool,
    /// Run the compiler in the interpreter; the C is the same
    #[arg(long)]
    pub interpreted: bool,
    /// Print the program after this pass of the compiler, as S-expressions, instead of C
    #[arg(long, value_name = "PASS", value_parser = PossibleValuesParser::new(qscm::Program::PASSES), conflicts_with = "output")]
    pub emit: Option<String>,
    #[command(flatten)]
    pub code: Code,
}

#[derive(Args)]
pub struct Build {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// The executable [default: FILE's name without its extension, in the current folder]
    #[arg(short, long, value_name = "EXE")]
    pub output: Option<PathBuf>,
    /// The C compiler [default: $CC, or cc]; it is also given $CFLAGS
    #[arg(long)]
    pub cc: Option<OsString>,
    /// What the program is to run on
    #[arg(long, value_enum, default_value_t = Target::Native)]
    pub target: Target,
    #[command(flatten)]
    pub code: Code,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Target {
    /// This machine, by way of its C compiler
    Native,
    /// A WASI module, named with .wasm, by way of `qscm cc`
    Wasm,
    /// A static executable for x86-64 Linux, by way of `qscm cc`
    #[value(name = "x86-64")]
    X86_64,
}

#[derive(Args)]
pub struct Code {
    /// Exit with the low 8 bits of the program's value
    #[arg(long)]
    pub exit_value: bool,
    /// Map the C back to the source's lines, for debuggers and profilers
    #[arg(short = 'g', long)]
    pub debug_info: bool,
}

#[derive(Args)]
pub struct Bootstrap {
    /// Build the stages with this C compiler; repeat it to compare several [default: $CC, or cc]
    #[arg(long)]
    pub cc: Vec<OsString>,
    /// Keep each stage's C and executable in this folder
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
    /// Check this compiler, a filter from source to C, instead of qscm's
    #[arg(long, value_name = "FILE")]
    pub compiler: Option<PathBuf>,
    /// The C text to put before the compiler's output
    #[arg(long, value_name = "FILE")]
    pub runtime: Option<PathBuf>,
    /// Also check a compiler executable from elsewhere against the interpreter's result
    #[arg(long, value_name = "EXE")]
    pub verify: Vec<PathBuf>,
    /// Also climb from a seed in hex, with no Rust or C compiler (x86-64 Linux)
    #[arg(long, conflicts_with = "compiler")]
    pub from_hex: bool,
    /// Also climb from one stream of text, on a small machine that each C compiler builds
    #[arg(long, conflicts_with = "compiler")]
    pub from_stream: bool,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
}

pub fn parse() -> Result<Command, clap::Error> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if means_run(&words) {
        words.insert(1, "run".into());
    } else if words.len() == 1 && std::io::stdin().is_terminal() {
        words.push("repl".into());
    }
    if words.get(1).is_some_and(|word| word == "run") {
        let rest = words.split_off(2);
        words.extend(with_own_options_first(rest));
    }
    if words.get(1).is_some_and(|word| word == "cc") {
        cc::drop_idle_options(&mut words);
    }
    CommandLine::try_parse_from(words).map(|line| line.command)
}

/// `qscm FILE` is `qscm run FILE`, but a bare word that names no file is a misspelt command.
fn means_run(words: &[OsString]) -> bool {
    let Some(first) = words.get(1) else { return false };
    let text = first.to_string_lossy();
    let command_line = CommandLine::command();
    match text.strip_prefix("--") {
        Some(name) => name.split('=').next() != Some("help") && run_option_length(first).is_some(),
        // These commands are newer than the scripts that may have their names.
        None if text == "test" || text == "lsp" => is_script(Path::new(first)),
        None if text == "help" || command_line.find_subcommand(first).is_some() => false,
        None => text == "-" || text.contains(['.', '/']) || Path::new(first).exists(),
    }
}

/// If `word` starts an option of `run`, how many words that has.
fn run_option_length(word: &OsStr) -> Option<usize> {
    let text = word.to_string_lossy();
    let (name, has_value) = text.split_once('=').map_or((&*text, false), |(name, _)| (name, true));
    let is_named = |option: &&Arg| {
        option.get_long().is_some_and(|long| name == format!("--{long}"))
            || option.get_short().is_some_and(|short| text == format!("-{short}"))
    };
    let mut run = Run::augment_args(clap::Command::new("run"));
    run.build();
    let option = run.get_arguments().find(is_named)?;
    Some(1 + usize::from(option.get_action().takes_values() && !has_value))
}

/// Rearranges what follows `run` as `OPTION... -- FILE ARG...`. Before FILE every option is ours,
/// so that a misspelt one is reported. After it, only those that `run` has are.
fn with_own_options_first(words: Vec<OsString>) -> Vec<OsString> {
    let (mut own, mut operands, mut words) = (Vec::new(), Vec::new(), words.into_iter());
    while let Some(word) = words.next().filter(|word| word != "--") {
        let is_dashed = matches!(word.as_encoded_bytes(), [b'-', _, ..]);
        // Source has no use for `--dir`, and scripts may have their own.
        let is_scripts = word.as_encoded_bytes().starts_with(b"--dir")
            && operands.first().is_some_and(|file| !is_module(Path::new(file)));
        match (is_dashed && !is_scripts)
            .then(|| run_option_length(&word).or(operands.is_empty().then_some(1)))
        {
            Some(Some(length)) => own.extend(once(word).chain(words.by_ref().take(length - 1))),
            _ => operands.push(word),
        }
    }
    own.into_iter().chain(once("--".into())).chain(operands).chain(words).collect()
}

fn parse_size(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes = digits
        .parse::<usize>()
        .ok()
        .zip(shift)
        .and_then(|(count, shift)| count.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, or a size such as 512K, 64M or 4G".into())
}

impl Limits {
    pub fn interpreter<'a>(&self) -> Interpreter<'a> {
        let mut interpreter = Interpreter::new();
        interpreter
            .own_process()
            .allow_c(true)
            .allow_files(true)
            .allow_environment(true)
            .max_memory(self.max_memory)
            .max_steps(self.max_steps.unwrap_or(u64::MAX));
        interpreter
    }
}
