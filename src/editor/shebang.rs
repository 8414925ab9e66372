//! Tells whether the `#!` line of a script runs qscm.

/// The options of `env`, in GNU and BSD, whose value is not the command. Each has its letter and
/// its long name.
const OPTIONS_WITH_VALUES: [(char, Option<&str>); 6] = [
    ('a', Some("argv0")),
    ('C', Some("chdir")),
    ('u', Some("unset")),
    ('L', None),
    ('P', None),
    ('U', None),
];

/// Whether the interpreter is qscm, either directly, as in `#!/usr/bin/qscm`, or through `env`, as
/// in `#!/usr/bin/env -S qscm run --`. An argument that mentions qscm does not count.
pub fn runs_qscm(line: &str) -> bool {
    let Some(command) = line.strip_prefix("#!").map(str::trim) else { return false };
    let (interpreter, arguments) = command.split_once([' ', '\t']).unwrap_or((command, ""));
    if file_name(interpreter) != "env" {
        return is_qscm(interpreter);
    }
    // `env -S` understands quotes and comments much as a shell does.
    command_of_env(shlex::Shlex::new(arguments)).is_some_and(|program| is_qscm(&program))
}

/// The program that `env` runs: the first word that is no option, option's value or `NAME=VALUE`.
fn command_of_env(mut words: impl Iterator<Item = String>) -> Option<String> {
    let mut word = words.next()?;
    loop {
        word = match word.strip_prefix('-').map(effect_of) {
            None if !word.contains('=') => return Some(word),
            None | Some(Effect::Nothing) => words.next()?,
            Some(Effect::TakesNextWord) => words.nth(1)?,
            Some(Effect::StartsCommand(attached)) => attached.into(),
        };
    }
}

/// What an option of `env` means for the search for the command.
enum Effect<'o> {
    Nothing,
    TakesNextWord,
    /// The option is `-S`, with the first word of its value attached, as in `-Sqscm`.
    StartsCommand(&'o str),
}

/// `option` is a long option or a cluster of letters, without its first dash.
fn effect_of(option: &str) -> Effect<'_> {
    if let Some(name) = option.strip_prefix('-') {
        let takes_value = OPTIONS_WITH_VALUES.iter().any(|(_, long)| *long == Some(name));
        return match name.strip_prefix("split-string=") {
            Some(attached) if !attached.is_empty() => Effect::StartsCommand(attached),
            _ if takes_value => Effect::TakesNextWord,
            _ => Effect::Nothing,
        };
    }
    // In a cluster such as `-iuHOME`, the first letter that takes a value takes all that follows.
    let takes_value =
        |letter| letter == 'S' || OPTIONS_WITH_VALUES.iter().any(|(short, _)| *short == letter);
    match option.find(takes_value).map(|at| option[at..].split_at(1)) {
        None | Some(("S", "")) => Effect::Nothing,
        Some(("S", attached)) => Effect::StartsCommand(attached),
        Some((_, "")) => Effect::TakesNextWord,
        Some(_) => Effect::Nothing,
    }
}

/// An installed qscm may have a version in its name, as `qscm-1.2` does, or may end in `.exe`.
fn is_qscm(program: &str) -> bool {
    let name = file_name(program).trim_end_matches(".exe");
    let suffix = name.strip_prefix("qscm").map(str::as_bytes);
    matches!(suffix, Some([] | [b'-' | b'.', b'0'..=b'9', ..]))
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
