//! Hands each command to its module. Each gives its exit status.

mod bootstrap;
mod cc;
mod check;
mod compile;
mod doc;
mod fmt;
mod packages;
mod repl;
mod run;
mod test;

use clap::CommandFactory;
use qscm::stdio;

use crate::arguments::{Command, CommandLine};
use crate::files::load;
use crate::terminal::{self, DONE, FAILED, FAULT};

pub fn execute(command: Command) -> u8 {
    let is_running = matches!(command, Command::Run(_) | Command::Eval(_) | Command::Repl(_));
    crate::memory::exit_when_refused(if is_running { FAULT } else { FAILED });
    let outcome = match command {
        Command::Run(options) => run::run(options),
        Command::Eval(options) => run::eval(&options),
        Command::Check(options) => check::run(&options),
        Command::Test(options) => test::run(&options),
        Command::Lsp { .. } => {
            let was_shut_down = qscm::serve_editor(stdio::input(), stdio::output());
            was_shut_down.map(|is_orderly| if is_orderly { DONE } else { FAILED })
        }
        Command::Compile(options) => compile::compile(&options).map(|()| DONE),
        Command::Build(options) => compile::build(&options).map(|()| DONE),
        Command::Bundle { file } => {
            load(&file).and_then(|program| terminal::print(program.bundle())).map(|()| DONE)
        }
        Command::Cc(options) => cc::run(&options).map(|()| DONE),
        Command::Repl(limits) => repl::run(&limits),
        Command::Fmt { files, check } => Ok(fmt::run(&files, check)),
        Command::Doc { file } => doc::run(&file).map(|()| DONE),
        Command::Add { name, url } => packages::add(&name, &url).map(|()| DONE),
        Command::Fetch => packages::fetch().map(|()| DONE),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "qscm", &mut script);
            terminal::print(script).map(|()| DONE)
        }
        Command::Bootstrap(options) => bootstrap::run(options),
    };
    outcome.unwrap_or_else(|error| terminal::report(&error))
}
