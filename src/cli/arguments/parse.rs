//! Parses the command line, after rewriting the shorthands that clap cannot express.
//!
//! ```text
//! qscm                           =>  qscm repl        (at a terminal)
//! qscm a.qscm -x --print         =>  qscm run --print -- a.qscm -x
//! qscm cc -O2 a.c                =>  qscm cc a.c
//! ```

use std::ffi::{OsStr, OsString};
use std::io::IsTerminal;
use std::iter::once;
use std::path::Path;

use clap::{Arg, Args, CommandFactory, FromArgMatches};

use super::{Command, CommandLine, Run, cc};
use crate::files::{is_module, is_script};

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
    let mut grammar = CommandLine::command();
    if has_custom_compiler(&words) {
        let any_pass = |emit: Arg| emit.value_parser(clap::value_parser!(String));
        grammar = grammar.mut_subcommand("compile", |compile| compile.mut_arg("emit", any_pass));
    }
    CommandLine::from_arg_matches(&grammar.try_get_matches_from(words)?).map(|line| line.command)
}

/// Only a custom compiler itself knows which passes it has for `--emit`.
fn has_custom_compiler(words: &[OsString]) -> bool {
    let mut options = words.iter().take_while(|word| *word != "--");
    options.any(|word| word == "--compiler" || word.as_encoded_bytes().starts_with(b"--compiler="))
}

/// `qscm FILE` is `qscm run FILE`, but a bare word that names no file is a misspelt command.
fn means_run(words: &[OsString]) -> bool {
    let Some(first) = words.get(1) else { return false };
    let text = first.to_string_lossy();
    let command_line = CommandLine::command();
    match text.strip_prefix("--") {
        Some(name) => name.split('=').next() != Some("help") && run_option_length(first).is_some(),
        // These commands are newer than the scripts that may have their names.
        None if ["test", "lsp", "doc", "add", "fetch"].contains(&&*text) => {
            is_script(Path::new(first))
        }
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
