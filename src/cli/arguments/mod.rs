//! The commands and their options, as plain data. The code that carries them out is in `commands`.
//!
//! clap turns the doc comments in this folder's types into the text of `--help`.

pub mod cc;
mod parse;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use qscm::Interpreter;

use self::cc::Cc;
pub use self::parse::parse;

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
    /// Print Markdown for what a module provides, from its comments
    Doc {
        /// The file, a module of the standard library such as std/list, or `-` for standard input
        file: PathBuf,
    },
    /// Fetch a git repository's current commit, and record it as a package in qscm.toml
    Add {
        /// What imports will call it, as in (import "@NAME/file")
        name: String,
        /// The repository
        url: String,
    },
    /// Fetch the packages that qscm.toml needs and the cache lacks
    Fetch,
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
pub struct Check {
    /// The programs, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// How to print what is found
    #[arg(long, value_enum, default_value_t = Format::Full)]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// With the source's lines, on standard error
    Full,
    /// `file:line:column: message`, on standard output
    Short,
    /// One array, on standard output
    Json,
}

#[derive(Args)]
pub struct Test {
    /// Files, and folders to search for .qscm files
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,
    /// Also run each test as native code, by way of $CC or cc
    #[arg(long)]
    pub compiled: bool,
    /// Make that a checked build, which also runs every test that expects a fault
    #[arg(long, requires = "compiled")]
    pub checked: bool,
    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub child: Child,
}

/// The options that make `qscm test` the child.
#[derive(Args)]
pub struct Child {
    #[arg(long, hide = true, requires = "child_verdict")]
    pub child_test: Option<usize>,
    #[arg(long, hide = true, requires = "child_test")]
    pub child_verdict: Option<PathBuf>,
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
    /// Compile with this changed copy of qscm/17.qscm, which may have new forms and passes
    #[arg(long, value_name = "FILE", conflicts_with = "library")]
    pub compiler: Option<PathBuf>,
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
    /// Keep every check, so that a mistake is the fault that `qscm run` would report
    #[arg(long)]
    pub checked: bool,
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
    /// Make every stage a checked build
    #[arg(long, conflicts_with_all = ["from_hex", "from_stream"])]
    pub checked: bool,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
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
            .allow_processes(true)
            .max_memory(self.max_memory)
            .max_steps(self.max_steps.unwrap_or(u64::MAX));
        interpreter
    }
}
