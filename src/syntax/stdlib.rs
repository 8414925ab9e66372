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
    "std/decimal",
    "std/file",
    "std/float",
    "std/io",
    "std/list",
    "std/map",
    "std/math",
    "std/random",
    "std/string",
    "std/sys",
    "std/vector"
];

pub fn is_std(path: &[u8]) -> bool {
    path.starts_with(b"std/")
}

/// The standard library keeps the names that contain `%` to itself.
pub fn is_internal(name: &[u8]) -> bool {
    name.contains(&b'%')
}

pub fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}

/// The name and text of the module that an import of `path` means.
pub fn find(path: &[u8]) -> Option<(&'static str, &'static str)> {
    let wanted = path.strip_suffix(b".qscm").unwrap_or(path);
    MODULES.iter().find(|(name, _)| name.as_bytes() == wanted).copied()
}

/// The library module that defines `name`. This is only for a hint, so it just looks for a line
/// that starts with the `def`.
pub fn module_defining(name: &[u8]) -> Option<&'static str> {
    let defines = |line: &str| {
        let rest = line.strip_prefix("(def ").unwrap_or_default().trim_start_matches('(');
        !is_internal(name) && rest.split([' ', ')']).next().map(str::as_bytes) == Some(name)
    };
    MODULES.iter().find(|(_, text)| text.lines().any(defines)).map(|(module, _)| *module)
}
