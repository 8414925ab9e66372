//! The standard library's source, built into the binary.

/// Pairs each of the files `qscm/NAME.qscm` with its text.
macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/qscm/", $name, ".qscm")))),*]
    };
}

const MODULES: &[(&str, &str)] = embed![
    "std/bytes",
    "std/c",
    "std/collections",
    "std/csv",
    "std/decimal",
    "std/disk",
    "std/file",
    "std/float",
    "std/float/angle",
    "std/float/everyday",
    "std/float/exponential",
    "std/float/operators",
    "std/float/series",
    "std/float/trigonometry",
    "std/float/wide",
    "std/io",
    "std/json",
    "std/list",
    "std/map",
    "std/math",
    "std/options",
    "std/path",
    "std/process",
    "std/random",
    "std/regex",
    "std/regex/context",
    "std/regex/dfa",
    "std/regex/literal",
    "std/regex/parse",
    "std/regex/pike",
    "std/regex/program",
    "std/regex/ranges",
    "std/regex/template",
    "std/regex/threads",
    "std/string",
    "std/sys",
    "std/text",
    "std/time",
    "std/vector"
];

pub fn is_std(path: &[u8]) -> bool {
    path.starts_with(b"std/")
}

/// The standard library keeps the names that contain `%` to itself.
pub fn is_internal(name: &[u8]) -> bool {
    name.contains(&b'%')
}

/// A file in a module's folder, such as `std/regex/parse`, is for the library alone to import.
pub fn is_part(path: &[u8]) -> bool {
    path.strip_prefix(b"std/").is_some_and(|rest| rest.contains(&b'/'))
}

/// The modules that a program may import.
pub fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name).filter(|name| !is_part(name.as_bytes()))
}

pub fn texts() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(_, text)| *text)
}

/// The name and text of the module that an import of `path` means.
pub fn find(path: &[u8]) -> Option<(&'static str, &'static str)> {
    let wanted = path.strip_suffix(b".qscm").unwrap_or(path);
    MODULES.iter().find(|(name, _)| name.as_bytes() == wanted).copied()
}

/// The library module that offers `name`. This is only for a hint, so it just looks for a line
/// that starts with the `def` or the `record`, and for the name in any `provide`.
pub fn module_defining(name: &[u8]) -> Option<&'static str> {
    let name = str::from_utf8(name).ok().filter(|_| !is_internal(name))?;
    let offers = |text: &str, start: &str, name: &str| {
        let defines = |line: &str| {
            let rest = line.strip_prefix(start).unwrap_or_default().trim_start_matches('(');
            rest.split([' ', ')']).next() == Some(name)
        };
        let provided = text.split_once("\n(provide ").and_then(|(_, rest)| rest.split(')').next());
        provided.is_none_or(|names| names.split_whitespace().any(|it| it == name))
            && text.lines().any(defines)
    };
    let record = name.strip_prefix("make-");
    let (module, _) = MODULES.iter().filter(|it| !is_part(it.0.as_bytes())).find(|(_, text)| {
        offers(text, "(def ", name) || record.is_some_and(|it| offers(text, "(record ", it))
    })?;
    Some(module)
}
